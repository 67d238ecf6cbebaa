//! The direct estimate of f(α) of Chhabra and Jensen (1989), Phys. Rev. Lett. 62:1327.
//!
//! A measure is cut into 2ᵏ boxes with shares Pᵢ, and μᵢ = Pᵢᵠ/ΣPⱼᵠ. Then α(q)
//! and f(q) are the slopes of Σ μᵢ ln Pᵢ and Σ μᵢ ln μᵢ against ln 2⁻ᵏ, and
//! (q − 1)·D(q) is that of ln Σ Pᵢᵠ.

use epicycle_numeric::{Result, ensure};
use pulp::Simd;

use crate::epochs::Kernel;
use crate::estimate::{Estimate, Missing};
use crate::lanes::{Lanes, extent, sum};
use crate::moments::PowerSums;
use crate::scales::{LogFit, Scales};
use crate::spectrum::{Orders, Point, Spectrum};

/// ln Σ Pᵢᵠ over `boxes` equal boxes, which must divide the measure.
pub fn log_partition(measure: &[f64], boxes: usize, q: f64) -> f64 {
    let total: f64 = measure.iter().sum();
    let logs: Vec<f64> = measure
        .chunks(measure.len() / boxes)
        .map(|samples| q * (samples.iter().sum::<f64>() / total).ln())
        .collect();
    let greatest = logs.iter().copied().fold(f64::MIN, f64::max);
    greatest + logs.iter().map(|x| (x - greatest).exp()).sum::<f64>().ln()
}

#[derive(Clone, Debug)]
pub(crate) struct ChhabraJensen {
    /// From the most boxes to the fewest.
    counts: Vec<usize>,
    fit: LogFit,
    orders: Orders,
    r2_min: f64,
}

impl ChhabraJensen {
    pub(crate) fn new(len: usize, scales: Scales, orders: Orders, r2_min: f64) -> Result<Self> {
        scales.check()?;

        ensure!(
            (0.0..=1.0).contains(&r2_min),
            "the least R² must lie between 0 and 1, not {r2_min}"
        );
        let most = scales.greatest;
        let fitting = match len / most {
            0 => most.to_string(),
            whole => format!("{} or {}", whole * most, (whole + 1) * most),
        };
        ensure!(
            len > 0 && len.is_multiple_of(most),
            hint = format!("use {fitting} samples"),
            "an epoch of {len} samples cannot be cut into {most} equal boxes"
        );
        let counts: Vec<usize> = scales.doubling().into_iter().rev().collect();
        Ok(Self {
            fit: LogFit::new(counts.iter().map(|&count| 1.0 / count as f64)),
            counts,
            orders,
            r2_min,
        })
    }
}

impl Kernel for ChhabraJensen {
    type Output = Spectrum;

    #[inline(always)]
    fn estimate<S: Simd>(&self, samples: &mut [Lanes<S>], each: &mut Vec<Estimate<Spectrum>>) {
        let (orders, scales) = (self.orders.values(), self.counts.len());
        let least_sample = extent(samples).0;
        let mut least_box = least_sample;
        let mut sums = PowerSums::new(self.orders, least_sample, self.counts[0]);
        // Order × scale. Dividing boxes by their total would move no slope.
        let mut mean_log_p = vec![least_sample; orders.len() * scales];
        let mut mean_log_mu = mean_log_p.clone();
        let mut boxes = samples;
        for (scale, &count) in self.counts.iter().enumerate() {
            let size = boxes.len() / count;
            for index in 0..count {
                boxes[index] = sum(&boxes[index * size..][..size]);
            }
            boxes = &mut boxes[..count];
            if scale == 0 {
                least_box = extent(boxes).0;
            }
            sums.take::<true>(boxes);
            for (order, &q) in orders.iter().enumerate() {
                let mean = sums.weighted[order] / sums.plain[order];
                mean_log_p[order * scales + scale] = mean + sums.log_reference[order];
                mean_log_mu[order * scales + scale] = mean * q - sums.plain[order].ln();
            }
        }

        let mut lines = Vec::with_capacity(orders.len());
        for (order, &q) in orders.iter().enumerate() {
            let (alpha, r2_alpha) = self.fit.line(&mean_log_p[order * scales..][..scales]);
            let (f, r2_f) = self.fit.line(&mean_log_mu[order * scales..][..scales]);
            let dimension = match (q - 1.0).abs() < 1e-9 {
                true => alpha,
                false => (alpha * q - f) / (q - 1.0),
            };
            lines.push([alpha, f, dimension, r2_alpha, r2_f]);
        }
        for lane in 0..S::F64_LANES {
            if least_sample.get(lane) < 0.0 || least_box.get(lane) < f64::MIN_POSITIVE {
                each.push(Err(Missing::NotPositive));
                continue;
            }
            let point = |(&q, line): (&f64, &[Lanes<S>; 5])| {
                // A constant has no R², and fits no better than noise.
                let r2 = line[3].get(lane).max(0.0).min(line[4].get(lane).max(0.0));
                Point {
                    q,
                    alpha: line[0].get(lane),
                    f: line[1].get(lane),
                    exponent: line[2].get(lane),
                    r2,
                    kept: r2 >= self.r2_min,
                }
            };
            let spectrum = Spectrum(orders.iter().zip(&lines).map(point).collect());
            let fits = spectrum.kept().next().is_some();
            each.push(if fits {
                Ok(spectrum)
            } else {
                Err(Missing::NoFit)
            });
        }
    }
}
