//! `init` and `simulate`. What each chapter finds in the study that `init --chapter`
//! writes is tested with that chapter.

use crate::cohorts::{bids, night};
use crate::study::{NOTHING, Study};
use crate::writers::{edf, mat, noise};

/// Runs each chapter of the default study from `init --chapter`. `whole` has run
/// that study, so its cache must hold all of their tasks.
pub(crate) fn assert_each_chapter_is_part_of(whole: &Study) {
    let cache = whole.path("cache").display().to_string();
    for (chapter, name) in [
        ("cycles/seizure-evolution", "evolution"),
        ("cycles/seizure-duration", "duration"),
        ("cycles/pathology", "pathology"),
    ] {
        let study = Study::empty();
        study.ok(&["init", "--chapter", chapter]);
        let output = study.run(&["--cache", &cache, "--out", "out"]).exits(0);
        assert_eq!(output.tasks("ran"), NOTHING);
        let is_own = |task: &String| task.starts_with(name) || task == "planted";
        assert!(output.tasks("cached").iter().all(is_own));
        assert!(study.files(&format!("out/{name}/figures")).len() >= 3 * 14);
    }
}

#[test]
fn init_writes_the_default_study_and_never_overwrites() {
    let study = Study::empty();
    study.ok(&["init", "demo"]);
    assert!(
        study
            .ok(&["plan", "-f", "demo/pipeline.yaml", "--json"])
            .tasks("will-run")
            .contains(&"evolution.power S06".into())
    );
    study.write("demo/pipeline.yaml", "mine");
    study
        .call(&["init", "demo"])
        .exits(2)
        .says("exists already");
    assert_eq!(study.text("demo/pipeline.yaml"), "mine");
}

#[test]
fn init_writes_a_study_that_runs_for_a_folder_of_recordings() {
    let study = Study::empty();
    for (seed, id) in [(1, "007"), (2, "P [2]")] {
        study.write(
            &format!("my data/{id}/night.EDF"),
            edf(&noise(seed, 4, 3000), 0..3000),
        );
    }
    study.write(
        "my data/007/Seizures.csv",
        "onset,duration\n100,20\n900,5\n5000,20\n",
    );
    study.ok(&["init", "--data", "my data"]);
    let output = study
        .run(&[
            "--set",
            "evolution.noise.shuffles=1",
            "--set",
            "evolution.denoised.rank=2",
        ])
        .exits(0);
    output
        .says("seizure 3 (5000 s to 5020 s) is left out")
        .says("it has 2 usable seizures, and 6 are needed")
        .says("the subject has no `seizures`");
    assert_eq!(
        study
            .csv("reports/my-study/evolution/tables/table-2-1.csv")
            .text("seizures"),
        ["3", ""]
    );
}

#[test]
fn a_study_moves_with_the_data_inside_it_and_its_command_can_be_pasted() {
    let study = Study::empty();
    study.write("my study/data/P01.edf", edf(&noise(1, 2, 60), 0..60));
    let output = study
        .ok(&["init", "my study", "--data", "my study/data"])
        .says("found no seizures of P01")
        .says("the mains is taken to be 50 Hz");
    if cfg!(unix) {
        output.says("epicycle run -f 'my study/pipeline.yaml'");
    }
    std::fs::rename(study.path("my study"), study.path("moved")).unwrap();
    let ran = study.ran(&["-f", "moved/pipeline.yaml", "duration.power"]);
    assert!(ran.contains(&"duration.power P01".into()));
}

#[test]
fn the_other_mains_is_offered_where_a_chapter_assumes_60_hz() {
    let study = Study::empty();
    study.write("data/P01/1.edf", edf(&noise(1, 2, 60), 0..60));
    study.write("data/P01/seizures.csv", "onset,offset\n10,20\n");
    study
        .ok(&[
            "init",
            "--data",
            "data",
            "--chapter",
            "forecasting/bispectrum",
        ])
        .says("the mains is taken to be 60 Hz");
    study.edit(
        "# set: {filtered.notch_hz: [50]}",
        "set: {filtered.notch_hz: [50]}",
    );
    study.ok(&["graph"]);
}

