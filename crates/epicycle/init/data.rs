//! Writes a pipeline, with comments, for the recordings in a folder.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf, absolute};

use epicycle_op::Fault;
use epicycle_ops::{Discovery, FoundBids, FoundField, FoundSubject};
use serde_json::Value;

use super::chapters;
use super::phases::{self, PHASES};
use super::yaml::{comment, quoted, within_data};
use crate::control::Control;

/// The fields of a subject whose files are searched for in the data's folder.
const SOUGHT: [&str; 5] = ["recording", "seizures", "channels", "hypnogram", "metadata"];

/// The comment to write for a subject that lacks a field that a chapter reads.
const LACKING: [(&str, &str); 3] = [
    (
        "seizures",
        "Add a table of onsets and offsets, in seconds or clock times, or the recording itself if its annotations mark them",
    ),
    (
        "channels",
        "Add a table of name and status, and for the chapter on pathology region, soz and resected",
    ),
    (
        "hypnogram",
        "Add a table of onsets and sleep stages, or a file of annotations",
    ),
];

const POOLED: &str = "all recordings in the folder are joined as one subject's, since their names do not say whose they are; if they are several subjects', move each one's files to a folder of its own, or name them like P01_night2.edf, and run `init` again";

/// The text of a pipeline file that will lie in the folder `home`.
pub(super) fn study_of(
    data: &Path,
    home: &Path,
    chapters: &[&str],
    control: &Control<'_>,
) -> Result<String, Fault> {
    if !data.is_dir() {
        return Err(Fault::new(
            format!("there is no folder {}", data.display()),
            "--data takes the folder that holds the recordings, or a folder for each subject",
        ));
    }
    let read = chapters::fields_read(chapters);
    let mut discovery = epicycle_ops::discover(data)?;
    if PHASES.iter().all(|phase| read.contains(phase)) {
        split_into_phases(&mut discovery, data)?;
    }
    let mut mains_hz = Vec::new();
    let subjects = match discovery {
        Discovery::Swec => "# If these are the SWEC-ETHZ recordings themselves, this line scores the results\n\
                            # against the published ones:\n# dataset: swec-ethz\n\ncohort:\n  swec: ${data}\n"
            .into(),
        Discovery::Bids(found) => {
            mains_hz.clone_from(&found.mains_hz);
            bids(&found, read.contains("seizures"), control)
        }
        Discovery::Table(table) => format!(
            "# A row for each subject, with the paths of its files.\ncohort:\n  table: {}\n",
            within_data(&[table])
        ),
        Discovery::Subjects { found, passed_over } => subjects(&found, &passed_over, &read, control),
    };
    Ok(format!(
        "version: 1\nname: my-study\nseed: 1\n\nvars:\n  data: {}\n\n{subjects}{}\n{}",
        quoted(&seen_from(home, data)?),
        other_fields(&read),
        chapters::listed(chapters, &mains_hz, control),
    ))
}

/// The path of `data` as the pipeline in `home` should give it. It is relative if the data is
/// inside `home`, so that both can be moved together, and is otherwise absolute.
fn seen_from(home: &Path, data: &Path) -> std::io::Result<PathBuf> {
    let data = absolute(data)?;
    Ok(match data.strip_prefix(absolute(home)?) {
        Ok(inner) if inner.as_os_str().is_empty() => ".".into(),
        Ok(inner) if inner.components().all(|part| part != Component::ParentDir) => inner.into(),
        _ => data,
    })
}

/// Keeps only the subjects that have recordings of both phases, and fails if there are none.
fn split_into_phases(discovery: &mut Discovery, data: &Path) -> Result<(), Fault> {
    if let Discovery::Subjects { found, passed_over } = discovery {
        let without = found.extract_if(.., |subject| !phases::split(subject, data));
        passed_over.extend(without.map(|subject| subject.id));
        if !found.is_empty() {
            return Ok(());
        }
    }
    Err(Fault::new(
        format!(
            "this chapter needs two recordings of each subject, and none in {} has files that are named for both",
            data.display()
        ),
        "put `baseline` or `post` in the path of each, as in R01/baseline/1.edf or R01/post_1.edf; or run `init` without --data, and list your files as its pipeline shows",
    ))
}

