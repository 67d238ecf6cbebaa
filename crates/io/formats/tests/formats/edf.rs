use crate::make::Edf;
use crate::*;

fn put(folder: &Folder, edfs: &[Edf]) -> Vec<PathBuf> {
    edfs.iter()
        .enumerate()
        .map(|(k, edf)| folder.put(&format!("{k}.edf"), edf.bytes()))
        .collect()
}

#[test]
fn reads_what_pyedflib_wrote() {
    for (name, format, step) in [
        ("pyedflib.edf", "EDF+C", 0.004),
        ("pyedflib.bdf", "BDF+C", 2e-5),
    ] {
        let opened = open(&[fixture(name)], |_| ()).unwrap();
        let layout = opened.recording.layout();
        assert_eq!(layout.channels, ["EEG A", "EEG B"]);
        assert_eq!(
            (layout.rate, layout.samples(), layout.microvolts),
            (64.0, 256, true)
        );
        assert_eq!(
            (opened.format.as_str(), layout.clock_s),
            (format, Some(14_706.0))
        );
        for ((c, i), &value) in read_all(&opened).indexed_iter() {
            assert!(
                (f64::from(value) - wave(c, i)).abs() < step,
                "{name} {c} {i}"
            );
        }
    }
}

#[test]
fn discontinuous_records_keep_their_times() {
    let folder = Folder::new();
    let check = |reserved, stamps: &[f64], expected: &[(u64, u64)]| {
        let opened = open(
            &put(&folder, &[Edf::new(&["A"]).stamped(reserved, stamps)]),
            |_| (),
        )
        .unwrap();
        assert_eq!(segments(&opened), expected);
        opened
    };
    check("EDF+D", &[0.0, 1.0, 2.0], &[(0, 30)]);
    assert_warns(
        &check("EDF+C", &[0.0, 1.0, 5.0], &[(0, 20), (50, 60)]),
        "show gaps",
    );
    assert_warns(
        &check("EDF+C", &[0.0, 0.0, 0.0], &[(0, 30)]),
        "read as continuous",
    );
    let opened = check(
        "EDF+D",
        &[0.25, 2.25, 3.25, 4.25, 7.75],
        &[(0, 10), (20, 50), (75, 85)],
    );
    assert_eq!(opened.recording.layout().clock_s, Some(36_000.25));
    let block = read(&opened, 5..90);
    assert_eq!(
        [4, 15, 70, 79].map(|i| block[[0, i]]),
        [9.0, 10.0, 40.0, 49.0]
    );
    assert_eq!(block.iter().filter(|v| v.is_nan()).count(), 10 + 25 + 5);

    let backwards = Edf::new(&["A"]).stamped("EDF+D", &[0.0, 5.0, 3.0]);
    assert_fails(
        open(&put(&folder, &[backwards]), |_| ()),
        "record 3 starts before record 2 ends",
    );
}

#[test]
fn placeholders_are_skipped_and_repeats_kept_apart() {
    let folder = Folder::new();
    let mut edf = Edf::new(&["T8", "-", "dead", "T8", "-"]);
    edf.channels[2].ranges = ["0", "1", "0", "0"];
    let opened = open(&put(&folder, &[edf]), |_| ()).unwrap();
    assert_eq!(opened.recording.layout().channels, ["T8", "T8#2"]);
    assert_eq!(read(&opened, 0..1).column(0).to_vec(), [0.0, 3000.0]);
    assert_warns(&opened, "skipped: -, dead");
}

#[test]
fn only_whole_records_are_read() {
    let folder = Folder::new();
    let check = |edf: Edf, more: isize, samples: u64, warning: &str| {
        let mut bytes = edf.bytes();
        bytes.resize(bytes.len().saturating_add_signed(more), 0);
        let opened = open(&[folder.put("a.edf", bytes)], |_| ()).unwrap();
        assert_eq!(
            read_all(&opened).row(0).to_vec(),
            (0..samples).map(|i| i as f32).collect::<Vec<_>>()
        );
        assert_warns(&opened, warning);
    };
    let counting = |count| Edf {
        count: Some(count),
        ..Edf::new(&["A"])
    };
    check(counting("-1"), 5, 30, "does not count");
    check(counting("3"), -1, 20, "cut short");
    check(counting("99999999"), 0, 30, "cut short");
    check(counting("3"), 7, 30, "extra bytes");
    check(counting("3"), 70, 30, "only those are read");
    check(
        counting("1").stamped("EDF+C", &[0.0, 1.0]),
        0,
        20,
        "all are read",
    );
}

