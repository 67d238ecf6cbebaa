//! One simulated subject, as a pipeline names it in place of a file.

use epicycle_data::DAY_S;
use epicycle_engine::{Check, Params, Result, Seconds, params};
use epicycle_simulate::{Design, Subject};

params! {
    pub(crate) struct Simulation {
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
        /// Whether seizures depend on the cycles, and cycles are weaker in pathological regions.
        pub(crate) effect: bool = true,
    }
}

impl Params for Simulation {
    fn check(&self, check: &mut Check) {
        check.that(
            "duration",
            (1200.0..=1e8).contains(&self.duration.0),
            "lie between 20min and 1000d",
        );
        check.within("channels", self.channels, 2..=1024);
        check.within("seizures", self.seizures, 0..=1000);
        check.that(
            "rate",
            (64.0..=8192.0).contains(&self.rate) && self.rate.fract() == 0.0,
            "be a whole number from 64 to 8192",
        );
    }
}

impl Simulation {
    pub(crate) fn subject(&self) -> Result<Subject> {
        let Self {
            seed,
            index,
            duration,
            channels,
            seizures,
            rate,
            effect,
        } = *self;
        Ok(Subject::new(Design {
            seed,
            index,
            duration_s: duration.0,
            channels,
            seizures,
            rate,
            effect,
        })?)
    }
}

pub(crate) fn check_simulated(simulated: Option<&Simulation>, check: &mut Check) {
    check.nested("simulated", |check| {
        simulated
            .iter()
            .for_each(|simulation| simulation.check(check))
    });
}
