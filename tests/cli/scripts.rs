//! The op `command`, with shell scripts in the place of Python or R.

use crate::study::{NOTHING, Output, Study, in_repository, until};
use crate::writers::series;

const PIPELINE: &str = r#"
name: study
subjects: {A: {series: a.csv}, B: {series: b.csv}}
stages:
  scaled: {op: normalise, in: {series: subject.series}, with: {log: false}}
  own:
    op: command
    in: {script: [lab/main.sh, lab/helper.sh], series: scaled}
    with:
      run: [sh, "{script}", "{series}", "{counts}", "{subject}", 2.5]
      outputs: {counts: table}
      env: {GREETING: hello}
      pass_env: [LAB_MODE]
      version: [sh, -c, 'cat "$HOME/version"']
  all: {op: collect, in: {table: own.counts}}
"#;
const MAIN: &str = r#"
. "$(dirname "$0")/helper.sh"
echo "$GREETING, $3"
printf 'rows,scale,mode,secret\n%s,%s,%s,%s\n' "$(rows "$1")" "$4" "$LAB_MODE" "$SECRET" > "$2"
"#;
const EVERY_OWN: [&str; 2] = ["own A", "own B"];

fn study() -> Study {
    let study = Study::new(PIPELINE);
    study.write("a.csv", series(1, 10));
    study.write("b.csv", series(2, 20));
    study.write("lab/main.sh", MAIN);
    study.write("lab/helper.sh", "rows() { tail -n +2 \"$1\" | wc -l; }");
    study.write("version", "1.0");
    study
}

fn run(study: &Study, mode: &str) -> Output {
    let variables = [
        ("HOME", study.path("")),
        ("LAB_MODE", mode.into()),
        ("SECRET", "undeclared".into()),
    ];
    Output::of(study.command(&["run", "--json"]).envs(variables))
}

/// A stage `gate` for each subject, which notes its start in the file `starts`
/// of `signals`, and ends once that folder has a file `open`.
pub(crate) fn gate(signals: &Study, input: &str) -> String {
    let script = r#"echo "$1" >> "$AT/starts"; until [ -e "$AT/open" ] || [ ! -d "$AT" ]; do sleep 0.05; done; printf "x\n1\n" > "$2""#;
    let folder = signals.path("").display().to_string();
    format!(
        "  gate:\n    op: command\n    in: {{any: {input}}}\n    with: {{run: [sh, -c, '{script}', sh, '{{subject}}', '{{out}}'], outputs: {{out: table}}, env: {{AT: {folder:?}}}, version: []}}\n"
    )
}

pub(crate) fn starts(signals: &Study) -> usize {
    std::fs::read_to_string(signals.path("starts")).map_or(0, |text| text.lines().count())
}

#[test]
fn a_script_gets_what_is_declared_and_its_log_is_kept() {
    let study = study();
    run(&study, "quick").exits(0);
    assert_eq!(
        study.text("reports/study/tables/all.csv"),
        "subject,rows,scale,mode,secret\nA,30,2.5,quick,\nB,60,2.5,quick,\n"
    );
    std::fs::remove_dir_all(study.path("reports")).unwrap();
    assert_eq!(run(&study, "quick").exits(0).tasks("ran"), NOTHING);
    assert_eq!(study.text("reports/study/logs/own.B.log"), "hello, B\n");
}

#[test]
fn all_that_is_declared_is_in_its_key() {
    let study = study();
    run(&study, "quick").exits(0);
    let reruns = |mode: &str, cause: &str| {
        let output = run(&study, mode).exits(0);
        assert_eq!(output.tasks("ran")[..2], EVERY_OWN);
        assert!(
            output.reason("own A").contains(cause),
            "{}",
            output.reason("own A")
        );
    };
    study.write("lab/helper.sh", "rows() { wc -l < \"$1\"; }");
    reruns("quick", "the file helper.sh");
    study.write("version", "1.1");
    reruns("quick", "the program of `own` changed: 1.0 -> 1.1");
    study.edit("hello", "goodbye");
    reruns("quick", "own.env.GREETING: hello -> goodbye");
    reruns("thorough", "LAB_MODE");
}

