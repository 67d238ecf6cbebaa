#![no_main]

use std::sync::LazyLock;

use epicycle_formats::{
    HypnogramOptions, Opened, RecordingOptions, SeizureOptions, SeriesOptions, TableReader,
    open_recording, parse_start, read_label_names, read_subjects,
};
use epicycle_fuzz::{put, recording};

const EDF: &[u8] = include_bytes!("../../crates/io/formats/tests/data/pyedflib.edf");

static NIGHT: LazyLock<Opened> = LazyLock::new(|| {
    open_recording(&[put("night.edf", EDF)], &RecordingOptions::default()).unwrap()
});

// Every kind of table in text. calamine parses workbooks.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = [put("sub-007_channels.tsv", bytes)];
    if epicycle_formats::file_kind(&file[0]) != Ok(epicycle_formats::FileKind::Table)
        || bytes.starts_with(b"PK")
        || bytes.starts_with(b"\xd0\xcf")
    {
        return;
    }
    let turn = bytes.iter().fold(0, |sum, &byte| sum + usize::from(byte));
    let mut reader = TableReader {
        subject: Some("007".into()),
        recording: turn.is_multiple_of(3).then(|| Ok(NIGHT.clone())),
        ..TableReader::default()
    };
    let mut options = SeizureOptions::default();
    options.events.start = parse_start("2021-03-04 22:00").filter(|_| turn.is_multiple_of(2));
    if let Ok(table) = reader.seizures(&file, &options) {
        let mut spans = table
            .numbers("onset_s")
            .unwrap()
            .iter()
            .zip(table.numbers("offset_s").unwrap());
        assert!(
            spans.all(|(onset, offset)| 0.0 <= *onset && onset <= offset && offset.is_finite())
        );
    }
    let _ = reader.hypnogram(&file, &HypnogramOptions::default());
    let _ = reader.table(&file);
    let _ = reader.series(&file[0], &SeriesOptions::default(), &options.events);
    let _ = reader.matrices(&file[0], None);
    let _ = read_subjects(&file[0], &mut reader);
    let _ = read_label_names(&file[0]);
    if turn.is_multiple_of(5) {
        // As each BIDS sidecar of a recording.
        let name = [
            "sub-1_task-x_channels.tsv",
            "sub-1_task-x_events.tsv",
            "sub-1_scans.tsv",
            "sub-1_task-x_ieeg.json",
        ][turn % 4];
        let sidecar = put(&format!("sub-1/{name}"), bytes);
        recording(&[put("sub-1/sub-1_task-x_ieeg.edf", EDF)], |_| ());
        std::fs::remove_file(sidecar).unwrap();
    }
});
