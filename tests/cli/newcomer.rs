//! The first mistakes that anyone makes, and the whole of what is said about each.
//!
//! `newcomer.txt` is the snapshot. `EPICYCLE_UPDATE=1` writes it anew.

use crate::study::{Study, in_repository};
use crate::writers::{edf, mat, noise};

const PIPELINE: &str = "\
subjects:
  P01:
    recording: data/P01/*.edf
    seizures: data/P01/seizures.csv
stages:
  power:
    op: band-power
    in: {recording: subject.recording}
    with: {epoch: 30s}
  times:
    op: seizures
    in: {file: subject.seizures}
";

/// What is wrong, and the edit of the pipeline that makes it so.
const IN_THE_FILE: &[(&str, &str, &str)] = &[
    ("A typo in a key", "subjects:", "subjcts:"),
    ("A typo in a parameter", "epoch:", "epoc:"),
    ("A typo in an op", "band-power", "bandpower"),
    ("A tab", "    op: seizures", "\top: seizures"),
    ("A missing colon", "op: seizures", "op seizures"),
    ("A missing unit", "30s", "30"),
    ("An unknown unit", "30s", "30 samples"),
    ("A wrong path", "data/P01/*.edf", "data/P1/*.edf"),
    ("A folder for its files", "data/P01/*.edf", "data/P01"),
    (
        "A band above the Nyquist frequency",
        "epoch: 30s",
        "bands: [{name: ripple, hz: [80, 250]}]",
    ),
    ("A matrix with no rate", "P01/*.edf", "P01/matrix.mat"),
    (
        "A channel that is not there",
        "data/P01/*.edf",
        "{path: data/P01/*.edf, channels: [A1, A22]}",
    ),
    ("Swapped times", "seizures.csv", "swapped.csv"),
    ("Milliseconds for seconds", "seizures.csv", "ms.csv"),
];

/// What is wrong, and the arguments.
const IN_THE_COMMAND: &[(&str, &str)] = &[
    ("The wrong folder", "run -f data/pipeline.yaml"),
    ("A parameter without its stage", "run --set epoch=1min"),
    ("A subject's name in another form", "run --subject P1"),
    ("Half of a chapter's name", "init new --chapter sleep"),
    ("A file for a folder", "init new --data data/P01/1.edf"),
    ("A second start", "init"),
    (
        "One recording, where a chapter needs two",
        "init new --data data --chapter multifractal/epileptogenesis",
    ),
];

fn study() -> Study {
    let (study, signals) = (Study::new(PIPELINE), noise(1, 2, 60));
    study.write("data/P01/1.edf", edf(&signals, 0..60));
    study.write("data/P01/matrix.mat", mat(2, &signals[0]));
    study.write("data/P01/seizures.csv", "onset,offset\n10,20\n");
    study.write("data/P01/swapped.csv", "onset,offset\n20,10\n");
    study.write("data/P01/ms.csv", "onset,offset\n10000,20000\n");
    study
}

/// The exit code and the messages from the first error on, without the line that holds times.
fn transcript(what: &str, study: &Study, command: &str) -> String {
    let output = study.call(&command.split(' ').collect::<Vec<_>>());
    let lines: Vec<&str> = output
        .stderr
        .lines()
        .skip_while(|line| !line.starts_with("error: "))
        .filter(|line| !line.starts_with("run 1: "))
        .collect();
    let said = lines.join("\n");
    let count = |start: &str| lines.iter().filter(|line| line.starts_with(start)).count();
    assert!(
        output.code != 0 && count("error: ") > 0 && count("hint: ") >= count("error: "),
        "{what}: an error has no remedy:\n{}",
        output.stderr
    );
    format!(
        "# {what}\n$ epicycle {command}\n{said}\n[exit {}]\n\n",
        output.code
    )
}

#[test]
fn each_mistake_is_told_how_to_fix_it() {
    study().ok(&["run"]);
    let mut all = String::new();
    for (what, old, new) in IN_THE_FILE {
        let study = study();
        study.edit(old, new);
        all += &transcript(what, &study, "run");
    }
    for (what, command) in IN_THE_COMMAND {
        all += &transcript(what, &study(), command);
    }
    let snapshot = in_repository("tests/cli/newcomer.txt");
    if std::env::var_os("EPICYCLE_UPDATE").is_some() {
        std::fs::write(&snapshot, &all).unwrap();
    }
    let expected = std::fs::read_to_string(snapshot).unwrap();
    for (said, expected) in all.split("\n# ").zip(expected.split("\n# ")) {
        assert!(said == expected, "it says\n{said}\nand not\n{expected}");
    }
    assert_eq!(all.len(), expected.len());
}
