//! Complete ensemble EMD with adaptive noise, in its improved form.
//!
//! Let E_k be the kth mode of EMD, or zero if there are fewer, M(x) = x − E₁(x)
//! the local mean, and w unit white noise. From r₀ = x,
//!
//! r_k = ⟨M(r_{k−1} ± β_k·E_k(w))⟩ and mode k = r_{k−1} − r_k,
//!
//! with β₁ = ε·σ(x)/σ(E₁(w)) and later β_k = ε·σ(r_{k−1}), until r_k has fewer
//! than 3 extrema. Unlike in the source, each w is both added and subtracted.
//! That has the same expectation and halves the sifting of noise. The noise then
//! cancels, and mode k is just ⟨E₁(r_{k−1} ± β_k·E_k(w))⟩.
//!
//! Source: Colominas, Schlotthauer and Torres (2014), Biomed. Signal Process.
//! Control 14:19.

use std::sync::{Mutex, PoisonError};

use epicycle_numeric::Result;
use ndarray::ArrayView2;

use super::modes::{Effort, Levels, Modes, Variable, add_scaled};
use super::sift::Sifter;
use super::trials::{Ensemble, Trials, in_order};
use crate::Progress;
use crate::memd::{Decomposition, Flat, Settings};
use crate::noise::deviation;

/// The improved CEEMDAN of each variable of `series`, time × variables.
///
/// Up to 256 MB of noise is kept between modes, at 4 bytes a trial and sample.
/// Further trials take no more memory, but sift their noise again for each mode.
pub fn ceemdan(
    series: ArrayView2<f64>,
    settings: &Settings,
    ensemble: &Ensemble,
    seed: u64,
    progress: Progress,
) -> Result<Decomposition> {
    let trials = Trials {
        settings,
        ensemble,
        seed,
    };
    trials.decompose(series, progress, |trials, variable, progress| {
        decompose(trials, variable, KEPT_SAMPLES, progress)
    })
}

const KEPT_SAMPLES: usize = 32_000_000;

fn decompose(
    trials: &Trials,
    variable: &Variable,
    kept_samples: usize,
    progress: Progress,
) -> Modes {
    let length = variable.values.len();
    let kept = trials.pairs().min(kept_samples / length);
    let kept: Vec<Mutex<Noise>> = (0..kept).map(|_| Mutex::default()).collect();
    let new_sifter = || Sifter::new(trials.settings, variable.levels);
    let (mut modes, mut residue) = (Modes::default(), variable.values.clone());
    while new_sifter().oscillates(&residue) {
        let k = modes.values.len();
        if k == trials.settings.max_modes {
            modes.limit_reached = true;
            break;
        }
        let size = trials.ensemble.noise * deviation(&residue);
        let work = |pair: usize| {
            let draw = |noise: &mut Noise| noise.mode(k, trials, variable, pair);
            let (noise, effort) = match kept.get(pair) {
                Some(noise) => draw(&mut noise.lock().unwrap_or_else(PoisonError::into_inner)),
                None => draw(&mut Noise::default()),
            };
            let (mut sifter, mut both) = (new_sifter(), Modes::default());
            for size in [size, -size] {
                let mut noisy = residue.clone();
                add_scaled(&mut noisy, size, &noise);
                let (mode, own) = sifter.first_mode_or_zero(&noisy);
                both.add(Modes {
                    values: vec![mode],
                    efforts: vec![own.max(effort)],
                    limit_reached: false,
                });
            }
            both
        };
        let mut sum = Modes::default();
        in_order(trials.pairs(), work, |pair, both| {
            sum.add(both);
            // Each mode takes about half the time of the one before.
            let share = pair as f64 / trials.pairs() as f64;
            progress(1.0 - 0.5f64.powi(k as i32) * (1.0 - share / 2.0));
        });
        let mean = sum.averaged(trials.ensemble.trials);
        add_scaled(&mut residue, -1.0, &mean.values[0]);
        modes.values.extend(mean.values);
        modes.efforts.extend(mean.efforts);
    }
    modes
}

/// What is left of one pair's noise after its first `taken` modes.
#[derive(Default)]
struct Noise {
    residue: Vec<f64>,
    taken: usize,
}

impl Noise {
    /// Mode `k`, from 0, which must not have been taken yet. The first has unit SD.
    fn mode(
        &mut self,
        k: usize,
        trials: &Trials,
        variable: &Variable,
        pair: usize,
    ) -> (Vec<f64>, Effort) {
        if self.taken == 0 {
            self.residue = trials.noise(variable, pair);
        }
        // The reference rule is in the signal's unit and heeds the sign; noise has neither.
        let settings = Settings {
            flat: Flat::Relative,
            ..*trials.settings
        };
        let mut sifter = Sifter::new(&settings, Levels::new(&settings, 1.0, 1.0));
        let (mut mode, mut effort) = Default::default();
        while self.taken <= k {
            (mode, effort) = sifter.first_mode_or_zero(&self.residue);
            add_scaled(&mut self.residue, -1.0, &mode);
            self.taken += 1;
        }
        let spread = deviation(&mode);
        if k == 0 && spread > 0.0 {
            mode.iter_mut().for_each(|x| *x /= spread);
        }
        (mode, effort)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_that_is_sifted_again_equals_noise_that_was_kept() {
        let series = ndarray::Array2::from_shape_fn((200, 1), |(t, _)| (t as f64).powf(1.5).sin());
        let trials = Trials {
            settings: &Settings::default(),
            ensemble: &Ensemble {
                trials: 8,
                noise: 0.2,
            },
            seed: 1,
        };
        let variable = Variable::new(series.view(), 0, trials.settings);
        let [all, some, none] =
            [KEPT_SAMPLES, 400, 0].map(|kept| decompose(&trials, &variable, kept, &|_| {}).values);
        assert!(all.len() > 3 && all == some && all == none);
    }
}
