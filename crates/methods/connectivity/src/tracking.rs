//! H(f) of a large model, kept up to date rather than inverted afresh.
//!
//! Over b samples the shared Kalman filter takes E·V from I − Σₘ Aₘ e^{−2πi·f·m/fs}, where E
//! holds its b errors and is real. By Woodbury's identity H then gains HE(I − VHE)⁻¹VH,
//! which takes 8·b·K² multiplications instead of 3·K³.

use epicycle_numeric::Result;
use ndarray::{Array2, Array3, ArrayView2, ArrayView3};
use pulp::{Simd, WithSimd};

use crate::inverse::Inverter;
use crate::kalman::Kalman;
use crate::lanes::vector_width;
use crate::packed::{Packed, RUN, real_product, subtract_product};
use crate::shared_kalman::SharedKalman;
use crate::transfer::{Frequencies, Weight};

/// A correction leaves a relative error of about 10⁻¹⁶ times the power in a row
/// of H, and all later ones inherit it.
const MOST_POWER: f64 = 1e6;

/// The steps that one group of frequencies takes in a row, while its H is in the cache.
pub(crate) const BATCH: usize = 10;

/// Follows a filter in steps of b samples.
pub(crate) struct Tracker {
    frequencies: Frequencies,
    inverter: Inverter,
    /// H for each group of frequencies.
    matrices: Vec<Packed>,
    /// The greatest power that a row of each has had since it was inverted.
    peaks: Vec<f64>,
    /// The coefficients after the last step.
    last: Option<Array3<f64>>,
    /// V, and then −(I − VHE)⁻¹VH.
    v: Packed,
    vh: Packed,
    he: Packed,
    inner: Packed,
}

impl Tracker {
    pub(crate) fn new(channels: usize, step: usize, frequencies: Frequencies) -> Self {
        let lanes = vector_width(frequencies.arch);
        let zeros = |rows, columns| Packed::zeros(lanes, rows, columns);
        Self {
            inverter: Inverter::new(lanes, channels.max(step)),
            matrices: (0..frequencies.groups())
                .map(|_| zeros(channels, channels))
                .collect(),
            peaks: vec![f64::INFINITY; frequencies.groups()],
            frequencies,
            last: None,
            v: zeros(step, channels),
            vh: zeros(step, channels),
            he: zeros(channels, step),
            inner: zeros(step, step),
        }
    }

    /// The sums over frequencies of |H_ij|² · Σₖ |H_jk|² once the filter has taken each of
    /// `samples`. They are a step apart, and follow those of the last call.
    pub(crate) fn after(
        &mut self,
        filter: &mut SharedKalman,
        samples: &[usize],
    ) -> Result<Vec<Array2<f64>>> {
        let (k, step, mut steps) = (self.he.rows, self.he.columns, Vec::new());
        let mut first = self.last.take();
        for &sample in samples {
            // The very first evaluation has no step before it.
            let count = if first.is_some() { step } else { 0 };
            if first.is_none() {
                first = Some(filter.after(sample)?.to_owned());
            }
            steps.push(filter.corrections(sample + 1 - count..sample + 1));
            if Some(&sample) == samples.last() {
                self.last = Some(filter.after(sample)?.to_owned());
            }
        }
        let arch = self.frequencies.arch;
        let sums = arch.dispatch(Steps(self, &steps, first.into_iter().collect()));
        let square = |sums| Array2::from_shape_vec((k, k), sums).expect("a sum for each entry");
        Ok(sums.into_iter().map(square).collect())
    }

    #[inline(always)]
    fn correct<S: Simd>(
        &mut self,
        simd: S,
        group: usize,
        e: &[[f64; RUN]],
        gains: ArrayView3<'_, f64>,
    ) {
        let Self {
            v, vh, he, inner, ..
        } = self;
        let (h, all) = (&mut self.matrices[group], 0..v.columns);
        self.frequencies.feedback(simd, group, gains, v);
        real_product(simd, he.view_mut::<S>(), h.view::<S>(), e);
        subtract_product(
            simd,
            vh.view_mut::<S>(),
            [v.view::<S>(), h.view::<S>()],
            all.clone(),
        );
        real_product(simd, inner.view_mut::<S>(), vh.view::<S>(), e);
        let (mut entries, zero) = (inner.view_mut::<S>(), simd.splat_f64s(0.0));
        for row in 0..entries.rows {
            for (column, [re, im]) in entries.row_mut(row).iter_mut().enumerate() {
                *re = simd.sub_f64s(simd.splat_f64s(f64::from(row == column)), *re);
                *im = simd.sub_f64s(zero, *im);
            }
        }
        self.inverter.invert(simd, inner);
        subtract_product(
            simd,
            v.view_mut::<S>(),
            [inner.view::<S>(), vh.view::<S>()],
            all,
        );
        subtract_product(
            simd,
            h.view_mut::<S>(),
            [he.view::<S>(), v.view::<S>()],
            0..0,
        );
    }
}

/// E as [`real_product`] takes it, from samples × channels.
fn panels(errors: ArrayView2<'_, f64>) -> Vec<[f64; RUN]> {
    let (samples, k) = errors.dim();
    let mut panels = vec![[0.0; RUN]; samples.div_ceil(RUN) * k];
    for (sample, errors) in errors.outer_iter().enumerate() {
        for (run, &error) in panels[sample / RUN * k..].iter_mut().zip(errors) {
            run[sample % RUN] = error;
        }
    }
    panels
}

/// The errors and gains of each step, and the coefficients before the first and, as far as
/// they have been needed, after each.
struct Steps<'a>(
    &'a mut Tracker,
    &'a [(Array2<f64>, Array3<f64>)],
    Vec<Array3<f64>>,
);

impl WithSimd for Steps<'_> {
    type Output = Vec<Vec<f64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(tracker, steps, mut models) = self;
        let errors: Vec<_> = steps.iter().map(|step| panels(step.0.view())).collect();
        let mut sums = vec![vec![0.0; tracker.he.rows.pow(2)]; steps.len()];
        for group in 0..tracker.matrices.len() {
            for (index, sums) in sums.iter_mut().enumerate() {
                if tracker.peaks[group] < MOST_POWER {
                    tracker.correct(simd, group, &errors[index], steps[index].1.view());
                } else {
                    for known in models.len() - 1..=index {
                        models.push(corrected(&models[known], &steps[known]));
                    }
                    let work = (&mut tracker.inverter, &mut tracker.matrices[group]);
                    (tracker.frequencies).transfer(simd, group, models[index + 1].view(), work);
                    tracker.peaks[group] = 0.0;
                }
                let h = (&tracker.matrices[group], Weight::Sender);
                let peak = tracker.frequencies.add_weighted(simd, group, h, sums);
                tracker.peaks[group] = tracker.peaks[group].max(peak);
            }
        }
        sums
    }
}

fn corrected(model: &Array3<f64>, (errors, gains): &(Array2<f64>, Array3<f64>)) -> Array3<f64> {
    let mut model = model.clone();
    for (errors, gains) in errors.outer_iter().zip(gains.outer_iter()) {
        for (mut row, &error) in model.outer_iter_mut().zip(errors) {
            row.scaled_add(error, &gains);
        }
    }
    model
}
