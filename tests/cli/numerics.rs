//! Mistakes of other numerical software that only show from end to end.

use std::f64::consts::TAU;
use std::fmt::Write;

use epicycle_random::Stream;

use crate::study::Study;

/// A table of noise with this header, whose first column counts steps of `step_s`.
fn noise(header: &str, rows: usize, step_s: f64) -> String {
    let mut random = Stream::new(1, "numerics", 0);
    let mut text = format!("{header}\n");
    for row in 0..rows {
        write!(text, "{}", row as f64 * step_s).unwrap();
        for _ in header.matches(',') {
            write!(text, ",{:.4}", random.normal()).unwrap();
        }
        text.push('\n');
    }
    text
}

#[test]
fn the_report_states_welchs_taper_detrending_and_overlap() {
    let study = Study::new(
        "stages: {power: {op: band-power, in: {recording: x.csv}, with: {taper: hamming}}}",
    );
    study.write("x.csv", noise("time_s,A", 30 * 256, 1.0 / 256.0));
    study.ok(&["run", "--out", "out"]);
    let page = study.text("out/index.html");
    for setting in ["<mark>taper: hamming", "detrend: none", "overlap: 0"] {
        assert!(page.contains(setting), "{setting}");
    }
}

#[test]
fn a_solver_that_reaches_its_limit_says_so_in_the_report() {
    let study = Study::new("stages: {modes: {op: memd, in: {series: x.csv}}}");
    study.write("x.csv", noise("time_s,a,b,c", 300, 30.0));
    let warns = |arguments: &[&str]| {
        study.ok(&[&["run", "--out", "out"], arguments].concat());
        study.text("out/index.html").contains("sifting reached")
    };
    assert!(!warns(&[]));
    // The second run is a cache hit.
    assert!(warns(&["--set", "modes.max_sifts=1"]) && warns(&["--set", "modes.max_sifts=1"]));
}

#[test]
fn a_constant_predictor_gets_no_coefficient_and_changes_nothing() {
    let (study, mut random) = (Study::empty(), Stream::new(1, "numerics", 0));
    let mut text = String::from("y,x,constant\n");
    for _ in 0..40 {
        let x = random.normal();
        writeln!(text, "{},{x},0.1", x + 0.3 * random.normal()).unwrap();
    }
    study.write("t.csv", text);
    for (out, exclude) in [("with", "exclude=[]"), ("without", "exclude=[constant]")] {
        let lasso = [
            "apply",
            "lasso",
            "--in",
            "table=t.csv",
            "--set",
            "response=y",
        ];
        study.ok(&[&lasso[..], &["--set", exclude, "--out", out]].concat());
    }
    assert_eq!(study.csv("with/fit.csv").text("selected"), ["x"]);
    assert_eq!(study.text("with/fit.csv"), study.text("without/fit.csv"));
    let path = study
        .csv("with/path.csv")
        .rows_where("predictor", "constant");
    assert!(!path.0.is_empty() && path.numbers("coefficient").iter().all(|&b| b == 0.0));
}

#[test]
fn a_far_stronger_circadian_candidate_is_named_and_can_be_chosen() {
    let study = Study::new(
        "stages:
  peaks: {op: hilbert, in: {modes: modes.csv}, report: {output: peaks}}
  cycles: {op: choose-cycles, in: {modes: modes.csv, hilbert: peaks.settings}}",
    );
    // Whole numbers of cycles in 1000 hours: 22.2 h, 25.6 h, and a flat residue.
    let write = |weak: f64| {
        let mut text = String::from("time_s,mode,variable,value\n");
        for hour in 0..1000 {
            let wave = |cycles: f64| (TAU * cycles * f64::from(hour) / 1000.0).cos();
            for (mode, value) in (1..).zip([wave(45.0), weak * wave(39.0), 0.0]) {
                writeln!(text, "{},{mode},x,{value}", 3600 * hour).unwrap();
            }
        }
        study.write("modes.csv", text);
    };
    let run = |rule: &str, marks: [&str; 3]| {
        let rule = format!("peaks.circadian_rule={rule}");
        study.ok(&["run", "--set", &rule, "--out", "out"]);
        for table in ["peaks", "cycles"] {
            let table = study.csv(&format!("out/tables/{table}.csv"));
            assert_eq!(table.text("circadian"), marks);
        }
        study.text("out/index.html")
    };
    write(0.2);
    let page = run("nearest", ["no", "yes", "no"]);
    assert!(page.contains("has 25.0 times its peak power"));
    assert!(!run("strongest", ["yes", "no", "no"]).contains("times its peak power"));
    write(0.9);
    assert!(!run("nearest", ["no", "yes", "no"]).contains("times its peak power"));
}

#[test]
fn p_values_and_exceptions_are_found_as_people_write_them() {
    let study = Study::empty();
    let fdr = |header: &str, except: &str| {
        study.write("t.csv", format!("{header}\na,0.01\nb,0.04\nC,0.5\n"));
        study.ok(&[
            "apply",
            "fdr",
            "--in",
            "table=t.csv",
            "--set",
            except,
            "--out",
            "out",
        ])
    };
    for header in ["test,p", "Test,P", "TEST,P-value"] {
        fdr(header, "except={test: c}");
        assert_eq!(study.csv("out/table.csv").text("q"), ["0.02", "0.04", ""]);
    }
    fdr("test,p", "except={test: d}").says("no row has `d` in `test`");
}
