//! The parameters of `ceemdan`, which other ops need too.

use epicycle_modes::Progress;
use epicycle_modes::emd::{Ensemble, ceemdan};
use epicycle_modes::memd::Decomposition;
use epicycle_op::{Check, Params, params};
use ndarray::ArrayView2;

use crate::decomposition::{Decompose, check_ensemble};
use crate::settings::memd::Memd;

params! {
    pub(crate) struct Ceemdan {
        /// The number of noisy copies. It is even, as each noise is added and subtracted.
        trials: usize = Ensemble::default().trials,
        /// The noise's SD, as a share of what is left of the variable.
        noise: f64 = Ensemble::default().noise,
        /// Any parameters of `memd`; one variable needs no `directions`.
        sifting: Memd = Memd::default(),
    }
}

impl Params for Ceemdan {
    fn check(&self, check: &mut Check) {
        check_ensemble(self.trials, self.noise, check);
        check.nested("sifting", |check| self.sifting.check(check));
    }
}

impl Decompose for Ceemdan {
    fn aligns(&self) -> bool {
        false
    }

    fn decompose(
        &self,
        series: ArrayView2<'_, f64>,
        seed: u64,
        progress: Progress<'_>,
    ) -> epicycle_modes::Result<Decomposition> {
        ceemdan(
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
