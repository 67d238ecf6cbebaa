//! The subjects of a BIDS data set.

use std::path::{Path, PathBuf};

use epicycle_formats::{BidsRun, SubjectRow, TableReader, find_bids, read_subjects};
use epicycle_op::{Check, Cohort, Fault, Params, Result, listed, params};
use serde_json::{Value, json};

use crate::cohorts::fields::{Options, facts, field, row_of};
use crate::dialect::Words;

params! {
    pub(crate) struct BidsCohort {
        /// The folder that holds the `sub-…` folders.
        pub(crate) path: String = String::new(),
        /// `ieeg` or `eeg`. By default `ieeg`, for a subject who has both.
        datatype: Option<String> = None,
        /// The sessions to use, by label. By default, all.
        session: Words = Words::default(),
        /// Likewise the tasks.
        task: Words = Words::default(),
        /// Likewise the acquisitions.
        acquisition: Words = Words::default(),
        /// Likewise the runs.
        run: Words = Words::default(),
        /// The space of the electrodes' coordinates, if there are several.
        space: Option<String> = None,
        /// Whether each session is a subject of its own, rather than a part of one timeline.
        by_session: bool = false,
        /// Options for every subject's recording, such as `{spacing: 0s}`.
        recording: Options = Options::new(),
        /// Options for every subject's seizures, such as `{label: "*onset", end_label: "*offset"}`.
        seizures: Options = Options::new(),
        /// Options for every subject's hypnogram.
        hypnogram: Options = Options::new(),
    }
}

/// Each option that selects runs, and its entity in their names.
pub(crate) const SELECTORS: [(&str, &str); 4] = [
    ("session", "ses"),
    ("task", "task"),
    ("acquisition", "acq"),
    ("run", "run"),
];

impl Params for BidsCohort {
    fn check(&self, check: &mut Check) {
        check.that("path", !self.path.is_empty(), "name a folder");
        check.that(
            "datatype",
            self.datatype
                .as_deref()
                .is_none_or(|name| ["eeg", "ieeg"].contains(&name)),
            "be `eeg` or `ieeg`",
        );
    }
}

impl BidsCohort {
    pub(crate) fn find(&self, folder: &Path) -> Result<Cohort> {
        let root = folder.join(&self.path);
        let table = root.join("participants.tsv");
        let participants = if table.exists() {
            read_subjects(&table, &mut TableReader::default())?
        } else {
            Vec::new()
        };
        let subjects = self.subjects(&root)?;
        let mut spaces = Vec::new();
        let mut cohort = Cohort::new();
        for (id, runs) in &subjects {
            let mut electrodes = Vec::new();
            for run in runs.chunk_by(|a, b| {
                ["ses", "acq"]
                    .iter()
                    .all(|key| a.entity(key) == b.entity(key))
            }) {
                electrodes.extend(run[0].electrodes()?);
            }
            spaces.extend(electrodes.iter().filter_map(|table| table.1.clone()));
            electrodes.retain(|(_, space)| {
                self.space.as_ref().is_none_or(|wanted| {
                    space
                        .as_ref()
                        .is_some_and(|space| same(space, wanted, "space"))
                })
            });
            let row = row_of(&participants, runs[0].entity("sub").unwrap_or_default());
            cohort.push((
                id.clone(),
                self.fields(
                    runs,
                    &electrodes,
                    row.map(|row| (table.as_path(), row)),
                    folder,
                ),
            ));
        }
        match &self.space {
            Some(wanted) if !spaces.iter().any(|space| same(space, wanted, "space")) => {
                Err(absent("space", wanted, spaces))
            }
            _ => Ok(cohort),
        }
    }

