//! The parameters of `emd`, which other ops need too.

use epicycle_modes::Progress;
use epicycle_modes::emd::emd;
use epicycle_modes::memd::Decomposition;
use epicycle_op::{Check, Params, params};
use ndarray::ArrayView2;

use crate::decomposition::Decompose;
use crate::settings::memd::Memd;

params! {
    pub(crate) struct Emd {
        /// Any parameters of `memd`; one variable needs no `directions`.
        sifting: Memd = Memd::default(),
    }
}

impl Params for Emd {
    fn check(&self, check: &mut Check) {
        check.nested("sifting", |check| self.sifting.check(check));
    }
}

impl Decompose for Emd {
    fn aligns(&self) -> bool {
        false
    }

    fn decompose(
        &self,
        series: ArrayView2<'_, f64>,
        _: u64,
        progress: Progress<'_>,
    ) -> epicycle_modes::Result<Decomposition> {
        emd(series, &self.sifting.settings(), progress)
    }
}
