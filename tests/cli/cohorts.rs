//! Tables and cohorts as labs have them.

use crate::study::{NOTHING, Study, in_repository};
use crate::writers::{edf, mat, noise};

/// Stages that show each subject's seizures and facts.
const STAGES: &str = "
stages:
  times: {op: seizures, in: {file: subject.seizures}}
  all-times: {op: collect, in: {table: times.summary}}
  power: {op: band-power, in: {recording: subject.recording}}
";
const FACTS: &str = "  facts: {op: collect, in: {table: subject.metadata}}\n";

/// Seconds `span` of a recording that starts at 10:00 on 1 February 2020.
pub(crate) fn night(span: std::ops::Range<usize>) -> Vec<u8> {
    edf(&noise(1, 2, span.end), span)
}

fn study(subjects: &str) -> Study {
    Study::new(&format!("name: s\n{subjects}\n{STAGES}"))
}

/// A subject's onsets, from a run with `times` as a target.
fn onsets(study: &Study, subject: &str) -> Vec<f64> {
    let files = study.files("reports/s/tables");
    let name = files.keys().find(|name| {
        name.starts_with("times") && name.contains("seizures") && name.contains(subject)
    });
    let name = name.unwrap_or_else(|| panic!("no times of {subject} in {:?}", files.keys()));
    study
        .csv(&format!("reports/s/tables/{name}"))
        .numbers("onset_s")
}

#[test]
fn clock_times_follow_the_recordings_start_and_nothing_else_of_it() {
    let study = study("subjects: {A: {recording: '*.edf', seizures: list.csv}}");
    study.write("2.edf", night(30..90));
    study.write("list.csv", "Date;Start;End\n01.02.2020;10.01.00;10.01.10\n");
    assert_eq!(study.ran(&["times"]), ["times A"]);
    assert_eq!(onsets(&study, "A"), [30.0]);
    study.write("3.edf", night(90..120));
    assert_eq!(study.ran(&["times"]), NOTHING);
    study.write("1.edf", night(0..30));
    assert_eq!(study.ran(&["times"]), ["times A"]);
    assert_eq!(onsets(&study, "A"), [60.0]);
    for (name, bytes) in study
        .files("cache")
        .into_iter()
        .chain(study.files("reports"))
    {
        let text = String::from_utf8_lossy(&bytes);
        assert!(
            !["01.02.20", "2020-02-01", "Testname"]
                .iter()
                .any(|secret| text.contains(secret)),
            "{name}"
        );
    }
    study.edit(
        "recording: '*.edf'",
        "recording: {path: '*.edf', start: '10:00:20'}",
    );
    assert_eq!(study.ran(&["times"]), ["times A"]);
    assert_eq!(onsets(&study, "A"), [40.0]);
}

#[test]
fn seconds_need_no_recording_but_are_checked_against_one() {
    let study = study("subjects: {A: {recording: a.edf, seizures: list.csv}}");
    study.write("list.csv", "onset,offset\n10,20\n500,510\n");
    study.run(&["times"]).exits(0);
    study.write("a.edf", "damaged");
    assert_eq!(study.ran(&["times"]), NOTHING);
    study.write("a.edf", night(0..60));
    study
        .run(&["times"])
        .exits(0)
        .says("outside the recording, which ends at 60 s: line 3");
    study.write(
        "list.csv",
        "onset,offset\n03/04/2021 10:00:10,03/04/2021 10:00:20\n",
    );
    study
        .run(&["times"])
        .exits(1)
        .says("list.csv: line 2, column `onset`: this date is ambiguous")
        .says("hint: set `dates`");
}

#[test]
fn markers_are_read_through_their_header_and_an_edit_is_noticed() {
    let study = Study::new("name: s\nstages: {times: {op: seizures, in: {file: a.vhdr}}}");
    let common = "[Common Infos]\nDataFile=a.eeg\nMarkerFile=a.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=1\nSamplingInterval=10000\n";
    study.write("a.vhdr", format!("Brain Vision Data Exchange Header File Version 1.0\n{common}[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\nCh1=A1,,1,uV\n"));
    study.write("a.eeg", [0; 4000]);
    for (end, offset) in [(501, "5"), (701, "7")] {
        let markers = format!(
            "Mk1=New Segment,,1,1,0\nMk2=Comment,Seizure onset,201,1,0\nMk3=Comment,Seizure end,{end},1,0\n"
        );
        study.write(
            "a.vmrk",
            format!(
                "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n{markers}"
            ),
        );
        assert_eq!(study.ran(&[]), ["times"]);
        assert_eq!(
            study
                .csv("reports/s/tables/times.seizures.csv")
                .text("offset_s"),
            [offset]
        );
    }
    study.ok(&["apply", "seizures", "--in", "file=a.vmrk", "--out", "."]);
    assert_eq!(study.csv("seizures.csv").numbers("onset_s"), [2.0]);
}

