//! The examples, on the files of França et al. and the Bonn segments. These need `EPICYCLE_DATA`.

use super::assert_near;
use crate::real_data::{data, example};
use crate::study::Study;

/// Requires so many published values to match, and none to differ.
fn assert_matches(study: &Study, chapter: &str, count: usize) {
    let scores = study.csv(&format!("{chapter}/published.csv"));
    assert_eq!(scores.rows_where("verdict", "differs").0, []);
    assert_eq!(scores.rows_where("verdict", "matches").0.len(), count);
}

fn assert_drawn(study: &Study, chapter: &str, figure: &str) {
    let files = study.files(&format!("{chapter}/figures"));
    let drawn = files
        .keys()
        .any(|name| name.contains(figure) && name.ends_with(".png"));
    assert!(drawn, "no {figure} among {:?}", files.keys());
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn chapter_3_comes_out_of_the_stored_results_and_the_reference_epoch() {
    let (study, _) = example("multifractal-estimators", &[]);
    assert_matches(&study, "estimators", 12);
    let stored = std::fs::read_to_string(data("multifractal/out.txt")).unwrap();
    study.write("out.csv", format!("alpha,f\n{stored}"));
    for column in ["alpha", "f"] {
        let found = study
            .csv("tables/untransformed.spectrum.NHNN1.csv")
            .numbers(column);
        assert_near(&found, &study.csv("out.csv").numbers(column), 5e-5);
    }
    let features = study.csv("tables/reference-epoch.features.NHNN1.csv");
    let found = [
        "width",
        "height",
        "raw_higuchi",
        "higuchi",
        "raw_dfa",
        "dfa",
    ]
    .map(|name| features.numbers(name)[0]);
    assert_near(
        &found,
        &[
            0.253_975, 0.458_515, 1.687_207, 1.684_492, 1.472_036, 1.488_529,
        ],
        1e-6,
    );
    let spectra = study.csv("estimators/tables/figure-3-16.NHNN1.spectra.csv");
    for (factor, width, f) in [
        ("0.5", 0.5650, 0.9144),
        ("1", 0.2726, 0.9542),
        ("1.5", 0.1927, 0.9726),
    ] {
        let own = spectra.rows_where("sd_factor", factor);
        let mut alpha = own.numbers("alpha");
        alpha.sort_by(f64::total_cmp);
        let found = [
            alpha[30] - alpha[0],
            own.rows_where("q", "2").numbers("f")[0],
        ];
        assert_near(&found, &[width, f], 5e-5);
    }
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn chapter_4_comes_out_of_the_stored_epochs() {
    let (study, _) = example("multifractal-sleep", &["--set", "sleep.map.max_points=500"]);
    assert_matches(&study, "sleep", 6);
    assert_drawn(&study, "sleep", "figure-4-1");
    assert_drawn(&study, "sleep", "figure-4-2");
    let epochs = study.csv("sleep/tables/medians-cohort.csv").numbers("rows");
    assert_eq!(epochs.iter().sum::<f64>(), 15_936.0);
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn chapter_5_comes_out_of_the_seizure_and_the_stored_effects() {
    let (study, _) = example("multifractal-timescale", &[]);
    assert_matches(&study, "timescale", 5);
    assert_drawn(&study, "timescale", "figure-5-1a");
    assert_drawn(&study, "timescale", "figure-5-1b");
    let effects = study.csv("tables/measured.P005.csv");
    for (rate, samples, d) in [("5000", "4096", 1.892), ("500", "1024", 0.635)] {
        let row = effects
            .rows_where("rate_hz", rate)
            .rows_where("epoch_samples", samples);
        assert_near(&row.numbers("d"), &[d], 5e-4);
    }
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn the_estimators_run_on_the_bonn_segments() {
    let targets = ["quality", "amplitude-cohort", "figure-3-6", "figure-3-10"]
        .map(|stage| format!("estimators.{stage}"));
    let (study, _) = example("multifractal-bonn", &targets.each_ref().map(String::as_str));
    let quality = study.csv("estimators/tables/quality.csv");
    assert_eq!(quality.numbers("complete"), [400.0; 2]);
    let pairs = study.csv("estimators/tables/amplitude-cohort.csv");
    let [global, own] = ["global_width", "width"].map(|y| pairs.rows_where("y", y).numbers("r"));
    assert!(
        global.iter().zip(&own).all(|(global, own)| global > own),
        "{global:?} {own:?}"
    );
}
