//! Seizure duration against the phase of cycles.

use std::f64::consts::{PI, TAU};

use epicycle_random::Stream;

use crate::study::Study;
use crate::writers::{RATE, edf, table};

const PERIOD_S: f64 = 4.0 * 3600.0;
const TABLES: &str = "reports/study/d/tables";

/// Two days of a 4 h cycle in two bands, entered at the normalised series, with 30
/// seizures whose ln duration is `effect(phase, onset)` and a little noise.
fn study(effect: impl Fn(f64, f64) -> f64) -> Study {
    let study = Study::new(
        "
name: study
subjects: {A: {seizures: s.csv}}
chapters:
  d:
    use: cycles/seizure-duration
    replace:
      normalised: '${subject}.csv'
    set: {test.draws: 39}
",
    );
    let mut stream = Stream::new(1, "test", 0);
    let wave = |time_s: f64| {
        [
            time_s,
            (TAU * time_s / PERIOD_S).cos() + 0.05 * stream.normal(),
            (TAU * time_s / PERIOD_S).sin() + 0.05 * stream.normal(),
        ]
    };
    study.write(
        "A.csv",
        table(
            "time_s,delta,theta",
            (0..1440).map(|epoch| 120.0 * f64::from(epoch)).map(wave),
        ),
    );
    let seizure = |index: i32| {
        let onset = 120.0 * f64::from(60 + 43 * index + stream.below(20) as i32);
        let duration = (3.5 + effect(TAU * onset / PERIOD_S, onset) + 0.02 * stream.normal()).exp();
        [
            onset,
            duration,
            f64::from(index % 2),
            (TAU * onset / PERIOD_S).sin(),
        ]
    };
    study.write(
        "s.csv",
        table("onset,duration,side,Score", (0..30).map(seizure)),
    );
    study
}

#[test]
fn a_planted_cycle_is_found_with_its_phase_and_size() {
    let study = study(|phase, _| 0.5 * phase.cos());
    study.ran(&["d", "d.onsets"]);
    let csv = |name: &str| study.csv(&format!("{TABLES}/{name}.csv"));
    let cycles = csv("figure-3-5.A.cycles")
        .rows_where("rank", "1")
        .rows_where("variable", "delta");
    assert!((cycles.numbers("period_s")[0] / PERIOD_S - 1.0).abs() < 0.05);
    let onsets = csv("onsets.A");
    for (onset, phase) in onsets
        .numbers("onset_s")
        .iter()
        .zip(onsets.numbers(cycles.text("cycle")[0]))
    {
        assert!(
            (0.0..TAU).contains(&phase)
                && ((phase - TAU * onset / PERIOD_S + PI).rem_euclid(TAU) - PI).abs() < 0.3
        );
    }
    let test = csv("mardia-tests").rows_where("cycle", cycles.text("cycle")[0]);
    assert!(test.numbers("d")[0] > 0.8 && test.numbers("q")[0] < 0.05);
    let findings = csv("findings");
    assert!(
        findings.numbers("p_calibrated")[0] <= 0.05 && findings.numbers("nested_r2")[0] > 0.9,
        "{:?}",
        findings.0
    );
    let term = csv("figure-3-9.A.terms")
        .rows_where("model", "delta")
        .rows_where("cycle", cycles.text("cycle")[0]);
    assert!(
        (term.numbers("cos")[0] - 0.5).abs() < 0.1 && term.numbers("sin")[0].abs() < 0.1,
        "{:?}",
        term.0
    );
}

