//! Run, change one thing, and see exactly which tasks rerun.

use std::fs::{self, File};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use crate::study::{NOTHING, Study, assert_same_files};
use crate::writers::{edf, mat, noise, series};

pub(crate) const PIPELINE: &str = "
name: study
subjects:
  A: {recording: a.edf}
  B: {recording: b.edf}
stages:
  power:
    op: band-power
    in: {recording: subject.recording}
    with: {epoch: 3s, window: 1s}
  scaled:
    op: normalise
    in: {series: power.power}
  factors:
    op: nmf
    in: {series: scaled.series}
    with: {rank: 2}
  all:
    op: collect
    in: {table: factors.ranks}
";
pub(crate) const REPORT: &str = "reports/study";
pub(crate) const EVERYTHING: [&str; 7] = [
    "power A",
    "power B",
    "scaled A",
    "scaled B",
    "factors A",
    "factors B",
    "all",
];
const FROM_A: [&str; 4] = ["power A", "scaled A", "factors A", "all"];

pub(crate) fn recording(seed: u64) -> Vec<u8> {
    edf(&noise(seed, 3, 60), 0..60)
}

/// A study that has run once.
pub(crate) fn study() -> Study {
    let study = Study::new(PIPELINE);
    study.write("a.edf", recording(1));
    study.write("b.edf", recording(2));
    assert_eq!(study.ran(&[]), EVERYTHING);
    study
}

#[test]
fn a_second_run_recomputes_nothing() {
    assert_eq!(study().run(&[]).exits(0).tasks("cached"), EVERYTHING);
}

#[test]
fn a_changed_parameter_reruns_its_stage_and_what_follows() {
    let study = study();
    assert_eq!(study.ran(&["--set", "factors.rank=3"]), EVERYTHING[4..]);
    assert_eq!(
        study.ran(&[
            "--set",
            "scaled.sigmoid=true",
            "--set",
            "power.taper=hamming"
        ]),
        EVERYTHING
    );
}

#[test]
fn a_stage_that_reruns_to_the_same_bytes_stops_the_rerun() {
    // There are no gaps to impute, so neither the noise nor the seed matters.
    let study = study();
    assert_eq!(
        study.ran(&["--set", "scaled.noise=0.1"]),
        ["scaled A", "scaled B"]
    );
    assert_eq!(study.ran(&["--set", "seed=2"]), ["scaled A", "scaled B"]);
}

#[test]
fn going_back_to_an_earlier_value_is_a_hit_and_restores_its_report() {
    let study = study();
    study.write("reports/study/my notes.txt", "mine");
    let first = study.report(REPORT);
    study.edit(
        "with: {rank: 2}",
        "with: {rank: 3}\n    report: {output: weights}",
    );
    assert_eq!(study.ran(&[]), EVERYTHING[4..]);
    assert!(study.report(REPORT).contains_key("tables/factors.A.csv"));
    study.write("pipeline.yaml", PIPELINE);
    assert_eq!(study.ran(&[]), NOTHING);
    assert_same_files(&study.report(REPORT), &first);
}

#[test]
fn a_late_stage_run_alone_first_updates_its_ancestors() {
    let study = study();
    study.edit("window: 1s", "window: 1.5s");
    assert_eq!(study.ran(&["factors"]), EVERYTHING[..6]);
    assert_eq!(study.ran(&[]), ["all"]);
}

#[test]
fn an_input_edited_during_the_run_stores_nothing() {
    let study =
        Study::new("stages: {modes: {op: memd, in: {series: s.csv}, with: {directions: 256}}}");
    let versions = [series(1, 3000), series(2, 3000)];
    study.write("s.csv", &versions[0]);
    let over = AtomicBool::new(false);
    let output = std::thread::scope(|scope| {
        scope.spawn(|| {
            for version in versions
                .iter()
                .cycle()
                .take_while(|_| !over.load(Ordering::Relaxed))
            {
                study.write("next", version);
                fs::rename(study.path("next"), study.path("s.csv")).unwrap();
                std::thread::sleep(Duration::from_millis(30));
            }
        });
        let output = study.run(&[]);
        over.store(true, Ordering::Relaxed);
        output
    });
    assert_eq!(
        output
            .exits(1)
            .says("s.csv changed during the run")
            .tasks("failed"),
        ["modes"]
    );
    for version in &versions {
        study.write("s.csv", version);
        assert_eq!(study.ran(&[]), ["modes"]);
    }
}

#[test]
#[cfg(unix)]
fn a_replaced_input_is_noticed_though_size_and_time_are_kept() {
    let study = study();
    let modified = fs::metadata(study.path("a.edf"))
        .unwrap()
        .modified()
        .unwrap();
    study.write("a.edf", recording(3));
    File::options()
        .write(true)
        .open(study.path("a.edf"))
        .unwrap()
        .set_modified(modified)
        .unwrap();
    assert_eq!(study.ran(&[]), FROM_A);
}

#[test]
fn a_removed_subject_or_parameter_reruns_the_cohort() {
    let study = study();
    study.edit("  B: {recording: b.edf}\n", "");
    assert_eq!(study.ran(&[]), ["all"]);
    assert_eq!(
        study.csv("reports/study/tables/all.csv").text("subject"),
        ["A"]
    );
    study.edit("with: {rank: 2}", "");
    assert_eq!(study.ran(&[]), ["factors A", "all"]);
}

