//! The parameters of `memd`, which other ops need too.

use epicycle_modes::memd::{Decomposition, Settings};
use epicycle_modes::{Progress, memd};
use epicycle_op::{Check, Params, params};
use ndarray::ArrayView2;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::decomposition::Decompose;

params! {
    pub(crate) struct Memd {
        /// The number of directions that the series is projected on.
        directions: usize = Settings::default().directions,
        /// Which projections count as flat. With `relative`, scaling the input scales the modes. `reference` follows the authors' code, which drops those wholly below 1e-5.
        flat: Flat = Flat::Relative,
        /// Sifting goes on while the mean envelope exceeds this share of the amplitude in too many samples.
        threshold: f64 = Settings::default().threshold,
        /// The share of samples that may exceed `threshold`.
        tolerance: f64 = Settings::default().tolerance,
        /// Sifting also goes on while any sample exceeds this.
        peak_threshold: f64 = Settings::default().peak_threshold,
        /// The most sifts for one mode.
        max_sifts: usize = Settings::default().max_sifts,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Flat {
    Relative,
    Reference,
}

impl Params for Memd {
    fn check(&self, check: &mut Check) {
        check.within("directions", self.directions, 2..=4096);
        check.positive("threshold", self.threshold);
        check.within("tolerance", self.tolerance, 0.0..=1.0);
        check.positive("peak_threshold", self.peak_threshold);
        check.within("max_sifts", self.max_sifts, 1..=1_000_000);
    }
}

impl Decompose for Memd {
    fn aligns(&self) -> bool {
        true
    }

    fn directions(&self) -> usize {
        self.settings().directions
    }

    fn decompose(
        &self,
        series: ArrayView2<'_, f64>,
        _: u64,
        progress: Progress<'_>,
    ) -> epicycle_modes::Result<Decomposition> {
        memd::memd(series, &self.settings(), progress)
    }
}

impl Memd {
    pub(crate) fn settings(&self) -> Settings {
        Settings {
            directions: self.directions,
            flat: match self.flat {
                Flat::Relative => memd::Flat::Relative,
                Flat::Reference => memd::Flat::Reference,
            },
            threshold: self.threshold,
            tolerance: self.tolerance,
            peak_threshold: self.peak_threshold,
            max_sifts: self.max_sifts,
            ..Settings::default()
        }
    }
}
