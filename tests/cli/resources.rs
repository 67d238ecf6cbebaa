//! What tasks share: memory, and the reading of a recording.

use crate::caching::recording;
use crate::study::Study;

const PASSES: &str = "
name: study
subjects:
  A: {recording: a.edf}
stages:
  first: {op: band-power, in: {recording: subject.recording}, with: {epoch: 3s, window: 1s}}
  clean: {op: clean, in: {recording: subject.recording}}
  second: {op: band-power, in: {recording: clean.recording}, with: {epoch: 6s, window: 2s}}
";

fn passes() -> Study {
    let study = Study::new(PASSES);
    study.write("a.edf", recording(1));
    study
}

/// Two subjects whose tasks run `script` in the shell, with their name and a common folder.
#[cfg(unix)]
fn pair(script: &str) -> Study {
    let study = Study::empty();
    let pipeline = format!(
        "
name: study
subjects: {{A: {{}}, B: {{}}}}
stages:
  work:
    op: command
    in: {{script: work.sh, table: subject.table}}
    with:
      run: [sh, '{{script}}', '{{subject}}', '{}', '{{result}}']
      outputs: {{result: table}}
      version: []
      timeout: 60s
",
        study.path("").display()
    );
    study.write(
        "pipeline.yaml",
        pipeline.replace(": {}", ": {table: table.csv}"),
    );
    study.write("table.csv", "x\n1\n");
    study.write(
        "work.sh",
        format!("set -e\ncd \"$2\"\n{script}\nprintf 'x\\n1\\n' > \"$3\"\n"),
    );
    study
}

#[test]
#[cfg(unix)]
fn tasks_run_together_only_if_the_memory_allows() {
    let meet = pair("touch $1\nuntil [ -e A ] && [ -e B ]; do sleep 0.02; done");
    assert_eq!(
        meet.ran(&["-j2", "--memory", "100MB"]),
        ["work A", "work B"]
    );
    let avoid = pair("mkdir busy\nsleep 0.3\nrmdir busy");
    assert_eq!(
        avoid.ran(&["-j2", "--memory", "50MB"]),
        ["work A", "work B"]
    );
}

#[test]
fn a_task_that_alone_exceeds_the_memory_runs_with_a_warning() {
    let (roomy, tight) = (passes(), passes());
    assert!(!roomy.run(&[]).exits(0).stderr.contains("runs alone"));
    tight
        .run(&["-j2", "--memory", "1MB"])
        .exits(0)
        .says("more than the limit of 1.0 MB, so it runs alone");
    assert_eq!(tight.hashes("reports/study"), roomy.hashes("reports/study"));
}

#[test]
fn an_op_that_holds_clips_asks_for_memory_by_their_length() {
    let study = Study::new(
        "
name: study
cohort:
  simulated: {model: ictal-rhythm, subjects: 1, duration: 20min, channels: 1, seizures: 1, rate: 1024}
stages:
  course:
    op: width-courses
    in: {recording: subject.recording, seizures: subject.seizures}
    with: {epoch_samples: [1024], rates: [{keep_every: [1]}]}
  effects:
    op: effect-sizes
    in: {recording: subject.recording, seizures: subject.seizures}
    with: {epoch_samples: [1024], rates: [{keep_every: [1]}], interictal: before}
  sweep: {op: sigmoid-sweep, in: {recording: subject.recording}, with: {slopes: [1]}}
",
    );
    let alone = |settings: [&str; 3]| {
        let mut arguments = vec!["-j1", "--memory", "38MB"];
        arguments.extend(settings.into_iter().flat_map(|setting| ["--set", setting]));
        let log = study.run(&arguments).exits(0).stderr;
        ["course", "effects", "sweep"].map(|stage| log.contains(&format!("{stage} S01 needs")))
    };
    let short = [
        "course.around=10s",
        "effects.lead=10s",
        "sweep.max_epochs=20",
    ];
    let long = [
        "course.around=200s",
        "effects.lead=400s",
        "sweep.max_epochs=200",
    ];
    assert_eq!([short, long].map(alone), [[false; 3], [true; 3]]);
}

#[test]
fn passes_over_one_file_run_inside_one_another_and_give_their_own_results() {
    let (together, apart) = (passes(), passes());
    let log = together.run(&["-j1"]).exits(0).stderr;
    let end_of = |stage: &str| log.find(&format!("ran {stage}")).unwrap();
    assert!(end_of("second") < end_of("first"), "{log}");
    apart.run(&["first"]).exits(0);
    assert_eq!(apart.ran(&[]), ["clean A", "second A"]);
    assert_eq!(
        apart.hashes("reports/study"),
        together.hashes("reports/study")
    );
}

#[test]
fn a_pass_that_fails_does_not_stop_the_one_beside_it() {
    for (fails, goes_on) in [("first", "second A"), ("second", "first A")] {
        let band = format!("{fails}.bands=[{{name: fast, hz: [1, 5000]}}]");
        let output = passes().run(&["--set", &band]).exits(1);
        assert_eq!(output.tasks("failed"), [format!("{fails} A")]);
        assert!(output.tasks("ran").contains(&goes_on.into()));
    }
}
