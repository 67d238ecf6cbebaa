//! Both chapters from end to end, on simulated subjects and on the Bonn segments.

use std::collections::{BTreeMap, BTreeSet};

use super::{seizures, table, words};
use crate::real_data::example;
use crate::study::{Study, assert_same_files};

const SMALL: &str = include_str!("small.yaml");

const FINDINGS: [&str; 5] = [
    "planted",
    "alarms.chance",
    "alarms.table-4-2",
    "bispectrum.table-6-1",
    "bispectrum.table-6-2",
];

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn the_planted_signature_and_electrodes_are_found() {
    let study = Study::new(SMALL);
    study.ran(
        &[
            &FINDINGS[..],
            &words("--set cohort.simulated.without_effect=0"),
        ]
        .concat(),
    );
    let (planted, chosen) = (
        study.csv("reports/small/tables/planted.csv"),
        table(&study, "alarms", "table-4-2"),
    );
    // The earliest sink leads the others, and can be taken for a second source.
    let electrodes = |row: &BTreeMap<String, String>| -> BTreeSet<String> {
        let names = row["sources"].split(", ").chain(row["sinks"].split(", "));
        names.map(Into::into).collect()
    };
    for (chosen, planted) in chosen.0.iter().zip(&planted.0) {
        assert_eq!(electrodes(chosen), electrodes(planted));
        assert!(chosen["sources"].contains(&planted["sources"]));
    }
    let p = table(&study, "alarms", "chance").numbers("p_fisher");
    assert!(p.len() == 4 && p.iter().all(|&p| p < 0.001), "{p:?}");

    let mave = table(&study, "bispectrum", "table-6-2").rows_where("model", "Mave");
    assert!(mean(&mave.numbers("test_percent")) > 65.0, "{:?}", mave.0);
    let tests = table(&study, "bispectrum", "table-6-1").rows_where("feature", "Mave");
    assert!(
        tests.numbers("p_seizures").iter().all(|&p| p < 0.05),
        "{:?}",
        tests.0
    );
}

#[test]
fn without_a_signature_nothing_beats_chance() {
    let study = Study::new(SMALL);
    study.edit(
        "subjects: 4, without_effect: 1",
        "subjects: 12, without_effect: 12",
    );
    study.ran(&FINDINGS);
    let chance = table(&study, "alarms", "chance");
    let passed = |p: Vec<f64>| p.iter().filter(|&&p| p < 0.05 || p.is_nan()).count();
    // Each bound is passed by chance in under 2% of cohorts.
    assert!(
        chance.0.len() == 12 && passed(chance.numbers("p_fisher")) <= 2,
        "{:?}",
        chance.0
    );
    assert!(passed(table(&study, "bispectrum", "table-6-1").numbers("p_seizures")) <= 6);
    let gain = mean(&chance.numbers("predicted")) / 9.0 - mean(&chance.numbers("time_in_warning"));
    let accuracy = mean(&table(&study, "bispectrum", "table-6-2").numbers("test_balanced_percent"));
    assert!(
        gain.abs() < 0.12 && (accuracy - 50.0).abs() < 6.0,
        "{gain} {accuracy}"
    );
}

