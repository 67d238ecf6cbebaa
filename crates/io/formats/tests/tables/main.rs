//! Tables, events and BIDS sidecars, through their public functions.

mod bids;
mod damage;
mod hypnograms;
mod labelled;
mod seizures;
mod text;
mod times;
mod workbooks;

use std::path::{Path, PathBuf};

use epicycle_data::{Result, Table};
use epicycle_formats::{RecordingOptions, SeizureOptions, TableReader, open_recording, write_csv};

/// A temporary folder to put inputs in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/data/tables")
        .join(name)
}

/// An EDF+ file of one record, with a sample a second unless it lasts 0 s.
/// `start` is `dd.mm.yyhh.mm.ss`, and annotations are onset, duration and label.
fn edf(start: &str, seconds: usize, annotations: &[(f64, f64, &str)]) -> Vec<u8> {
    let mut notes = String::from("+0\x14\x14\0");
    for (onset, duration, label) in annotations {
        notes += &format!("+{onset}\x15{duration}\x14{label}\x14\0");
    }
    let room = notes.len().div_ceil(2);
    let all = [("C3", seconds), ("EDF Annotations", room)];
    let signals = &all[usize::from(seconds == 0)..];
    let n = signals.len();
    let mut text = format!(
        "{:8}{:80}{:80}{start}{:<8}{:44}{:<8}{seconds:<8}{n:<4}",
        "0",
        "X X X X",
        "Startdate X X X X",
        256 * (n + 1),
        "EDF+C",
        1
    );
    text.extend(signals.iter().map(|(label, _)| format!("{label:16}")));
    for (value, width) in [
        ("", 80),
        ("uV", 8),
        ("-100", 8),
        ("100", 8),
        ("-32768", 8),
        ("32767", 8),
        ("", 80),
    ] {
        text += &format!("{value:width$}").repeat(n);
    }
    text.extend(signals.iter().map(|(_, samples)| format!("{samples:<8}")));
    text += &" ".repeat(32 * n);
    text += &"\0".repeat(2 * seconds);
    format!("{text}{notes:\0<0$}", 2 * room).into()
}

/// A reader for the subject of these recording files.
fn beside(files: &[PathBuf], spacing_s: Option<f64>) -> TableReader {
    let options = RecordingOptions {
        spacing_s,
        ..RecordingOptions::default()
    };
    TableReader {
        recording: Some(Ok(open_recording(files, &options).unwrap())),
        ..TableReader::default()
    }
}

/// A reader for a recording that starts at 22:00 on 4 March 2021.
fn overnight(hours: usize) -> TableReader {
    beside(
        &[Folder::new().put("night.edf", edf("04.03.2122.00.00", 3600 * hours, &[]))],
        None,
    )
}

/// Onsets and offsets, and the warnings.
type Spans = (Vec<(f64, f64)>, Vec<String>);

fn spans(
    mut reader: TableReader,
    files: &[PathBuf],
    set: impl FnOnce(&mut SeizureOptions),
) -> Result<Spans> {
    let mut options = SeizureOptions::default();
    set(&mut options);
    let table = reader.seizures(files, &options)?;
    let [onsets, offsets] =
        ["onset_s", "offset_s"].map(|name| table.numbers(name).unwrap().to_vec());
    Ok((onsets.into_iter().zip(offsets).collect(), reader.warnings))
}

fn listed(reader: TableReader, text: &str, set: impl FnOnce(&mut SeizureOptions)) -> Result<Spans> {
    spans(reader, &[Folder::new().put("list.csv", text)], set)
}

fn csv(table: &Table) -> String {
    String::from_utf8(write_csv(table)).unwrap()
}

#[track_caller]
fn assert_warns(warnings: &[String], text: &str) {
    assert!(
        warnings.iter().any(|warning| warning.contains(text)),
        "no `{text}` in {warnings:?}"
    );
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T>, text: &str) {
    let error = result.expect_err(text);
    assert!(error.to_string().contains(text), "no `{text}` in: {error}");
    assert!(error.hint.is_some(), "no hint in: {error}");
}
