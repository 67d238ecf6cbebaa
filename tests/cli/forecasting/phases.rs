//! The phases of cycles as features for alarms.

use super::{lines, table, words};
use crate::study::{Study, in_repository};

#[test]
fn the_future_cannot_change_the_phases_that_join_the_features() {
    let study = Study::new(
        "version: 1\nname: small\nstages:
  phases: {op: causal-phases, in: {series: power.csv}}
  joined: {op: join-series, in: {series: features.csv, other: phases}}\n",
    );
    study.write(
        "features.csv",
        lines(
            "time_s,x",
            (0..720).map(|window| format!("{},1", 600 * window)),
        ),
    );
    // Power comes by the hour, and peaks at midnight. Hour 100 ends with window 605.
    let [calm, changed] = [1.0, 50.0].map(|factor| {
        let power = |hour: i32| {
            (std::f64::consts::TAU * f64::from(hour) / 24.0).cos().exp()
                * if hour >= 100 { factor } else { 1.0 }
        };
        study.write(
            "power.csv",
            lines(
                "time_s,a",
                (0..120).map(|hour| format!("{},{}", 3600 * hour, power(hour))),
            ),
        );
        study.ran(&[]);
        table(&study, ".", "joined").rows_where("variable", "all circadian_cos")
    });
    assert_eq!(calm.text("value")[..605], changed.text("value")[..605]);
    assert_ne!(calm.text("value")[605], changed.text("value")[605]);
    let cosines = calm.numbers("value");
    assert!(cosines[200].is_nan() && cosines[6 * 85] < -0.95 && cosines[6 * 97] > 0.95);
}

#[test]
fn the_phase_of_a_cycle_improves_the_alarms_of_seizures_that_follow_it() {
    let (study, file) = (
        Study::empty(),
        in_repository("examples/forecast-with-cycles.yaml"),
    );
    study.ran(
        &[
            &["-f", &file][..],
            &words("plain.table-4-3 with-cycles.table-4-3 --subject S01 --cache cache --out ."),
        ]
        .concat(),
    );
    let [plain, with] = ["plain", "with-cycles"].map(|chapter| {
        study
            .csv(&format!("{chapter}/tables/table-4-3.csv"))
            .numbers("window_roc_auc")[0]
    });
    assert!(with > 0.9 && with > plain + 0.1, "{plain} {with}");
}
