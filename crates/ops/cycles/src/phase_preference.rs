//! `phase-preference`: whether seizures occur at certain phases.

use std::f64::consts::TAU;

use epicycle_data::{Array, DAY_S, Meaning, Role, Table};
use epicycle_op::kinds::{MODES, SEIZURES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, params,
};
use epicycle_ops_common::columns::require_seizures;
use epicycle_ops_common::onsets::onset_epochs;
use epicycle_ops_common::phases::{CLOCK, kept, phases};
use epicycle_stats::{CyclePreference, PreferenceSettings, phase_preference};
use ndarray::Array1;

params! {
    pub(crate) struct PhasePreference {
        /// Seizures that follow each other within this time are one cluster, which moves as a whole in the null.
        cluster_gap: Seconds = Seconds(4.0 * 3600.0),
        /// The number of draws.
        draws: usize = PreferenceSettings::default().draws,
        /// Faster cycles are not tested, since a seizure or the bridge across it shapes them.
        min_period: Seconds = Seconds(3600.0),
        /// A subject with fewer usable seizures is skipped.
        min_seizures: usize = 6,
    }
}

impl Params for PhasePreference {
    fn check(&self, check: &mut Check) {
        check.within("draws", self.draws, 1..=10_000_000);
        check.that("min_seizures", self.min_seizures >= 2, "be at least 2");
    }
}

impl Op for PhasePreference {
    const NAME: &str = "phase-preference";
    const ABOUT: &str = "Tests whether seizures begin at preferred phases of each cycle, and of the clock. The phase-locking value runs from 0 to 1. Rayleigh's test takes seizures as independent and every phase as equally recorded. The shift test assumes neither: it moves each cluster of seizures as a block to a random place among the measured epochs.";
    const INPUTS: &[Port] = &[
        Port::new(
            "modes",
            MODES,
            "The modes of a series from `bridge-seizures`.",
        ),
        Port::new("cycles", TABLE, "From `choose-cycles`."),
        Port::new("seizures", SEIZURES, "The seizures."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "tests",
            TABLE,
            "`cycle`, `variable`, `period_s`, `clusters`, `plv`, `chance_plv`, `mean_phase`, `p_rayleigh`, and the shift test's `p`.",
        ),
        Port::new(
            "phases",
            TABLE,
            "`onset_s`, and each cycle's phase then. The clock's is 0 at midnight.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("cycles")
            .columns(["cycle", "variable", "kept"])
            .numbers(["period_s"]);
        columns
            .gives("tests")
            .text(["cycle", "variable"])
            .numbers(["period_s"])
            .unit("s")
            .numbers(["clusters", "plv", "chance_plv"])
            .numbers(["mean_phase"])
            .unit("rad")
            .p_values(["p_rayleigh", "p"]);
        columns
            .gives("phases")
            .numbers(["onset_s"])
            .unit("s")
            .open();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (modes, seizures): (Array, Table) = (context.get("modes")?, context.get("seizures")?);
        let (time, cycles) = (modes.time()?, kept(&context.get("cycles")?)?);
        let periods = cycles.numbers("period_s")?;
        let cycles = cycles.select(
            &(0..periods.len())
                .filter(|&row| periods[row] >= self.min_period.0)
                .collect::<Vec<_>>(),
        );
        let events: Vec<usize> = onset_epochs(context, &seizures, time, 0)?
            .into_iter()
            .flatten()
            .collect();
        require_seizures(events.len(), self.min_seizures)?;

        // An unknown start time shifts all clock phases equally, and leaves the locking unchanged.
        let clock = Array1::from_shape_fn(time.len, |epoch| {
            TAU * ((time.clock_s.unwrap_or(0.0) + time.at(epoch) + time.step_s / 2.0) / DAY_S)
                .rem_euclid(1.0)
        });
        let mut all = phases(&modes, &cycles)?;
        all.push_column(clock.view())?;
        all.rows_mut()
            .into_iter()
            .zip(time.measured())
            .filter(|(_, measured)| !measured)
            .for_each(|(mut row, _)| row.fill(f64::NAN));
        let settings = PreferenceSettings {
            cluster_gap_epochs: (self.cluster_gap.0 / time.step_s) as usize,
            draws: self.draws,
            seed: context.seed(),
        };
        let found = phase_preference(all.view(), &events, &settings, &|done| {
            context.progress(done)
        })?;
        let found = found
            .ok_or_else(|| Fault::Skipped("too few seizures begin in measured epochs".into()))?;
        if found.clusters < 5 || found.moved < 0.5 {
            context.warn(format!("the shift test is weak, as there are few clusters ({}) or little room to move them; a shorter `cluster_gap` may suit", found.clusters));
        }

        let names = [
            cycles.text("cycle")?,
            vec![
                if time.clock_s.is_some() {
                    CLOCK
                } else {
                    "24 h from the start"
                }
                .into(),
            ],
        ]
        .concat();
        let each = |value: fn(&CyclePreference) -> f64| found.cycles.iter().map(value);
        let tests = Table::new()
            .with_text("cycle", &names)
            .with_text(
                "variable",
                cycles.text("variable")?.into_iter().chain([CLOCK.into()]),
            )
            .with_numbers(
                "period_s",
                cycles.numbers("period_s")?.iter().copied().chain([DAY_S]),
            )
            .with_numbers("clusters", names.iter().map(|_| found.clusters as f64))
            .with_numbers("plv", each(|cycle| cycle.locking.plv))
            .with_numbers("chance_plv", each(|cycle| cycle.chance_plv))
            .with_numbers(
                "mean_phase",
                each(|cycle| {
                    cycle
                        .locking
                        .mean_phase
                        .map_or(f64::NAN, |phase| phase.rem_euclid(TAU))
                }),
            )
            .with_numbers("p_rayleigh", each(|cycle| cycle.locking.rayleigh_p))
            .with_numbers("p", each(|cycle| cycle.shift_p));
        context.put("tests", tests);
        let onsets =
            Table::new().with_numbers("onset_s", found.events.iter().map(|&epoch| time.at(epoch)));
        context.put(
            "phases",
            names
                .iter()
                .zip(all.columns())
                .fold(onsets, |table, (name, phases)| {
                    table
                        .with_numbers(name, found.events.iter().map(|&epoch| phases[epoch]))
                        .with_meaning(name, Meaning::of(Role::Plain).in_unit("rad"))
                }),
        );
        Ok(())
    }
}
