//! `inspect`, `apply`, `ops` and `graph`.

use serde_json::json;

use crate::study::{Study, in_repository};
use crate::writers::{edf, mat, noise, series, table};

#[test]
fn inspect_shows_how_a_file_will_be_read() {
    let study = Study::empty();
    let signals = noise(1, 2, 30);
    study.write("1.edf", edf(&signals, 0..10));
    study.write("2.edf", edf(&signals, 25..30));
    let facts = study.ok(&["inspect", "*.edf", "--json"]).json();
    assert_eq!(
        [&facts["rate"], &facts["channels"], &facts["duration_s"]],
        [&json!(200.0), &json!(["A1", "A2"]), &json!(30.0)]
    );
    assert_eq!(
        facts["segments"],
        json!([{"start_s": 0.0, "end_s": 10.0}, {"start_s": 25.0, "end_s": 30.0}])
    );
    assert_eq!(
        study.ok(&["inspect", "2.edf", "1.edf", "--json"]).json(),
        facts
    );
    assert!(
        study
            .ok(&["inspect", "1.edf"])
            .stdout
            .contains("start     10:00:00")
    );

    study.write("r.mat", mat(2, &signals[0]));
    assert!(study.ok(&["inspect", "r.mat"]).stdout.contains("2 × 3000"));
    assert_eq!(
        study
            .ok(&["inspect", "{path: r.mat, rate: 100}", "--json"])
            .json()["duration_s"],
        30.0
    );
    study
        .call(&["inspect", "gone.edf"])
        .exits(2)
        .says("there is no file gone.edf");
}

#[test]
fn apply_puts_seizures_in_time_order() {
    let study = Study::empty();
    study.write("s.csv", "Start;Duration\r\n600,5;30\r\n20;4,25\r\n");
    study.ok(&["apply", "seizures", "--in", "file=s.csv", "--out", "out"]);
    assert_eq!(
        study.text("out/seizures.csv"),
        "onset_s,offset_s\n20,24.25\n600.5,630.5\n"
    );
}

#[test]
fn apply_gives_modes_that_sum_to_the_series_and_can_be_read_back() {
    let study = Study::empty();
    study.write("s.csv", series(1, 300));
    study.ok(&[
        "apply",
        "memd",
        "--in",
        "series=s.csv",
        "--set",
        "flat=reference",
        "--out",
        ".",
    ]);
    assert!(
        study
            .text("modes.csv")
            .starts_with("time_s,mode,variable,value\n0,1,x,")
    );
    let values = study
        .csv("modes.csv")
        .rows_where("variable", "z")
        .numbers("value");
    let sums = values
        .chunks(values.len() / 300)
        .map(|modes| modes.iter().sum::<f64>());
    assert!(
        values.len() > 4 * 300
            && sums
                .zip(study.csv("s.csv").numbers("z"))
                .all(|(sum, value)| (sum - value).abs() < 1e-12)
    );
    study.ok(&["apply", "hilbert", "--in", "modes=modes.csv", "--out", "."]);
    assert_eq!(study.csv("peaks.csv").0.len(), values.len() / 300);
}

#[test]
fn apply_fits_a_lasso_with_or_without_the_sign_constraint() {
    let study = Study::empty();
    let mut stream = epicycle_random::Stream::new(1, "test", 0);
    let rows = (0..200).map(|id| {
        let [up, down] = [stream.normal(), stream.normal()];
        [
            f64::from(id),
            up - down + 0.01 * stream.normal(),
            up,
            down,
            1.0,
        ]
    });
    study.write("t.csv", table("id,y,up,down,constant", rows));
    for (positive, selected, least, most) in [
        ("true", "up", 0.35, 0.65),
        ("false", "up, down", 0.999, 1.0),
    ] {
        let positive = format!("positive={positive}");
        study.ok(&[
            "apply",
            "lasso",
            "--in",
            "table=t.csv",
            "--set",
            "response=y",
            "--set",
            "exclude=[id]",
            "--set",
            &positive,
            "--out",
            ".",
        ]);
        let fit = study.csv("fit.csv");
        assert_eq!(fit.text("selected"), [selected]);
        assert!(
            (least..most).contains(&fit.numbers("adjusted_r2")[0])
                && fit.numbers("lambda")[0] >= 1e-3
        );
    }
}

#[test]
fn the_op_reference_is_up_to_date() {
    let study = Study::empty();
    let written = std::fs::read_to_string(in_repository("docs/ops.md"))
        .unwrap()
        .replace("\r\n", "\n");
    assert!(
        study.ok(&["ops", "--markdown"]).stdout == written,
        "run `epicycle ops --markdown > docs/ops.md`"
    );
    assert!(study.ok(&["ops", "memd"]).stdout.contains("directions: 64"));
    study
        .call(&["ops", "mend"])
        .exits(2)
        .says("did you mean `memd`");
}

#[test]
fn graph_shows_what_each_stage_reads() {
    let study = Study::new(
        "stages: {peaks: {op: hilbert, in: {modes: modes}}, modes: {op: memd, in: {series: s.csv}}}",
    );
    study.write("s.csv", "");
    assert_eq!(
        study.ok(&["graph"]).stdout,
        "modes (memd)\npeaks (hilbert) <- modes\n"
    );
    assert!(
        study
            .ok(&["graph", "--format", "dot"])
            .stdout
            .contains("\"modes\" -> \"peaks\";")
    );
}

#[test]
fn the_version_names_the_build() {
    let version = Study::empty().ok(&["--version"]).stdout;
    let (number, hash) = version.trim().split_once('+').unwrap();
    assert!(number.ends_with(env!("CARGO_PKG_VERSION")));
    assert!(hash.len() >= 8 && hash.chars().all(|c| c.is_ascii_hexdigit()));
}
