//! The parameters of `eemd`, which other ops need too.

use epicycle_modes::Progress;
use epicycle_modes::emd::{Ensemble, eemd};
use epicycle_modes::memd::Decomposition;
use epicycle_op::{Check, Params, params};
use ndarray::ArrayView2;

use crate::decomposition::{Decompose, check_ensemble};
use crate::settings::memd::Memd;

params! {
    pub(crate) struct Eemd {
        /// The number of noisy copies. It is even, as each noise is added and subtracted.
        trials: usize = Ensemble::default().trials,
        /// The noise's SD, as a share of the variable's.
        noise: f64 = Ensemble::default().noise,
        /// Any parameters of `memd`; one variable needs no `directions`.
        sifting: Memd = Memd::default(),
    }
}

impl Params for Eemd {
    fn check(&self, check: &mut Check) {
        check_ensemble(self.trials, self.noise, check);
        check.nested("sifting", |check| self.sifting.check(check));
    }
}

impl Decompose for Eemd {
    fn aligns(&self) -> bool {
        false
    }

    fn decompose(
        &self,
        series: ArrayView2<'_, f64>,
        seed: u64,
        progress: Progress<'_>,
    ) -> epicycle_modes::Result<Decomposition> {
        eemd(
            series,
            &self.sifting.settings(),
            &Ensemble {
                trials: self.trials,
                noise: self.noise,
            },
            seed,
            progress,
        )
    }
}
