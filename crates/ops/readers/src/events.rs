//! Seizures and hypnograms, on the timeline of the subject's recording.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use epicycle_data::{Error, Table};
use epicycle_formats::{
    EventOptions, HypnogramOptions, SeizureOptions, SeriesOptions, TableReader, event_files,
};
use epicycle_op::{
    Check, Fault, Input, Params, Result, Seconds, Sees, SourceFile, Surroundings, stored,
};
use serde::Deserialize;

use crate::dialect::{Word, Words, check_dialect, check_roles, reader, timed_params};
use crate::options::{Read, by_extension, check_patterns, check_start, only};
use crate::recording::RecordingFile;
use crate::simulation::{Simulation, check_simulated};

timed_params! {
    pub(crate) struct SeizuresFile {
        /// Among annotations or events, the label of a seizure or its onset, as patterns such as `"*onset"`. By default, labels such as `seizure`, `sz 2` and `ictal onset`.
        label: Words = Words::default(),
        /// The label of a seizure's end. By default, labels such as `seizure end` and `sz offset`.
        end_label: Words = Words::default(),
        /// The length of a seizure whose end is not given.
        duration: Option<Seconds> = None,
        /// The headings of `onset`, `offset`, `duration`, `label`, `date`, `day` or `file`, where they are not usual ones, such as `{onset: EEG change}`.
        columns: BTreeMap<String, String> = BTreeMap::new(),
        /// Whose rows to take, if a column names subjects. By default, those of the subject whose field this is.
        subject: Option<Word> = None,
        /// In place of a table, the MAT variable that is true in the epochs of seizures.
        mask: Option<String> = None,
        /// The length of the mask's epochs.
        step: Option<Seconds> = None,
        /// The seizures of a simulated subject, in place of a file.
        simulated: Option<Simulation> = None,
    }
}

timed_params! {
    pub(crate) struct HypnogramFile {
        /// The length of a scoring epoch, in a table with a row for each and no times. By default, 30s.
        epoch: Option<Seconds> = None,
        /// What the file's own codes mean, such as `{0: wake, 1: N1, 2: N2, 3: N3, 4: REM}`. Stages that are all numbers need it.
        codes: BTreeMap<String, String> = BTreeMap::new(),
        /// The headings of `onset`, `offset`, `duration`, `label` (the stage), `date`, `day` or `file`, where they are not usual ones.
        columns: BTreeMap<String, String> = BTreeMap::new(),
        /// Whose rows to take, if a column names subjects. By default, those of the subject whose field this is.
        subject: Option<Word> = None,
        /// A simulated subject, in place of a file.
        simulated: Option<Simulation> = None,
        /// Which of the simulated subject's tables.
        part: String = "hypnogram".into(),
    }
}

impl Params for SeizuresFile {
    fn check(&self, check: &mut Check) {
        check_patterns("label", &self.label.0, check);
        check_patterns("end_label", &self.end_label.0, check);

        check_dialect(&self.dialect(), check);
        check_start(self.start.as_deref(), check);
        check_roles(self.columns.keys(), check);
        check_simulated(self.simulated.as_ref(), check);
    }
}

impl Params for HypnogramFile {
    fn check(&self, check: &mut Check) {
        self.epoch
            .iter()
            .for_each(|epoch| check.positive("epoch", epoch.0));
        check.that(
            "codes",
            self.codes
                .values()
                .all(|name| epicycle_formats::is_stage(name)),
            format!(
                "give each code one of {}",
                epicycle_formats::STAGES.join(", ")
            ),
        );
        check_dialect(&self.dialect(), check);
        check_start(self.start.as_deref(), check);
        check_roles(self.columns.keys(), check);
        check_simulated(self.simulated.as_ref(), check);
    }
}

impl Read for SeizuresFile {
    const SEES: Sees = Sees::Timeline;

    fn describe(files: Vec<PathBuf>) -> Vec<SourceFile> {
        by_extension(event_files(&files))
    }

    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        self.read_in(files, &Surroundings::default())
    }

    fn read_in(&self, files: &[PathBuf], around: &Surroundings) -> Result<(Input, Vec<String>)> {
        let mut reader = with_recording(
            reader(self.dialect(), self.subject.as_ref(), around),
            around,
        )?;
        let options = SeizureOptions {
            events: EventOptions {
                columns: self.columns.clone(),
                ..self.timing()
            },
            label: self.label.0.clone(),
            end_label: self.end_label.0.clone(),
            duration_s: self.duration.map(|duration| duration.0),
        };
        let table = match &self.simulated {
            Some(simulation) if files.is_empty() => simulation.seizures()?,
            _ if self.mask.is_some() => self.read_mask(only(files)?)?,
            _ => reader.seizures(files, &options)?,
        };
        Ok((stored(table), reader.warnings))
    }
}

impl Read for HypnogramFile {
    const SEES: Sees = Sees::Timeline;

    fn describe(files: Vec<PathBuf>) -> Vec<SourceFile> {
        by_extension(event_files(&files))
    }

    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        self.read_in(files, &Surroundings::default())
    }

    fn read_in(&self, files: &[PathBuf], around: &Surroundings) -> Result<(Input, Vec<String>)> {
        let mut reader = with_recording(
            reader(self.dialect(), self.subject.as_ref(), around),
            around,
        )?;
        let options = HypnogramOptions {
            events: EventOptions {
                columns: self.columns.clone(),
                ..self.timing()
            },
            epoch_s: self.epoch.map(|epoch| epoch.0),
            codes: self.codes.clone(),
        };
        let table = match &self.simulated {
            Some(simulation) if files.is_empty() => simulation.table(&self.part)?,
            _ => reader.hypnogram(files, &options)?,
        };
        Ok((stored(table), reader.warnings))
    }
}

/// A recording that cannot be opened matters only to times that need it.
fn with_recording(mut reader: TableReader, around: &Surroundings) -> Result<TableReader> {
    if let Some((files, options)) = &around.timeline {
        let opened = RecordingFile::deserialize(options)?.open(files);
        reader.recording = Some(opened.map_err(|fault| {
            Error::new(format!(
                "the times cannot be placed without the recording: {fault}"
            ))
        }));
    }
    Ok(reader)
}

impl SeizuresFile {
    /// Each run of marked epochs is one seizure.
    fn read_mask(&self, file: &Path) -> Result<Table> {
        let options = SeriesOptions {
            variable: self.mask.clone(),
            step_s: self.step.map(|step| step.0),
            ..SeriesOptions::default()
        };
        let mask = epicycle_formats::read_series(file, &options)?;
        let (time, marks) = (mask.time()?, mask.flat());
        if marks.ncols() != 1 || marks.iter().any(|&mark| mark != 0.0 && mark != 1.0) {
            let message = format!(
                "{}: `{}` is not one row of 0s and 1s",
                file.display(),
                self.mask.as_deref().unwrap_or_default()
            );
            return Err(Fault::new(
                message,
                "set `mask` to the variable that marks the epochs of seizures",
            ));
        }
        let marked = |epoch: usize| marks.get((epoch, 0)) == Some(&1.0);
        let changes = |to: bool| {
            (0..=time.len)
                .filter(move |&epoch| marked(epoch) == to && marked(epoch.wrapping_sub(1)) != to)
                .map(|epoch| time.at(epoch))
        };
        Ok(Table::new()
            .with_numbers("onset_s", changes(true))
            .with_numbers("offset_s", changes(false)))
    }
}
