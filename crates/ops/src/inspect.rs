//! How a file will be read.

use std::path::{Path, PathBuf};

use epicycle_data::Cells;
use epicycle_engine::Result;
use epicycle_formats::{FileKind, Opened, describe_mat, file_kind, read_seizures, read_table};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::readers::recording::RecordingFile;

/// Describes `files` as a recording with `options`. One file that is no
/// recording is described as a table or a list of variables, with the reason.
pub fn inspect(files: &[PathBuf], options: &Value) -> Result<Value> {
    let refusal = match RecordingFile::deserialize(options)?.open(files) {
        Ok(opened) => return Ok(recording(&opened)),
        Err(fault) => fault,
    };
    // Options say that a recording was meant, so its error is the answer.
    let plain = *options == serde_json::to_value(RecordingFile::default())?;
    let ([file], true) = (files, plain) else {
        return Err(refusal);
    };
    let mut facts = match file_kind(file)? {
        FileKind::Edf => return Err(refusal),
        FileKind::Mat => variables(file)?,
        FileKind::Table => table(file)?,
    };
    match read_seizures(file) {
        Ok(seizures) => {
            let spans = seizures
                .numbers("onset_s")?
                .iter()
                .zip(seizures.numbers("offset_s")?);
            facts["seizures"] = spans
                .map(|(onset, offset)| json!({"onset_s": onset, "offset_s": offset}))
                .collect();
        }
        Err(_) => facts["not_a_recording"] = refusal.to_string().into(),
    }
    Ok(facts)
}

fn recording(opened: &Opened) -> Value {
    let layout = opened.recording.layout();
    let seconds = |sample: u64| sample as f64 / layout.rate;
    let signals = opened.channels.iter().map(|channel| {
        let kind = format!("{:?}", channel.kind).to_lowercase();
        json!({"name": channel.name, "type": kind, "unit": channel.unit, "rate": channel.rate, "used": channel.used})
    });
    json!({
        "format": opened.format,
        "rate": layout.rate,
        "channels": layout.channels,
        "duration_s": layout.duration_s(),
        "segments": layout.segments.iter().map(|s| json!({"start_s": seconds(s.start), "end_s": seconds(s.end)})).collect::<Value>(),
        "start": layout.clock_s.map(|s| s as u32).map(|s| format!("{:02}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60)),
        "signals": signals.collect::<Value>(),
        "warnings": opened.warnings,
    })
}

fn variables(file: &Path) -> Result<Value> {
    let variables = describe_mat(file)?
        .into_iter()
        .map(|v| json!({"name": v.name, "class": v.class, "shape": v.shape}));
    Ok(json!({"format": "MAT v5", "variables": variables.collect::<Value>()}))
}

fn table(file: &Path) -> Result<Value> {
    let table = read_table(file)?;
    let columns = table.columns().iter().map(|column| {
        json!({"name": column.name, "holds": if matches!(column.cells, Cells::Numbers(_)) { "numbers" } else { "text" }})
    });
    Ok(json!({"format": "table", "rows": table.rows(), "columns": columns.collect::<Value>()}))
}
