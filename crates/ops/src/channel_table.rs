//! The columns of a user's table of channels or regions.

use epicycle_data::Table;
use epicycle_op::Result;

use crate::columns::{find_column, heading};

/// The headings that each column goes by, ours first.
pub(crate) const NAME: &[&str] = &["name", "channel", "label", "contact", "electrode"];
pub(crate) const REGION: &[&str] = &["region", "roi"];
pub(crate) const ONSET_ZONE: &[&str] = &["soz", "onset_zone", "seizure_onset_zone", "is_soz"];
pub(crate) const RESECTED: &[&str] = &["resected", "resection", "is_resected"];
pub(crate) const STATUS: &[&str] = &["status"];
/// The statuses of channels that are not used.
pub(crate) const BAD: &str = "bad";
pub(crate) const UNPLACED: &str = "no coordinates";
/// The types of channels that are never analysed, most of them as BIDS names them.
pub(crate) const NOT_EEG: &[&str] = &[
    "ecg", "ekg", "eog", "heog", "veog", "emg", "trig", "misc", "ref", "resp", "temp", "gsr",
    "ppg", "audio", "pd", "eyegaze", "pupil", "sysclock", "adc", "dac", "other",
];
pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// Each row's place, if the table has all three coordinates.
pub(crate) fn coordinates(table: &Table) -> Result<Option<Vec<[f64; 3]>>> {
    let [Some(x), Some(y), Some(z)] = AXES.map(|axis| find_column(table, &[axis])) else {
        return Ok(None);
    };
    let columns = [table.numbers(x)?, table.numbers(y)?, table.numbers(z)?];
    Ok(Some(
        (0..table.rows())
            .map(|row| columns.map(|column| column[row]))
            .collect(),
    ))
}

/// A column in lower case; all empty if the table lacks it.
pub(crate) fn cells_or_empty(table: &Table, headings: &[&str]) -> Result<Vec<String>> {
    let cells = find_column(table, headings)
        .map(|column| table.text(column))
        .transpose()?;
    Ok(cells.map_or(vec![String::new(); table.rows()], |cells| {
        cells.iter().map(|cell| cell.to_lowercase()).collect()
    }))
}

/// The name of each row's channel.
pub(crate) fn channel_names(table: &Table) -> Result<Vec<String>> {
    Ok(table.text(heading(table, NAME))?)
}

/// Where a name is among `names`; in another letter case, if not as it is written.
pub(crate) fn place_of(name: &str, names: &[String]) -> Option<usize> {
    let exact = names.iter().position(|other| other == name);
    exact.or_else(|| {
        names
            .iter()
            .position(|other| other.eq_ignore_ascii_case(name))
    })
}
