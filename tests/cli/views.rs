//! The views `filter`, `resample`, `clip` and `montage`, seen through band power.

use std::f64::consts::TAU;

use crate::study::{Csv, Output, Study};
use crate::writers::{RATE, edf};

/// Band power finds 8/9 of a sine's half square: see the tests of recordings.
const SINE: f64 = 500_000.0 * 8.0 / 9.0;

/// Two minutes of the sum of sines at 6 and 20 Hz, times each channel's gain.
fn study_of(channels: &[(&str, f64)]) -> Study {
    let signal = |&(_, gain): &(&str, f64)| {
        let sines = |i: usize| [6.0, 20.0].map(|hz| (TAU * hz * i as f64 / RATE as f64).sin());
        (0..120 * RATE)
            .map(|i| (1e4 * gain * sines(i).iter().sum::<f64>()).round() as i16)
            .collect()
    };
    let mut bytes = edf(&channels.iter().map(signal).collect::<Vec<_>>(), 0..120);
    for (label, (name, _)) in bytes[256..].chunks_mut(16).zip(channels) {
        label.copy_from_slice(format!("{name:16}").as_bytes());
    }
    let study = Study::empty();
    study.write("sines.edf", bytes);
    study
}

fn run(study: &Study, op: &str, with: &str) -> Output {
    let pipeline = format!(
        "
name: study
stages:
  view: {{op: {op}, in: {{recording: sines.edf}}, with: {with}}}
  power: {{op: band-power, in: {{recording: view}}, with: {{window: 4s, bands: [{{name: a, hz: [4, 8]}}, {{name: b, hz: [13, 23]}}]}}}}
"
    );
    study.write("pipeline.yaml", pipeline);
    study.run(&[])
}

fn power(study: &Study) -> Csv {
    study.csv("reports/study/tables/power.csv")
}

/// Asserts the share of each sine's power that is left at 30 s, in each channel.
#[track_caller]
fn check(study: &Study, shares: &[f64]) {
    let found = power(study).rows_where("time_s", "30").numbers("power");
    assert_eq!(found.len(), shares.len());
    let close = |(power, share): (&f64, &f64)| (power / SINE - share).abs() < 0.005;
    assert!(found.iter().zip(shares).all(close), "{found:?}");
}

#[test]
fn filters_halve_the_power_at_their_edges_in_each_pass() {
    let study = study_of(&[("A1", 1.0)]);
    for (with, shares) in [
        ("{low_pass_hz: 6, order: 4}", [0.25, 0.0]),
        ("{high_pass_hz: 20, order: 4, causal: true}", [0.0, 0.5]),
        ("{band_hz: [6, 20]}", [0.25, 0.25]),
        ("{notch_hz: [20]}", [1.0, 0.0]),
    ] {
        run(&study, "filter", with).exits(0);
        check(&study, &shares);
    }
    run(&study, "filter", "{notch_hz: [120]}")
        .exits(0)
        .says("the notch at 120 Hz is left out");
    run(&study, "filter", "{high_pass_hz: 100}")
        .exits(1)
        .says("half the sampling rate");
    run(&study, "filter", "{high_pass_hz: 9, low_pass_hz: 3}").exits(2);
}

#[test]
fn resampling_keeps_times_and_power() {
    let study = study_of(&[("A1", 1.0)]);
    for with in ["{rate_hz: 128}", "{rate_hz: 256}", "{keep_every: 4}"] {
        run(&study, "resample", with).exits(0);
        check(&study, &[1.0, 1.0]);
        assert_eq!(
            power(&study).rows_where("band", "a").numbers("time_s"),
            [0.0, 30.0, 60.0, 90.0]
        );
    }
}

#[test]
fn a_clip_keeps_its_times_unless_it_restarts() {
    let study = study_of(&[("A1", 1.0)]);
    let present = |with| {
        run(&study, "clip", with).exits(0);
        let power = power(&study).rows_where("band", "a").numbers("power");
        power.into_iter().map(f64::is_finite).collect::<Vec<_>>()
    };
    assert_eq!(present("{start: 30s, end: 90s}"), [false, true, true]);
    assert_eq!(
        present("{start: 30s, end: 90s, restart: true}"),
        [true, true]
    );
    run(&study, "clip", "{start: 1h}")
        .exits(1)
        .says("the recording lasts 120 s");
}

#[test]
fn a_montage_pairs_neighbours_and_names_what_it_drops() {
    let names = [
        "G2-Ref", "G1-Ref", "G3-Ref", "G4-Ref", "LH 01", "LH 02", "LH 04",
    ];
    let gains = [-0.5, 0.5, 0.5, 1.0, 1.0, -1.0, 1.0];
    let study = study_of(&names.into_iter().zip(gains).collect::<Vec<_>>());
    let channels = || {
        power(&study)
            .rows_where("time_s", "0")
            .rows_where("band", "a")
            .text("channel")
            .join(", ")
    };
    run(&study, "montage", "{}")
        .exits(0)
        .says("in no bipolar pair: channel LH 04");
    assert_eq!(channels(), "G2-G3, G1-G2, G3-G4, LH 01-LH 02");
    run(&study, "montage", "{grids: {G: 2}}").exits(0);
    assert_eq!(channels(), "G1-G2, G3-G4, LH 01-LH 02");
    check(&study, &[1.0, 1.0, 0.25, 0.25, 4.0, 4.0]);
    run(&study, "montage", "{pairs: [[LH 02, LH 04]]}").exits(0);
    assert_eq!(channels(), "LH 02-LH 04");
    run(&study, "montage", "{pairs: [[G1, G9]]}")
        .exits(1)
        .says("its channels are G2-Ref");
}

#[test]
fn a_stuck_contact_does_not_pass_its_neighbour_off_as_a_difference() {
    let study = study_of(&[("A1", 1.0), ("A2", 0.5), ("A3", 0.0)]);
    run(&study, "montage", "{}").exits(0);
    let is_missing = |pair| {
        power(&study)
            .rows_where("channel", pair)
            .text("power")
            .concat()
            .is_empty()
    };
    assert!(!is_missing("A1-A2") && is_missing("A2-A3"));
}

#[test]
fn a_montage_does_not_guess() {
    let of = |names: [&str; 3]| {
        run(
            &study_of(&[(names[0], 1.0), (names[1], 0.5), (names[2], 0.2)]),
            "montage",
            "{}",
        )
    };
    of(["A1-A2", "A2-A3", "A3-A4"])
        .exits(1)
        .says("no two channels are neighbouring");
    of(["ch1", "ch2", "ch3"])
        .exits(0)
        .says("are paired as one row");
    of(["F3", "F4", "Cz"]).exits(0).says("scalp names");
    of(["G31", "G32", "G33"])
        .exits(0)
        .says("are paired as one row");
}