    /// Each subject with its selected runs.
    pub(crate) fn subjects(&self, root: &Path) -> Result<Vec<(String, Vec<BidsRun>)>> {
        let mut runs = find_bids(root)?;
        runs.retain(|run| {
            self.datatype
                .as_ref()
                .is_none_or(|wanted| run.datatype == *wanted)
        });
        if runs.is_empty() {
            let kind = self.datatype.as_deref().unwrap_or("EEG or iEEG");
            return Err(Fault::new(
                format!("{} holds no BIDS runs of {kind}", root.display()),
                "name the folder that holds the `sub-…` folders; runs are named like sub-01/ieeg/sub-01_task-rest_ieeg.edf",
            ));
        }
        for ((option, key), Words(wanted)) in
            SELECTORS
                .into_iter()
                .zip([&self.session, &self.task, &self.acquisition, &self.run])
        {
            let is = |run: &BidsRun, wanted: &String| {
                run.entity(key)
                    .is_some_and(|label| same(label, wanted, key))
            };
            if let Some(lacking) = wanted
                .iter()
                .find(|wanted| !runs.iter().any(|run| is(run, wanted)))
            {
                return Err(absent(
                    option,
                    lacking,
                    runs.iter()
                        .filter_map(|run| run.entity(key))
                        .map(String::from)
                        .collect(),
                ));
            }
            runs.retain(|run| wanted.is_empty() || wanted.iter().any(|wanted| is(run, wanted)));
        }
        let name = |run: &BidsRun| {
            let session = run
                .entity("ses")
                .filter(|_| self.by_session)
                .map(|label| format!("_ses-{label}"));
            format!(
                "sub-{}{}",
                run.entity("sub").unwrap_or_default(),
                session.unwrap_or_default()
            )
        };
        let subject = |runs: &[BidsRun]| {
            let mut runs = runs.to_vec();
            let has_ieeg = runs.iter().any(|run| run.datatype == "ieeg");
            runs.retain(|run| !has_ieeg || run.datatype == "ieeg");
            // Part of a data set may have been fetched.
            let has_signal = runs.iter().any(|run| run.signal.is_some());
            runs.retain(|run| !has_signal || run.signal.is_some());
            (name(&runs[0]), runs)
        };
        Ok(runs
            .chunk_by(|a, b| name(a) == name(b))
            .map(subject)
            .collect())
    }

    fn fields(
        &self,
        runs: &[BidsRun],
        electrodes: &[(PathBuf, Option<String>)],
        participant: Option<(&Path, &SubjectRow)>,
        folder: &Path,
    ) -> Value {
        let signals = || runs.iter().filter_map(|run| run.signal.as_deref());
        // Options say that events are expected, so without tables they are the signal's own.
        let events = |options: &Options| match field(
            runs.iter().filter_map(|run| run.events.as_deref()),
            options,
            folder,
        ) {
            Value::Null if !options.is_empty() => field(signals(), options, folder),
            tables => tables,
        };
        let channels = runs
            .iter()
            .filter_map(|run| run.channels.as_deref())
            .chain(electrodes.iter().map(|table| table.0.as_path()));
        let metadata = participant.and_then(|(table, row)| {
            let mut options = facts(row, |_| true)?;
            options.insert("subject".into(), row.id.as_str().into());
            Some(field([table], &options, folder))
        });
        json!({
            "recording": field(signals(), &self.recording, folder),
            "seizures": events(&self.seizures),
            "hypnogram": events(&self.hypnogram),
            "channels": field(channels, &Options::new(), folder),
            "metadata": metadata,
        })
    }
}

/// `run: 1` selects `run-01`, as YAML has no `01`.
fn same(label: &str, wanted: &str, key: &str) -> bool {
    let wanted = wanted.strip_prefix(&format!("{key}-")).unwrap_or(wanted);
    label.eq_ignore_ascii_case(wanted)
        || label
            .parse::<u64>()
            .is_ok_and(|number| wanted.parse() == Ok(number))
}

fn absent(option: &str, wanted: &str, mut labels: Vec<String>) -> Fault {
    labels.sort();
    labels.dedup();
    let hint = if labels.is_empty() {
        format!("leave `{option}` out")
    } else {
        format!("choose among {}", listed(labels))
    };
    Fault::new(format!("the data set has no {option} `{wanted}`"), hint)
}
