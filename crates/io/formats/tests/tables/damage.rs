//! Seeded damage to each form of table ends in a value or an error, never in a panic.

use epicycle_formats::{HypnogramOptions, SeriesOptions, parse_start, read_subjects};
use epicycle_random::Stream;

use crate::*;

const SAMPLES: [&str; 8] = [
    "subject;Date;Start;End;Duration (mm:ss)\n007;13/03/2021;11:59:50 PM;00.00.20;0:30\nB;4 March 21;1:00;1:01;1:00\n",
    "onset\tduration\ttrial_type\tfile\n1.5\tn/a\tsz onset\tnight\n9\t0\tsz end\tnight.edf\n",
    "onset,offset,day\n2021-03-04T23:00:00.5+01:00,2021-03-04T23:00:09+01:00,1\n",
    "File Name: night.edf\nNumber of Seizures in File: 1\nSeizure Start Time: 30 seconds\nSeizure End Time: 40 seconds\n",
    "time,stage\n22:00:00,W\n22:00:30,N1\n22:01:00,2\n",
    "epoch,stage\n1,W\n2,R\n",
    "W\n1\nR\n",
    "name\ttype\tstatus\tx\ty\tz\nA1\tSEEG\tbad\t1\t2\t3\nA2\tSEEG\tgood\tn/a\t2\t3\n",
];
const PIECES: [&str; 16] = [
    "\n", ",", "\t", ":", ".", "/", "-", "\"", "é", "inf", "1e308", "n/a", "99", "0", " ",
    "\u{feff}",
];

fn damaged(bytes: &[u8], random: &mut Stream) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..=random.below(3) {
        let at = random.below(bytes.len());
        match random.below(3) {
            0 => bytes[at] = random.below(256) as u8,
            1 => drop(bytes.drain(at..(at + random.below(6)).min(bytes.len() - 1))),
            _ => drop(bytes.splice(at..at, PIECES[random.below(PIECES.len())].bytes())),
        }
    }
    bytes
}

#[test]
fn damaged_tables_give_a_value_or_an_error() {
    let (folder, recording) = (Folder::new(), overnight(8).recording);
    let workbooks =
        ["noted.xlsx", "old.xls", "open.ods"].map(|name| std::fs::read(fixture(name)).unwrap());
    let samples = SAMPLES
        .iter()
        .map(|text| (text.as_bytes(), 300))
        .chain(workbooks.iter().map(|bytes| (&bytes[..], 30)));
    let mut read = 0;
    for (index, (sample, count)) in samples.enumerate() {
        let mut random = Stream::new(1, "tables", index as u64);
        for turn in 0..count {
            let files = [folder.put("sub-007_channels.tsv", damaged(sample, &mut random))];
            let mut reader = TableReader {
                subject: Some("007".into()),
                recording: recording.clone().filter(|_| turn % 3 > 0),
                ..TableReader::default()
            };
            let mut options = SeizureOptions::default();
            options.events.start = parse_start("22:00").filter(|_| turn % 2 == 0);
            if let Ok(table) = reader.seizures(&files, &options) {
                let mut spans = table
                    .numbers("onset_s")
                    .unwrap()
                    .iter()
                    .zip(table.numbers("offset_s").unwrap());
                assert!(
                    spans.all(|(onset, offset)| 0.0 <= *onset
                        && onset <= offset
                        && offset.is_finite())
                );
                read += 1;
            }
            let others = [
                reader
                    .hypnogram(&files, &HypnogramOptions::default())
                    .map(drop),
                reader.table(&files).map(drop),
                reader
                    .series(&files[0], &SeriesOptions::default(), &options.events)
                    .map(drop),
                read_subjects(&files[0], &mut reader).map(drop),
            ];
            for error in others.into_iter().filter_map(Result::err) {
                assert!(
                    error.hint.is_some() && error.message.contains("sub-007"),
                    "{error}"
                );
            }
        }
    }
    assert!(read > 100, "only {read} damaged lists were still read");
}
