//! What is flat, missing or unlike never passes for a measurement.

use super::{assert_near, columns, signal};
use crate::study::Study;

/// A subject `A`, recorded at 256 Hz.
fn study(stages: &str, header: &str, channels: &[&[f64]]) -> Study {
    let study = Study::new(&format!(
        "subjects: {{A: {{recording: {{path: x.csv, rate: 256}}}}}}\nstages:\n{stages}"
    ));
    study.write("x.csv", columns(header, channels));
    study
}

fn absent(values: Vec<f64>) -> Vec<usize> {
    (0..values.len()).filter(|&i| values[i].is_nan()).collect()
}

#[test]
fn a_stuck_channel_is_missing_after_each_view_and_spares_the_others() {
    let all = signal(3 * 16_384);
    let (mut stuck, b, c) = (all[..16_384].to_vec(), &all[16_384..32_768], &all[32_768..]);
    // From 100 samples before the end of the first epoch of `clean`, which is 32 s.
    stuck[8092..11_000].fill(37.3);
    for (op, with, missing) in [
        ("clean", "{epoch: 32s}", vec![7, 8, 9, 10]),
        (
            "clean",
            "{epoch: 32s, reference: median}",
            vec![7, 8, 9, 10],
        ),
        ("filter", "{band_hz: [0.5, 80]}", vec![7, 8, 9, 10]),
        (
            "filter",
            "{band_hz: [0.5, 80], causal: true}",
            vec![8, 9, 10],
        ),
        ("resample", "{rate_hz: 384}", vec![11, 12, 13, 14, 15, 16]),
    ] {
        let stages = format!(
            "  view: {{op: {op}, in: {{recording: subject.recording}}, with: {with}}}
  f: {{op: multifractal, in: {{recording: view}}, with: {{method: mf-dfa}}}}
  power: {{op: band-power, in: {{recording: view}}, with: {{epoch: 4s, window: 2s}}}}"
        );
        let study = study(&stages, "A,B,C", &[&stuck, b, c]);
        study
            .run(&["--out", "out"])
            .exits(0)
            .says("epochs of A are missing");
        let features = study.csv("out/tables/f.features.A.csv");
        let of = |channel| absent(features.rows_where("channel", channel).numbers("width"));
        assert_eq!(
            [of("A"), of("B"), of("C")],
            [missing, vec![], vec![]],
            "{op} {with}"
        );
        let power = study
            .csv("out/tables/power.A.csv")
            .rows_where("time_s", "36");
        assert_eq!(
            absent(power.rows_where("band", "delta").numbers("power")),
            [0]
        );
    }
}

#[test]
fn flat_epochs_set_no_global_scale_and_enter_no_surrogate() {
    let stages =
        "  f: {op: multifractal, in: {recording: subject.recording}, with: {standardise: global}}
  sweep: {op: sigmoid-sweep, in: {recording: subject.recording}, with: {slopes: [1]}}";
    // At the higher rate, the stretch is two whole epochs but less than a second.
    for (rate, stretch) in [("rate: 256", 2000..5000), ("rate: 5000", 2048..4096)] {
        let [flat, gap] = [50_000.0, f64::NAN].map(|value| {
            let mut x = signal(8192);
            x[stretch.clone()].fill(value);
            let study = study(stages, "A,B", &[&x, &x]);
            study.edit("rate: 256", &format!("{rate}, channels: [A]"));
            study.ok(&["run", "--out", "out"]);
            let widths = study.csv("out/tables/f.features.A.csv").numbers("width");
            (widths, study.text("out/tables/sweep.A.csv"))
        });
        assert!(gap.0[0].is_finite());
        assert_near(&flat.0[5..], &gap.0[5..], 0.0);
        assert_eq!(flat.1, gap.1);
    }
}

#[test]
fn subjects_are_pooled_by_the_name_of_a_lone_channel() {
    let study = Study::new(
        "subjects: {A: , B: , C: }
stages:
  f: {op: multifractal, in: {recording: {path: '${subject}.csv', rate: 256}}, with: {features: [width]}}
  epochs: {op: label-epochs, in: {series: f.features, hypnogram: stages.csv}}
  test: {op: sleep-test, in: {table: epochs.table}}",
    );
    let all = signal(4 * 8192);
    let parts: Vec<&[f64]> = all.chunks(8192).collect();
    study.write("A.csv", columns("Fpz", &parts[..1]));
    study.write("B.csv", columns("O2", &parts[1..2]));
    study.write("C.csv", columns("Fpz,Cz", &parts[2..]));
    study.write("stages.csv", "onset_s,duration_s,stage\n0,15,W\n15,17,N2\n");
    study.ok(&["run", "--out", "out"]);
    let tests = study.csv("out/tables/test.tests.csv");
    assert_eq!(tests.text("measure"), ["Fpz width", "O2 width", "Cz width"]);
    assert_eq!(tests.numbers("subjects"), [2.0, 1.0, 1.0]);
}

#[test]
fn days_count_from_the_start_of_a_clip() {
    let stages = "  early: {op: clip, in: {recording: subject.recording}, with: {end: 120s}}
  late: {op: clip, in: {recording: subject.recording}, with: {start: 120s}}
  before: {op: multifractal, in: {recording: early}, with: {r2_min: 0}}
  after: {op: multifractal, in: {recording: late}, with: {r2_min: 0}}
  x: {op: extremes, in: {baseline: before.features, post: after.features}, with: {day: 60s}}";
    let study = study(stages, "A", &[&signal(240 * 256)]);
    study.ok(&["run", "--out", "out"]);
    let days = study.csv("out/tables/x.days.csv");
    assert_eq!(days.numbers("day"), [1.0, 2.0, 1.0, 2.0]);
    assert_eq!(days.numbers("epochs"), [15.0; 4]);
    assert_eq!(
        study.csv("out/tables/x.phases.csv").numbers("missing"),
        [0.0; 2]
    );
}

#[test]
fn a_seizure_that_is_mostly_missing_has_no_effect_size() {
    let stages = "  d:
    op: effect-sizes
    in: {recording: subject.recording, seizures: seizures.csv}
    with: {lead: 30s, rates: [{keep_every: [1]}], epoch_samples: [512]}";
    let (mut a, mut b) = (signal(120 * 256), signal(120 * 256));
    a[42 * 256..56 * 256].fill(f64::NAN);
    a[102 * 256..116 * 256].fill(f64::NAN);
    b[42 * 256..56 * 256].fill(3.0);
    let study = study(stages, "A,B", &[&a, &b]);
    study.write("seizures.csv", "onset_s,offset_s\n40,58\n100,118\n");
    for interictal in ["d.interictal=earlier", "d.interictal=before"] {
        study
            .run(&["--out", "out", "--set", interictal])
            .exits(0)
            .says("seizure 1 is left out: most of it is missing")
            .says("seizure 2 of channel A is left out");
        let effects = study.csv("out/tables/d.A.csv");
        assert_eq!(effects.text("channel"), ["B"]);
        assert_eq!(effects.numbers("seizure"), [2.0]);
    }
}

#[test]
fn an_r2_min_that_the_method_ignores_is_a_warning() {
    for op in ["multifractal", "multifractal-spectrum"] {
        let stages = format!(
            "  f: {{op: {op}, in: {{recording: subject.recording}}, with: {{method: mf-dfa}}}}"
        );
        let study = study(&stages, "A", &[&signal(2048)]);
        assert!(!study.ok(&["run"]).stderr.contains("no effect"));
        study
            .ok(&["run", "--set", "f.r2_min=0.5"])
            .says("`r2_min` has no effect on `mf-dfa`");
    }
}
