//! The spectrum-weighted adaptive directed transfer function.
//!
//! With H(f, t) from the coefficients of a Kalman filter,
//! W_ij(t) = Σ_f |H_ij|² · Σₖ |H_jk|², and swADTF_ij(t) = W_ij / Σₗ W_il.

use epicycle_numeric::{Result, ensure, finite};
use ndarray::{Array2, ArrayView2};
use pulp::Arch;

use crate::kalman::{FullKalman, Kalman, KalmanForm};
use crate::shared_kalman::SharedKalman;
use crate::tracking::{BATCH, Tracker};
use crate::transfer::{Frequencies, Transfer, Weight};

/// How the swADTF of a signal is computed.
#[derive(Clone, Debug)]
pub struct Swadtf {
    /// The model's order.
    pub order: usize,
    /// The Kalman filter.
    pub form: KalmanForm,
    /// Its update coefficient, from 0 to below 1: how fast the model may change.
    pub update: f64,
    /// The signal's sampling rate.
    pub rate_hz: f64,
    /// The frequencies that are summed.
    pub frequencies_hz: Vec<f64>,
    /// The samples before the first evaluation.
    pub warm_up: usize,
    /// The samples from one evaluation to the next.
    pub step: usize,
}

impl Swadtf {
    /// The mean over time.
    pub fn mean(&self, signal: ArrayView2<'_, f64>) -> Result<Array2<f64>> {
        let (mut sum, mut count) = (Array2::zeros((signal.nrows(), signal.nrows())), 0.0);
        self.each(signal, &mut |_, matrix| {
            sum += &matrix;
            count += 1.0;
        })?;
        Ok(sum / count)
    }