#[test]
fn mixed_rates_are_selected_and_never_resampled() {
    let folder = Folder::new();
    let mut edf = Edf::new(&["fast", "A", "B"]);
    edf.channels[0].samples = 20;
    let files = put(&folder, &[edf]);
    let opened = open(&files, |_| ()).unwrap();
    assert_eq!(read(&opened, 25..26).column(0).to_vec(), [1025.0, 2025.0]);
    assert_warns(&opened, "fast (20 Hz)");
    assert_eq!(
        read_all(&open(&files, |o| o.rate = Some(20.0)).unwrap()).dim(),
        (1, 60)
    );
    assert_fails(
        open(&files, |o| o.channels = names(&["A", "fast"])),
        "nothing is resampled",
    );
    assert_fails(
        open(&files, |o| o.rate = Some(256.0)),
        "the file says 10 Hz",
    );
}

#[test]
fn scales_and_units_apply_channel_by_channel() {
    let folder = Folder::new();
    let mut edf = Edf {
        record_s: "0,5",
        ..Edf::new(&["negative", "milli", "latin", "comma", "bare"])
    };
    edf.channels[0].ranges = ["100", "-100", "-100", "100"];
    edf.channels[1].unit = b"mV";
    edf.channels[2].unit = b"\xb5V";
    edf.channels[3].ranges = ["-0,5", "0,5", "-1", "1"];
    edf.channels[4].unit = b"";
    let files = put(&folder, &[edf]);
    let opened = open(&files, |_| ()).unwrap();
    assert_eq!(
        read(&opened, 2..3).column(0).to_vec(),
        [-2.0, 1_002_000.0, 2002.0, 1501.0, 4002.0]
    );
    assert_eq!(
        (
            opened.recording.layout().rate,
            opened.recording.layout().microvolts
        ),
        (20.0, false)
    );
    assert_warns(&opened, "the unit of bare is unknown");
    let opened = open(&files, |o| o.unit = Some("mV".into())).unwrap();
    assert_eq!(
        read(&opened, 2..3).column(0).to_vec(),
        [-2.0, 1_002_000.0, 2002.0, 1501.0, 4_002_000.0]
    );
    assert!(opened.recording.layout().microvolts);
}

#[test]
fn other_signals_are_used_only_when_named() {
    let folder = Folder::new();
    let files = put(
        &folder,
        &[Edf::new(&[
            "Status", "EEG C3", "EKG1", "EOG L", "EMG", "TRIG",
        ])],
    );
    let opened = open(&files, |_| ()).unwrap();
    assert_eq!(
        opened.channels.iter().map(|c| c.used).collect::<Vec<_>>(),
        [false, true, false, false, false, false]
    );
    assert_warns(&opened, "Status, TRIG");
    let opened = open(&files, |o| o.channels = names(&["EKG1", "c3"])).unwrap();
    assert_eq!(read(&opened, 0..1).column(0).to_vec(), [2000.0, 1000.0]);
    assert_fails(
        open(&files, |o| o.channels = names(&["C4"])),
        "no channel `C4`",
    );
}

#[test]
fn records_too_large_to_load_are_read_in_parts() {
    let folder = Folder::new();
    let mut edf = Edf {
        records: 2,
        record_s: "100",
        ..Edf::new(&["A", "B"])
    };
    edf.channels
        .iter_mut()
        .for_each(|channel| channel.samples = 70_000);
    let opened = open(&put(&folder, &[edf]), |_| ()).unwrap();
    for ((c, i), &value) in read(&opened, 69_990..70_010).indexed_iter() {
        assert_eq!(value, f32::from((1000 * c + 69_990 + i) as i16));
    }
}

#[test]
fn cutting_into_files_changes_nothing() {
    let (one, many) = (Folder::new(), Folder::new());
    let first = Edf::new(&["A", "B"]).at("31.12.9923.59.57");
    let whole = open(
        &put(
            &one,
            &[Edf {
                records: 6,
                ..first.clone()
            }],
        ),
        |_| (),
    )
    .unwrap();
    let second = Edf {
        first: 30,
        ..first.clone().at("01.01.0000.00.00")
    };
    let cut = open(&put(&many, &[first, second]), |_| ()).unwrap();
    assert_eq!(whole.recording.layout(), cut.recording.layout());
    assert_eq!(read_all(&whole), read_all(&cut));
    assert_eq!(cut.warnings, [""; 0]);
}

