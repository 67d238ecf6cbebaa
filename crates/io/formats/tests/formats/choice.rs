//! Choosing channels, and leaving out artefacts.

use epicycle_formats::{ChannelKind, read_annotations, recording_files};

use crate::make::Edf;
use crate::*;

const LABELS: [&str; 6] = ["EEG LH1", "EEG LH2", "EEG LH10", "RH*", "E1", "ECG"];

fn used(files: &[PathBuf], set: impl FnOnce(&mut RecordingOptions)) -> Result<String> {
    open(files, set).map(|opened| {
        opened
            .recording
            .layout()
            .channels
            .join(" ")
            .replace("EEG ", "")
    })
}

#[test]
fn channels_are_picked_and_dropped_by_name_pattern_and_type() {
    let folder = Folder::new();
    let file = [folder.put("a.edf", Edf::new(&LABELS).bytes())];
    for (channels, drop, expected) in [
        (&["lh?"][..], &[][..], "LH1 LH2"),
        (&["LH10", "LH*"], &[], "LH10 LH1 LH2"),
        (&[r"/h\d$/", "ecg"], &["lh2"], "LH1 ECG"),
        (&["/^E[^E]/"], &[], "E1"),
        (&["EC*", "RH*"], &[], "ECG RH*"),
        (&[], &["LH1*", "E1"], "LH2 RH*"),
    ] {
        let found = used(&file, |o| {
            (o.channels, o.drop) = (
                names(channels).filter(|n| !n.is_empty()),
                names(drop).unwrap(),
            )
        });
        assert_eq!(found.unwrap(), expected);
    }
    assert_eq!(
        used(&file, |o| o.types = Some(vec![ChannelKind::Ecg])).unwrap(),
        "ECG"
    );
    assert_fails(
        used(&file, |o| o.types = Some(vec![ChannelKind::Seeg])),
        "no channel is SEEG",
    );
    assert_fails(
        used(&file, |o| o.channels = names(&["X*"])),
        "no channel `X*`",
    );
    assert_fails(
        used(&file, |o| o.drop = vec!["*".into()]),
        "that `drop` leaves",
    );
    assert_fails(
        used(&file, |o| o.drop = vec!["/(/".into()]),
        "not a regular expression",
    );
    assert_warns(
        &open(&file, |o| o.drop = vec!["X".into()]).unwrap(),
        "`X` in `drop` matches no channel",
    );
    assert_warns(
        &open(&file, |o| o.drop = vec!["LH22".into()]).unwrap(),
        "did you mean `EEG LH2`?",
    );
}

#[test]
fn bids_sidecars_give_types_status_times_and_artefacts() {
    let folder = Folder::new();
    let run = |n: u32, ending: &str| format!("sub-1/ieeg/sub-1_task-x_run-{n}_{ending}");
    let files = [1, 2].map(|n| {
        folder.put(
            &run(n, "ieeg.edf"),
            Edf::new(&["A", "B", "C", "D", "EKG"]).bytes(),
        )
    });
    for (n, status) in [(1, "good"), (2, "bad")] {
        let rows = format!(
            "name\ttype\tunits\tstatus\nA\tSEEG\tV\t{status}\nB\tECOG\tV\tgood\nC\tSEEG\tV\tbad\nD\tMISC\tn/a\tgood\nEKG\tSEEG\tV\tgood\n"
        );
        folder.put(&run(n, "channels.tsv"), rows);
    }
    folder.put(
        &run(2, "events.tsv"),
        "onset\tduration\ttrial_type\n1\t0.5\tBAD_move\n2\tn/a\tonset\n",
    );
    let scans = |second: &str| {
        let row =
            |n, time| format!("ieeg/sub-1_task-x_run-{n}_ieeg.edf\t1920-01-01T10:00:{time}\n");
        folder.put(
            "sub-1/sub-1_scans.tsv",
            format!("filename\tacq_time\n{}{}", row(1, "00"), row(2, second)),
        )
    };
    let table = scans("10");
    let opened = open(&files, |_| ()).unwrap();
    assert_eq!(opened.recording.layout().channels, ["A", "B"]);
    assert_eq!(segments(&opened), [(0, 30), (100, 110), (115, 130)]);
    assert_eq!(read(&opened, 3..4).column(0).to_vec(), [3.0, 1003.0]);
    assert_eq!(
        read(&opened, 100..101).column(0).mapv(f32::is_nan).to_vec(),
        [true, false]
    );
    assert_warns(&opened, "left out as bad, unless `keep_bad` is set: C");
    assert_marks(
        &opened.annotations().unwrap(),
        &[("BAD_move", 11.0, 0.5), ("onset", 12.0, 0.0)],
    );
    assert_eq!(
        used(&files, |o| (o.keep_bad, o.types) =
            (true, Some(vec![ChannelKind::Seeg])))
        .unwrap(),
        "A C"
    );

    let listed: Vec<_> = recording_files(&files)
        .into_iter()
        .map(|(path, _)| path)
        .collect();
    assert!(listed.contains(&table) && listed.contains(&folder.path().join(run(2, "events.tsv"))));
    assert_eq!(
        open(&listed, |_| ()).unwrap().recording.origin(0..130),
        opened.recording.origin(0..130)
    );
    scans("20");
    assert_ne!(
        open(&files, |_| ()).unwrap().recording.origin(0..130),
        opened.recording.origin(0..130)
    );
}

#[test]
fn annotated_artefacts_become_gaps_on_the_timeline_of_all_files() {
    let folder = Folder::new();
    let noted = |notes: &[&'static str]| Edf {
        notes: notes.into(),
        ..Edf::new(&["A"]).stamped("EDF+C", &[0.25, 1.25, 2.25])
    };
    let first = noted(&[
        "+0.75\x150.5\x14Muscle artifact\x14Jane woke\x14\0",
        "+2.75\x151\x14bad_Jane\x14\0",
        "+1\x14BAD\x14\0",
    ]);
    let second = noted(&["+1.25\x151\x14stimulation\x14\0"]).at("17.03.1910.00.03");
    let files = [
        folder.put("1.edf", first.bytes()),
        folder.put("2.edf", second.bytes()),
    ];
    let opened = open(&files, |_| ()).unwrap();
    assert_eq!(segments(&opened), [(0, 5), (10, 25), (35, 60)]);
    assert_eq!(read(&opened, 35..36)[[0, 0]], 5.0);
    assert_warns(
        &opened,
        "(`bad*`, `*artifact*`) are gaps: 2 in all, with 1.500 s or 25.0%",
    );
    assert_warns(&opened, "no duration");
    assert!(!opened.warnings.concat().contains("Jane"));
    assert_marks(
        &opened.annotations().unwrap()[3..],
        &[("bad_Jane", 2.5, 1.0), ("stimulation", 4.0, 1.0)],
    );
    assert_eq!(read_annotations(&files[0]).unwrap().annotations.len(), 4);

    let with = |patterns: &[&str]| open(&files, |o| o.artefacts = names(patterns)).unwrap();
    assert_eq!(segments(&with(&[])), [(0, 60)]);
    assert_eq!(segments(&with(&["stim*"])), [(0, 40), (50, 60)]);
    assert_ne!(
        with(&[]).recording.origin(0..20),
        opened.recording.origin(0..20)
    );
    let spoilt = folder.put("3.edf", noted(&["-1\x159\x14BAD\x14\0"]).bytes());
    assert_fails(open(&[spoilt], |_| ()), "all of the recording");
}
