//! MF-DFA (Kantelhardt et al. 2002, Physica A 316:87) and backward MF-DMA (Gu and
//! Zhou 2010, Phys. Rev. E 82:011136).
//!
//! The running sum of an epoch is detrended and cut, from its start, into boxes
//! of length s, each with an RMS residual F. Then h(q) is the log-log slope of
//! (mean Fᵠ)^(1/q), or at q = 0 of exp(mean ln F), against s. With τ = q·h − 1,
//! α is the slope of τ against q, and f = q·α − τ.

use std::ops::Range;

use epicycle_numeric::Result;
use pulp::Simd;

use crate::epochs::Kernel;
use crate::estimate::{Estimate, Missing};
use crate::lanes::{Lanes, extent, sum};
use crate::moments::PowerSums;
use crate::scales::{LogFit, Scales};
use crate::spectrum::{Orders, Point, Spectrum};

/// A residual that is a smaller share of the profile's range is rounding error.
pub(crate) const ROUNDING: f64 = 1e-12;
/// MF-DMA takes α over this many orders on each side.
pub(crate) const DMA_REACH: usize = 3;
const DMA_STEPS: usize = 30;

#[derive(Clone, Debug)]
pub(crate) struct Fluctuation {
    moving_average: bool,
    /// Whether boxes without a residual are let through, and q ≤ 0 left out for it.
    legacy: bool,
    lengths: Vec<usize>,
    fit: LogFit,
    orders: Orders,
}

impl Fluctuation {
    pub(crate) fn dfa(len: usize, scales: Scales, orders: Orders) -> Result<Self> {
        scales.check_lengths(len)?;

        Ok(Self::over(scales.doubling(), orders))
    }

    /// With the exponents of the scales mistaken for the lengths of boxes.
    pub(crate) fn legacy_dfa(len: usize, scales: Scales, orders: Orders) -> Result<Self> {
        scales.check_lengths(len)?;

        let exponents = scales.doubling().into_iter().map(|s| s.ilog2() as usize);
        Ok(Self {
            legacy: true,
            ..Self::over(exponents.collect(), orders)
        })
    }

    pub(crate) fn dma(len: usize, scales: Scales, orders: Orders) -> Result<Self> {
        scales.check_lengths(len)?;

        Ok(Self {
            moving_average: true,
            ..Self::over(scales.spaced(DMA_STEPS), orders)
        })
    }

    fn over(lengths: Vec<usize>, orders: Orders) -> Self {
        Self {
            moving_average: false,
            legacy: false,
            fit: LogFit::new(lengths.iter().map(|&length| length as f64)),
            lengths,
            orders,
        }
    }

    /// The Legendre transform of h(q), given with its R².
    fn spectrum(&self, orders: &[f64], h: &[(f64, f64)]) -> Spectrum {
        let tau = |order: usize| orders[order] * h[order].0 - 1.0;
        let slope = |span: Range<usize>| {
            let middle = (span.start + span.end - 1) as f64 / 2.0;
            let offsets = span.map(|order| (order as f64 - middle, tau(order)));
            let (products, squares) =
                offsets.fold((0.0, 0.0), |(xy, xx), (x, y)| (xy + x * y, xx + x * x));
            products / squares / self.orders.step
        };
        let (before, after) = match self.moving_average {
            true => (DMA_REACH, DMA_REACH),
            false => (0, 1),
        };
        let first = match self.legacy {
            true => self.orders.each_side() + 1,
            false => 0,
        };
        let point = |order: usize| {
            let (q, kept) = (
                orders[order],
                (first + before..orders.len() - after).contains(&order),
            );
            let alpha = match kept {
                true => slope(order - before..order + after + 1),
                false => f64::NAN,
            };
            Point {
                q,
                alpha,
                f: q * alpha - tau(order),
                exponent: h[order].0,
                r2: h[order].1,
                kept,
            }
        };
        Spectrum((first..orders.len()).map(point).collect())
    }
}

impl Kernel for Fluctuation {
    type Output = Spectrum;

