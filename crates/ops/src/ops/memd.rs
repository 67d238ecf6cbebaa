//! `memd`: multivariate empirical mode decomposition.

use epicycle_data::{Array, Axis};
use epicycle_engine::{Check, Context, Fault, Op, Params, Port, Result, params};
use epicycle_modes::memd::{self, Settings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kinds::{MODES, SERIES, SETTINGS};
use crate::values::{Values, listed};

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
enum Flat {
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

impl Op for Memd {
    const NAME: &str = "memd";
    const ABOUT: &str = "Splits a series into oscillating modes, from fast to slow, and a residue, which sum to it. Envelopes are cubic splines through the extrema of projections on evenly spread directions, with mirrored ends, and their mean is sifted out. A mode has the same time scale in every variable.";
    const CITES: &[&str] =
        &["Rehman and Mandic (2010), Proceedings of the Royal Society A 466:1291."];
    const INPUTS: &[Port] = &[Port::new(
        "series",
        SERIES,
        "A series with nothing missing.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "modes",
            MODES,
            "`time_s` × `mode` × `variable`. The last mode is the residue.",
        ),
        Port::new(
            "settings",
            SETTINGS,
            "These parameters, for `noise-overlap`.",
        ),
    ];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("series")?;
        let (time, variables) = (series.time()?, series.variables());
        if let Some(((epoch, variable), _)) = series
            .flat()
            .indexed_iter()
            .find(|(_, value)| !value.is_finite())
        {
            let message = format!(
                "`{}` has no value at {} s",
                variables[variable],
                time.at(epoch)
            );
            return Err(Fault::new(
                message,
                "fill the gaps first, as the op `normalise` does",
            ));
        }
        let found = memd::memd(series.flat(), &self.settings(), &|done| {
            context.progress(done)
        })?;
        if !found.unconverged_modes.is_empty() {
            let modes = listed(found.unconverged_modes.iter().map(|index| index + 1));
            context.warn(format!(
                "sifting reached its limit of {} sifts in mode {modes}",
                self.max_sifts
            ));
        }
        if found.mode_limit_reached {
            context.warn(
                "the residue still oscillates, but the limit on the number of modes was reached",
            );
        }
        let axes = vec![
            Axis::time(time.clone()),
            Axis::counted("mode", found.modes.dim().0),
            Axis::labels("variable", variables),
        ];
        context.put(
            "modes",
            Array::new("value", axes, found.modes.permuted_axes([1, 0, 2])).in_unit(&series.unit),
        );
        context.put("settings", crate::settings::describe(self)?);
        Ok(())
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
