//! The op `dtf`.

use epicycle_random::Stream;

use super::{driven, recording};
use crate::study::{Output, Study};

fn apply_dtf(study: &Study, settings: &[&str]) -> Output {
    let mut arguments = vec![
        "apply",
        "dtf",
        "--in",
        "recording={path: eeg.csv, rate: 100}",
        "--out",
        "out",
    ];
    arguments.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    study.call(&arguments)
}

#[test]
fn dtf_gives_the_closed_form_across_blocks_and_missing_samples() {
    let (study, mut sample) = (Study::empty(), driven(2));
    study.write(
        "eeg.csv",
        recording("A1,A2", 140_000, |n| {
            let row = sample(n);
            vec![
                row[0] + 300.0,
                if (500..600).contains(&n) {
                    f64::NAN
                } else {
                    row[1]
                },
            ]
        }),
    );
    apply_dtf(&study, &["band=[5, 20]"])
        .exits(0)
        .says("100 of 140000 samples are left out");
    let (flow, share) = (study.csv("out/flow.csv"), 0.49 / 1.49);
    assert_eq!(
        [flow.text("from"), flow.text("to")],
        [["A1", "A1", "A2", "A2"], ["A1", "A2", "A1", "A2"]]
    );
    for (got, want) in flow
        .numbers("value")
        .into_iter()
        .zip([1.0, share, 0.0, 1.0 - share])
    {
        assert!((got - want).abs() < 0.005, "{got} is not {want}");
    }
    assert_eq!(study.csv("out/model.csv").numbers("order"), [1.0]);
}

#[test]
fn dropouts_do_not_change_the_flow_between_smooth_channels() {
    let (study, mut random) = (Study::empty(), Stream::new(1, "rhythms", 0));
    let mut rhythm = || {
        let mut wave = vec![0.0; 2];
        (2..12_004)
            .for_each(|n| wave.push(1.95 * wave[n - 1] - 0.96 * wave[n - 2] + random.normal()));
        wave
    };
    let (a, own) = (rhythm(), rhythm());
    let flow = |dropouts: bool| {
        let sample = |n: usize| match dropouts && (200..220).contains(&(n % 500)) {
            true => vec![f64::NAN; 2],
            false => vec![a[n + 4], 0.5 * a[n] + 0.3 * own[n]],
        };
        study.write("eeg.csv", recording("A1,A2", 12_000, sample));
        let output = apply_dtf(&study, &["order=2", "band=[1, 2]"]).exits(0);
        assert_eq!(output.stderr.contains("the signal has gaps"), dropouts);
        study.csv("out/flow.csv").numbers("value")
    };
    let (whole, broken) = (flow(false), flow(true));
    assert!(
        broken[1] > 0.5 && broken[2] < 0.02 && (whole[1] - broken[1]).abs() < 0.05,
        "{whole:?} {broken:?}"
    );
}

#[test]
fn dtf_finds_its_own_band_and_refuses_what_it_cannot_fit() {
    let (study, mut sample) = (Study::empty(), driven(2));
    study.write(
        "eeg.csv",
        recording("A1,A2,A3", 600, |n| {
            let row = sample(n);
            let wave = row[0] + 5.0 * (std::f64::consts::TAU * 0.2 * n as f64).sin();
            vec![wave, row[1], -wave - row[1]]
        }),
    );
    apply_dtf(&study, &[])
        .exits(1)
        .says("singular: A3 is")
        .says("`ridge`");
    apply_dtf(&study, &["band=[5, 60]"])
        .exits(1)
        .says("0 to 50 Hz");
    apply_dtf(&study, &["band=[9, 5]"])
        .exits(2)
        .says("the lower first");
    apply_dtf(&study, &["ridge=0.001"]).exits(0);
    let model = study.csv("out/model.csv");
    assert_eq!(
        [model.numbers("low_hz"), model.numbers("high_hz")],
        [[18.0], [22.0]]
    );

    study.write("eeg.csv", recording("A1,A2,A3", 30, driven(3)));
    apply_dtf(&study, &["order=10"])
        .exits(1)
        .says("needs more than 30");
}
