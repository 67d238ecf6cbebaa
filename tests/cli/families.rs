//! The chapter on seizure families.

use std::collections::BTreeSet;

use crate::real_data::example;
use crate::study::{NOTHING, Study, assert_same_files};
use crate::writers::{edf, noise};

const NUMBERS: [&str; 3] = ["families.cut", "families.control", "families.durations"];

fn simulated() -> Study {
    let study = Study::empty();
    study.ok(&["init", "--chapter", "multifractal/families"]);
    study
}

/// A study that enters the chapter with these scores of one subject's seizures.
fn of_traces(seizures: &[&[f64]]) -> Study {
    let study = Study::new(
        "
name: study
subjects: {A: {traces: traces.csv}}
chapters:
  families: {use: multifractal/families, replace: {traces: subject.traces}}
",
    );
    let mut text = String::from("feature,seizure,duration_s,time_s,score\n");
    for (seizure, scores) in (1..).zip(seizures) {
        for (time, score) in scores.iter().enumerate() {
            text += &format!("width,{seizure},{},{time},{score}\n", scores.len());
        }
    }
    study.write("traces.csv", text);
    study
}

#[test]
fn the_planted_families_are_recovered() {
    let study = simulated();
    let output = study.run(&["--out", "out"]).exits(0);
    assert_eq!(output.tasks("skipped"), NOTHING);
    let planted = study.csv("out/tables/planted.csv");
    for figure in ["figure-6-16", "figure-6-16-control"] {
        let members = study.csv(&format!("out/families/tables/{figure}.members.csv"));
        assert_eq!(members.text("subject"), planted.text("subject"));
        assert_eq!(members.text("seizure"), planted.text("seizure"));
        let found = members.text("family");
        assert_eq!(found.iter().collect::<BTreeSet<_>>().len(), 3, "{figure}");
        let pairs = found.iter().zip(planted.text("family"));
        assert_eq!(pairs.collect::<BTreeSet<_>>().len(), 3, "{figure}");
    }
    assert!(
        study
            .csv("out/families/tables/cut.csv")
            .numbers("silhouette")[0]
            > 0.5
    );
    let durations = study.csv("out/families/tables/durations.csv");
    assert_eq!(durations.text("longer"), ["bad", "bad"]);
    assert_eq!(durations.numbers("longer_count"), [27.0, 3.0]);
    assert!(durations.numbers("p")[0] < 0.001);
    for number in 7..=19 {
        assert!(
            study
                .path(&format!("out/families/figures/figure-6-{number}.png"))
                .exists()
        );
    }

    // Another cut needs neither features nor distances again.
    let ran = study.ran(&["--set", "families.cut.count=4", "families.described"]);
    assert_eq!(ran, ["families.cut", "families.described"]);
}

#[test]
fn without_families_the_silhouette_is_low_on_any_threads() {
    let [one, two] = ["1", "2"].map(|threads| {
        let study = simulated();
        study.edit("without_effect: 0", "without_effect: 6");
        study.ran(&[&["--out", "out", "-j", threads], &NUMBERS[..]].concat());
        study
    });
    assert_same_files(&one.report("out"), &two.report("out"));
    assert!(one.csv("out/families/tables/cut.csv").numbers("silhouette")[0] < 0.35);
    assert!(one.csv("out/families/tables/durations.csv").numbers("p")[0] > 0.01);
}

#[test]
fn the_control_undoes_families_that_are_only_duration() {
    // Two levels, each in a short and a long seizure, with a ripple that no warping removes.
    let trace = |level: f64, ripple: f64, epochs: usize| -> Vec<f64> {
        (0..epochs)
            .map(|epoch| level + ripple * (epoch % 2) as f64)
            .collect()
    };
    let all = [(0.0, 4), (0.0, 100), (1.0, 4), (1.0, 100)]
        .map(|(level, epochs)| trace(level, if epochs > 4 { 0.4 } else { 0.0 }, epochs));
    let study = of_traces(&all.each_ref().map(Vec::as_slice));
    let figures = ["families.figure-6-16", "families.figure-6-16-control"];
    let cuts = [
        "--set",
        "families.cut.count=3",
        "--set",
        "families.control.count=2",
    ];
    study.ran(&[&["--out", "out"], &cuts[..], &figures].concat());
    let families = |figure: &str| {
        study
            .csv(&format!("out/families/tables/{figure}.members.csv"))
            .numbers("family")
    };
    let (summed, control) = (families("figure-6-16"), families("figure-6-16-control"));
    assert_eq!(summed[0], summed[2]);
    assert!(control[0] == control[1] && control[2] == control[3] && control[0] != control[2]);
}

