//! Simulated subjects.

use std::path::Path;

use epicycle_data::{DAY_S, Table};
use epicycle_op::{Check, Cohort, Fault, ParamSpec, Params, Result, Seconds, params};
use epicycle_simulate::CYCLES;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::simulation::Simulation;

params! {
    pub(crate) struct SimulatedCohort {
        /// What is simulated. `init --chapter` writes the model that suits a chapter. Only in `cycles` do subjects differ in size.
        model: String = CYCLES.into(),
        /// The number of subjects.
        subjects: usize = 6,
        /// How many of them, counted from the last, lack the planted effect.
        without_effect: usize = 1,
        /// The length of the first subject's recording. The others differ by up to a seventh.
        duration: Seconds = Seconds(3.5 * DAY_S),
        /// The first subject's channels. The others differ by up to a fifth.
        channels: usize = 10,
        /// The first subject's seizures. The others differ by up to a tenth.
        seizures: usize = 20,
        /// Samples per second.
        rate: f64 = 256.0,
        /// The seed of the simulation, which is apart from that of the analysis.
        seed: u64 = 1,
    }
}

/// The options of a simulated cohort.
pub fn simulation_options() -> ParamSpec {
    ParamSpec::of::<SimulatedCohort>()
}

/// Writes a simulated cohort in the SWEC layout, telling `begin` each subject's name.
pub fn write_simulation(options: &Value, folder: &Path, begin: impl Fn(&str)) -> Result<()> {
    for (index, simulation) in SimulatedCohort::deserialize(options)?
        .simulations()
        .enumerate()
    {
        let (id, subject) = (format!("ID{:02}", index + 1), simulation.subject()?);
        begin(&id);
        let none = || {
            Table::new()
                .with_numbers("onset_s", [])
                .with_numbers("offset_s", [])
        };
        let seizures = subject.seizures().unwrap_or_else(none);
        epicycle_formats::write_swec(folder, &id, &*subject.recording(), &seizures)?;
    }
    Ok(())
}

/// Writes a simulated cohort as a folder of EDF files and tables for each subject, and a
/// table of participants, telling `begin` each subject's name.
pub fn write_simulation_as_edf(options: &Value, folder: &Path, begin: impl Fn(&str)) -> Result<()> {
    let save = |path: &Path, table: &Table| {
        std::fs::write(path, epicycle_formats::write_csv(table)).map_err(|error| {
            Fault::new(
                format!("cannot write {}: {error}", path.display()),
                "name a folder with room, that you may write to",
            )
        })
    };
    let mut participants = Vec::new();
    for simulation in SimulatedCohort::deserialize(options)?.simulations() {
        let (id, subject) = (name_of(&simulation), simulation.subject()?);
        begin(&id);
        let mut tables = subject.tables();
        tables.extend(subject.seizures().map(|seizures| ("seizures", seizures)));
        let own = folder.join(&id);
        epicycle_formats::write_edf(&own, &id, &*subject.recording())?;
        for (field, table) in tables {
            match field {
                "metadata" => participants.push((id.clone(), table)),
                _ => save(&own.join(format!("{field}.csv")), &table)?,
            }
        }
    }
    if participants.is_empty() {
        return Ok(());
    }
    let rows = participants.iter().map(|(id, row)| (id.as_str(), row));
    save(
        &folder.join("participants.csv"),
        &Table::stack("subject", rows),
    )
}

fn name_of(simulation: &Simulation) -> String {
    format!("S{:02}", simulation.index + 1)
}

pub(crate) fn find(options: &Value) -> Result<Cohort> {
    let cohort = SimulatedCohort::deserialize(options)?;
    let subject = |simulation: Simulation| {
        let subject = simulation.subject()?;
        let mut fields = json!({"recording": {"simulated": simulation}});
        if subject.seizures().is_some() {
            fields["seizures"] = json!({"simulated": simulation});
        }
        for (part, _) in subject.tables() {
            fields[part] = json!({"simulated": simulation, "part": part});
        }
        Ok((name_of(&simulation), fields))
    };
    cohort.simulations().map(subject).collect()
}

impl Params for SimulatedCohort {
    fn check(&self, check: &mut Check) {
        check.within("subjects", self.subjects, 1..=10_000);
        self.simulations()
            .take(1)
            .for_each(|first| first.check(check));
    }
}

impl SimulatedCohort {
    fn simulations(&self) -> impl Iterator<Item = Simulation> + '_ {
        (0..self.subjects).map(|index| {
            let cycles = self.model == CYCLES;
            let varied = |value: f64, spread: f64, turn: usize| {
                let spread = if cycles { spread } else { 0.0 };
                value * (1.0 + spread * [0.0, 1.0, -1.0, 0.5, -0.5][index * turn % 5])
            };
            let first = index == 0;
            let duration = if first || !cycles {
                self.duration.0
            } else {
                (varied(self.duration.0, 1.0 / 7.0, 1) / 60.0)
                    .round()
                    .max(20.0)
                    * 60.0
            };
            Simulation {
                model: self.model.clone(),
                seed: self.seed,
                index: index as u64,
                duration: Seconds(duration),
                channels: varied(self.channels as f64, 0.2, 2).round() as usize,
                seizures: varied(self.seizures as f64, 0.1, 3).round() as usize,
                rate: self.rate,
                // A lone subject has the effect, or the study would show nothing.
                effect: index + self.without_effect < self.subjects
                    || (first && self.without_effect == 1),
            }
        })
    }
}
