use epicycle_formats::{
    FileKind, find_bids, recording_files, recording_formats, recording_sidecars,
};

use crate::*;

const RUN: &str = "sub-01/ses-a/ieeg/sub-01_ses-a_task-rest_run-";

#[test]
fn sidecars_are_inherited_from_the_nearest_folder() {
    let folder = Folder::new();
    let signals = ["10", "2"].map(|run| folder.put(&format!("{RUN}{run}_ieeg.edf"), "signal"));
    let shared = folder.put("task-rest_events.tsv", "onset\tduration\n");
    folder.put("task-other_channels.tsv", "name\n");
    let own = folder.put(&format!("{RUN}2_events.tsv"), "onset\tduration\n");
    let top = folder.put(
        "task-rest_ieeg.json",
        "\u{feff}{\"PowerLineFrequency\": 60}",
    );
    let json = folder.put(&format!("{RUN}2_ieeg.json"), "{\"TaskName\": \"rest\"}");
    folder.put(
        &format!("{RUN}10_ieeg.json"),
        "{\"PowerLineFrequency\": \"n/a\"}",
    );
    let scans = folder.put(
        "sub-01/ses-a/sub-01_ses-a_scans.tsv",
        "filename\tacq_time\n",
    );
    folder.put(
        "derivatives/sub-01/ieeg/sub-01_task-rest_ieeg.edf",
        "signal",
    );
    let runs = find_bids(folder.0.path()).unwrap();
    let found: Vec<_> = runs
        .iter()
        .map(|run| {
            (
                run.signal.as_ref(),
                run.events.as_ref(),
                run.channels.as_ref(),
                run.mains_hz().unwrap(),
            )
        })
        .collect();
    assert_eq!(
        found,
        [
            (Some(&signals[1]), Some(&own), None, Some(60.0)),
            (Some(&signals[0]), Some(&shared), None, None)
        ]
    );
    let sidecars = |signal: PathBuf| -> Vec<PathBuf> {
        recording_files(&[signal])
            .into_iter()
            .skip(1)
            .map(|file| file.0)
            .collect()
    };
    assert_eq!(sidecars(signals[1].clone()), [scans, own, json, top]);
    assert!(sidecars(folder.put("sub-01/ses-a/ieeg/night.edf", "signal")).is_empty());
}

#[test]
fn the_events_of_each_run_count_from_its_start() {
    let folder = Folder::new();
    let signals = [(1, "04.03.2122.00.00"), (2, "04.03.2123.00.00")]
        .map(|(run, start)| folder.put(&format!("{RUN}{run}_ieeg.edf"), edf(start, 600, &[])));
    let text = b"\xef\xbb\xbfonset\tduration\ttrial_type\n1.5\tn/a\tstart\n10\t5\tseizure\n";
    let both = [(10.0, 15.0), (3610.0, 3615.0)];
    let shared = [folder.put("task-rest_events.tsv", text)];
    assert_eq!(
        spans(beside(&signals, None), &shared, |_| ()).unwrap().0,
        both
    );
    let own = [1, 2].map(|run| folder.put(&format!("{RUN}{run}_events.tsv"), text));
    assert_eq!(spans(beside(&signals, None), &own, |_| ()).unwrap().0, both);
    assert_eq!(
        spans(beside(&signals, None), &own[1..], |_| ()).unwrap().0,
        both[1..]
    );
    assert_fails(
        spans(
            beside(&signals, None),
            &[folder.put(&format!("{RUN}3_events.tsv"), text)],
            |_| (),
        ),
        "not clear which file",
    );

    for events in [&own[..], &own[1..]] {
        assert_fails(
            spans(beside(&signals[..1], None), events, |_| ()),
            "run-2_events.tsv: it is not clear which file",
        );
    }

    // With no recording, only the scans can place them. The clocks go forward between the two.
    assert_fails(
        spans(TableReader::default(), &own, |_| ()),
        "not clear which file",
    );
    let scans = "filename\tacq_time\nieeg/sub-01_ses-a_task-rest_run-2_ieeg.edf\t2021-03-28T03:30:00+02:00\nieeg/sub-01_ses-a_task-rest_run-1_ieeg.edf\t2021-03-28T01:30:00+01:00\n";
    folder.put("sub-01/ses-a/sub-01_ses-a_scans.tsv", scans);
    assert_eq!(spans(TableReader::default(), &own, |_| ()).unwrap().0, both);
}

