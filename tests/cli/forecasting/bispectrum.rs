//! The ops of `forecasting/bispectrum` that pair periods and compare classes.

use epicycle_random::Stream;

use super::{lines, seizures, table, words};
use crate::study::Study;

const PAIRS: &str = "version: 1\nname: small\nstages:
  split: {op: split-seizures, in: {seizures: seizures.csv}, with: {shares: [0.4, 0.4, 0.2], own_interictal: false}}
  pairs: {op: pair-periods, in: {periods: split.periods, split: split.settings}}\n";

#[test]
fn classes_are_compared_as_by_hand() {
    let study = Study::empty();
    // In each of 3 seizures, channel A rises from 1..=4 to 11..=14, and B stays at 1..=4.
    let row = |i: i32| {
        format!(
            "{},{},{},{}",
            1 + i / 8,
            i / 4 % 2,
            1 + i % 4 + 10 * (i / 4 % 2),
            1 + i % 4
        )
    };
    study.write(
        "windows.csv",
        lines("Seizure,Positive,A x,B x", (0..24).map(row)),
    );
    study.ok(&words(
        "apply class-anova --in windows=windows.csv --set channel_means=true --out .",
    ));
    let tests = study.csv("tests.csv");
    let got = ["positive_mean", "negative_mean", "df", "p_seizures"]
        .map(|column| tests.numbers(column)[0]);
    assert_eq!(got, [7.5, 2.5, 22.0, 0.25]);
    assert!((tests.numbers("f")[0] - 150.0 / (30.0 / 22.0)).abs() < 1e-9);
    study.ok(&words(
        "apply class-rank-sum --in windows=windows.csv --out .",
    ));
    assert_eq!(
        study.csv("significant.csv").numbers("percent"),
        [100.0, 0.0]
    );
    assert_eq!(study.csv("tests.csv").numbers("u")[..2], [16.0, 8.0]);
}

#[test]
fn a_trend_is_no_signature_and_hides_none() {
    let study = Study::new(&format!(
        "{PAIRS}  windows: {{op: label-windows, in: {{features: x.csv, periods: pairs.periods}}, with: {{include_test: true}}}}
  anova: {{op: class-anova, in: {{windows: windows}}}}\n"
    ));
    study.write(
        "seizures.csv",
        seizures((1..=12).map(|n| 144_000.0 * f64::from(n))),
    );
    let mut random = Stream::new(1, "features", 0);
    let row = |window: i32| {
        let (trend, preictal) = (f64::from(window) / 500.0, f64::from(window % 480 >= 467));
        let x = trend + 0.2 * random.normal();
        let step = 9.0 * f64::from(window > 2900) + 0.02 * random.normal();
        format!("{},{x},{step},{}", 300 * window, 0.5 * preictal - x)
    };
    study.write(
        "x.csv",
        lines("time_s,A trend,A step,A signature", (0..5800).map(row)),
    );
    study.ran(&[]);
    let p = table(&study, ".", "anova").numbers("p_seizures");
    assert!(p[0] > 0.05 && p[1] > 0.05 && p[2] < 0.001, "{p:?}");
}

#[test]
fn an_interictal_hour_is_borrowed_only_at_need_and_with_a_warning() {
    let study = Study::new(PAIRS);
    // The test set begins at 150.3 h. Seizure 7 has free time only after it, and then none.
    for (last, borrowed) in [(190.0, false), (162.0, true)] {
        let hours = [30.0, 60.0, 90.0, 120.0, 126.0, 150.0, 156.0, last];
        study.write("seizures.csv", seizures(hours.map(|hour| 3600.0 * hour)));
        let output = study.run(&[]).exits(0);
        let start_h = |name: &str| {
            let rows = table(&study, ".", name).rows_where("class", "interictal");
            rows.rows_where("seizure", "7").numbers("start_s")[0] / 3600.0
        };
        assert_eq!(start_h("pairs.periods") < 150.0, borrowed);
        assert!(start_h("pairs.earlier") < 150.0);
        output.says(if borrowed {
            "can pass for a difference of class: seizure 7, 8"
        } else {
            "for the Mann-Whitney test only"
        });
    }
}