#[test]
fn another_test_period_changes_nothing_that_is_fitted() {
    let study = Study::new(SMALL);
    let [own, other] = ["1", "2"].map(|seed| {
        let options = "model=preictal subjects=1 without_effect=0 duration=6h channels=8 seizures=16 rate=128";
        let sets = format!("{options} seed={seed}").replace(' ', " --set ");
        study.ok(&words(&format!("simulate {seed} --set {sets}")));
        study.ok(&words(&format!("apply seizures --in file={seed}/ID01_info.mat --out {seed}")));
        study.csv(&format!("{seed}/seizures.csv")).numbers("onset_s")
    });
    let cohort = SMALL
        .lines()
        .find(|line| line.contains("simulated:"))
        .unwrap();
    study.edit(
        &format!("cohort:\n{cohort}"),
        "subjects:\n  A: {recording: 1/ID01_*h.mat, seizures: seizures.csv}",
    );
    study.edit("subject.planted", "alarms.split.summary");
    let fitted = "alarms.band alarms.electrodes alarms.windows alarms.selection alarms.svm bispectrum.windows bispectrum.mlp";
    let run = |more: &str| {
        let output = study
            .run(&words(&format!(
                "{fitted} alarms.alarms bispectrum.accuracy {more}"
            )))
            .exits(0);
        let mut files = study.files("reports/small");
        files.retain(|name, _| name.contains("/tables/"));
        let is_scored = |name: &String| {
            name.contains("accuracy") || name.contains("/alarms.") && !name.contains("thresholds")
        };
        let (scored, fitted): (BTreeMap<_, _>, BTreeMap<_, _>) =
            files.into_iter().partition(|(name, _)| is_scored(name));
        (fitted, scored, output.tasks("cached"))
    };
    study.write("seizures.csv", seizures(own.iter().copied()));
    let (fitted, scored, _) = run("");
    for name in [
        "svm.classifier",
        "mlp.classifier",
        "selection.selection",
        "alarms.thresholds",
    ] {
        assert!(
            fitted.keys().any(|file| file.contains(name)),
            "{name}: {:?}",
            fitted.keys()
        );
    }

    // The first cluster is over by 3 h. From then on the signal and the seizures are another
    // subject's, and one comes so soon that its preictal period would begin before the cut.
    for hour in 4..=6 {
        let [to, from] = [1, 2].map(|seed| study.path(&format!("{seed}/ID01_{hour}h.mat")));
        std::fs::copy(from, to).unwrap();
    }
    let just_after = own[6] + 8.0 + 2400.0 + 65.0;
    study.write(
        "seizures.csv",
        seizures([&own[..7], &[just_after], &other[8..]].concat()),
    );
    let (refitted, rescored, _) = run("--cache fresh -j 1");
    assert_same_files(&fitted, &refitted);
    assert!(!scored.is_empty() && scored.iter().all(|(name, bytes)| rescored[name] != *bytes));
    // So a recording that grows does not repeat the search.
    assert!(run("").2.contains(&"alarms.selection A".into()));
}

#[test]
fn a_split_that_cannot_work_fails_before_any_pass() {
    let study = Study::new(SMALL);
    for (set, message, remedy) in [
        (
            "cohort.simulated.seizures=2",
            "2 of its 2 seizures count",
            "use a longer recording",
        ),
        (
            "alarms.split.quiet=72h",
            "there is nothing to test on",
            "set `shares",
        ),
        (
            "alarms.split.distance=4h",
            "the train set has no recorded time that is 4h from",
            "shorter `distance`",
        ),
        (
            "alarms.split.cut=20min",
            "1 seizures count before the cut",
            "a later `cut`",
        ),
        (
            "alarms.split.cut=7h",
            "the test set has no seizure that counts",
            "split elsewhere",
        ),
    ] {
        let output = study
            .run(&["alarms", "--subject", "S01", "--set", set])
            .exits(1);
        assert_eq!(output.tasks("failed"), ["alarms.split S01"], "{set}");
        assert!(
            !output
                .says(message)
                .says(remedy)
                .tasks("ran")
                .contains(&"alarms.features S01".into())
        );
    }
}

#[test]
fn the_studies_that_init_writes_make_every_figure() {
    for (chapter, figures) in [("alarms", 6), ("bispectrum", 5)] {
        let study = Study::empty();
        study.ok(&["init", "--chapter", &format!("forecasting/{chapter}")]);
        study.ran(&words("--subject S01 --out out"));
        let files = study.files(&format!("out/{chapter}/figures"));
        assert_eq!(
            files.keys().filter(|name| name.ends_with(".png")).count(),
            figures
        );
    }
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn both_classifiers_tell_held_out_bonn_segments_apart() {
    let (study, _) = example("bonn-classifiers", &[]);
    for model in ["svm", "mlp"] {
        let scores = study.csv(&format!("tables/{model}-accuracy.bonn.csv"));
        assert_eq!(scores.numbers("test_windows"), [60.0]);
        assert!(scores.numbers("test_percent")[0] >= 90.0, "{:?}", scores.0);
    }
}
