//! One simulated subject, as a pipeline names it in place of a file.

use epicycle_data::{DAY_S, Table};
use epicycle_op::{Check, Fault, Params, Result, Seconds, params};
use epicycle_simulate::{CYCLES, Design, Scenario, model_names};

params! {
    pub(crate) struct Simulation {
        /// The model.
        pub(crate) model: String = CYCLES.into(),
        /// The cohort's seed.
        pub(crate) seed: u64 = 1,
        /// Which subject of the cohort this is, from 0.
        pub(crate) index: u64 = 0,
        /// The length of the recording.
        pub(crate) duration: Seconds = Seconds(3.5 * DAY_S),
        /// The number of channels.
        pub(crate) channels: usize = 10,
        /// The number of seizures.
        pub(crate) seizures: usize = 20,
        /// Samples per second.
        pub(crate) rate: f64 = 256.0,
        /// Whether the subject has the effect that its model plants.
        pub(crate) effect: bool = true,
    }
}

impl Params for Simulation {
    fn check(&self, check: &mut Check) {
        let models: Vec<&str> = model_names().collect();
        check.that(
            "model",
            models.contains(&self.model.as_str()),
            format!("be one of {}", models.join(", ")),
        );
        let cycles = self.model == CYCLES;
        let (shortest, fewest, written) = if cycles {
            (1200.0, 2, "20min")
        } else {
            (1.0, 1, "1s")
        };
        check.that(
            "duration",
            (shortest..=1e8).contains(&self.duration.0),
            format!("lie between {written} and 1000d"),
        );
        check.within("channels", self.channels, fewest..=1024);
        check.within("seizures", self.seizures, 0..=1000);
        check.that(
            "rate",
            (64.0..=8192.0).contains(&self.rate) && self.rate.fract() == 0.0,
            "be a whole number from 64 to 8192",
        );
    }
}

impl Simulation {
    pub(crate) fn seizures(&self) -> Result<Table> {
        self.subject()?
            .seizures()
            .ok_or_else(|| self.lacks("seizures"))
    }

    pub(crate) fn table(&self, part: &str) -> Result<Table> {
        let found = self
            .subject()?
            .tables()
            .into_iter()
            .find(|(name, _)| *name == part);
        found
            .map(|(_, table)| table)
            .ok_or_else(|| self.lacks(part))
    }

    fn lacks(&self, part: &str) -> Fault {
        Fault::new(
            format!("the model `{}` has no `{part}`", self.model),
            "let `cohort: {simulated: ...}` fill in the subject's fields",
        )
    }

    pub(crate) fn subject(&self) -> Result<Box<dyn Scenario>> {
        let Self {
            ref model,
            seed,
            index,
            duration,
            channels,
            seizures,
            rate,
            effect,
        } = *self;
        Ok(epicycle_simulate::scenario(
            model,
            Design {
                seed,
                index,
                duration_s: duration.0,
                channels,
                seizures,
                rate,
                effect,
            },
        )?)
    }
}

pub(crate) fn check_simulated(simulated: Option<&Simulation>, check: &mut Check) {
    check.nested("simulated", |check| {
        simulated
            .iter()
            .for_each(|simulation| simulation.check(check))
    });
}
