//! Using, adjusting and entering chapters, and scoring published values.

use crate::study::Study;
use crate::writers::{series, table};

const CHAPTER: &str = "
title: The lab's own
stages:
  scaled: {op: normalise, in: {series: subject.series}, with: {log: false}}
  factors: {op: nmf, in: {series: scaled.series}, with: {rank: 2}}
  modes: {op: memd, in: {series: factors.components}}
  peaks: {op: hilbert, in: {modes: modes.modes}, report: {label: Table 1, output: summary}}
  ranks: {op: collect, in: {table: factors.ranks}}
published:
  dataset: ours
  values:
    - {name: rank, from: peaks.summary, column: components, values: {A: 2, B: 3, C: 2}}
";

fn study(chapters: &str) -> Study {
    let study = Study::new(&format!(
        "name: study\nsubjects: {{A: {{series: a.csv}}, B: {{series: b.csv}}}}\nchapters:\n{chapters}"
    ));
    study.write("lab/chapter.yaml", CHAPTER);
    study.write("a.csv", series(1, 200));
    study.write("b.csv", series(2, 200));
    study
}

#[test]
fn two_chapters_share_their_equal_stages() {
    let study = study(
        "  one: {use: lab/chapter.yaml}\n  two: {use: lab/chapter.yaml, set: {modes.directions: 16}}",
    );
    assert_eq!(
        study.ran(&["one", "--subject", "A"]),
        [
            "one.scaled A",
            "one.factors A",
            "one.modes A",
            "one.peaks A",
            "one.ranks"
        ]
    );
    assert_eq!(
        study.ran(&["--subject", "A"]),
        ["two.modes A", "two.peaks A"]
    );
    assert!(
        study
            .text("reports/study/index.html")
            .contains("two.modes.directions = 16")
    );
    // The command line wins over the file.
    let output = study
        .run(&["--subject", "A", "--set", "two.modes.directions=64"])
        .says("computed without B (not selected)");
    assert!(output.tasks("ran").is_empty());
}

#[test]
fn a_chapter_can_be_entered_at_a_file_or_another_op() {
    let study = study("  one: {use: lab/chapter.yaml, replace: {factors: a.csv}}");
    let output = study.run(&[]).exits(0).says(
        "left out, because the replacement of `one.factors` has no output `ranks`: one.ranks",
    );
    assert_eq!(
        output.tasks("ran"),
        ["one.scaled A", "one.scaled B", "one.modes", "one.peaks"]
    );
    assert_eq!(
        study
            .csv("reports/study/one/tables/peaks.csv")
            .text("components"),
        ["3"]
    );

    study.edit(
        "{factors: a.csv}",
        "{factors: {op: nmf, in: {series: scaled}, with: {rank: 1}}}",
    );
    study.ran(&[]);
    assert_eq!(
        study
            .csv("reports/study/one/tables/peaks.B.csv")
            .text("components"),
        ["1"]
    );
}

#[test]
fn published_values_are_scored_only_on_their_own_data() {
    let study = study("  one: {use: lab/chapter.yaml}");
    assert!(!study.run(&[]).exits(0).stderr.contains("published"));
    study
        .run(&["--set", "dataset=ours"])
        .exits(0)
        .says("1 match, 1 differ, 1 not computed");
    assert_eq!(
        study.csv("reports/study/one/published.csv").text("verdict"),
        ["matches", "differs", "not computed"]
    );
}

#[test]
fn a_seizure_whose_onset_epoch_was_imputed_is_left_out() {
    let study = Study::empty();
    let value = |epoch: i32| {
        if (4..6).contains(&epoch) {
            f64::NAN
        } else {
            f64::from(epoch * epoch)
        }
    };
    study.write(
        "x.csv",
        table(
            "time_s,x",
            (0..10).map(|epoch| [30.0 * f64::from(epoch), value(epoch)]),
        ),
    );
    study.write(
        "s.csv",
        "onset,duration\n30,1\n119.9,1\n125,1\n180,1\n999,1\n",
    );
    study.write(
        "pipeline.yaml",
        "stages:
           x: {op: normalise, in: {series: x.csv}, with: {log: false, sigmoid: false}}
           d: {op: series-distances, in: {series: x, seizures: s.csv}}",
    );
    study
        .run(&[])
        .exits(0)
        .says("the epoch was imputed: seizure 3")
        .says("outside the series (0 s to 300 s): seizure 5");
    let distances = study
        .csv("reports/pipeline/tables/d.csv")
        .rows_where("a", "1")
        .numbers("value");
    assert!(distances[2].is_nan() && distances[4].is_nan());
    // Epochs 1, 3 and 6, in SDs of the measured values alone.
    let measured = deviation(&[0.0, 1.0, 4.0, 9.0, 36.0, 49.0, 64.0, 81.0]);
    assert!(
        (distances[1] - 8.0 / measured).abs() < 1e-12
            && (distances[3] - 35.0 / measured).abs() < 1e-12
    );
}

fn deviation(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / values.len() as f64)
        .sqrt()
}
