//! Recordings, from files or from the simulator.

use std::path::PathBuf;

use epicycle_formats::{
    ARTEFACTS, ChannelKind, Opened, RecordingOptions, parse_start, recording_files,
};
use epicycle_op::{Check, Input, Params, Result, Seconds, SourceFile, handle, params};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::options::{Read, TimeAlong, check_patterns, check_start};
use crate::simulation::{Simulation, check_simulated};

params! {
    pub(crate) struct RecordingFile {
        /// The matrix, or the EEGLAB or FieldTrip struct, in a MAT or HDF5 file, such as `EEG` or `data.trial{1}`. By default, its only such struct or large matrix.
        variable: Option<String> = None,
        /// Samples per second, where the file does not say. In an EDF with several rates, the one to use.
        rate: Option<f64> = None,
        /// The unit (`V`, `mV`, `uV` or `nV`) of channels whose file states none.
        unit: Option<String> = None,
        /// The channels to use, by name or by a pattern such as `LH*` or `/^G\d+$/`. By default, all of `types`.
        channels: Option<Vec<String>> = None,
        /// Channels to leave out, by name or pattern.
        drop: Vec<String> = Vec::new(),
        /// The types of channel to use. By default `eeg`, `ecog`, `seeg` and `dbs`; a channel whose type is not stated counts as `eeg`.
        types: Option<Vec<ChannelType>> = None,
        /// Whether to use channels whose `status` is `bad` in a BIDS table.
        keep_bad: bool = false,
        /// Patterns for the labels of annotations whose spans become gaps. With `[]`, annotations are not read.
        artefacts: Vec<String> = ARTEFACTS.map(String::from).into(),
        /// Which way time runs in a matrix. By default, along its longer side.
        time_along: Option<TimeAlong> = None,
        /// The time from the start of one file to the start of the next, whatever their headers say. `0s` puts them end to end.
        spacing: Option<Seconds> = None,
        /// The time of day at the start, such as `"14:30"`, or the date and time, such as `"2021-03-04 14:30"`. It overrides the file's.
        start: Option<String> = None,
        /// Whether the signal is already referenced and filtered, so that `clean` leaves it alone.
        preprocessed: bool = false,
        /// Whether the files are SWEC-ETHZ's: preprocessed, in µV, and filtered to 0.5–120 Hz.
        swec: bool = false,
        /// A simulated subject in place of files, as a simulated cohort fills it in.
        simulated: Option<Simulation> = None,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum ChannelType {
    Eeg,
    Ecog,
    Seeg,
    Dbs,
    Ecg,
    Eog,
    Emg,
    Trigger,
    Other,
}

impl From<ChannelType> for ChannelKind {
    fn from(kind: ChannelType) -> Self {
        match kind {
            ChannelType::Eeg => Self::Eeg,
            ChannelType::Ecog => Self::Ecog,
            ChannelType::Seeg => Self::Seeg,
            ChannelType::Dbs => Self::Dbs,
            ChannelType::Ecg => Self::Ecg,
            ChannelType::Eog => Self::Eog,
            ChannelType::Emg => Self::Emg,
            ChannelType::Trigger => Self::Trigger,
            ChannelType::Other => Self::Other,
        }
    }
}

impl Params for RecordingFile {
    fn check(&self, check: &mut Check) {
        self.rate
            .iter()
            .for_each(|&rate| check.positive("rate", rate));
        check_start(self.start.as_deref(), check);
        check_patterns(
            "channels",
            self.channels.as_deref().unwrap_or_default(),
            check,
        );
        check_patterns("drop", &self.drop, check);
        check_patterns("artefacts", &self.artefacts, check);
        check_simulated(self.simulated.as_ref(), check);
    }
}

impl Read for RecordingFile {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        if let Some(simulation) = self.simulated.as_ref().filter(|_| files.is_empty()) {
            return Ok((handle(simulation.subject()?.recording()), Vec::new()));
        }
        let opened = self.open(files)?;
        Ok((handle(opened.recording), opened.warnings))
    }

    fn describe(files: Vec<PathBuf>) -> Vec<SourceFile> {
        recording_files(&files)
            .into_iter()
            .map(|(path, role)| SourceFile { role, path })
            .collect()
    }
}

impl RecordingFile {
    pub(crate) fn open(&self, files: &[PathBuf]) -> Result<Opened> {
        let start = self.start.as_deref().and_then(parse_start);
        let options = RecordingOptions {
            variable: self.variable.clone(),
            rate: self.rate,
            unit: self.unit.clone(),
            channels: self.channels.clone(),
            drop: self.drop.clone(),
            types: self
                .types
                .as_ref()
                .map(|types| types.iter().map(|&kind| kind.into()).collect()),
            keep_bad: self.keep_bad,
            artefacts: Some(self.artefacts.clone()),
            time_along: self.time_along.map(Into::into),
            spacing_s: self.spacing.map(|spacing| spacing.0),
            swec: self.swec,
            preprocessed: self.preprocessed,
            clock_s: start.map(|(_, clock_s)| clock_s),
            date: start.and_then(|(date, _)| date),
        };
        Ok(epicycle_formats::open_recording(files, &options)?)
    }
}