#[test]
fn apply_takes_the_same_options_as_a_pipeline() {
    let study = Study::empty();
    study.write("list.txt", "23:59:50\t00:00:20\n");
    study.ok(&[
        "apply",
        "seizures",
        "--in",
        "file={path: list.txt, header: [onset, offset], start: '22:00'}",
        "--out",
        ".",
    ]);
    assert_eq!(study.text("seizures.csv"), "onset_s,offset_s\n7190,7220\n");
    let book = in_repository("crates/io/formats/tests/data/tables/forms.xlsx");
    study.ok(&[
        "apply",
        "seizures",
        "--in",
        &format!("file={{path: '{book}', sheet: 2, start: '2021-03-04 22:00'}}"),
        "--out",
        ".",
    ]);
    assert_eq!(
        study.csv("seizures.csv").numbers("onset_s"),
        [7190.0, 10_800.5]
    );
    study.write("stages.txt", "0\n0\n4\n");
    study.ok(&[
        "apply",
        "hypnogram",
        "--in",
        "file={path: stages.txt, epoch: 20s, codes: {0: wake, 4: REM}}",
        "--out",
        ".",
    ]);
    assert_eq!(
        study.text("hypnogram.csv"),
        "onset_s,duration_s,stage\n0,40,wake\n40,20,REM\n"
    );
}

#[test]
fn a_table_lists_the_subjects_their_files_and_their_facts() {
    let study = study("cohort: {table: data/subjects.csv}");
    study.write("pipeline.yaml", study.text("pipeline.yaml") + FACTS);
    study.write("data/a/1.edf", night(0..30));
    study.write("data/a/2.edf", night(30..60));
    study.write("data/b.mat", mat(2, &noise(2, 1, 120).concat()));
    study.write(
        "data/all.csv",
        "subject,onset,duration\n007,40,5\n7,1,5\n7,9,5\n",
    );
    study.write(
        "data/subjects.csv",
        "\u{feff}ID;Name;Recording file;Seizures;rate;Age;Surgery\r\n007;Jane;a\\1.edf;all.csv;;;\r\n7;John;b.mat;all.csv;200;41,5;2019-05-06\r\n007;;a/2.edf;;;30;\r\n",
    );
    let tasks = study.ran(&["times", "power", "facts"]);
    assert_eq!(
        tasks,
        ["times 007", "times 7", "power 007", "power 7", "facts"]
    );
    assert_eq!(onsets(&study, "007"), [40.0]);
    assert_eq!(
        study.text("reports/s/tables/facts.csv"),
        "subject,Age\n007,30\n7,41.5\n"
    );
    study.write(
        "data/subjects.csv",
        "subject,recording,age\nA,b.mat,1\nA,b.mat,2\n",
    );
    study
        .run(&[])
        .exits(2)
        .says("line 3 gives subject A another `age` than line 2");
}

/// Two subjects. The first has two runs, whose headers both say 10:00 but whose scans do not.
pub(crate) fn bids(study: &Study) {
    let write = |name: &str, text: &str| study.write(&format!("data/{name}"), text);
    write("dataset_description.json", "{}");
    write(
        "participants.tsv",
        "\u{feff}participant_id\tage\nsub-007\t30\nsub-b\tn/a\nsub-absent\t9\n",
    );
    write("task-rest_ieeg.json", "{\"PowerLineFrequency\": 60}");
    let mut scans = String::from("filename\tacq_time\n");
    for (run, start) in [
        (1, "2020-02-01T23:59:00"),
        (2, "2020-02-02T00:01:00.000000Z"),
    ] {
        let name = format!("ieeg/sub-007_ses-a_task-rest_run-0{run}");
        study.write(
            &format!("data/sub-007/ses-a/{name}_ieeg.edf"),
            edf(&noise(run, 4, 60), 0..60),
        );
        write(
            &format!("sub-007/ses-a/{name}_events.tsv"),
            "onset\tduration\ttrial_type\n1\tn/a\tlights\n10\t5\tseizure\n",
        );
        scans += &format!("{name}_ieeg.edf\t{start}\n");
    }
    write("sub-007/ses-a/sub-007_ses-a_scans.tsv", &scans);
    write(
        "sub-007/sub-007_channels.tsv",
        "name\ttype\tunits\tstatus\nA1\tSEEG\tuV\tgood\nA2\tECG\tuV\tgood\nA3\tSEEG\tuV\tbad\nA4\tSEEG\tuV\tgood\n",
    );
    study.write("data/sub-b/eeg/sub-b_task-rest_eeg.edf", night(0..60));
}

