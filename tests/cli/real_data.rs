//! The examples, on real recordings and published results. These are not part of
//! the repository: name their folder in `EPICYCLE_DATA`, and pass `--ignored`.

use crate::study::{Output, Study, in_repository};

pub(crate) fn data(name: &str) -> String {
    format!(
        "{}/{name}",
        std::env::var("EPICYCLE_DATA").expect("EPICYCLE_DATA names the folder of real data")
    )
}

/// Runs an example on the real data, with `more` arguments.
pub(crate) fn run_example(name: &str, more: &[&str]) -> (Study, Output) {
    let file = in_repository(&format!("examples/{name}.yaml"));
    let (study, folder) = (Study::empty(), format!("vars.data={}", data("")));
    let arguments = [
        "-f",
        &file,
        "--set",
        &folder,
        "--offline",
        "--cache",
        "cache",
        "--out",
        ".",
    ];
    let output = study.run(&[&arguments[..], more].concat());
    (study, output)
}

/// As [`run_example`], for one that must succeed.
pub(crate) fn example(name: &str, more: &[&str]) -> (Study, Output) {
    let (study, output) = run_example(name, more);
    (study, output.exits(0))
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn the_published_results_are_reproduced() {
    let (study, output) = example("published-results", &[]);
    output.says("45 match, 0 differ, 21 not computed");
    let scores = study.csv("evolution/published.csv");
    for (value, count) in [
        ("Table 2.1, seizures", 18),
        ("Table 2.1, mean duration (min)", 1),
        ("Table 2.2, onset epoch", 8),
        ("Table 2.2, without modes 1–3", 8),
        ("Figure 2.6, selected modes", 1),
        ("Figure 2.5, ρ of mode 6", 1),
        ("Figure 2.10, beats random orders", 8),
    ] {
        assert_eq!(
            scores.rows_where("value", value).text("verdict"),
            vec!["matches"; count],
            "{value}"
        );
    }
    // Apart from the scoring, and from the chapter's own list of values.
    let table = study
        .csv("evolution/tables/table-2-2.csv")
        .rows_where("note", "");
    let row = |column| {
        table
            .numbers(column)
            .iter()
            .map(|value| format!("{value:.4}"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        row("onset_epoch"),
        "0.3343 0.6742 0.6207 0.5927 0.1419 0.7299 0.8243 0.5973"
    );
    assert_eq!(
        row("without_modes_1_to_3"),
        "0.0347 0.6787 0.6201 0.1865 0.0608 0.6529 0.7197 0.5306"
    );
    assert_eq!(
        study
            .csv("evolution/tables/figure-2-10.tests.csv")
            .rows_where("significant", "no")
            .text("subject"),
        ["ID10"]
    );
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn the_mantel_tests_are_the_authors() {
    let (study, _) = example("published-results", &[]);
    let (ours, theirs) = (
        study.csv("evolution/tables/mantel-tests.csv"),
        study.csv(&data("thesis-results/mantel.csv")),
    );
    assert_eq!(ours.text("subject"), theirs.text("subject"));
    assert!(
        ours.numbers("rho")
            .iter()
            .zip(theirs.numbers("spearman"))
            .all(|(a, b)| (a - b).abs() < 1e-9)
    );
    // Both sides drew 10,000 random orders of their own.
    assert!(
        ours.numbers("q")
            .iter()
            .zip(theirs.numbers("q"))
            .all(|(a, b)| (a - b).abs() < 0.03 || (a.is_nan() && b.is_nan()))
    );
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn real_multi_day_series_have_a_circadian_mode() {
    let cycles = example("multiday-cycles", &[])
        .0
        .csv("evolution/tables/cycles.csv");
    for patient in ["2", "13", "16", "18"] {
        let hours = cycles
            .rows_where("subject", patient)
            .numbers("circadian_period_h")[0];
        assert!(
            (hours / 24.0 - 1.0).abs() < 0.1,
            "patient {patient}: {hours} h"
        );
    }
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn eight_real_seizures_get_pathways_and_dissimilarities() {
    let (study, _) = example("seizure-pathways", &[]);
    let matrix = study
        .csv("tables/seizures.patient.dissimilarity.csv")
        .numbers("dissimilarity");
    assert_eq!(matrix.len(), 64);
    // Six bands that each sum to 1 are at most 12 apart.
    assert!((0..64).all(|i| matrix[i] == matrix[i % 8 * 8 + i / 8]
        && (matrix[i] > 0.0) == (i % 9 != 0)
        && matrix[i] < 12.0));
    assert_eq!(
        study
            .csv("tables/seizures.patient.pathways.csv")
            .numbers("x")
            .iter()
            .filter(|x| x.is_finite())
            .count(),
        8 * 9
    );
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn duration_and_pathology_run_on_real_multi_day_series() {
    let (study, output) = example("multiday-seizures", &[]);
    output.says("it has 10 usable seizures, and 15 are needed");
    let tested = study
        .csv("duration/tables/findings.csv")
        .rows_where("note", "");
    assert_eq!(tested.text("subject"), ["2", "15", "16", "18", "22", "37"]);
    assert!(
        ["p_calibrated", "nested_r2"]
            .iter()
            .all(|column| tested.numbers(column).iter().all(|value| value.is_finite()))
    );

    assert!(study.path("duration/figures/roses.18.png").exists());

    // From SciPy and scikit-learn, as the mean of five imputations, with how far one moves them.
    let auc = study.csv("pathology/tables/figure-4-4b.values.csv");
    for (patient, noise, expected) in [
        ("13", 0.05, [0.288, 0.231, 0.523, 0.654, 0.488, 0.423]),
        ("18", 0.03, [0.816, 0.875, 0.875, 0.846, 0.860, 0.824]),
        ("22", 0.03, [0.825, 0.610, 0.602, 0.762, 0.588, 0.525]),
        ("27", 0.03, [0.329, 0.286, 0.343, 0.343, 0.500, 0.429]),
    ] {
        let found = auc.rows_where("subject", patient).numbers("auc");
        println!("patient {patient}: {found:.3?}");
        assert!(
            found.len() == 6
                && found
                    .iter()
                    .zip(expected)
                    .all(|(found, expected)| (found - expected).abs() <= noise)
        );
    }
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn dropping_three_modes_reruns_only_what_follows_the_regression() {
    let (study, _) = example("published-results", &[]);
    let (file, folder) = (
        in_repository("examples/published-results.yaml"),
        format!("vars.data={}", data("")),
    );
    let place = ["-f", &file, "--cache", "cache"];
    let change = [
        "--set",
        &folder,
        "--set",
        "evolution.fit.exclude=[a, b, mode 1, mode 2, mode 3]",
        "--out",
        ".",
    ];
    let mut stages: Vec<String> = study
        .ran(&[&place[..], &change].concat())
        .iter()
        .map(|task| task.split(' ').next().unwrap().into())
        .collect();
    stages.dedup();
    let graph = study.ok(&["graph", "-f", &file, "--set", &folder]).stdout;
    let mut after = vec!["evolution.fit"];
    for line in graph.lines() {
        let reads_one = line
            .split_once(" <- ")
            .is_some_and(|(_, inputs)| inputs.split(", ").any(|input| after.contains(&input)));
        after.extend(line.split(' ').next().filter(|_| reads_one));
    }
    assert!(
        stages.contains(&"evolution.order-test".into())
            && stages.iter().all(|stage| after.contains(&stage.as_str())),
        "{stages:?}"
    );
    study
        .ok(&[&["diff", "--out", "diff"], &place[..]].concat())
        .prints("ID09 adjusted_r2 0.5927 -> 0.1865");
}
