//! The ops that read recordings, against other software and on bad input.

use super::{assert_near, columns, reference, signal};
use crate::study::{Csv, Output, Study};

fn apply(study: &Study, op: &str, rate: u32, more: &[&str]) -> Output {
    let recording = format!("recording={{path: x.csv, rate: {rate}}}");
    study.call(&[&["apply", op, "--in", &recording, "--out", "out"], more].concat())
}

fn features(study: &Study, settings: &[&str]) -> Csv {
    let settings: Vec<&str> = settings.iter().flat_map(|one| ["--set", one]).collect();
    apply(study, "multifractal", 256, &settings).exits(0);
    study.csv("out/features.csv")
}

fn recorded(header: &str, channels: &[&[f64]]) -> Study {
    let study = Study::empty();
    study.write("x.csv", columns(header, channels));
    study
}

#[test]
fn the_table_has_a_row_for_each_epoch_and_channel() {
    let x = signal(4200);
    let reversed: Vec<f64> = x[..4096].iter().rev().chain(&x[4096..]).copied().collect();
    let study = recorded("A,B", &[&x, &reversed]);
    let table = features(&study, &[]);
    assert!(
        study
            .text("out/features.csv")
            .starts_with("time_s,channel,width,height")
    );
    assert_eq!(
        table.numbers("time_s"),
        [0.0, 0.0, 4.0, 4.0, 8.0, 8.0, 12.0, 12.0]
    );
    for feature in ["width", "height"] {
        let mut wanted = reference(feature);
        assert_near(
            &table.rows_where("channel", "A").numbers(feature),
            &wanted,
            1e-9,
        );
        wanted.reverse();
        assert_near(
            &table.rows_where("channel", "B").numbers(feature),
            &wanted,
            1e-9,
        );
    }
}

#[test]
fn every_feature_equals_that_of_other_software() {
    let study = recorded("A", &[&signal(4200)]);
    let exact = [
        "global_width",
        "global_height",
        "higuchi",
        "raw_higuchi",
        "dfa",
        "raw_dfa",
        "mean",
        "sd",
        "line_length",
    ];
    let bands = ["delta", "theta", "alpha", "beta", "gamma"];
    let table = features(
        &study,
        &[&format!("features={:?}", [&bands[..], &exact[..]].concat())],
    );
    for feature in exact {
        assert_near(&table.numbers(feature), &reference(feature), 1e-8);
    }
    // Filtered samples have single precision.
    for feature in bands {
        assert_near(&table.numbers(feature), &reference(feature), 1e-6);
    }
    let causal = features(
        &study,
        &["features=[delta]", "band_order=4", "band_causal=true"],
    );
    assert_near(&causal.numbers("delta"), &reference("causal_delta"), 1e-6);
    for (setting, name) in [
        ("method=mf-dfa", "mf_dfa"),
        ("standardise=global", "global"),
        ("r2_min=0", "unfiltered"),
    ] {
        let table = features(&study, &[setting]);
        for feature in ["width", "height"] {
            assert_near(
                &table.numbers(feature),
                &reference(&format!("{name}_{feature}")),
                1e-7,
            );
        }
    }
}

#[test]
fn bad_epochs_are_missing_and_counted() {
    let good = signal(4096);
    let mut bad = good.clone();
    bad[1024..2048].fill(7.0);
    bad[2050] = f64::NAN;
    bad[3100..3110].fill(7.0);
    let study = recorded("A,B", &[&good, &bad]);
    apply(&study, "multifractal", 256, &["--set", "method=mf-dfa"])
        .exits(0)
        .says("1 of 4 epochs of B are missing: the signal is flat")
        .says("a run of equal samples");
    let table = study.csv("out/features.csv").rows_where("channel", "B");
    let first = reference("mf_dfa_width")[0];
    assert_near(
        &table.numbers("width"),
        &[first, f64::NAN, f64::NAN, f64::NAN],
        1e-7,
    );
    let quality = study.csv("out/quality.csv");
    assert_eq!(quality.numbers("complete"), [4.0, 1.0]);
    for reason in ["flat", "not_finite", "flat_run"] {
        assert_eq!(quality.numbers(reason), [0.0, 1.0], "{reason}");
    }
    apply(&study, "multifractal", 256, &["--set", "standardise=none"])
        .says("needs positive samples");
}