#[test]
fn the_phases_of_an_animal_are_found_by_their_paths() {
    let study = Study::empty();
    for (file, seconds) in [
        ("R1/Baseline/a.edf", 20),
        ("R1/post/a.edf", 30),
        ("post-2/day1_baseline.edf", 40),
        ("post-2/day9_post.EDF", 50),
        ("R3/baseline.edf", 20),
        ("R4/baseline.edf", 20),
        ("R4/post.edf", 20),
        ("R4/other.edf", 20),
    ] {
        study.write(
            &format!("data/{file}"),
            edf(&noise(1, 1, seconds), 0..seconds),
        );
    }
    let chapter = "multifractal/epileptogenesis";
    study
        .ok(&["init", "--data", "data", "--chapter", chapter])
        .says("no subject is made of R3, R4");
    study.run(&["--out", "out"]).exits(0);
    // An epoch is 1024 samples, or 5.12 s.
    for (phase, expected) in [("baseline", [3.0, 7.0]), ("post", [5.0, 9.0])] {
        let quality = study.csv(&format!("out/epileptogenesis/tables/{phase}-quality.csv"));
        let epochs = |id| quality.rows_where("subject", id).numbers("epochs")[0];
        assert_eq!(["R1", "post-2"].map(epochs), expected);
    }
}

/// Runs a study that `init` wrote as far as its raw stages, and gives the tasks that ran.
fn run_first_stages(study: &Study) -> Vec<String> {
    study.ran(&["duration.power", "duration.seizures"])
}

#[test]
fn init_recognises_bids() {
    let study = Study::empty();
    bids(&study);
    study
        .ok(&["init", "--data", "data"])
        .says("subjects: sub-007, sub-b");
    let pipeline = study.text("pipeline.yaml");
    assert!(
        pipeline.contains("\n    set: {clean.mains_hz: 60, networks.mains_hz: 60}"),
        "{pipeline}"
    );
    assert!(
        pipeline.contains("# datatype: \"eeg\"") && !pipeline.contains("spacing"),
        "{pipeline}"
    );
    assert!(run_first_stages(&study).contains(&"duration.seizures sub-007".into()));

    // Dates that were shifted run by run, and labels of the clinicians' own.
    let scans = "data/sub-007/ses-a/sub-007_ses-a_scans.tsv";
    study.write(scans, study.text(scans).replace("2020-02-02", "2023-02-02"));
    for run in 1..=2 {
        study.write(
            &format!("data/sub-007/ses-a/ieeg/sub-007_ses-a_task-rest_run-0{run}_events.tsv"),
            "onset\tduration\ttrial_type\n1\t0\tonset\n",
        );
    }
    study
        .ok(&["init", "clips", "--data", "data"])
        .says("put end to end")
        .says("fill in the labels");
    study
        .run(&["-f", "clips/pipeline.yaml", "duration.power"])
        .exits(0);
}

#[test]
fn init_finds_each_subjects_files_and_says_what_is_missing() {
    let study = Study::empty();
    study.write("data/007/day 1/a.edf", night(0..30));
    study.write("data/007/day 2/b.edf", night(30..60));
    study.write("data/P2/signal.mat", mat(2, &noise(2, 1, 120).concat()));
    study.write("data/notes/read me.txt", "nothing");
    study.write(
        "data/Seizures.csv",
        "patient,start,end\n007,10:00:40,10:00:50\nP2,10:00:01,10:00:02\n",
    );
    study.write("data/participants.csv", "id,age\n007,30\nP2,40\n");
    study
        .ok(&["init", "--data", "data"])
        .says("subjects: 007, P2")
        .says("no subject is made of notes")
        .says("the recording of P2 cannot be read yet");
    study.run(&["duration.power"]).exits(1).says("rate");
    study.edit("# rate: 512", "rate: 200");
    study.edit("# start: \"14:30\"", "start: \"10:00\"");
    let ran = run_first_stages(&study);
    for task in [
        "duration.power P2",
        "duration.seizures 007",
        "duration.seizures P2",
    ] {
        assert!(ran.contains(&task.into()), "{ran:?}");
    }
    assert!(study.text("pipeline.yaml").contains("facts: [\"age\"]"));
}