    /// Gives `visit` each evaluation in turn, with the last sample that the filter has taken.
    pub fn each(
        &self,
        signal: ArrayView2<'_, f64>,
        visit: &mut dyn FnMut(usize, ArrayView2<'_, f64>),
    ) -> Result<()> {
        // With fewer channels, inverting afresh takes fewer operations.
        let tracked = self.form == KalmanForm::Shared
            && signal.nrows() >= self.step.saturating_mul(2).saturating_add(10);
        self.evaluate(signal, (Arch::new(), tracked), visit)
    }

    fn evaluate(
        &self,
        signal: ArrayView2<'_, f64>,
        (arch, tracked): (Arch, bool),
        visit: &mut dyn FnMut(usize, ArrayView2<'_, f64>),
    ) -> Result<()> {
        let (channels, samples) = signal.dim();
        let Self {
            order,
            update,
            warm_up,
            step,
            ..
        } = *self;
        finite(signal, "the signal")?;
        ensure!(
            channels > 0 && order > 0 && step > 0,
            "the channels, order and step must each be at least 1"
        );
        ensure!(
            (0.0..1.0).contains(&update),
            "the update coefficient must be at least 0 and below 1"
        );
        ensure!(
            warm_up < samples,
            "a warm-up of {warm_up} samples leaves none of {samples}"
        );
        let frequencies = Frequencies::new(arch, order, &self.frequencies_hz, self.rate_hz)?;
        let mut give = |sample: usize, mut weighted: Array2<f64>| {
            for mut row in weighted.outer_iter_mut() {
                let total = row.sum();
                ensure!(
                    total.is_finite() && total > 0.0,
                    hint = "use a lower `update` or order",
                    "the adaptive model broke down at sample {sample}"
                );
                row /= total;
            }
            visit(sample, weighted.view());
            Ok(())
        };
        let (times, shared) = ((warm_up..samples).step_by(step), || {
            SharedKalman::new(signal, order, update, arch)
        });
        if tracked {
            let (mut filter, mut tracker) = (shared(), Tracker::new(channels, step, frequencies));
            for times in times.collect::<Vec<_>>().chunks(BATCH) {
                for (&time, sums) in times.iter().zip(tracker.after(&mut filter, times)?) {
                    give(time, sums)?;
                }
            }
            return Ok(());
        }
        let mut filter: Box<dyn Kalman> = match self.form {
            KalmanForm::Shared => Box::new(shared()),
            KalmanForm::Full => Box::new(FullKalman::new(signal, order, update)?),
        };
        let mut transfer = Transfer::new(channels, frequencies);
        for time in times {
            give(time, transfer.sum(filter.after(time)?, Weight::Sender))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;
    use ndarray::array;

    use super::*;
    use crate::frequency_grid;

    #[test]
    fn a_driven_channel_has_the_closed_form() {
        let c: f64 = 0.7;
        let hz = frequency_grid([3.0, 40.0], 1.0);
        let mut transfer = Transfer::new(2, Frequencies::new(Arch::new(), 1, &hz, 200.0).unwrap());
        let weighted = transfer.sum(array![[[0.0, 0.0]], [[c, 0.0]]].view(), Weight::Sender);
        let share = weighted[[1, 0]] / weighted.row(1).sum();
        assert!((share - c * c / (1.0 + 2.0 * c * c)).abs() < 1e-14);
        assert_eq!(weighted[[0, 1]], 0.0);
    }

    #[test]
    fn tracking_the_inverse_equals_inverting_afresh_over_a_long_smooth_signal() {
        let mut random = Stream::new(1, "noise", 0);
        let mut signal = Array2::<f64>::zeros((11, 6000));
        for (n, channel) in (2..6000).flat_map(|n| (0..11).map(move |channel| (n, channel))) {
            signal[[channel, n]] = 1.9 * signal[[channel, n - 1]] - 0.95 * signal[[channel, n - 2]]
                + 0.01 * signal[[0, n - 1]]
                + 0.05 * random.normal();
        }
        let settings = Swadtf {
            order: 4,
            form: KalmanForm::Shared,
            update: 0.001,
            rate_hz: 200.0,
            frequencies_hz: frequency_grid([0.0, 20.0], 2.0),
            warm_up: 37,
            step: 4,
        };
        let evaluate = |way| {
            let mut all = Vec::new();
            let mut keep =
                |sample, matrix: ArrayView2<'_, f64>| all.push((sample, matrix.to_owned()));
            settings.evaluate(signal.view(), way, &mut keep).unwrap();
            all
        };
        let afresh = evaluate((Arch::new(), false));
        for arch in epicycle_numeric::instruction_sets() {
            let tracked = evaluate((arch, true));
            assert_eq!((afresh.len(), tracked.len()), (1491, 1491));
            for (a, b) in afresh.iter().zip(&tracked) {
                assert_eq!(a.0, b.0);
                assert!(
                    (&a.1 - &b.1).iter().all(|x| x.abs() < 1e-8),
                    "at sample {}",
                    a.0
                );
            }
        }
    }

    #[test]
    fn near_a_pole_the_tracked_inverse_is_made_afresh() {
        // A rhythm with hardly any noise puts a pole at 10 Hz.
        let mut random = Stream::new(1, "noise", 0);
        let signal = Array2::from_shape_fn((3, 900), |(channel, n)| {
            30.0 * (std::f64::consts::TAU * n as f64 / 20.0 + channel as f64).sin()
                + 1e-3 * random.normal()
        });
        let settings = Swadtf {
            order: 3,
            form: KalmanForm::Shared,
            update: 0.0,
            rate_hz: 200.0,
            frequencies_hz: frequency_grid([2.0, 30.0], 2.0),
            warm_up: 0,
            step: 7,
        };
        let evaluate = |tracked| {
            let mut all = Vec::new();
            let mut keep = |_, matrix: ArrayView2<'_, f64>| all.extend(matrix.iter().copied());
            settings
                .evaluate(signal.view(), (Arch::new(), tracked), &mut keep)
                .unwrap();
            all
        };
        let (afresh, tracked) = (evaluate(false), evaluate(true));
        assert_eq!((afresh.len(), tracked.len()), (9 * 129, 9 * 129));
        assert!(
            afresh
                .iter()
                .zip(&tracked)
                .all(|(a, b)| (a - b).abs() < 1e-8)
        );

        let mut filter = SharedKalman::new(signal.view(), 3, 0.0, Arch::new());
        let pole = Frequencies::new(Arch::new(), 3, &[10.0], 200.0).unwrap();
        let sums = Transfer::new(3, pole).sum(filter.after(450).unwrap(), Weight::Sender);
        assert!(
            sums.sum() > 1e13,
            "the squared power is only {}",
            sums.sum()
        );
    }
}