#[test]
fn the_same_bytes_with_another_shape_rate_or_unit_have_another_key() {
    let study = Study::new(
        "stages: {power: {op: band-power, in: {recording: {path: r.mat, rate: 200, unit: uV}}}}",
    );
    let values = &noise(1, 1, 240)[0];
    study.write("r.mat", mat(2, values));
    let mut results = Vec::new();
    let mut rerun = || {
        assert_eq!(study.ran(&[]), ["power"]);
        let result = study.text("reports/pipeline/tables/power.csv");
        assert!(!results.contains(&result));
        results.push(result);
    };
    rerun();
    study.write("r.mat", mat(4, values));
    rerun();
    study.edit("rate: 200", "rate: 250");
    rerun();
    study.edit("unit: uV", "unit: mV");
    rerun();
}

#[test]
fn spelling_reruns_nothing() {
    let study = study();
    study.write(
        "pipeline.yaml",
        "
# The same study, written by somebody else.
stages:
  everybody: {in: {table: nmf.ranks}, op: collect}
  nmf:
    with: {rank: 2, max_error: 5e-2, refine: false}
    op: nmf
    in: {series: x}
  x: {op: normalise, in: {series: bands.power}}
  bands:
    op: band-power   # Welch
    with: {window: 1000ms, epoch: '${epoch}', overlap: 0}
    in: {recording: subject.eeg}
vars: {epoch: 0.05min}
subjects: {B: {eeg: {path: ./b.edf}}, A: {eeg: 'a*.edf'}}
name: renamed
",
    );
    assert_eq!(study.ran(&[]), NOTHING);
}

#[test]
fn a_copied_study_or_touched_files_rerun_nothing() {
    let study = study();
    File::options()
        .write(true)
        .open(study.path("a.edf"))
        .unwrap()
        .set_modified(SystemTime::UNIX_EPOCH)
        .unwrap();
    assert_eq!(study.ran(&[]), NOTHING);
    let copy = Study::empty();
    study
        .files("")
        .iter()
        .for_each(|(name, bytes)| copy.write(name, bytes));
    assert_eq!(copy.ok(&["plan", "--json"]).tasks("cached"), EVERYTHING);
    File::options()
        .write(true)
        .open(copy.path("b.edf"))
        .unwrap()
        .set_modified(SystemTime::UNIX_EPOCH)
        .unwrap();
    assert_eq!(copy.ran(&[]), NOTHING);
}

#[test]
fn equal_stages_are_one_task() {
    let study = Study::new("stages: {one: &modes {op: memd, in: {series: s.csv}}, two: *modes}");
    study.write("s.csv", series(1, 500));
    let output = study.run(&["-j", "2"]).exits(0);
    assert_eq!(
        [output.tasks("ran"), output.tasks("cached")],
        [["one"], ["two"]]
    );
}

#[test]
fn warnings_are_shown_again_on_a_hit_and_failures_are_not_stored() {
    let study = study();
    let whole = recording(1);
    study.write("a.edf", &whole[..whole.len() - 10]);
    study.write("b.edf", "not a recording");
    for ran in [&FROM_A[..], &[]] {
        let output = study
            .run(&[])
            .exits(1)
            .says("warning: power A: ")
            .says("b.edf");
        assert_eq!(output.tasks("ran"), ran);
        assert_eq!(output.tasks("failed"), ["power B"]);
    }
}

#[test]
fn damaged_objects_and_records_are_recomputed() {
    let study = study();
    let report = study.report(REPORT);
    let damage = |shelf: &str| {
        for (name, mut bytes) in study.files(shelf) {
            *bytes.last_mut().unwrap() ^= 1;
            study.write(&format!("{shelf}/{name}"), bytes);
        }
    };
    for shelf in ["cache/v1/objects", "cache/v1/records"] {
        damage(shelf);
        fs::remove_dir_all(study.path(REPORT)).unwrap();
        assert_eq!(study.ran(&[]), EVERYTHING, "{shelf}");
        assert_same_files(&study.report(REPORT), &report);
    }
    damage("cache/v1/notes");
    study.write("reports/study/tables/all.csv", "edited");
    assert_eq!(study.ran(&[]), NOTHING);
    assert_same_files(&study.report(REPORT), &report);
}

#[test]
fn a_plan_says_what_will_run_and_why() {
    let study = study();
    study.write("a.edf", recording(3));
    let plan = study.ok(&["plan", "--set", "factors.rank=3"]).stdout;
    let lines: Vec<String> = plan
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    let changed = lines[0].strip_prefix("will run power A ").unwrap();
    assert!(
        changed.starts_with("the file a.edf of A changed: "),
        "{changed}"
    );
    let expected = [
        "cached power B".into(),
        format!("may run scaled A if `power` gives a new result ({changed})"),
        "cached scaled B".into(),
        "will run factors B factors.rank: 2 -> 3".into(),
        format!("will run factors A factors.rank: 2 -> 3; {changed}"),
        format!("may run all if `factors` gives a new result (factors.rank: 2 -> 3; {changed})"),
        String::new(),
        "tasks: 3 will run, 2 may run, 2 cached".into(),
    ];
    assert_eq!(lines[1..9], expected);
    assert!(lines[9].starts_with("time: about "), "{plan}");
    assert_eq!(study.ran(&[]), FROM_A);
}

#[test]
fn a_file_that_only_a_cohort_stage_reads_is_not_missed_in_silence() {
    let study = Study::new(
        "name: study\nsubjects: {A: {t: a.csv}, B: {t: b.csv}}\nstages: {all: {op: collect, in: {table: subject.t}}}",
    );
    study.write("a.csv", "x\n1\n");
    for status in ["ran", "cached"] {
        let output = study.run(&[]).exits(1).says("b.csv");
        assert_eq!(output.tasks("failed"), ["all B"]);
        assert_eq!(output.tasks(status), ["all"]);
    }
    study.ok(&["plan"]).prints("1 will fail");
    study.edit("b.csv", "{path: b.csv, optional: true}");
    study.run(&[]).exits(0).says("computed without B (skipped)");
}
