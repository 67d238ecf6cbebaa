//! The noisy trials of an ensemble, in pairs that add and subtract the same noise.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;
use ndarray::ArrayView2;
use rayon::prelude::*;

use super::modes::{Modes, Variable, assemble};
use crate::memd::{Decomposition, Settings};
use crate::{Progress, memd, noise};

/// The trials of EEMD and CEEMDAN.
#[derive(Clone, Debug, PartialEq)]
pub struct Ensemble {
    /// How many noisy copies to sift: an even number, as each noise is added and subtracted.
    pub trials: usize,
    /// The noise's SD, as a share of each variable's SD.
    pub noise: f64,
}

impl Default for Ensemble {
    fn default() -> Self {
        Self {
            trials: 100,
            noise: 0.2,
        }
    }
}

/// What the trials of a decomposition share.
pub(super) struct Trials<'a> {
    pub(super) settings: &'a Settings,
    pub(super) ensemble: &'a Ensemble,
    pub(super) seed: u64,
}

impl Trials<'_> {
    /// Applies `method` to one variable after another: their trials fill the threads.
    pub(super) fn decompose(
        &self,
        series: ArrayView2<f64>,
        progress: Progress,
        method: impl Fn(&Self, &Variable, Progress) -> Modes + Sync,
    ) -> Result<Decomposition> {
        memd::check(series, self.settings)?;
        let trials = self.ensemble.trials;
        ensure!(
            (2..=1_000_000).contains(&trials) && trials.is_multiple_of(2),
            "trials come in pairs, so there must be an even number from 2 to 1,000,000, not {trials}"
        );
        noise::check_size(self.ensemble.noise)?;
        let decompose = |index: usize| {
            let variable = Variable::new(series, index, self.settings);
            let progress = |share: f64| progress((index as f64 + share) / series.ncols() as f64);
            let modes = method(self, &variable, &progress);
            progress(1.0);
            (variable, modes)
        };
        assemble(rayon::scope(|_| {
            (0..series.ncols()).map(decompose).collect()
        }))
    }

    pub(super) fn pairs(&self) -> usize {
        self.ensemble.trials / 2
    }

    /// Unit white noise. Variables share none, since it would correlate their modes.
    pub(super) fn noise(&self, variable: &Variable, pair: usize) -> Vec<f64> {
        let draw = (variable.index as u64) << 32 | pair as u64;
        let mut stream = Stream::new(self.seed, "ensemble noise", draw);
        variable.values.iter().map(|_| stream.normal()).collect()
    }
}

/// Gives `take` the result of each pair in order, so that no sum depends on the
/// threads. Only a few results for each thread exist at once.
pub(super) fn in_order<T: Send>(
    pairs: usize,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(usize, T),
) {
    let size = 8 * rayon::current_num_threads();
    for first in (0..pairs).step_by(size) {
        let batch = first..pairs.min(first + size);
        // Pairs differ severalfold in their sifts, so each is a job of its own.
        let jobs = batch.clone().into_par_iter().with_max_len(1);
        let results: Vec<T> = jobs.map(&work).collect();
        batch
            .zip(results)
            .for_each(|(pair, result)| take(pair, result));
    }
}