#[test]
fn settings_that_cannot_work_are_errors_with_a_remedy() {
    let study = recorded("A", &[&signal(1000)]);
    let set = |setting| apply(&study, "multifractal", 256, &["--set", setting]);
    set("epoch_samples=1000")
        .exits(2)
        .says("use 768 or 1024 samples");
    set("scales=[4, 100]").exits(2).says("powers of two");
    set("features=[width, width]")
        .exits(2)
        .says("different features");
    set("epoch_samples=1024")
        .exits(1)
        .says("less than one epoch of 1024");
    let low_rate = ["--set", "features=[gamma]", "--set", "epoch_samples=512"];
    apply(&study, "multifractal", 50, &low_rate)
        .exits(1)
        .says("begins at 30 Hz");
}

/// At 1 Hz, a cached piece holds four epochs.
#[test]
fn a_global_feature_follows_a_change_in_another_piece() {
    let stages = "stages:
      whole: {op: multifractal, in: {recording: signal}, with: {standardise: global}, report: {}}
      signal: {op: as-recording, in: {series: {path: x.csv, step: 1s}}}";
    let widths = |study: &Study, threads| {
        study.ok(&["run", "--out", "out", "-j", threads]);
        study.csv("out/tables/whole.csv").numbers("width")
    };
    let mut x = signal(4200);
    let study = Study::new(stages);
    study.write("x.csv", columns("A", &[&x]));
    assert_near(&widths(&study, "2"), &reference("global_width"), 1e-9);
    x[4199] = 1e6;
    let fresh = Study::new(stages);
    for study in [&study, &fresh] {
        study.write("x.csv", columns("A", &[&x]));
    }
    assert_eq!(widths(&study, "2"), widths(&fresh, "1"));
    assert!(widths(&study, "2")[0] < 0.7 * reference("global_width")[0]);
}

#[test]
fn effect_sizes_equal_those_made_with_scipy() {
    let study = recorded("A", &[&signal(60_000)]);
    study.write("seizures.csv", "onset_s,offset_s\n2,3\n70,110\n");
    let effects = |more: &[&str]| {
        let grid = [
            "--in",
            "seizures=seizures.csv",
            "--set",
            "rates=[{keep_every: [1, 2]}, {ratio: [6, 5], keep_every: [3]}]",
            "--set",
            "epoch_samples=[1024, 8192]",
        ];
        apply(&study, "effect-sizes", 500, &[&grid[..], more].concat())
    };
    effects(&["--set", "lead=60s"])
        .exits(0)
        .says("seizure 1 is left out: the recording begins less than 1min before it")
        .says("2 of 6 effect sizes are missing");
    let table = study.csv("out/effects.csv");
    assert_eq!(
        table.numbers("rate_hz"),
        [500.0, 500.0, 250.0, 250.0, 200.0, 200.0]
    );
    assert_near(&table.numbers("d"), &reference("effect_sizes"), 1e-6);
    effects(&["--set", "lead=69s"]).says("overlaps a seizure");
    // A seizure that is not analysed is still not interictal.
    study.write("all.csv", "onset_s,offset_s\n2,3\n20,30\n70,110\n");
    effects(&["--set", "lead=60s", "--in", "all=all.csv"]).says("overlaps a seizure");
}

#[test]
fn what_was_imputed_in_a_series_is_missing_in_its_recording() {
    let study = Study::new(
        "stages:
      epochs: {op: multifractal, in: {recording: signal}, with: {features: [sd]}, report: {}}
      signal: {op: as-recording, in: {series: x.csv}}",
    );
    let times: Vec<f64> = (100..2148).map(f64::from).collect();
    let imputed: Vec<f64> = times.iter().map(|&t| f64::from(t > 1500.0)).collect();
    study.write(
        "x.csv",
        columns("time_s,A,imputed", &[&times, &signal(2048), &imputed]),
    );
    study
        .ok(&["run", "--out", "out"])
        .says("the series begins at 100 s");
    let sd = study.csv("out/tables/epochs.csv").numbers("sd");
    assert!(sd[0] > 0.0 && sd[1].is_nan(), "{sd:?}");
}
