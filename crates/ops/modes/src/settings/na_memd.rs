//! The parameters of `na-memd`, which other ops need too.

use epicycle_modes::Progress;
use epicycle_modes::memd::{Decomposition, NoiseChannels, noise_assisted_memd};
use epicycle_op::{Check, Params, params};
use ndarray::ArrayView2;

use crate::decomposition::Decompose;
use crate::settings::memd::Memd;

params! {
    pub(crate) struct NoiseAssistedMemd {
        /// The number of channels of white noise.
        noise_channels: usize = NoiseChannels::default().channels,
        /// Their SD, as a share of the root mean square of the variables' SDs.
        noise: f64 = NoiseChannels::default().noise,
        /// Any parameters of `memd`.
        sifting: Memd = Memd::default(),
    }
}

impl Params for NoiseAssistedMemd {
    fn check(&self, check: &mut Check) {
        check.within("noise_channels", self.noise_channels, 1..=64);
        check.positive("noise", self.noise);
        check.nested("sifting", |check| self.sifting.check(check));
    }
}

impl Decompose for NoiseAssistedMemd {
    fn aligns(&self) -> bool {
        true
    }

    fn added_variables(&self) -> usize {
        self.noise_channels
    }

    fn directions(&self) -> usize {
        self.sifting.settings().directions
    }

    fn decompose(
        &self,
        series: ArrayView2<'_, f64>,
        seed: u64,
        progress: Progress<'_>,
    ) -> epicycle_modes::Result<Decomposition> {
        noise_assisted_memd(
            series,
            &self.sifting.settings(),
            &NoiseChannels {
                channels: self.noise_channels,
                noise: self.noise,
            },
            seed,
            progress,
        )
    }
}
