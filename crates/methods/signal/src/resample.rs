//! Polyphase resampling by a ratio of whole numbers.
//!
//! y(m) = Σ x(k)·h(m·down − k·up), where h is a sinc with its first zero at
//! max(up, down), cut after ten zeros each way by a Kaiser window with β = 5.
//! This is the filter of SciPy's `resample_poly` and of MATLAB's `resample`.

use std::f64::consts::PI;
use std::ops::Range;

use epicycle_numeric::{Result, ensure, vectorised};
use ndarray::{Array2, ArrayView2};
use pulp::Arch;

use crate::filter::check_rate;
use crate::scan;

/// Changes the rate by `up / down`. Sample 0 keeps its time.
#[derive(Clone, Debug, PartialEq)]
pub struct Resampler {
    up: u64,
    down: u64,
    /// How many input samples before the nearest earlier one a row of taps starts.
    lead: usize,
    /// A row for each of the `up` places that an output can have between inputs.
    taps: Vec<f64>,
}

/// The largest term of a ratio. The filter has twenty taps for each.
const MAX_TERM: u64 = 1 << 16;
const ZEROS: u64 = 10;
const BETA: f64 = 5.0;

impl Resampler {
    /// Resamples by `up / down`, through an anti-alias filter.
    pub fn new(up: usize, down: usize) -> Result<Self> {
        ensure!(up > 0 && down > 0, "cannot resample by {up}/{down}");
        let common = gcd(up as u64, down as u64);
        let (up, down) = (up as u64 / common, down as u64 / common);
        let period = up.max(down);
        ensure!(
            period <= MAX_TERM,
            "cannot resample by {up}/{down}: neither number may be above {MAX_TERM}"
        );
        if period == 1 {
            return Self::keeping_every(1);
        }
        let half = ZEROS * period;
        let tap = |i: u64| {
            let (angle, place) = (PI * i as f64 / period as f64, i as f64 / half as f64);
            let sinc = if i == 0 { 1.0 } else { angle.sin() / angle };
            sinc * bessel_i0(BETA * (1.0 - place * place).sqrt())
        };
        let side: Vec<f64> = (0..=half).map(tap).collect();
        let scale = up as f64 / (2.0 * side.iter().sum::<f64>() - side[0]);
        let (lead, side) = (half / up, &side);
        let row = |phase: u64| {
            (0..2 * lead + 2).map(move |k| {
                let distance = (k * up).abs_diff(lead * up + phase);
                side.get(distance as usize).map_or(0.0, |tap| tap * scale)
            })
        };
        Ok(Self {
            up,
            down,
            lead: lead as usize,
            taps: (0..up).flat_map(row).collect(),
        })
    }

    /// Resamples by the nearest ratio that it can, which [`Self::ratio`] gives.
    pub fn between(from_hz: f64, to_hz: f64) -> Result<Self> {
        check_rate(from_hz)?;
        check_rate(to_hz)?;
        let wanted = to_hz / from_hz;
        // Successive convergents of the continued fraction.
        let (mut earlier, mut best, mut rest) = ([0.0, 1.0], [1.0, 0.0], wanted);
        let error = |[up, down]: [f64; 2]| (up / down / wanted - 1.0).abs();
        while error(best) > 1e-14 {
            let next = [0, 1].map(|i| rest.floor() * best[i] + earlier[i]);
            if !next.iter().all(|&term| term <= MAX_TERM as f64) {
                break;
            }
            (earlier, best, rest) = (best, next, rest.fract().recip());
        }
        ensure!(
            error(best) < 1e-4,
            "{from_hz} Hz is too far from {to_hz} Hz to resample in one step"
        );
        Self::new(best[0] as usize, best[1] as usize)
    }

    /// Keeps every `step`-th sample from the first, with no anti-alias filter.
    pub fn keeping_every(step: usize) -> Result<Self> {
        ensure!(
            (1..=MAX_TERM).contains(&(step as u64)),
            "the step between kept samples must be from 1 to {MAX_TERM}, not {step}"
        );
        Ok(Self {
            up: 1,
            down: step as u64,
            lead: 0,
            taps: vec![1.0],
        })
    }

