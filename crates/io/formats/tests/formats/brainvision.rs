use epicycle_formats::{ChannelKind, read_annotations, recording_files};
use ndarray::array;

use crate::*;

pub(crate) const HEADER: &str = "Brain Vision Data Exchange Header File Version 1.0
[Common Infos]
DataFile=a.eeg
MarkerFile=a.vmrk
DataFormat=BINARY
DataOrientation=MULTIPLEXED
NumberOfChannels=2
SamplingInterval=100000
[Binary Infos]
BinaryFormat=INT_16
[Channel Infos]
Ch1=A,,1,µV
Ch2=B,,1,µV
";

/// 100 samples at 10 Hz; sample `i` is `i` in A and `-i` in B.
pub(crate) fn samples() -> Vec<u8> {
    (0..100_i16)
        .flat_map(|i| [i, -i])
        .flat_map(i16::to_le_bytes)
        .collect()
}

pub(crate) fn markers(entries: &[&str]) -> String {
    let entries: String = (1..)
        .zip(entries)
        .map(|(i, entry)| format!("Mk{i}={entry}\n"))
        .collect();
    format!("Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n{entries}")
}

fn put(
    folder: &Folder,
    header: impl AsRef<[u8]>,
    data: impl AsRef<[u8]>,
    entries: &[&str],
) -> [PathBuf; 1] {
    folder.put("a.eeg", data);
    folder.put("a.vmrk", markers(entries));
    [folder.put("a.vhdr", header)]
}

fn edited(edits: &[(&str, &str)]) -> String {
    edits
        .iter()
        .fold(HEADER.into(), |header: String, (old, new)| {
            header.replace(old, new)
        })
}

#[test]
fn a_blank_resolution_is_1_and_ansi_is_windows_1252() {
    let header = edited(&[
        ("A,,1,µV", "Fü\\1x,,,"),
        ("B,,1,µV", "B,,0.5,mV"),
        ("\n", "\r\n"),
    ]);
    let ansi: Vec<u8> = header.chars().map(|c| c as u8).collect();
    for bytes in [ansi, [&b"\xef\xbb\xbf"[..], header.as_bytes()].concat()] {
        let folder = Folder::new();
        let opened = open(&put(&folder, bytes, samples(), &[]), |_| ()).unwrap();
        assert_eq!(opened.recording.layout().channels, ["Fü,x", "B"]);
        assert_eq!(read(&opened, 3..4), array![[3.0], [-1500.0]]);
        assert!(opened.recording.layout().microvolts && opened.warnings.is_empty());
    }
}

#[test]
fn a_channel_in_another_unit_is_not_eeg() {
    let folder = Folder::new();
    let opened = open(
        &put(&folder, edited(&[("B,,1,µV", "B,,1,µS")]), samples(), &[]),
        |_| (),
    )
    .unwrap();
    assert_eq!(
        (opened.channels[1].kind, opened.channels[1].used),
        (ChannelKind::Other, false)
    );
}

#[test]
fn a_renamed_file_is_named_and_all_three_are_hashed() {
    let folder = Folder::new();
    let [header] = put(&folder, HEADER, samples(), &[]);
    let all = ["a.vhdr", "a.eeg", "a.vmrk"].map(|name| folder.path().join(name));
    for named in [&all[..1], &all[1..2], &all[1..], &all[..]] {
        let found: Vec<_> = recording_files(named)
            .into_iter()
            .map(|(path, _)| path)
            .collect();
        assert_eq!(found, all);
        assert_eq!(segments(&open(named, |_| ()).unwrap()), [(0, 100)]);
    }
    let windows = folder.put("b.vhdr", edited(&[("=a.eeg", "=C:\\Data\\A.EEG")]));
    assert_eq!(recording_files(&[windows])[1].0, all[1]);

    std::fs::remove_file(&all[2]).unwrap();
    assert_fails(
        open(std::slice::from_ref(&header), |_| ()),
        "a.vmrk, which is missing",
    );
    std::fs::rename(&all[1], folder.path().join("c.eeg")).unwrap();
    assert_fails(
        open(&[folder.put("c.vhdr", HEADER)], |_| ()),
        "a.eeg, which is missing\nhint: if it was renamed to c.eeg",
    );
    assert_fails(
        open(&[folder.put("d.eeg", samples())], |_| ()),
        ".vhdr file",
    );
}

