//! Ensemble EMD with complementary noise.
//!
//! Mode k is the mean over trials of E_k(x ± ε·σ(x)·w), where E_k is the kth
//! mode of EMD, or zero if there are fewer, and w is unit white noise. Each w is
//! both added and subtracted, so the noise cancels and the modes and the mean
//! residue sum to x.
//!
//! Trials differ in their number of modes, so a slow cycle can be shared between
//! neighbouring modes, and the last modes come from few trials and are faint.
//!
//! Sources: Wu and Huang (2009), Adv. Adapt. Data Anal. 1:1; for the pairs, Yeh,
//! Shieh and Huang (2010), Adv. Adapt. Data Anal. 2:135.

use epicycle_numeric::Result;
use ndarray::ArrayView2;

use super::modes::{Modes, Variable, add_scaled};
use super::sift::Sifter;
use super::trials::{Ensemble, Trials, in_order};
use crate::Progress;
use crate::memd::{Decomposition, Settings};
use crate::noise::deviation;

/// The EEMD of each variable of `series`, time × variables.
pub fn eemd(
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
    trials.decompose(series, progress, decompose)
}

fn decompose(trials: &Trials, variable: &Variable, progress: Progress) -> Modes {
    let size = trials.ensemble.noise * deviation(&variable.values);
    let work = |pair: usize| {
        let noise = trials.noise(variable, pair);
        let mut sifter = Sifter::new(trials.settings, variable.levels);
        let mut both = Modes::default();
        for size in [size, -size] {
            let mut noisy = variable.values.clone();
            add_scaled(&mut noisy, size, &noise);
            both.add(sifter.decompose(noisy));
        }
        both
    };
    let mut sum = Modes::default();
    in_order(trials.pairs(), work, |pair, modes| {
        sum.add(modes);
        progress(pair as f64 / trials.pairs() as f64);
    });
    sum.averaged(trials.ensemble.trials)
}
