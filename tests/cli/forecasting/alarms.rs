//! The ops of `forecasting/alarms`, on cases small enough to work out.

use epicycle_random::Stream;

use super::{lines, seizures, table, words};
use crate::study::Study;

#[test]
fn alarms_are_scored_as_by_hand() {
    let study = Study::new(
        "version: 1\nname: small\nstages:
  split: {op: split-seizures, in: {seizures: seizures.csv}, with: {column: set}}
  alarms: {op: alarms, in: {probability: p.csv, periods: split.periods, split: split.settings}}\n",
    );
    // In minutes. The test set runs from 2016 to 6000.
    let onsets = [
        (1000, "train"),
        (2000, "Validation"),
        (3000, "test"),
        (3050, "test"),
        (4000, "test"),
        (5000, "test"),
    ];
    let rows = onsets.map(|(onset, set)| format!("{},{},{set}", 60 * onset, 60 * onset + 60));
    study.write("seizures.csv", lines("onset_s,offset_s,set", rows));
    let high = [1960..1981, 2950..2990, 3500..3600, 3976..3999];
    let row = |minute: i32| {
        let p = if high.iter().any(|span| span.contains(&minute)) {
            "0.5"
        } else {
            "0.4"
        };
        format!(
            "{},{}",
            60 * minute,
            if (4940..4980).contains(&minute) {
                ""
            } else {
                p
            }
        )
    };
    study.write("p.csv", lines("time_s,p", (0..6000).map(row)));
    study
        .run(&[])
        .exits(0)
        .says("within 80min of the last: seizure 4")
        .says("are missing: seizure 6");

    // 21 of 60 windows in validation make 0.35 the highest threshold that predicts.
    let scores = table(&study, ".", "alarms.scores");
    let got = ["threshold", "seizures", "predicted"].map(|column| scores.numbers(column)[0]);
    assert_eq!(got, [0.35, 2.0, 1.0]);
    let alarms = table(&study, ".", "alarms.alarms");
    assert_eq!(
        alarms.numbers("time_s"),
        [2971.0, 3521.0, 3997.0].map(|minute| 60.0 * minute)
    );
    assert_eq!(
        (alarms.text("true"), alarms.numbers("lead_min")[0]),
        (vec!["yes", "no", "no"], 29.0)
    );
    // Of their warnings, 15, 60 and 41 minutes are interictal.
    let chance: f64 = (15.0 + 60.0 + 41.0) / (3984.0 - 3.0 * 65.0 - 4.0 * 16.0);
    assert!(
        (scores.numbers("time_in_warning")[0] - chance).abs() < 1e-12,
        "{:?}",
        scores.0
    );
    assert!((scores.numbers("p")[0] - (1.0 - (1.0 - chance).powi(2))).abs() < 1e-12);
}

#[test]
fn only_the_preictal_time_in_a_seizures_own_set_covers_it() {
    let study = Study::new(
        "version: 1\nname: small\nstages:
  split: {op: split-seizures, in: {seizures: seizures.csv}, with: {cut: 3975min}}\n",
    );
    let write = |count: i32| {
        study.write(
            "seizures.csv",
            seizures((1..=count).map(|n| 60_000.0 * f64::from(n))),
        );
    };
    let tested = || table(&study, ".", "split.summary").numbers("test_seizures");
    // Seizure 4 comes at 4000 min, so the cut leaves it 20 preictal minutes.
    write(4);
    study
        .run(&[])
        .exits(1)
        .says("the test set has no seizure that counts");
    write(5);
    study
        .run(&[])
        .exits(0)
        .says("lies in its own set: seizure 4");
    assert_eq!(tested(), [1.0]);
    study.edit("3975min", "3965min");
    study.ran(&[]);
    assert_eq!(tested(), [2.0]);
}

#[test]
fn mistaken_periods_and_windows_are_refused() {
    let study = Study::empty();
    study.write(
        "x.csv",
        lines(
            "time_s,a,b",
            (0..40).map(|t| format!("{t},{t},{}", if t < 30 { "1" } else { "" })),
        ),
    );
    let sound = "0,10,train,interictal\n10,20,train,preictal\n20,30,validation,interictal";
    for (last, message) in [
        ("25,40,validation,preictal", "rows 3 and 4 overlap"),
        ("30,40,valid,preictal", "column `set` has `valid` in row 4"),
        (
            "40,30,validation,preictal",
            "row 4 does not start before it ends",
        ),
        (
            "30,40,test,preictal",
            "the validation set has no preictal window",
        ),
        ("30,40,validation,preictal", "all lack `b`"),
    ] {
        study.write(
            "periods.csv",
            format!("Start s,End s,Set,Class\n{sound}\n{last}\n"),
        );
        study
            .call(&words(
                "apply label-windows --in features=x.csv --in periods=periods.csv --out .",
            ))
            .exits(1)
            .says(message);
    }
    study.write(
        "windows.csv",
        "set,positive,x\ntrain,1,1\ntrain,0,2\nvalidation,0,3\n",
    );
    for op in ["svm", "mlp", "select-features"] {
        let output = study.call(&["apply", op, "--in", "windows=windows.csv", "--out", "."]);
        output
            .exits(1)
            .says("in the validation set, both classes are needed");
    }
}

#[test]
fn a_flat_window_is_missing_even_after_a_filter() {
    let study = Study::new(
        "version: 1\nname: small\nsubjects: {A: {recording: {path: eeg.csv, rate: 400}}}\nstages:
  filtered: {op: filter, in: {recording: subject.recording}, with: {band_hz: [0.5, 180], order: 3}}
  linear: {op: linear-features, in: {recording: filtered, unfiltered: subject.recording}, with: {window: 2s}}\n",
    );
    let mut random = Stream::new(1, "eeg", 0);
    let row = |i| {
        format!(
            "{},{}",
            random.normal(),
            if (1500..2500).contains(&i) {
                7.0
            } else {
                random.normal()
            }
        )
    };
    study.write("eeg.csv", lines("A,B", (0..4000).map(row)));
    study.ran(&[]);
    let values = study
        .csv("reports/small/tables/linear.A.csv")
        .numbers("value");
    let missing: Vec<usize> = (0..values.len())
        .filter(|&row| values[row].is_nan())
        .collect();
    // Channel B of the three windows that the flat stretch touches.
    let touched = (42..56).chain(70..84).chain(98..112).collect();
    assert_eq!((values.len(), missing), (5 * 2 * 14, touched));
}