#[test]
fn pauses_are_gaps_and_markers_move_with_them() {
    let folder = Folder::new();
    let entries = [
        "New Segment,,1,1,0,20210304235958000000",
        "New Segment,,21,1,0,20210305000000000000",
        "Comment,seizure\\1 left,36,10,0",
        "New Segment,,41,1,0,20210305000012000000",
        "Stimulus,S  1,51,1,0",
        "New Segment,,61,1,0",
        "Bad Interval,,81,5,0",
    ];
    let files = put(&folder, HEADER, samples(), &entries);
    let opened = open(&files, |_| ()).unwrap();
    assert_eq!(
        segments(&opened),
        [(0, 40), (140, 159), (160, 180), (185, 200)]
    );
    assert_eq!(read(&opened, 140..141), array![[40.0], [-40.0]]);
    assert_eq!(opened.recording.layout().clock_s, Some(86_398.0));
    assert_warns(&opened, "10.000 s that it marks as lost");
    assert_warns(&opened, "how long 1 of its breaks");
    let found = read_annotations(&folder.path().join("a.vmrk"))
        .unwrap()
        .annotations;
    assert_eq!(found, opened.annotations().unwrap());
    assert_marks(&found[1..2], &[("seizure, left", 3.5, 11.0)]);
    assert_marks(&found[3..4], &[("Stimulus/S  1", 15.0, 0.0)]);
}

#[test]
fn a_file_of_the_wrong_length_is_read_only_where_samples_keep_their_place() {
    let folder = Folder::new();
    let counted = edited(&[("[Binary", "DataPoints=100\n[Binary")]);
    let opened = open(&put(&folder, &counted, &samples()[..43], &[]), |_| ()).unwrap();
    assert_eq!(segments(&opened), [(0, 10)]);
    assert_warns(&opened, "counts 100 samples, but there are 10");
    let vectorized = counted.replace("MULTIPLEXED", "VECTORIZED");
    assert_fails(
        open(&put(&folder, vectorized, &samples()[..40], &[]), |_| ()),
        "where each channel starts",
    );
    for (old, new, text) in [
        ("Channels=2", "Channels=1", "NumberOfChannels"),
        ("Channels=2", "Channels=3", "Ch3"),
        ("Channels=2", "Channels=99999999999", "NumberOfChannels"),
        ("B,,1,", "B,,0,5,", "Ch2"),
        ("=100000", "=0", "SamplingInterval"),
        ("INT_16", "INT_12", "BinaryFormat"),
        ("[Binary", "DataType=FREQUENCYDOMAIN\n[Binary", "spectra"),
    ] {
        assert_fails(
            open(&put(&folder, edited(&[(old, new)]), samples(), &[]), |_| ()),
            text,
        );
    }
}

#[test]
fn byte_order_offset_and_trailer_are_followed() {
    let folder = Folder::new();
    let header = edited(&[(
        "INT_16",
        "UINT_16\nUseBigEndianOrder=YES\nDataOffset=3\nTrailerSize=5",
    )]);
    let opened = open(
        &put(&folder, header, b"xxx\0\x01\xff\xfftrail", &[]),
        |_| (),
    )
    .unwrap();
    assert_eq!(read_all(&opened), array![[1.0], [65535.0]]);
}

#[test]
fn text_is_read_from_any_sample_on() {
    const LEN: usize = 40_000;
    let folder = Folder::new();
    let value = |c: usize, i: usize| format!("{}{i},5", ["", "-"][c]);
    let line = |c| {
        format!(
            "name {}\r\n",
            (0..LEN).map(|i| value(c, i)).collect::<Vec<_>>().join("  ")
        )
    };
    let rows: String = (0..LEN)
        .map(|i| format!("{i} {}\t{}\r\n", value(0, i), value(1, i)))
        .collect();
    for (orientation, text) in [("VECTORIZED", line(0) + &line(1)), ("MULTIPLEXED", rows)] {
        let options = "[ASCII Infos]\nDecimalSymbol=,\nSkipLines=1\nSkipColumns=1\n[Binary";
        let header = edited(&[
            ("=BINARY", "=ASCII"),
            ("MULTIPLEXED", orientation),
            ("[Binary", options),
        ]);
        let opened = open(
            &put(&folder, &header, format!("a title\r\n{text}"), &[]),
            |_| (),
        )
        .unwrap();
        assert_eq!(segments(&opened), [(0, LEN as u64)]);
        assert_reads_anywhere(&opened, |c, i| (i as f64 + 0.5) * [1.0, -1.0][c]);
        assert!(open(&put(&folder, header, &text[..text.len() - 12], &[]), |_| ()).is_err());
    }
}

#[test]
fn an_artefact_in_one_channel_spares_the_others() {
    let folder = Folder::new();
    let entries = [
        "Bad Interval,Userdefined,11,10,2",
        "Comment,artifact-free,31,50,0",
    ];
    let files = put(&folder, HEADER, samples(), &entries);
    let opened = open(&files, |_| ()).unwrap();
    assert_eq!(segments(&opened), [(0, 100)]);
    assert_eq!(
        read(&opened, 19..21).mapv(f32::is_nan),
        array![[false, false], [true, false]]
    );
    assert_warns(&opened, "1 in all, in B");
    let plain = open(&files, |o| o.artefacts = names(&[]))
        .unwrap()
        .recording;
    assert_ne!(plain.origin(0..20), opened.recording.origin(0..20));
    assert_eq!(plain.origin(20..40), opened.recording.origin(20..40));
}
