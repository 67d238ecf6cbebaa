//! `noise-overlap`: which parts of the spectra shuffled data would also have.

use epicycle_data::{Array, Table};
use epicycle_modes::overlap::{LogAxis, Settings, noise_overlap};
use epicycle_op::kinds::{MODES, SETTINGS, SPECTRA, TABLE};
use epicycle_op::settings::recover;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, listed, params};

use crate::decomposition::{Decompose, labelled, warn_if_unaligned};
use crate::settings::ceemdan::Ceemdan;
use crate::settings::eemd::Eemd;
use crate::settings::emd::Emd;
use crate::settings::hilbert::Hilbert;
use crate::settings::memd::Memd;
use crate::settings::na_memd::NoiseAssistedMemd;

params! {
    pub(crate) struct NoiseOverlap {
        /// How many times the series is shuffled and decomposed.
        shuffles: usize = Settings::default().shuffles,
        /// Log-spaced bins from 0.001 to 10,000 cycles a day.
        frequency_bins: usize = Settings::default().frequency.bins,
        /// Log-spaced bins of amplitude from 0.0001 to 1. The grid goes on beyond both ranges.
        amplitude_bins: usize = Settings::default().amplitude.bins,
    }
}

impl Params for NoiseOverlap {
    fn check(&self, check: &mut Check) {
        check.within("shuffles", self.shuffles, 1..=100_000);
        check.within("frequency_bins", self.frequency_bins, 1..=10_000);
        check.within("amplitude_bins", self.amplitude_bins, 1..=10_000);
    }
}

impl Op for NoiseOverlap {
    const NAME: &str = "noise-overlap";
    const ABOUT: &str = "Redraws the Hilbert spectra without the samples that noise could explain. The series is shuffled in time and decomposed again. A sample counts as noise if the same mode of any shuffle has a sample in its bin of frequency and amplitude, so more shuffles remove more.";
    const INPUTS: &[Port] = &[
        Port::new("modes", MODES, "The modes."),
        Port::new(
            "decomposition",
            SETTINGS,
            "The settings of the stage that found them.",
        ),
        Port::new("hilbert", SETTINGS, "The settings of the `hilbert` stage."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "spectra",
            SPECTRA,
            "`mode` × `cycles_per_day`, without the overlap.",
        ),
        Port::new(
            "overlap",
            TABLE,
            "`mode`, `overlap_percent`, and the `shuffles` that had such a mode.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("overlap")
            .numbers(["mode"])
            .numbers(["overlap_percent"])
            .unit("%")
            .numbers(["shuffles"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let modes: Array = context.get("modes")?;
        let (time, usual) = (modes.time()?, Settings::default());
        // Each thread decomposes a shuffle, and takes its analytic signal.
        let threads = rayon::current_num_threads().min(self.shuffles);
        let (method, six_copies) = (decomposition(context)?, 6 * 8 * modes.values().len());
        context.needs(six_copies + threads * (six_copies + method.knot_bytes(time.len)))?;
        warn_if_unaligned(context, &modes);
        let settings = Settings {
            shuffles: self.shuffles,
            frequency: LogAxis {
                bins: self.frequency_bins,
                ..usual.frequency
            },
            amplitude: LogAxis {
                bins: self.amplitude_bins,
                ..usual.amplitude
            },
            spectrum: recover::<Hilbert>(context, "hilbert")?.settings(),
        };
        let found = noise_overlap(
            modes.three()?.permuted_axes([1, 0, 2]),
            time.step_s,
            Some(&time.measured()),
            &|shuffled| method.decompose(shuffled, context.seed(), &|_| {}),
            &settings,
            context.seed(),
            &|done| context.progress(done),
        )?;
        if found.unconverged_shuffles > 0 {
            context.warn(format!(
                "sifting reached its limit in {} of {} shuffles",
                found.unconverged_shuffles, self.shuffles
            ));
        }
        let untested =
            listed((1..=found.modes.len()).filter(|mode| found.modes[mode - 1].shuffles == 0));
        if !untested.is_empty() {
            context.warn(format!(
                "no shuffle had as many modes, so nothing was removed from mode {untested}"
            ));
        }
        let overlap = Table::new()
            .with_numbers("mode", (1..=found.modes.len()).map(|mode| mode as f64))
            .with_numbers(
                "overlap_percent",
                found
                    .modes
                    .iter()
                    .map(|mode| mode.share.map_or(f64::NAN, |share| 100.0 * share)),
            )
            .with_numbers(
                "shuffles",
                found.modes.iter().map(|mode| mode.shuffles as f64),
            );
        context.put("overlap", overlap);
        context.put("spectra", labelled(found.spectra));
        Ok(())
    }
}

fn decomposition(context: &Context<'_>) -> Result<Box<dyn Decompose>> {
    const PORT: &str = "decomposition";
    Ok(
        match context.get::<Table>(PORT)?.text("op")?.pop().as_deref() {
            Some(Emd::NAME) => Box::new(recover::<Emd>(context, PORT)?),
            Some(Eemd::NAME) => Box::new(recover::<Eemd>(context, PORT)?),
            Some(Ceemdan::NAME) => Box::new(recover::<Ceemdan>(context, PORT)?),
            Some(NoiseAssistedMemd::NAME) => Box::new(recover::<NoiseAssistedMemd>(context, PORT)?),
            _ => Box::new(recover::<Memd>(context, PORT)?),
        },
    )
}
