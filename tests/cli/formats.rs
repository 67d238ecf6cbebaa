//! Recordings in every format.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::study::{Study, in_repository};

/// The folders that `scripts/reference/formats_simulated.py` writes, with the
/// relative error in power that each one's quantisation allows.
fn simulated() -> Vec<(PathBuf, f64)> {
    let folders = fixture("simulated")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let tolerance = |folder: PathBuf| {
        let name = folder.file_name().unwrap().to_str().unwrap();
        let coarse = ["edf", "brainvision-int", "brainvision-text"]
            .iter()
            .any(|start| name.starts_with(start));
        // A step of 0.02 µV in noise of 20 µV, or one of 0.001 µV, or float32.
        let tolerance = if coarse {
            1e-3
        } else if matches!(name, "csv" | "bdf-plus") {
            5e-5
        } else {
            5e-6
        };
        (folder, tolerance)
    };
    folders
        .filter(|folder| folder.is_dir())
        .map(tolerance)
        .collect()
}

fn fixture(name: &str) -> PathBuf {
    in_repository(&format!("crates/io/formats/tests/data/{name}")).into()
}

fn inspected(study: &Study, file: &Path) -> Value {
    study
        .ok(&["inspect", "--json", file.to_str().unwrap()])
        .json()
}

#[test]
fn every_format_gives_scipys_band_power_whole_or_cut() {
    let expected = std::fs::read_to_string(fixture("simulated/power.txt")).unwrap();
    let expected: Vec<f64> = expected.lines().map(|line| line.parse().unwrap()).collect();
    let bands = "bands=[{name: a, hz: [2, 8]}, {name: b, hz: [8, 30]}, {name: c, hz: [30, 80]}]";
    let (study, formats) = (Study::empty(), simulated());
    assert_eq!(formats.len(), 21);
    for (folder, tolerance) in formats {
        let power = ["whole", "cut"].map(|part| {
            let rate = folder.ends_with("npy").then_some(200);
            let input = format!(
                "recording={}",
                json!({"path": folder.join(part).join("*"), "rate": rate})
            );
            let settings = [
                "epoch=3s",
                "window=1s",
                "overlap=0.5",
                "taper=hann",
                "detrend=constant",
                bands,
            ];
            let mut args = vec!["apply", "band-power", "--in", &input, "--out", "."];
            args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
            study.ok(&args);
            study.csv("power.csv").numbers("power")
        });
        // edfio fits the range of each file to its signal.
        assert!(
            power[0] == power[1] || folder.ends_with("edf"),
            "{folder:?}"
        );
        for power in power {
            let errors = power
                .iter()
                .zip(&expected)
                .map(|(found, expected)| (found / expected - 1.0).abs());
            let errors: Vec<f64> = errors.collect();
            assert!(
                errors.len() == 12 && errors.iter().all(|&error| error < tolerance),
                "{folder:?}: {errors:?}"
            );
        }
    }
}

#[test]
fn a_change_to_any_of_a_recordings_files_reruns_it() {
    let study = Study::new(
        "stages: {power: {op: band-power, in: {recording: x.vhdr}, with: {epoch: 3s, window: 1s}}}",
    );
    let original = |name: &str| {
        std::fs::read(fixture("simulated/brainvision-int16/whole").join(name)).unwrap()
    };
    let text = |name| String::from_utf8(original(name)).unwrap();
    let mut samples = original("x.eeg");
    samples[9] ^= 1;
    for name in ["x.vhdr", "x.vmrk", "x.eeg"] {
        study.write(name, original(name));
    }
    let mut results = Vec::new();
    for (name, bytes) in [
        ("x.eeg", original("x.eeg")),
        ("x.eeg", samples),
        ("x.vhdr", text("x.vhdr").replace("0.02", "0.04").into()),
        (
            "x.vmrk",
            (text("x.vmrk") + "Mk2=Comment,BAD_pop,700,10,0\n").into(),
        ),
    ] {
        study.write(name, bytes);
        assert_eq!(study.ran(&[]), ["power"], "{name}");
        let power = study.text("reports/pipeline/tables/power.csv");
        assert!(!results.contains(&power), "{name}");
        results.push(power);
    }
    assert!(study.ran(&[]).is_empty());
}

#[test]
fn inspect_shows_channels_segments_annotations_and_repairs() {
    let (study, set) = (Study::empty(), fixture("boundaries-v7.3.set"));
    let facts = inspected(&study, &set);
    assert_eq!(
        [&facts["rate"], &facts["duration_s"], &facts["recorded_s"]],
        [100.0, 13.0, 9.49]
    );
    assert_eq!(facts["segments"][1], json!({"start_s": 5.0, "end_s": 7.99}));
    assert_eq!(
        facts["annotations"][4],
        json!({"onset_s": 10.0, "duration_s": 0.5, "label": "BAD_pop"})
    );
    let text = study.ok(&["inspect", set.to_str().unwrap()]).stdout;
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in [
        "format EEGLAB, MAT v7.3",
        "G1 ecog uV 100 good yes",
        "X emg uV 100 good no",
        "10 0.5 BAD_pop",
        "are put back as gaps",
    ] {
        assert!(text.contains(part), "no `{part}` in {text}");
    }

    let cut = inspected(&study, &fixture("simulated/edf-plus/cut/*.edf"));
    assert_eq!(
        (&cut["start"], &cut["files"][2]),
        (
            &json!("23:59:56"),
            &json!({"name": "x_3.edf", "start_s": 5.0, "end_s": 6.0})
        )
    );
    assert!(!cut.to_string().contains("2001"));
    let variables = inspected(&study, &fixture("scipy-v4.mat"));
    assert_eq!(
        variables["variables"][5],
        json!({"name": "names", "class": "char", "shape": [3, 3], "values": ["Fp1", "Cz ", "O2 "]})
    );
}

#[test]
fn inspect_does_not_take_a_list_of_seizures_for_a_recording() {
    let study = Study::empty();
    let inspect = |text: &str| {
        study.write("a.csv", text);
        inspected(&study, Path::new("a.csv"))
    };
    let clocked = inspect("Seizure start,End\n22:10:00,22:11:00\n");
    assert!(clocked["not_a_recording"].is_null());
    assert!(clocked["warnings"].to_string().contains("set `start`"));
    assert!(inspect("C3,C4\n1,2\n3,1\n")["not_a_recording"].is_string());
    let warnings = inspect("Onset,Duration\n1430,20\n")["warnings"].to_string();
    assert!(warnings.contains("could be clock times"), "{warnings}");
}