#[test]
fn a_dose_over_time_is_a_covariate_of_every_model() {
    let study = study(|_, onset| if onset < 80_000.0 { 0.0 } else { 0.8 });
    study.write("dose.csv", "time_s,dose\n0,100\n80000,20\n");
    study.edit("seizures: s.csv", "seizures: s.csv, covariates: dose.csv");
    study.ran(&["d.model"]);
    assert!(
        (study
            .csv(&format!("{TABLES}/model.covariates.A.csv"))
            .numbers("coefficient")[0]
            + 0.01)
            .abs()
            < 5e-4
    );
    assert_eq!(
        study
            .csv(&format!("{TABLES}/model.models.A.csv"))
            .text("model")
            .last(),
        Some(&"covariates")
    );

    study.ran(&[
        "d.onsets",
        "--set",
        "d.onsets.response=score",
        "--set",
        "d.onsets.covariates=[side]",
    ]);
    let onsets = study.csv(&format!("{TABLES}/onsets.A.csv"));
    assert_eq!(
        onsets.numbers("response"),
        study.csv("s.csv").numbers("Score")
    );
    assert_eq!(
        onsets.numbers("covariate side"),
        study.csv("s.csv").numbers("side")
    );
}

#[test]
fn a_misspelt_column_band_or_cycle_is_an_error() {
    let study = study(|_, _| 0.0);
    for (stage, setting, meant) in [
        ("d.onsets", "response=sied", "side"),
        ("d.onsets", "covariates=[sied]", "side"),
        ("d.roses", "band=thta", "theta"),
        ("d.figure-3-2a", "cycle=mode 2 thta", "mode 2 theta"),
    ] {
        study
            .run(&[stage, "--set", &format!("{stage}.{setting}")])
            .exits(1)
            .says(&format!("did you mean `{meant}`?"));
    }
}

#[test]
fn too_few_seizures_skip_only_what_needs_them() {
    let study = study(|_, _| 0.0);
    let output = study
        .run(&["--set", "d.seizures.lead_gap=95min"])
        .exits(0)
        .says("of 30 seizures are selected")
        .says("and 15 are needed");
    assert!(
        output.tasks("skipped").contains(&"d.model A".into())
            && output.tasks("ran").contains(&"d.figure-3-5 A".into())
    );
    assert!(
        study
            .text("reports/study/index.html")
            .contains("and 15 are needed")
    );
}

#[test]
fn seizures_are_selected_by_any_column_or_as_the_lead_of_a_cluster() {
    let study = Study::empty();
    study.write(
        "s.csv",
        "onset,offset,Type\n0,10,Focal\n100,110,subclinical\n165,170,focal\n900,910,focal\n",
    );
    for (set, onsets) in [
        (&["only={type: focal}"][..], vec![0.0, 165.0, 900.0]),
        (&["only={type: [Subclinical, tonic]}"], vec![100.0]),
        (&["lead_gap=1min"], vec![0.0, 100.0, 900.0]),
        // The third follows the second too closely, though that is not selected.
        (&["lead_gap=1min", "only={type: focal}"], vec![0.0, 900.0]),
    ] {
        study.ok(&[
            vec!["apply", "seizures", "--in", "file=s.csv", "--out", "."],
            set.iter().flat_map(|set| ["--set", set]).collect(),
        ]
        .concat());
        assert_eq!(study.csv("seizures.csv").numbers("onset_s"), onsets);
    }
    study
        .call(&[
            "apply",
            "seizures",
            "--in",
            "file=s.csv",
            "--out",
            ".",
            "--set",
            "only={kind: focal}",
        ])
        .exits(1)
        .says("no column `kind`");
}

#[test]
fn top_delta_is_the_log_of_the_highest_power_in_any_channel_and_window() {
    let study = Study::empty();
    // A sine of 100 µV, and one of 200 µV for a single second of the first seizure.
    let sine = |counts: fn(usize) -> f64| {
        (0..400 * RATE)
            .map(|i| (counts(i / RATE) * (TAU * 2.5 * i as f64 / RATE as f64).sin()).round() as i16)
            .collect()
    };
    study.write(
        "r.edf",
        edf(
            &[
                sine(|_| 1000.0),
                sine(|second| if second == 15 { 2000.0 } else { 0.0 }),
            ],
            0..400,
        ),
    );
    study.write("s.csv", "onset,duration\n10,10\n100,10\n300,10\n395,10\n");
    study.ok(&[
        "apply",
        "top-delta",
        "--in",
        "recording=r.edf",
        "--in",
        "seizures=s.csv",
        "--set",
        "lead_gap=85s",
        "--out",
        ".",
    ]);
    let found = study.csv("seizures.csv").numbers("top_delta");
    assert!(
        (found[0] - found[2] - 4f64.ln()).abs() < 1e-3 && (found[2] - 5000f64.ln()).abs() < 0.1,
        "{found:?}"
    );
    // One follows too closely, and one outlasts the recording.
    assert!(found[1].is_nan() && found[3].is_nan());
}