    #[inline(always)]
    fn estimate<S: Simd>(&self, samples: &mut [Lanes<S>], each: &mut Vec<Estimate<Spectrum>>) {
        let (orders, scales) = (self.orders.values(), self.lengths.len());
        let range = integrate(samples, !self.moving_average);
        let (profile, tiny) = (&*samples, range.like(f64::MIN_POSITIVE));
        let most_boxes = profile.len() / self.lengths[0];
        let mut sums = PowerSums::new(self.orders, range, most_boxes);
        let mut boxes = Vec::with_capacity(most_boxes);
        let mut log_f = vec![range; orders.len() * scales];
        let (mut least, mut least_top) = (range, range);
        for (scale, &length) in self.lengths.iter().enumerate() {
            boxes.clear();
            if self.moving_average {
                moving_average_squares(profile, length, &mut boxes);
            } else {
                for (index, values) in profile.chunks_exact(length).enumerate() {
                    boxes.push(match self.legacy {
                        true => legacy_square(values, index * length + 1),
                        false => detrended_square(values),
                    });
                }
            }
            for value in &mut boxes {
                *value = value.sqrt().max(tiny);
            }
            let (low, high) = extent(&boxes);
            (least, least_top) = (least.min(low), least_top.min(high));
            sums.take::<false>(&boxes);
            let share = 1.0 / boxes.len() as f64;
            for (order, &q) in orders.iter().enumerate() {
                let relative = match q == 0.0 {
                    true => sums.weighted[order] * share,
                    false => (sums.plain[order] * share).ln() * (1.0 / q),
                };
                log_f[order * scales + scale] = sums.log_reference[order] + relative;
            }
        }

        let mut lines = Vec::with_capacity(orders.len());
        for values in log_f.chunks(scales) {
            lines.push(self.fit.line(values));
        }
        for lane in 0..S::F64_LANES {
            let flat = match self.legacy {
                true => least_top.get(lane) <= f64::MIN_POSITIVE,
                false => least.get(lane) <= ROUNDING * range.get(lane),
            };
            let h: Vec<_> = lines
                .iter()
                .map(|l| (l.0.get(lane), l.1.get(lane)))
                .collect();
            each.push(match flat {
                true => Err(Missing::FlatRun),
                false => Ok(self.spectrum(&orders, &h)),
            });
        }
    }
}

/// Replaces samples by their running sum, and returns its greatest magnitude.
#[inline(always)]
pub(crate) fn integrate<S: Simd>(samples: &mut [Lanes<S>], centre: bool) -> Lanes<S> {
    let zero = samples[0].like(0.0);
    let mean = match centre {
        true => sum(samples) / samples.len() as f64,
        false => zero,
    };
    let (mut total, mut range) = (zero, zero);
    for x in samples {
        total += *x - mean;
        (*x, range) = (total, range.max(total.abs()));
    }
    range
}

/// The mean square of a box's residuals from its least-squares line.
#[inline(always)]
pub(crate) fn detrended_square<S: Simd>(values: &[Lanes<S>]) -> Lanes<S> {
    let (n, zero) = (values.len() as f64, values[0].like(0.0));
    let start = zero.like((1.0 - n) / 2.0);
    let (mut total, mut moment, mut t) = (zero, zero, start);
    for &y in values {
        total += y;
        moment += y * t;
        t = t + 1.0;
    }
    let (mean, slope) = (total * (1.0 / n), moment * (12.0 / (n * (n * n - 1.0))));
    let (mut squares, mut t) = (zero, start);
    for &y in values {
        let residual = y - (mean + slope * t);
        squares += residual * residual;
        t = t + 1.0;
    }
    squares * (1.0 / n)
}

/// The same, with time counted from the epoch's start, at which the box's is `first`.
/// That rounds worse, about as badly as the published variances imply.
#[inline(always)]
fn legacy_square<S: Simd>(values: &[Lanes<S>], first: usize) -> Lanes<S> {
    let (n, zero) = (values.len() as f64, values[0].like(0.0));
    let middle = first as f64 + (n - 1.0) / 2.0;
    let (mut moment, mut squares) = (zero, zero);
    for (t, &y) in (first..).zip(values) {
        moment += y * (t as f64 - middle);
    }
    let slope = moment / (n * (n * n - 1.0) / 12.0);
    let intercept = sum(values) / n - slope * middle;
    for (t, &y) in (first..).zip(values) {
        let residual = y - (slope * t as f64 + intercept);
        squares += residual * residual;
    }
    squares / n
}

/// Pushes each box's mean square residual from the mean of the last `length` values.
#[inline(always)]
fn moving_average_squares<S: Simd>(profile: &[Lanes<S>], length: usize, boxes: &mut Vec<Lanes<S>>) {
    let share = 1.0 / length as f64;
    let newest = profile[length - 1..].chunks_exact(length);
    for (newest, oldest) in newest.zip(profile.chunks_exact(length)) {
        // Starting afresh in each box keeps rounding errors from piling up.
        let (mut window, mut squares) = (sum(&oldest[..length - 1]), oldest[0].like(0.0));
        for (&new, &old) in newest.iter().zip(oldest) {
            let residual = new - (window + new) * share;
            squares += residual * residual;
            window += new - old;
        }
        boxes.push(squares * share);
    }
}
