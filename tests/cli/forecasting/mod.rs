//! The chapters on alarms and the bispectrum.

mod alarms;
mod bispectrum;
mod chapters;
mod phases;

use crate::study::{Csv, Study};

fn table(study: &Study, chapter: &str, name: &str) -> Csv {
    study.csv(&format!("reports/small/{chapter}/tables/{name}.csv"))
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn lines(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    rows.into_iter()
        .fold(format!("{header}\n"), |text, row| text + &row + "\n")
}

fn seizures(onsets: impl IntoIterator<Item = f64>) -> String {
    lines(
        "onset_s,offset_s",
        onsets
            .into_iter()
            .map(|onset| format!("{onset},{}", onset + 8.0)),
    )
}
