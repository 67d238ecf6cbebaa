//! The columns of a user's table of channels or regions.

use epicycle_data::Table;
use epicycle_op::Result;

use crate::columns::{find_column, heading};

/// The accepted headings of the column of channel names. In each such list, the first heading
/// is the one that ops write.
pub const NAME: &[&str] = &["name", "channel", "label", "contact", "electrode"];
/// The accepted headings of the column of brain regions.
pub const REGION: &[&str] = &["region", "roi"];
/// The accepted headings of the column that marks the seizure onset zone.
pub const ONSET_ZONE: &[&str] = &["soz", "onset_zone", "seizure_onset_zone", "is_soz"];
/// The accepted headings of the column that marks resected tissue.
pub const RESECTED: &[&str] = &["resected", "resection", "is_resected"];
/// The accepted headings of the column that says whether a channel is usable.
pub const STATUS: &[&str] = &["status"];
/// The status of a channel that the user has marked as unusable.
pub const BAD: &str = "bad";
/// The status of a channel that is not used because its position is unknown.
pub const UNPLACED: &str = "no coordinates";
/// The types of channels that are never analysed, most of them as BIDS names them.
pub const NOT_EEG: &[&str] = &[
    "ecg", "ekg", "eog", "heog", "veog", "emg", "trig", "misc", "ref", "resp", "temp", "gsr",
    "ppg", "audio", "pd", "eyegaze", "pupil", "sysclock", "adc", "dac", "other",
];
/// The headings of the three coordinates.
pub const AXES: [&str; 3] = ["x", "y", "z"];

/// Each row's position, if the table has all three coordinates.
pub fn coordinates(table: &Table) -> Result<Option<Vec<[f64; 3]>>> {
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

/// The cells, in lower case, of the column with one of these `headings`. If there is no such
/// column, every cell is empty.
pub fn cells_or_empty(table: &Table, headings: &[&str]) -> Result<Vec<String>> {
    let cells = find_column(table, headings)
        .map(|column| table.text(column))
        .transpose()?;
    Ok(cells.map_or(vec![String::new(); table.rows()], |cells| {
        cells.iter().map(|cell| cell.to_lowercase()).collect()
    }))
}

/// The name of each row's channel.
pub fn channel_names(table: &Table) -> Result<Vec<String>> {
    Ok(table.text(heading(table, NAME))?)
}

/// The index of `name` in `names`. An exact match is preferred to one in another letter case.
pub fn place_of(name: &str, names: &[String]) -> Option<usize> {
    let exact = names.iter().position(|other| other == name);
    exact.or_else(|| {
        names
            .iter()
            .position(|other| other.eq_ignore_ascii_case(name))
    })
}