#[test]
fn known_traces_give_known_distances_cuts_and_overlays() {
    let study = of_traces(&[&[1.0, 3.0, 4.0, 9.0], &[2.0, 4.0, 7.0], &[50.0, 50.0]]);
    let figures = ["families.figure-6-10", "families.figure-6-15"];
    let heights = |steps: &str| {
        let set = format!("families.distances.steps={steps}");
        study.ran(&[&["--out", "out", "--set", &set], &figures[..]].concat());
        study
            .csv("out/families/tables/figure-6-10.merges.csv")
            .numbers("height")
    };
    assert_eq!(heights("symmetric1"), [4.0, 183.0]);
    assert_eq!(heights("symmetric2"), [6.0, 224.0]);
    let members = study.csv("out/families/tables/figure-6-15.members.csv");
    assert_eq!(members.numbers("family"), [2.0, 2.0, 1.0]);
    assert_eq!(members.numbers("joins"), [6.0, 6.0, 224.0]);
    let warped = study.csv("out/families/tables/figure-6-15.warped.csv");
    assert_eq!(
        warped.rows_where("seizure", "2").numbers("score"),
        [2.0, 2.0, 4.0, 7.0]
    );

    study.write(
        "traces.csv",
        study.text("traces.csv").replace(",1,3\n", ",1,\n"),
    );
    study
        .run(&figures)
        .exits(1)
        .says("traces of A: column `score` has no number in row 2");
}

#[test]
fn clips_stop_at_gaps_and_say_so() {
    let study = Study::new(
        "
name: study
subjects: {A: {recording: '*.edf', seizures: seizures.csv}}
stages:
  features:
    op: seizure-features
    in: {recording: subject.recording, seizures: subject.seizures}
    with: {before: 20s, after: 0s}
  traces: {op: principal-traces, in: {features: features.features, epochs: features.epochs}}
",
    );
    let mut signals = noise(1, 3, 400);
    signals
        .iter_mut()
        .for_each(|signal| signal[300 * crate::writers::RATE..].fill(0));
    study.write("1.edf", edf(&signals, 0..100));
    study.write("2.edf", edf(&signals, 150..400));
    study.write(
        "seizures.csv",
        "onset_s,offset_s\n40,60\n95,105\n160,180\n190,210\n350,380\n",
    );
    study
        .run(&["--out", "out"])
        .exits(0)
        .says("seizure 2 (95 s to 105 s) is left out")
        .says("shortens the clip of seizure 3,")
        .says("the clip of seizure 4 holds part of another")
        .says("seizure 5 is left out: most");
    let traces = study
        .csv("out/tables/traces.traces.A.csv")
        .rows_where("feature", "width");
    let start = |seizure| {
        traces
            .rows_where("seizure", seizure)
            .numbers("time_s")
            .first()
            .copied()
    };
    assert_eq!(
        ["1", "2", "3", "4", "5"].map(start),
        [Some(-20.0), None, Some(-10.0), Some(-20.0), None]
    );
    study
        .run(&["--set", "features.epoch_samples=1000"])
        .says("1024");
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn the_chapter_runs_on_real_seizures() {
    let (study, _) = example("seizure-families", &[]);
    let clips = study.csv("families/tables/clips.csv");
    assert_eq!(
        [clips.numbers("channels"), clips.numbers("epochs")],
        [[76.0; 2], [56.0; 2]]
    );
    // From scripts/reference/families_seizures.py.
    for (figure, expected) in [
        (
            16,
            [
                8.76683, 11.04759, 14.84216, 16.03841, 17.3407, 21.24457, 47.45831,
            ],
        ),
        (
            18,
            [
                19.76799, 27.1406, 42.58297, 43.18336, 49.50378, 71.12741, 144.83933,
            ],
        ),
    ] {
        let heights = study
            .csv(&format!("families/tables/figure-6-{figure}.merges.csv"))
            .numbers("height");
        let close = (0..7).all(|merge| (heights[merge] - expected[merge]).abs() < 1e-5);
        assert!(close, "{heights:?}");
    }
    for number in 7..=19 {
        assert!(
            study
                .path(&format!("families/figures/figure-6-{number}.png"))
                .exists()
        );
    }
}