fn subjects(
    found: &[FoundSubject],
    passed_over: &[String],
    read: &BTreeSet<&str>,
    control: &Control<'_>,
) -> String {
    let ids = |is_meant: &dyn Fn(&FoundSubject) -> bool| {
        let meant = found.iter().filter(|subject| is_meant(subject));
        let ids: Vec<&str> = meant.map(|subject| subject.id.as_str()).collect();
        ids.join(", ")
    };
    control.note(format!("subjects: {}", ids(&|_| true)));
    if !passed_over.is_empty() {
        control.warn(format!(
            "no subject is made of {}; add any by hand",
            passed_over.join(", ")
        ));
    }
    for name in ["seizures", "hypnogram"] {
        let is_lacking = |field: &FoundField| field.name == name && field.candidates.is_empty();
        let lacking = ids(&|subject| subject.fields.iter().any(is_lacking));
        if read.contains(name) && !lacking.is_empty() {
            control.warn(format!(
                "found no {name} of {lacking}; the pipeline says what to add"
            ));
        }
    }
    let entries: String = found
        .iter()
        .map(|found| subject(found, read, control))
        .collect();
    format!(
        "# The files of one recording are placed on one timeline. `epicycle inspect FILE`\n# shows how a file will be read.\nsubjects:\n{entries}"
    )
}

fn bids(found: &FoundBids, reads_seizures: bool, control: &Control<'_>) -> String {
    control.note(format!("subjects: {}", found.subjects.join(", ")));
    let mut text = String::from("cohort:\n  bids:\n    path: ${data}\n");
    let note = |warning: &str| {
        control.warn(warning);
        comment(warning, 4)
    };
    if !found.has_signals {
        text += &note(
            "the data set has sidecars but no signal files; fetch them, as with `datalad get`",
        );
    }
    if !found.choices.is_empty() {
        text += &comment(
            "All of a subject's runs are placed on one timeline, and iEEG goes before EEG. To choose:",
            4,
        );
    }
    for (option, labels) in &found.choices {
        text += &format!(
            "    # {option}: {}    # among {}\n",
            Value::from(labels[0].as_str()),
            labels.join(", ")
        );
        if *option == "session" {
            text += "    # by_session: true    # each session as a subject of its own\n";
        }
    }
    if found.end_to_end {
        text += &note(
            "the runs cannot be placed by their start times, so they are put end to end; analyses of cycles need true times in scans.tsv",
        );
        text += "    recording: {spacing: 0s}\n";
    }
    if reads_seizures && !found.has_seizures {
        text += &note(
            "no event has a usual label of a seizure; fill in the labels that mark them in events.tsv",
        );
        text += "    # seizures: {label: \"*onset\", end_label: \"*offset\"}\n";
    }
    for (subject, problem) in &found.problems {
        text += &note(&format!("{subject} cannot be read yet: {problem}"));
    }
    text
}

fn subject(found: &FoundSubject, read: &BTreeSet<&str>, control: &Control<'_>) -> String {
    let fields = found
        .fields
        .iter()
        .filter(|field| read.contains(field.name));
    let note = if found.is_pooled {
        control.warn(POOLED);
        comment(&format!("Check: {POOLED}."), 2)
    } else {
        String::new()
    };
    format!(
        "{note}  {}:\n{}",
        Value::from(found.id.as_str()),
        fields
            .map(|own| field(&found.id, own, control))
            .collect::<String>()
    )
}

fn field(subject: &str, found: &FoundField, control: &Control<'_>) -> String {
    let name = found.name;
    let files = match &found.candidates[..] {
        [files] => files,
        [] => {
            let lacking = LACKING.iter().filter(|(field, _)| *field == name);
            return lacking
                .map(|(_, remedy)| {
                    format!(
                        "{}    # {name}: {name}.csv\n",
                        comment(&format!("{remedy}:"), 4)
                    )
                })
                .collect();
        }
        several => {
            control.warn(format!(
                "{subject} has several tables of {name}; choose one in the pipeline"
            ));
            return several
                .iter()
                .fold("    # Choose one:\n".into(), |text, files| {
                    format!("{text}    # {name}: {}\n", within_data(files))
                });
        }
    };
    if found.options.is_empty() && found.to_fill.is_empty() && found.problem.is_none() {
        return format!("    {name}: {}\n", within_data(files));
    }
    let mut text = format!("    {name}:\n      path: {}\n", within_data(files));
    text.extend(
        found
            .options
            .iter()
            .map(|(option, value)| format!("      {option}: {value}\n")),
    );
    if let Some(problem) = &found.problem {
        control.warn(format!(
            "the {name} of {subject} cannot be read yet; the pipeline says what to fill in"
        ));
        text += &comment(&format!("Fill in: {problem}"), 6);
    } else if !found.to_fill.is_empty() {
        text += "      # Fill in what you know and the files do not say:\n";
    }
    text.extend(found.to_fill.iter().map(|line| format!("      # {line}\n")));
    text
}

/// A comment on the fields that the chapters read, but that no search looks for.
fn other_fields(read: &BTreeSet<&str>) -> String {
    let is_other = |name: &&str| !SOUGHT.contains(name) && !PHASES.contains(name);
    let names: Vec<&str> = read.iter().copied().filter(is_other).collect();
    if names.is_empty() {
        return String::new();
    }
    let about = format!(
        "The chapters also read these fields of a subject; fill in those that you have under `subjects`: {}.",
        names.join(", ")
    );
    comment(&about, 0)
}
