//! The options with which a recording is opened.

use epicycle_data::{Error, Result};
use jiff::civil::Date;

use super::channel::{ChannelKind, microvolts_in};
use super::rate::plausible_rate;

/// The dimension of a matrix that counts time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeAlong {
    /// A row for each time: samples × channels.
    Rows,
    /// A column for each time: channels × samples.
    Columns,
}

/// What the files do not say themselves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RecordingOptions {
    /// The matrix or struct in a MAT or HDF5 file, such as `EEG` or `data.trial{1}`.
    pub variable: Option<String>,
    /// Samples per second. In an EDF with several rates, the one to use.
    pub rate: Option<f64>,
    /// The unit (`V`, `mV`, `uV` or `nV`) of channels whose file states none.
    pub unit: Option<String>,
    /// The channels to use, in this order, by name or [`Pattern`](crate::Pattern).
    /// By default, all of `types`.
    pub channels: Option<Vec<String>>,
    /// Channels to leave out, by name or pattern.
    pub drop: Vec<String>,
    /// The types to use. By default, those that record the brain.
    pub types: Option<Vec<ChannelKind>>,
    /// Whether to use channels that a BIDS table marks as bad.
    pub keep_bad: bool,
    /// Patterns for the annotations whose spans become gaps. By default, [`ARTEFACTS`](crate::ARTEFACTS).
    pub artefacts: Option<Vec<String>>,
    /// Which way time runs in a matrix. By default, along its longer side.
    pub time_along: Option<TimeAlong>,
    /// File k starts k times this after the first, whatever its name or header
    /// says. With 0, each file starts where the last one ended.
    pub spacing_s: Option<f64>,
    /// The files are SWEC-ETHZ's: in µV, referenced, and filtered to 0.5–120 Hz.
    pub swec: bool,
    /// The signal is already referenced and filtered.
    pub preprocessed: bool,
    /// Time of day at 0 s, in seconds after midnight. It overrides the header's.
    pub clock_s: Option<f64>,
    /// The date at 0 s. It overrides the header's.
    pub date: Option<Date>,
}

pub(crate) fn check_options(options: &RecordingOptions) -> Result<()> {
    let wrong = |name: &str, value: f64, hint: &str| {
        Err(Error::new(format!("a recording's `{name}` cannot be {value}")).hint(hint))
    };
    if let Some(rate) = options.rate.filter(|&rate| !plausible_rate(rate)) {
        return wrong("rate", rate, "give samples per second, such as 512");
    }
    if let Some(spacing) = options.spacing_s.filter(|s| !(0.0..1e8).contains(s)) {
        return wrong(
            "spacing",
            spacing,
            "give the time from the start of one file to the next",
        );
    }
    if let Some(clock) = options.clock_s.filter(|s| !s.is_finite()) {
        return wrong("clock", clock, "give the time of day of the first sample");
    }
    match &options.unit {
        Some(unit) if microvolts_in(unit).is_none() => {
            Err(Error::new(format!("`{unit}` is not a unit of voltage"))
                .hint("use V, mV, uV or nV, or leave `unit` out if it is unknown"))
        }
        _ => Ok(()),
    }
}