#[test]
fn init_recognises_a_table_of_subjects_files_named_for_subjects_and_swec() {
    let study = Study::empty();
    for name in ["P01_a.edf", "P02.edf"] {
        study.write(&format!("flat/{name}"), night(0..30));
    }
    study
        .ok(&["init", "a", "--data", "flat"])
        .says("subjects: P01, P02");
    study.write("flat/subjects.tsv", "subject\trecording\nonly\tP02.edf\n");
    study.ok(&["init", "b", "--data", "flat"]);
    assert!(
        study
            .ran(&["-f", "b/pipeline.yaml", "duration.power"])
            .contains(&"duration.power only".into())
    );

    // Hour 10 sorts before hour 2 as text, and the hours between are missing.
    for hour in [2, 10] {
        study.write(
            &format!("swec/ID01_{hour}h.mat"),
            mat(2, &noise(hour, 1, 60).concat()),
        );
    }
    study.ok(&["init", "c", "--data", "swec"]);
    assert!(study.text("c/pipeline.yaml").contains("swec: ${data}"));
    let facts = study
        .ok(&["inspect", "{path: 'swec/*h.mat', rate: 200}", "--json"])
        .json();
    assert_eq!(
        [0, 1].map(|at| facts["segments"][at]["start_s"].as_f64()),
        [Some(3600.0), Some(32_400.0)]
    );
}

#[test]
fn init_says_when_it_joins_files_that_may_be_several_subjects() {
    let study = Study::empty();
    study.write("data/001.edf", night(0..30));
    study.ok(&["init", "one", "--data", "data"]);
    assert!(!study.text("one/pipeline.yaml").contains("joined"));
    study.write("data/002.edf", night(30..60));
    study
        .ok(&["init", "--data", "data"])
        .says("joined as one subject's")
        .says("a folder of its own");
    assert!(
        study
            .text("pipeline.yaml")
            .contains("# Check: all recordings")
    );
    study.run(&["duration.power"]).exits(0);
}

#[test]
fn init_speaks_of_set_lines_only_where_it_writes_some() {
    let study = Study::empty();
    study.write("data/P01.edf", night(0..30));
    for (folder, chapter) in [
        ("a", "multifractal/families"),
        ("b", "cycles/seizure-duration"),
    ] {
        study.ok(&["init", folder, "--data", "data", "--chapter", chapter]);
        let text = study.text(&format!("{folder}/pipeline.yaml"));
        assert_eq!(text.contains("`set`"), text.contains("set: {"), "{text}");
    }
}

#[test]
fn simulated_edf_files_hold_the_signal_gaps_and_tables_of_the_simulation() {
    let options = [
        ("subjects", "1"),
        ("duration", "11h"),
        ("channels", "2"),
        ("seizures", "3"),
        ("rate", "64"),
    ];
    let sets = options.map(|(key, value)| format!("--set={key}={value}"));
    let study = Study::empty();
    let mut arguments = vec!["simulate", "data", "--format", "edf"];
    arguments.extend(sets.iter().map(String::as_str));
    study.ok(&arguments);
    study.ok(&["init", "found", "--data", "data"]);
    let found = study.text("found/pipeline.yaml");
    for file in [
        "S01/*.edf",
        "S01/seizures.csv",
        "S01/channels.csv",
        "participants.csv",
    ] {
        assert!(found.contains(file), "{found}");
    }

    let options = options
        .map(|(key, value)| format!("{key}: {value}"))
        .join(", ");
    let bands = "with: {bands: [{name: theta, hz: [4, 8]}]}";
    study.write(
        "pipeline.yaml",
        format!(
            "cohort: {{simulated: {{{options}}}}}
stages:
  streamed: {{op: band-power, in: {{recording: subject.recording}}, {bands}}}
  stored: {{op: band-power, in: {{recording: '${{data}}/${{subject}}/*.edf'}}, {bands}}}
vars: {{data: data}}"
        ),
    );
    study.run(&["--out", "out"]).exits(0);
    let [streamed, stored] = ["streamed", "stored"].map(|stage| {
        study
            .csv(&format!("out/tables/{stage}.S01.csv"))
            .numbers("power")
    });
    assert!(streamed.len() == stored.len() && stored.iter().any(|power| power.is_nan()));
    // Samples are rounded to 0.25 µV.
    for (a, b) in streamed.iter().zip(&stored) {
        assert!(
            (a / b - 1.0).abs() < 0.01 || a.is_nan() && b.is_nan(),
            "{a} {b}"
        );
    }
}
