//! Recursive filters as second-order sections, and forward-backward filtering.
//!
//! Each section is H(z) = (b₀ + b₁z⁻¹ + b₂z⁻²)/(1 + a₁z⁻¹ + a₂z⁻²).
//!
//! The poles of Butterworth's (1930) prototype are moved by s → s/ω for a
//! low-pass, ω/s for a high-pass and (s² + ω₁ω₂)/((ω₂ − ω₁)s) for a band-pass,
//! then go through the bilinear transform, with ω = tan(πf/rate).
//! The notch is that of Orfanidis (1996), *Introduction to Signal Processing*.
//! Their responses are those of SciPy's `butter` and
//! `iirnotch`, and the ends of a series are treated as by its `sosfiltfilt`.

use std::f64::consts::PI;

use epicycle_numeric::{Result, ensure};
use rustfft::num_complex::Complex64;

/// A stable filter, as a cascade of sections.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    sections: Vec<Section>,
    padding: usize,
}

/// The coefficients of one second-order section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// The numerator: b₀, b₁, b₂.
    pub b: [f64; 3],
    /// The denominator after its leading 1: a₁, a₂.
    pub a: [f64; 2],
}

impl Filter {
    /// A Butterworth low-pass with `order` poles and half power at `edge`.
    pub fn low_pass(order: usize, edge: f64, rate: f64) -> Result<Self> {
        Self::one_edge(false, order, edge, rate)
    }

    /// A Butterworth high-pass with `order` poles and half power at `edge`.
    pub fn high_pass(order: usize, edge: f64, rate: f64) -> Result<Self> {
        Self::one_edge(true, order, edge, rate)
    }

    /// A Butterworth band-pass with `2 × order` poles and half power at `low` and `high`.
    ///
    /// The edges and `rate` may be in any one unit, such as Hz or cycles a day.
    pub fn band_pass(order: usize, low: f64, high: f64, rate: f64) -> Result<Self> {
        check_rate(rate)?;
        ensure!(
            (1..=MAX_ORDER).contains(&order),
            "the band-pass order must be from 1 to {MAX_ORDER}, not {order}"
        );
        ensure!(
            0.0 < low && low < high,
            "the band-pass edges must be positive and rising, not {low} and {high}"
        );
        ensure!(
            high < rate / 2.0,
            "the band-pass's upper edge, {high}, must be below half the sampling rate, {}",
            rate / 2.0
        );
        let [w1, w2] = [low, high].map(|edge| (PI * edge / rate).tan());
        let width = w2 - w1;
        // The bilinear transform of width·s/((s − p)(s − q)). With a zero at
        // both 0 and Nyquist in each section, none has a large gain.
        let section = |p: Complex64, q: Complex64| {
            let scale = ((1.0 - p) * (1.0 - q)).re;
            Section {
                b: [width / scale, 0.0, -width / scale],
                a: [
                    2.0 * ((p * q).re - 1.0) / scale,
                    ((1.0 + p) * (1.0 + q)).re / scale,
                ],
            }
        };
        let band_poles = |prototype: Complex64| {
            let half = prototype * width / 2.0;
            let root = (half * half - w1 * w2).sqrt();
            [half + root, half - root]
        };
        let mut sections = Vec::with_capacity(order);
        for k in 0..order / 2 {
            let angle = PI * (2 * k + 1 + order) as f64 / (2 * order) as f64;
            sections.extend(band_poles(Complex64::cis(angle)).map(|p| section(p, p.conj())));
        }
        if order % 2 == 1 {
            let [p, q] = band_poles(Complex64::from(-1.0));
            sections.push(section(p, q));
        }
        Self::checked(sections)
    }

    /// A notch at `frequency`, whose width at half power is `frequency / q`.
    pub fn notch(frequency: f64, q: f64, rate: f64) -> Result<Self> {
        check_rate(rate)?;
        ensure!(
            0.0 < frequency && frequency < rate / 2.0,
            "a notch at {frequency} must lie between 0 and half the sampling rate, {}",
            rate / 2.0
        );
        ensure!(
            q.is_finite() && q > 2.0 * frequency / rate,
            "the notch at {frequency} needs a finite Q above {}, not {q}",
            2.0 * frequency / rate
        );
        let gain = 1.0 / (1.0 + (PI * frequency / (q * rate)).tan());
        let middle = -2.0 * gain * (2.0 * PI * frequency / rate).cos();
        Self::checked(vec![Section {
            b: [gain, middle, gain],
            a: [middle, 2.0 * gain - 1.0],
        }])
    }

    /// The sections, in the order in which they are applied.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// The samples added at each end. A series must be longer than this.
    pub fn padding(&self) -> usize {
        self.padding
    }

    /// Sets the padding, as `padlen` does in SciPy. MATLAB's is 3 × the poles.
    #[must_use]
    pub fn with_padding(self, padding: usize) -> Self {
        Self { padding, ..self }
    }

    /// The samples in which the slowest pole's transient falls to a billionth.
    pub fn reach(&self) -> usize {
        let radius = |section: &Section| {
            let half = section.a[0] / 2.0;
            match half * half - section.a[1] {
                real @ 0.0.. => half.abs() + real.sqrt(),
                _ => section.a[1].sqrt(),
            }
        };
        let slowest = self.sections.iter().map(radius).fold(0.5, f64::max);
        (1e-9_f64.ln() / slowest.ln()).ceil() as usize + 2 * self.sections.len()
    }