#[test]
fn seizures_that_keep_to_one_phase_are_locked_to_that_cycle_and_not_to_the_clock() {
    let study = study(|_, _| 0.0);
    study.write(
        "s.csv",
        table(
            "onset,duration",
            (1..11).map(|turn| [(f64::from(turn) + 0.5) * PERIOD_S, 30.0]),
        ),
    );
    study.ran(&["d.roses", "--set", "d.preference.cluster_gap=1h"]);
    let tests = study.csv(&format!("{TABLES}/roses.A.tests.csv"));
    let (plv, p, periods) = (
        tests.numbers("plv"),
        tests.numbers("p"),
        tests.numbers("period_s"),
    );
    let locked = (0..plv.len())
        .max_by(|&a, &b| plv[a].total_cmp(&plv[b]))
        .unwrap();
    assert!(
        (periods[locked] / PERIOD_S - 1.0).abs() < 0.05 && plv[locked] > 0.95 && p[locked] < 0.01
    );
    assert!((tests.numbers("mean_phase")[locked] - PI).abs() < 0.2);
    assert!(tests.rows_where("variable", "clock").numbers("p")[0] > 0.3);
}

#[test]
fn every_decomposition_can_stand_in_for_memd() {
    for (op, with, aligned) in [
        ("emd", "", false),
        ("eemd", "trials: 10", false),
        ("ceemdan", "trials: 10", false),
        ("na-memd", "", true),
    ] {
        let study = study(|phase, _| 0.5 * phase.cos());
        study.edit(
            "    set:",
            &format!(
                "      modes: {{op: {op}, in: {{series: normalised}}, with: {{{with}}}}}\n    set:"
            ),
        );
        study.write("pipeline.yaml", study.text("pipeline.yaml") + "stages: {noise: {op: noise-overlap, in: {modes: d.modes, decomposition: d.modes.settings, hilbert: d.spectra.settings}, with: {shuffles: 1}}}");
        let output = study.run(&[]).exits(0);
        assert_eq!(
            output.stderr.contains("may mix time scales"),
            !aligned,
            "{op}"
        );
        let best = study.csv(&format!("{TABLES}/figure-3-2a.A.test.csv"));
        assert!(
            (best.numbers("period_s")[0] / PERIOD_S - 1.0).abs() < 0.1
                && best.numbers("d")[0] > 0.8,
            "{op}: {:?}",
            best.0
        );
    }
}

#[test]
fn bridging_takes_out_a_seizures_own_power_and_nothing_else() {
    let study = Study::empty();
    study.write(
        "x.csv",
        table(
            "time_s,x",
            (0..12).map(|epoch| {
                [
                    30.0 * f64::from(epoch),
                    if (4..7).contains(&epoch) {
                        50.0
                    } else if epoch == 11 {
                        3.0
                    } else {
                        1.0
                    },
                ]
            }),
        ),
    );
    study.write("s.csv", "onset,offset\n125,165\n");
    study.ok(&[
        "apply",
        "bridge-seizures",
        "--in",
        "series=x.csv",
        "--in",
        "seizures=s.csv",
        "--set",
        "after=30s",
        "--out",
        ".",
    ]);
    assert_eq!(
        study.csv("series.csv").numbers("value"),
        [vec![1.0; 11], vec![3.0]].concat()
    );
}