#[test]
fn a_file_that_is_not_declared_cannot_be_read_unnoticed() {
    let study = study();
    study.edit("[lab/main.sh, lab/helper.sh]", "lab/main.sh");
    run(&study, "")
        .exits(1)
        .says("helper.sh")
        .says("must be listed under `in`");
}

#[test]
fn a_failure_stores_nothing_and_shows_its_log() {
    let study = study();
    study.write(
        "lab/main.sh",
        format!("{MAIN}[ \"$3\" = B ] || {{ echo 'no convergence' >&2; exit 3; }}"),
    );
    for _ in 0..2 {
        let output = run(&study, "")
            .exits(1)
            .says("`sh` ended with exit status: 3\n  hello, A\n  no convergence");
        assert_eq!(output.tasks("failed"), ["own A"]);
        assert_eq!(
            study.text("reports/study/logs/own.A.log"),
            "hello, A\nno convergence\n"
        );
    }
    study.write("lab/main.sh", "true");
    run(&study, "")
        .exits(1)
        .says("did not write its output `counts`");
    study.edit("run: [sh,", "run: [no-such-program,");
    run(&study, "")
        .exits(1)
        .says("cannot run `no-such-program`");
    std::fs::remove_file(study.path("version")).unwrap();
    run(&study, "").exits(1).says("set `version` to a command");
}

#[test]
fn a_time_out_ends_the_script_and_its_children() {
    let study = study();
    study.edit("      outputs:", "      timeout: 1s\n      outputs:");
    study.write(
        "lab/main.sh",
        format!("{MAIN}sleep 600 & echo $! > \"$HOME/child\"; wait"),
    );
    assert_eq!(
        run(&study, "")
            .exits(1)
            .says("stopped after its `timeout` of 1s")
            .tasks("failed"),
        EVERY_OWN
    );
    let child = study.text("child");
    let state = || {
        Output::of(std::process::Command::new("ps").args(["-o", "stat=", "-p", child.trim()]))
            .stdout
    };
    until("the script's child has ended", || {
        matches!(state().chars().next(), None | Some('Z'))
    });
}

#[test]
fn outputs_have_kinds_and_inputs_can_be_gathered() {
    let study = Study::new(
        r#"
subjects: {A: {series: a.csv}, '-B': {series: a.csv}}
stages:
  copy: {op: command, in: {raw: subject.series}, with: {run: [cp, "{raw}", "{series}"], outputs: {series: series}, version: []}}
  modes: {op: memd, in: {series: copy}, with: {directions: 8}}
  peaks: {op: hilbert, in: {modes: modes}}
  names:
    op: command
    in: {all: peaks.summary}
    with: {run: [sh, -c, 'cut -d, -f1 "$0" | tr - m > "$1"', "{all}", "{names}"], gather: [all], outputs: {names: table}, version: []}
"#,
    );
    study.write("a.csv", series(1, 200));
    study.ran(&[]);
    let mut names = study
        .csv("reports/pipeline/tables/names.csv")
        .text("subject")
        .join(" ");
    names.retain(|c| c != ' ');
    assert!(["AmB", "mBA"].contains(&names.as_str()), "{names}");
    study.edit("{series: series}", "{series: table}");
    study
        .run(&[])
        .exits(2)
        .says("`copy` is of kind table, but this input takes series");
}

#[test]
#[ignore = "needs python3"]
fn the_python_example_runs() {
    let study = Study::empty();
    study.ran(&[
        "-f",
        &in_repository("examples/python-script.yaml"),
        "--cache",
        "cache",
        "--out",
        ".",
    ]);
    let found = study.csv("tables/cosinor.csv");
    assert_eq!(found.0.len(), 2 * 5);
    assert!(
        found
            .numbers("r2")
            .iter()
            .all(|r2| (0.0..=1.0).contains(r2))
            && found.numbers("r2").iter().any(|r2| *r2 > 0.2)
    );
}