#[test]
fn the_channels_of_all_runs_are_joined_with_the_electrodes() {
    let folder = Folder::new();
    let mut files = vec![
        folder.put(&format!("{RUN}1_channels.tsv"), b"name\ttype\tunits\tstatus\nA1\tSEEG\t\xb5V\tbad\nA2\tSEEG\t\xb5V\tbad\nECG\tECG\tn/a\tgood\n"),
        folder.put(&format!("{RUN}2_channels.tsv"), "\u{feff}name\ttype\tunits\tstatus\tstatus_description\nA2\tSEEG\tµV\tbad\tn/a\nA1\tSEEG\tµV\tgood\tsoz,resect\n"),
        folder.put("sub-01/ses-a/ieeg/sub-01_ses-a_space-ACPC_electrodes.tsv", "name\tx\ty\tz\ttype\nA9\t0\t0\t0\tdepth\na1\t0.5\t-0.25\tn/a\tdepth\n"),
    ];
    folder.put(
        "sub-01/ses-a/ieeg/sub-01_ses-a_space-ACPC_coordsystem.json",
        "{\"iEEGCoordinateUnits\": \"cm\"}",
    );
    let mut reader = TableReader::default();
    assert_eq!(
        csv(&reader.table(&files).unwrap()),
        "name,type,units,status,status_description,x,y,z,soz,resected\nA1,SEEG,µV,good,\"soz,resect\",5,-2.5,,yes,yes\nA2,SEEG,µV,bad,,,,,no,no\nECG,ECG,,good,,,,,no,no\n"
    );
    files.push(folder.put(
        "sub-01/ses-a/ieeg/sub-01_ses-a_space-MNI_electrodes.tsv",
        "name\tx\ty\tz\nA1\t7\t-2.5\t1\n",
    ));
    assert!(reader.table(&files).unwrap().cells("y").is_err());
    assert_warns(&reader.warnings, "`space`");
}

/// The text of the parsed sidecars of a run with this `channels.tsv`, in a folder of its own.
fn parsed_sidecars(channels: &str) -> Result<String> {
    let folder = Folder::new();
    folder.put(&format!("{RUN}1_channels.tsv"), channels);
    recording_sidecars(&[folder.put(&format!("{RUN}1_ieeg.edf"), "signal")])
}

#[test]
fn parsed_sidecars_depend_on_what_a_table_says_and_not_on_its_place_or_layout() {
    let bad = parsed_sidecars("name\tstatus\nC3\tbad\n").unwrap();
    assert_eq!(parsed_sidecars("status\tname\r\nBAD\tC3\r\n").unwrap(), bad);
    assert_ne!(parsed_sidecars("name\tstatus\nC3\tgood\n").unwrap(), bad);
    assert!(parsed_sidecars("label\tstatus\nC3\tbad\n").is_err());
}

#[test]
fn a_recording_names_every_format_whose_reader_runs() {
    let folder = Folder::new();
    let signal = folder.put("a.edf", edf("01.01.0000.00.00", 10, &[]));
    let text = folder.put("b.csv", "time_s,C3\n0,1\n1,2\n");
    let info = folder.put("ID01_info.mat", "not opened");
    let header = folder.put("c.vhdr", "not opened");
    let samples = folder.put("c.eeg", "not opened");
    let formats =
        |files: &[&PathBuf]| recording_formats(&files.iter().copied().cloned().collect::<Vec<_>>());
    assert_eq!(formats(&[&signal]).unwrap(), [FileKind::Edf]);
    assert_eq!(formats(&[&text]).unwrap(), [FileKind::Table]);
    assert_eq!(formats(&[&samples]).unwrap(), [FileKind::BrainVision]);
    assert_eq!(
        formats(&[&header, &samples]).unwrap(),
        [FileKind::BrainVision]
    );
    assert_eq!(
        formats(&[&signal, &info]).unwrap(),
        [FileKind::Edf, FileKind::Mat]
    );
    assert!(formats(&[&signal, &text]).is_err());
}