    /// `up` and `down`, in their lowest terms.
    pub fn ratio(&self) -> [u64; 2] {
        [self.up, self.down]
    }

    /// The output samples whose times lie within `inputs`.
    pub fn outputs(&self, inputs: Range<u64>) -> Range<u64> {
        let first = |input: u64| (input * self.up).div_ceil(self.down);
        first(inputs.start)..first(inputs.end)
    }

    /// The input samples that `outputs` depend on.
    pub fn inputs(&self, outputs: Range<u64>) -> Range<u64> {
        let earlier = |output: u64| output * self.down / self.up;
        let ahead = (self.width() - self.lead) as u64;
        earlier(outputs.start).saturating_sub(self.lead as u64)
            ..earlier(outputs.end.saturating_sub(1)) + ahead
    }

    /// Resamples a series with zeros beyond its ends, as `resample_poly` does.
    pub fn resample(&self, series: &[f64]) -> Vec<f64> {
        let mut padded = vec![0.0; series.len() + self.width()];
        padded[self.lead..][..series.len()].copy_from_slice(series);
        let mut output = vec![0.0; self.outputs(0..series.len() as u64).end as usize];
        self.convolve(&padded, 0, 0, &mut output, |value| value);
        output
    }

    /// Computes `outputs` from a block whose first column is input sample `start`.
    ///
    /// Each unbroken stretch is resampled by itself and holds its end values
    /// beyond its ends, so that an offset does not ring: `padtype="edge"` in SciPy.
    pub fn resample_block(
        &self,
        block: ArrayView2<'_, f32>,
        start: u64,
        outputs: Range<u64>,
    ) -> Result<Array2<f32>> {
        let shape = (block.nrows(), (outputs.end - outputs.start) as usize);
        let (mut result, mut padded) = (Array2::from_elem(shape, f32::NAN), Vec::new());
        for (row, out) in scan::rows(block)?
            .into_iter()
            .zip(scan::rows_mut(result.view_mut())?)
        {
            for stretch in scan::stretches(row) {
                let inputs = start + stretch.start as u64..start + stretch.end as u64;
                let within = self.outputs(inputs.clone());
                let [from, to] = [within.start, within.end]
                    .map(|m| (m.clamp(outputs.start, outputs.end) - outputs.start) as usize);
                if from == to {
                    continue;
                }
                padded.clear();
                padded.resize(self.lead, f64::from(row[stretch.start]));
                padded.extend(row[stretch.clone()].iter().map(|&x| f64::from(x)));
                padded.resize(
                    stretch.len() + self.width(),
                    f64::from(row[stretch.end - 1]),
                );
                let first = outputs.start + from as u64;
                self.convolve(&padded, inputs.start, first, &mut out[from..to], |y| {
                    y as f32
                });
            }
        }
        Ok(result)
    }

    fn width(&self) -> usize {
        self.taps.len() / self.up as usize
    }

    /// Fills `output` from sample `first` on. `padded[self.lead]` is input sample `start`.
    fn convolve<T>(
        &self,
        padded: &[f64],
        start: u64,
        first: u64,
        output: &mut [T],
        cast: impl Fn(f64) -> T,
    ) {
        let (width, up) = (self.width(), self.up as usize);
        let (whole, part) = (self.down as usize / up, self.down as usize % up);
        let mut at = (first * self.down / self.up - start) as usize;
        let mut phase = (first * self.down % self.up) as usize;
        vectorised(
            Arch::new(),
            #[inline(always)]
            || {
                for value in output {
                    *value = cast(dot(
                        &self.taps[phase * width..][..width],
                        &padded[at..][..width],
                    ));
                    (at, phase) = (at + whole, phase + part);
                    if phase >= up {
                        (at, phase) = (at + 1, phase - up);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|k| sums[k] + a[k] * b[k]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    rest + sums.iter().sum::<f64>()
}

/// The power series of I₀, which has converged by its twentieth term for x ≤ 5.
fn bessel_i0(x: f64) -> f64 {
    let step = |sum: f64, k: u32| 1.0 + sum * x * x / f64::from(4 * k * k);
    (1..=20).rev().fold(1.0, step)
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