#[test]
fn a_script_cannot_harm_its_inputs_and_sees_their_names() {
    let study = Study::new(
        r#"stages:
  own:
    op: command
    in: {data: "data_*.txt"}
    with: {run: [sh, -c, 'echo harm > "$0"; printf "name,mode\n%s,%.10s\n" "$(basename "$0")" "$(ls -ld .)" > "$1"', "{data}", "{out}"], outputs: {out: table}, version: []}
"#,
    );
    study.write("data_left.txt", "original");
    study.ran(&[]);
    study.ok(&["lock"]);
    assert_eq!(
        study.text("reports/pipeline/tables/own.csv"),
        "name,mode\ndata_left.txt,drwx------\n"
    );
    assert_eq!(study.text("data_left.txt"), "original");
    std::fs::rename(study.path("data_left.txt"), study.path("data_right.txt")).unwrap();
    study
        .run(&["--locked"])
        .exits(2)
        .says("data_left.txt -> data_right.txt");
}

#[test]
fn a_file_that_appears_during_a_run_is_left_to_the_next() {
    let study = Study::new(
        r#"
name: study
subjects: {A: {notes: "data/*.txt"}}
stages:
  adds:
    op: command
    in: {notes: subject.notes}
    with: {run: [sh, -c, '[ -e "$HOME/data/b.txt" ] || touch "$HOME/data/b.txt"; printf "x\n1\n" > "$0"', "{out}"], outputs: {out: table}, version: []}
  counts:
    op: command
    in: {notes: subject.notes, after: adds.out}
    with: {run: [sh, -c, 'printf "files\n$#\n" > "$0"', "{out}", "{notes...}"], outputs: {out: table}, version: []}
  all: {op: collect, in: {table: counts.out}}
"#,
    );
    study.write("data/a.txt", "a");
    let counted = || {
        run(&study, "").exits(0);
        study.text("reports/study/tables/all.csv")
    };
    assert_eq!(counted(), "subject,files\nA,1\n");
    assert_eq!(counted(), "subject,files\nA,2\n");
}

#[test]
fn an_optional_file_that_appears_during_a_run_is_left_to_the_next() {
    let study = Study::new(
        r#"
name: study
subjects: {A: {seed: seed.txt, notes: {path: "*.notes", optional: true}}}
stages:
  early:
    op: command
    in: {notes: subject.notes}
    with: {run: [cp, "{notes}", "{out}"], outputs: {out: table}, version: []}
  adds:
    op: command
    in: {seed: subject.seed}
    with: {run: [sh, -c, 'printf "x\n1\n" | tee "$HOME/a.notes" > "$0"', "{out}"], outputs: {out: table}, version: []}
  late:
    op: command
    in: {notes: subject.notes, after: adds.out}
    with: {run: [cp, "{notes}", "{out}"], outputs: {out: table}, version: []}
"#,
    );
    study.write("seed.txt", "a");
    run(&study, "").exits(0).says("1 ran, 0 cached, 2 skipped");
    run(&study, "").exits(0).says("2 ran, 1 cached, 0 skipped");
}

#[cfg(unix)]
#[test]
fn a_program_is_found_on_the_stages_own_path_as_a_shell_would_find_it() {
    use std::os::unix::fs::PermissionsExt;

    let study = Study::empty();
    for (folder, start, mode) in [
        ("closed", "#!/bin/sh", 0o644),
        ("usual", "#!/bin/sh", 0o755),
        ("plain", "", 0o755),
    ] {
        let name = format!("{folder}/own");
        study.write(
            &name,
            format!("{start}\nprintf 'found\\n{folder}\\n' > \"$1\""),
        );
        std::fs::set_permissions(study.path(&name), PermissionsExt::from_mode(mode)).unwrap();
    }
    for (folders, found) in [
        (["absent", "usual"], "usual"),
        (["closed", "usual"], "usual"),
        (["plain", "usual"], "plain"),
    ] {
        let path = std::env::join_paths(folders.map(|folder| study.path(folder))).unwrap();
        let stage = format!(
            "{{op: command, with: {{run: [own, '{{out}}'], outputs: {{out: table}}, version: [], env: {{PATH: {path:?}}}}}}}"
        );
        study.write(
            "pipeline.yaml",
            format!("name: study\nstages:\n  own: {stage}"),
        );
        study.run(&[]).exits(0);
        assert_eq!(
            study.text("reports/study/tables/own.csv"),
            format!("found\n{found}\n")
        );
    }
}