#[test]
fn a_bids_data_set_is_a_cohort() {
    let study = study("cohort: {bids: data}");
    study.write("pipeline.yaml", study.text("pipeline.yaml") + FACTS);
    bids(&study);
    study.run(&["times", "power", "facts"]).exits(0);
    assert_eq!(onsets(&study, "sub-007"), [10.0, 130.0]);
    assert_eq!(
        study.text("reports/s/tables/facts.csv"),
        "subject,age\nsub-007,30\nsub-b,\n"
    );
    let files = study.files("reports/s/tables");
    let name = files
        .keys()
        .find(|name| name.starts_with("power") && name.contains("sub-007"))
        .unwrap();
    let power = study
        .csv(&format!("reports/s/tables/{name}"))
        .rows_where("band", "delta");
    assert_eq!(
        power.rows_where("time_s", "0").text("channel"),
        ["A1", "A4"]
    );
    let known = power.rows_where("channel", "A1").numbers("power");
    assert_eq!(
        known
            .iter()
            .map(|power| power.is_finite())
            .collect::<Vec<_>>(),
        [true, true, false, false, true, true]
    );

    study.edit("{bids: data}", "{bids: {path: data, run: 2}}");
    assert!(
        !study
            .ran(&["times", "power"])
            .contains(&"power sub-b".into())
    );
    assert_eq!(onsets(&study, "sub-007"), [10.0]);
    study.edit("run: 2", "task: nap");
    study
        .run(&[])
        .exits(2)
        .says("no task `nap`")
        .says("choose among rest");
}

#[test]
fn the_mains_of_a_sidecar_is_a_warning_only_where_another_is_notched_out() {
    let study = Study::new(
        "name: s
cohort: {bids: data}
stages:
  clean: {op: clean, in: {recording: subject.recording}}
  power: {op: band-power, in: {recording: clean}}",
    );
    bids(&study);
    let warns = |arguments: &[&str]| {
        study.run(arguments).exits(0);
        study
            .text("reports/s/run.json")
            .contains("gives the mains as 60 Hz")
    };
    assert!(warns(&[]));
    assert!(!warns(&["--set", "clean.mains_hz=60"]));
}

#[test]
fn a_pipeline_survives_windows_editors() {
    let study = Study::empty();
    study.write("é.csv", "onset,offset\n1,2\n");
    let text = "name: s\r\nsubjects:\r\n  007: {seizures: é.csv}\r\nstages:\r\n  times: {op: seizures, in: {file: subject.seizures}}\r\n";
    let utf16 = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin = text.chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin] {
        study.write("pipeline.yaml", bytes);
        assert_eq!(study.run(&[]).exits(0).json()["tasks"][0]["subject"], "007");
    }
}

fn real(name: &str) -> String {
    format!(
        "{}/formats/{name}",
        std::env::var("EPICYCLE_DATA").expect("EPICYCLE_DATA names the folder of real data")
    )
}

/// The onsets and offsets are those in the four `events.tsv`, after runs of 300 s.
#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn the_sidecars_of_a_public_data_set_give_its_seizures() {
    let study = Study::empty();
    let folder = "sub-pt01/ses-presurgery/ieeg";
    for entry in std::fs::read_dir(real(&format!("bids/ds003029-sidecars/{folder}"))).unwrap() {
        let (path, name) = entry
            .map(|entry| (entry.path(), entry.file_name().into_string().unwrap()))
            .unwrap();
        if let Some(run) = name.strip_suffix("_events.tsv") {
            study.write(&format!("{folder}/{name}"), std::fs::read(path).unwrap());
            study.write(&format!("{folder}/{run}_ieeg.edf"), night(0..300));
        }
    }
    let cohort = "cohort: {bids: {path: ., recording: {spacing: 0s}, seizures: {label: '*onset', end_label: offset}}}";
    study.write("pipeline.yaml", format!("name: s\n{cohort}\n{STAGES}"));
    study.run(&["times"]).exits(0);
    let read = onsets(&study, "sub-pt01");
    assert!(
        read.len() == 4
            && read
                .iter()
                .zip([75.95, 393.0, 708.81, 1027.72])
                .all(|(a, b)| (a - b).abs() < 1e-9),
        "{read:?}"
    );
    study
        .ok(&[
            "init",
            "sidecars",
            "--data",
            &real("bids/ds003029-sidecars"),
        ])
        .says("no signal files");
    study
        .ok(&["init", "tiny", "--data", &real("bids/tiny_bids")])
        .says("subjects: sub-01");
    study.ok(&["plan", "-f", "tiny/pipeline.yaml"]);
}

/// The minutes are the sums of the annotations that MNE reads.
#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn a_sleep_edf_hypnogram_keeps_its_stages_apart() {
    let study = Study::empty();
    study.ok(&[
        "apply",
        "hypnogram",
        "--in",
        &format!("file={}", real("edf/SC4001EC-Hypnogram.edf")),
        "--out",
        ".",
    ]);
    assert_eq!(
        study.text("summary.csv"),
        "stage,minutes\nwake,998.5\nREM,62.5\nS1,29\nS2,125\nS3,50.5\nS4,59.5\nunscored,115\n"
    );
}

#[test]
fn a_rate_that_could_be_thousands_is_refused() {
    let study = study("cohort: {table: subjects.csv}");
    study.write("a.mat", mat(2, &noise(2, 1, 120).concat()));
    study.write(
        "subjects.csv",
        "subject,recording,rate\nA,a.mat,\"1,024\"\n",
    );
    study
        .run(&[])
        .exits(2)
        .says("line 2: the rate `1,024` could have decimals or thousands");
}