#[test]
fn files_are_placed_by_their_headers() {
    let folder = Folder::new();
    let two = |a, b| put(&folder, &[Edf::new(&["A"]).at(a), Edf::new(&["A"]).at(b)]);
    let opened = open(&two("01.03.2000.00.00", "28.02.2023.59.50"), |_| ()).unwrap();
    assert_eq!(segments(&opened), [(0, 30), (864_100, 864_130)]);
    assert_warns(&opened, "1.edf comes before 0.edf");

    let opened = open(&two("17.03.1910.00.00", "17.03.1910.00.02"), |_| ()).unwrap();
    assert_eq!(read(&opened, 29..31).row(0).to_vec(), [29.0, 10.0]);
    assert_warns(&opened, "dropped from 1.edf (1.000 s)");

    assert_fails(
        open(&two("01.01.8523.00.00", "01.01.8501.00.00"), |_| ()),
        "anonymised",
    );
    assert_fails(
        open(&two("17.03.1910.00.00", "17.03.2910.00.00"), |_| ()),
        "more than a year",
    );
    let same = two("01.01.8500.00.00", "01.01.8500.00.00");
    assert_fails(open(&same, |_| ()), "3.000 s before the end of");
    let opened = open(&same, |o| o.spacing_s = Some(5.0)).unwrap();
    assert_eq!(
        (segments(&opened), opened.recording.layout().clock_s),
        (vec![(0, 30), (50, 80)], None)
    );
    assert_eq!(
        segments(&open(&same, |o| o.spacing_s = Some(0.0)).unwrap()),
        [(0, 60)]
    );

    let halves = Edf {
        record_s: "0.5",
        ..Edf::new(&["A"])
    };
    let files = put(&folder, &[halves.clone(), halves.at("17.03.1910.00.01")]);
    assert_eq!(segments(&open(&files, |_| ()).unwrap()), [(0, 60)]);
}

#[test]
fn later_files_are_matched_by_channel_name() {
    let folder = Folder::new();
    let mut later = Edf::new(&["C", "new", "A"]).at("17.03.1910.00.03");
    let opened = open(
        &put(&folder, &[Edf::new(&["A", "B", "C"]), later.clone()]),
        |_| (),
    )
    .unwrap();
    let block = read(&opened, 29..31);
    assert_eq!(
        format!("{:?}", block.iter().collect::<Vec<_>>()),
        "[29.0, 2000.0, 1029.0, NaN, 2029.0, 0.0]"
    );
    assert_warns(&opened, "read as missing: B");
    assert_warns(&opened, "left out: new");
    later.channels[2].samples = 20;
    assert_fails(
        open(&put(&folder, &[Edf::new(&["A"]), later]), |_| ()),
        "20 Hz here",
    );
}

#[test]
fn origins_are_local_and_name_nobody() {
    let folder = Folder::new();
    let files = put(
        &folder,
        &[
            Edf::new(&["A", "B"]),
            Edf::new(&["B", "C"]).at("17.03.1910.00.02"),
        ],
    );
    let (one, both) = (
        open(&files[..1], |_| ()).unwrap(),
        open(&files, |_| ()).unwrap(),
    );
    let origin = one.recording.origin(12..30);
    assert_eq!(origin, both.recording.origin(12..30));
    assert_eq!(
        origin.bytes,
        [(files[0].clone(), 168..768), (files[0].clone(), 808..888)]
    );
    let swapped = open(&files, |o| o.channels = names(&["B", "A"])).unwrap();
    assert_ne!(origin.facts, swapped.recording.origin(12..30).facts);

    let shown = format!(
        "{:?} {:?} {:?} {}",
        both.warnings,
        both.channels,
        both.recording.layout(),
        both.recording.origin(0..99).facts
    );
    for secret in [
        "Jane",
        "4711",
        "1951",
        "2019",
        "17.03",
        "Ward",
        folder.path().to_str().unwrap(),
    ] {
        assert!(!shown.contains(secret), "{secret} in {shown}");
    }
}
