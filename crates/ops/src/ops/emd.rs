//! `emd`, `eemd`, `ceemdan` and `na-memd`: decompositions that can stand in for `memd`.

use epicycle_modes::Progress;
use epicycle_modes::emd::{Ensemble, ceemdan, eemd, emd};
use epicycle_modes::memd::{Decomposition, NoiseChannels, noise_assisted_memd};
use epicycle_op::{Check, Context, Op, Params, Port, Result, params};
use ndarray::ArrayView2;

use crate::decomposition::{Decompose, INPUTS, OUTPUTS, run};
use crate::ops::memd::{MEMD, Memd};

type Found = epicycle_modes::Result<Decomposition>;

params! {
    pub(crate) struct Emd {
        /// Any parameters of `memd`; one variable needs no `directions`.
        sifting: Memd = Memd::default(),
    }
}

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

/// Makes an op of a parameter type, given how it checks and decomposes.
macro_rules! decomposition {
    ($type:ty, $name:literal, seeded: $seeded:literal, aligns: $aligns:literal, $(adds: $added:ident,)? $about:literal, $cite:expr, $check:expr, $decompose:expr) => {
        impl Params for $type {
            fn check(&self, check: &mut Check) {
                let own: fn(&Self, &mut Check) = $check;
                own(self, check);
                check.nested("sifting", |check| self.sifting.check(check));
            }
        }

        impl Op for $type {
            const NAME: &str = $name;
            const ABOUT: &str = $about;
            const CITES: &[&str] = $cite;
            const INPUTS: &[Port] = INPUTS;
            const OUTPUTS: &[Port] = OUTPUTS;
            const SEEDED: bool = $seeded;

            fn run(&self, context: &Context<'_>) -> Result<()> {
                run(self, context)
            }
        }

        impl Decompose for $type {
            fn aligns(&self) -> bool {
                $aligns
            }

            $(fn added_variables(&self) -> usize {
                self.$added
            }

            fn directions(&self) -> usize {
                self.sifting.settings().directions
            })?

            fn decompose(
                &self,
                series: ArrayView2<'_, f64>,
                seed: u64,
                progress: Progress<'_>,
            ) -> Found {
                let decompose: fn(&Self, ArrayView2<'_, f64>, u64, Progress<'_>) -> Found =
                    $decompose;
                decompose(self, series, seed, progress)
            }
        }
    };
}

decomposition!(
    Emd, "emd", seeded: false, aligns: false,
    "Splits each variable into modes by itself. A mode's number need not mean the same time scale in two variables, and a variable with fewer modes has zeros in the rest.",
    &["Huang et al. (1998), Proceedings of the Royal Society A 454:903."],
    |_, _| {},
    |op, series, _, progress| emd(series, &op.sifting.settings(), progress)
);

decomposition!(
    Eemd, "eemd", seeded: true, aligns: false,
    "Splits each variable into the mean modes of many noisy copies. The noise keeps an intermittent rhythm from mixing modes, and cancels in pairs so that the modes sum to the series. Modes are not aligned across variables.",
    &["Wu and Huang (2009), Advances in Adaptive Data Analysis 1:1."],
    |op, check| check_ensemble(op.trials, op.noise, check),
    |op, series, seed, progress| eemd(series, &op.sifting.settings(), &Ensemble { trials: op.trials, noise: op.noise }, seed, progress)
);

decomposition!(
    Ceemdan, "ceemdan", seeded: true, aligns: false,
    "Splits each variable by improved complete ensemble EMD with adaptive noise. Each mode is taken from what is left with fresh noise of its own time scale. Modes are not aligned across variables.",
    &["Colominas, Schlotthauer and Torres (2014), Biomedical Signal Processing and Control 14:19."],
    |op, check| check_ensemble(op.trials, op.noise, check),
    |op, series, seed, progress| ceemdan(series, &op.sifting.settings(), &Ensemble { trials: op.trials, noise: op.noise }, seed, progress)
);

decomposition!(
    NoiseAssistedMemd, "na-memd", seeded: true, aligns: true, adds: noise_channels,
    "Runs MEMD with added channels of white noise, which are then dropped. The noise steadies the modes' time scales without being added to the series. A mode has the same time scale in every variable.",
    &[MEMD, "Rehman and Mandic (2011), IEEE Transactions on Signal Processing 59:2421."],
    |op, check| {
        check.within("noise_channels", op.noise_channels, 1..=64);
        check.positive("noise", op.noise);
    },
    |op, series, seed, progress| noise_assisted_memd(series, &op.sifting.settings(), &NoiseChannels { channels: op.noise_channels, noise: op.noise }, seed, progress)
);

fn check_ensemble(trials: usize, noise: f64, check: &mut Check) {
    check.that(
        "trials",
        (2..=100_000).contains(&trials) && trials.is_multiple_of(2),
        "be an even number from 2 to 100000",
    );
    check.positive("noise", noise);
}
