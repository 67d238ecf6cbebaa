//! How a file will be read.

use std::path::{Path, PathBuf};

use epicycle_data::Cells;
use epicycle_formats::{
    Annotation, FileKind, MatContent, Opened, SeizureOptions, TableReader, describe_mat, file_kind,
    read_annotations, read_table,
};
use epicycle_op::Result;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::recording::RecordingFile;

/// Describes `files` as a recording with `options`. One file that is no
/// recording is described as a table or a list of variables or annotations.
pub fn inspect(files: &[PathBuf], options: &Value) -> Result<Value> {
    let refusal = match RecordingFile::deserialize(options)?.open(files) {
        Ok(opened) => return recording(&opened),
        Err(fault) => fault,
    };
    // Options say that a recording was meant, so its error is the answer.
    let plain = *options == serde_json::to_value(RecordingFile::default())?;
    let ([file], true) = (files, plain) else {
        return Err(refusal);
    };
    let mut facts = match file_kind(file)? {
        FileKind::Edf | FileKind::BrainVision => return annotations_alone(file).ok_or(refusal),
        FileKind::Mat => variables(file)?,
        FileKind::Table => table(file)?,
    };
    let mut reader = TableReader::default();
    match reader.seizures(files, &SeizureOptions::default()) {
        Ok(seizures) => {
            let spans = seizures
                .numbers("onset_s")?
                .iter()
                .zip(seizures.numbers("offset_s")?);
            facts["seizures"] = spans
                .map(|(onset, offset)| json!({"onset_s": onset, "offset_s": offset}))
                .collect();
            facts["warnings"] = reader.warnings.into();
        }
        Err(_) if has_heading(&facts, &["stage"]) => {}
        Err(error) if has_heading(&facts, &["onset", "start", "begin"]) => {
            let warning =
                format!("with no options and no recording, it is no list of seizures: {error}");
            facts["warnings"] = json!([warning]);
        }
        Err(_) if has_heading(&facts, &["name", "region", "subject", "participant"]) => {}
        Err(_) => facts["not_a_recording"] = refusal.to_string().into(),
    }
    Ok(facts)
}

/// Whether any heading of a table holds one of the `wanted` words.
fn has_heading(table: &Value, wanted: &[&str]) -> bool {
    let columns = table["columns"].as_array().into_iter().flatten();
    columns
        .filter_map(|column| column["name"].as_str())
        .any(|heading| {
            let mut words = heading.split(|c: char| !c.is_alphabetic());
            words.any(|word| wanted.contains(&word.to_lowercase().as_str()))
        })
}

fn recording(opened: &Opened) -> Result<Value> {
    let layout = opened.recording.layout();
    let seconds = |sample: u64| sample as f64 / layout.rate;
    let signals = opened.channels.iter().map(|channel| {
        let kind = format!("{:?}", channel.kind).to_lowercase();
        let status = if channel.bad { "bad" } else { "good" };
        json!({"name": channel.name, "type": kind, "unit": channel.unit, "rate": channel.rate, "status": status, "used": channel.used})
    });
    let files = opened.files.iter().map(|file| {
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        json!({"name": name, "start_s": file.start_s, "end_s": file.end_s})
    });
    Ok(json!({
        "format": opened.format,
        "rate": layout.rate,
        "channels": layout.channels,
        "duration_s": layout.duration_s(),
        "recorded_s": seconds(layout.segments.iter().map(|s| s.end - s.start).sum()),
        "segments": layout.segments.iter().map(|s| json!({"start_s": seconds(s.start), "end_s": seconds(s.end)})).collect::<Value>(),
        "start": layout.clock_s.map(time_of_day),
        "files": files.collect::<Value>(),
        "signals": signals.collect::<Value>(),
        "annotations": annotations(&opened.annotations()?),
        "warnings": opened.warnings,
    }))
}

/// A date can identify a patient, so none is shown.
fn time_of_day(clock_s: f64) -> String {
    let s = clock_s as u32;
    format!("{:02}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60)
}

fn annotations(annotations: &[Annotation]) -> Value {
    // Sums of times end in stray digits.
    let tidy = |time_s: f64| (time_s * 1e7).round() / 1e7;
    let rows = annotations.iter();
    rows.map(
        |a| json!({"onset_s": tidy(a.onset_s), "duration_s": tidy(a.duration_s), "label": a.label}),
    )
    .collect()
}

fn annotations_alone(file: &Path) -> Option<Value> {
    let found = read_annotations(file)
        .ok()
        .filter(|found| !found.has_samples && !found.annotations.is_empty())?;
    Some(json!({
        "format": "annotations, with no signal",
        "start": found.start.map(|start| start.strftime("%H:%M:%S").to_string()),
        "annotations": annotations(&found.annotations),
    }))
}

fn variables(file: &Path) -> Result<Value> {
    let listing = describe_mat(file)?;
    let variables = listing.variables.into_iter().map(|variable| {
        let values = match variable.content {
            Some(MatContent::Real(values)) => json!(values),
            Some(MatContent::Complex(values)) => json!(values),
            Some(MatContent::Text(rows)) => json!(rows),
            None => Value::Null,
        };
        json!({"name": variable.name, "class": variable.class, "shape": variable.shape, "values": values})
    });
    Ok(json!({"format": listing.format, "variables": variables.collect::<Value>()}))
}

fn table(file: &Path) -> Result<Value> {
    let table = read_table(file)?;
    let columns = table.columns().iter().map(|column| {
        json!({"name": column.name, "holds": if matches!(column.cells, Cells::Numbers(_)) { "numbers" } else { "text" }})
    });
    Ok(json!({"format": "table", "rows": table.rows(), "columns": columns.collect::<Value>()}))
}