    /// Filters one unbroken series forward from rest, as SciPy's `sosfilt` does.
    pub fn forward(&self, series: &[f64]) -> Result<Vec<f64>> {
        check_finite(series)?;
        let mut series = series.to_vec();
        for section in &self.sections {
            section.run(&mut series, 0.0);
        }
        Ok(series)
    }

    /// Filters one unbroken series forward, then backward.
    ///
    /// The ends are padded by odd reflection, and each pass starts in the steady
    /// state for its first value. For many channels use [`crate::BlockFilter`].
    pub fn forward_backward(&self, series: &[f64]) -> Result<Vec<f64>> {
        let (pad, n) = (self.padding(), series.len());
        ensure!(
            n > pad,
            "this filter needs more than {pad} samples, and the series has {n}"
        );
        check_finite(series)?;
        let before = (1..=pad).rev().map(|i| 2.0 * series[0] - series[i]);
        let after = (1..=pad).map(|i| 2.0 * series[n - 1] - series[n - 1 - i]);
        let mut padded: Vec<f64> = before.chain(series.iter().copied()).chain(after).collect();
        for _direction in 0..2 {
            for section in &self.sections {
                let first = padded[0];
                section.run(&mut padded, first);
            }
            padded.reverse();
        }
        Ok(padded[pad..pad + n].to_vec())
    }

    /// The product of the sections' b₀.
    pub(crate) fn gain(&self) -> f64 {
        self.sections.iter().map(|section| section.b[0]).product()
    }

    fn one_edge(high: bool, order: usize, edge: f64, rate: f64) -> Result<Self> {
        check_rate(rate)?;
        let name = if high { "high-pass" } else { "low-pass" };
        ensure!(
            (1..=MAX_ORDER).contains(&order),
            "the {name} order must be from 1 to {MAX_ORDER}, not {order}"
        );
        ensure!(
            0.0 < edge && edge < rate / 2.0,
            "the {name} edge, {edge}, must lie between 0 and half the sampling rate, {}",
            rate / 2.0
        );
        let w = (PI * edge / rate).tan();
        // The zeros lie at 0 for a high-pass, and at Nyquist for a low-pass.
        let (top, sign) = if high { (1.0, -1.0) } else { (w, 1.0) };
        let single = (order % 2 == 1).then(|| Section {
            b: [1.0, sign, 0.0].map(|b| b * top / (1.0 + w)),
            a: [(w - 1.0) / (1.0 + w), 0.0],
        });
        let pair = |k: usize| {
            let damping = 2.0 * w * (PI * (2 * k + 1) as f64 / (2 * order) as f64).sin();
            let scale = 1.0 + damping + w * w;
            Section {
                b: [1.0, 2.0 * sign, 1.0].map(|b| b * top * top / scale),
                a: [2.0 * (w * w - 1.0) / scale, (1.0 - damping + w * w) / scale],
            }
        };
        Self::checked(
            single
                .into_iter()
                .chain((0..order / 2).rev().map(pair))
                .collect(),
        )
    }

    /// Refuses designs that rounding would turn into another filter.
    fn checked(sections: Vec<Section>) -> Result<Self> {
        let poles = |section: &Section| if section.b[2] == 0.0 { 1 } else { 2 };
        let padding = 3 * (sections.iter().map(poles).sum::<usize>() + 1);
        let filter = Self { sections, padding };
        let stable = |s: &Section| (1.0 - s.a[1]).min(1.0 + s.a[1] - s.a[0].abs()) > 1e-12;
        ensure!(
            filter.sections.iter().all(stable) && filter.gain() > 1e-100,
            "the filter is too narrow, or too near 0 or half the sampling rate, to be computed"
        );
        Ok(filter)
    }
}

impl Section {
    /// The response to a constant.
    pub(crate) fn dc_gain(&self) -> f64 {
        self.b.iter().sum::<f64>() / (1.0 + self.a[0] + self.a[1])
    }

    /// Filters in place, as if the input had always been `before`.
    fn run(&self, series: &mut [f64], before: f64) {
        let Self { b, a } = self;
        let (mut x, mut y) = ([before; 2], [before * self.dc_gain(); 2]);
        for value in series {
            let out = b[0] * *value + b[1] * x[0] + b[2] * x[1] - a[1] * y[1] - a[0] * y[0];
            (x, y) = ([*value, x[0]], [out, y[0]]);
            *value = out;
        }
    }
}

/// Far above any order in use. Beyond it, rounding builds up along the cascade.
const MAX_ORDER: usize = 32;

fn check_finite(series: &[f64]) -> Result<()> {
    ensure!(
        series.iter().all(|x| x.is_finite()),
        "a series with missing or infinite values cannot be filtered"
    );
    Ok(())
}

pub(crate) fn check_rate(rate: f64) -> Result<()> {
    ensure!(
        rate > 0.0 && rate.is_finite(),
        "the sampling rate must be positive, not {rate}"
    );
    Ok(())
}

/// Which way in time a filter runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Both ways, as in [`Filter::forward_backward`].
    ZeroPhase,
    /// Forward only. A stretch starts in the steady state for its first sample,
    /// so that an offset does not ring.
    Causal,
}
