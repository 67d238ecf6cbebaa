//! `inspect`.

use std::collections::BTreeMap;

use epicycle::data::duration::{self, HOUR, Style};
use epicycle::text::flow_text;
use serde_json::{Value, json};

use crate::args;
use crate::stop::Stop;
use crate::terminal::print;

/// A longer list is cut for a person; `--json` has all of it.
const MOST: usize = 20;
/// The values of a variable are shown if they take no more characters than this.
const WIDEST: usize = 40;

pub(crate) fn inspect(args: &args::Inspect) -> Result<(), Stop> {
    let facts = epicycle::inspect(&args.files)?;
    print(&if args.json {
        format!("{facts:#}")
    } else {
        for_a_person(&facts)
    })
}

fn for_a_person(facts: &Value) -> String {
    let mut text = String::new();
    let used = facts["channels"]
        .as_array()
        .map(|names| format!("{} in use", names.len()));
    // An unbroken recording's two lengths are the same.
    let recorded = facts["recorded_s"]
        .as_f64()
        .filter(|_| facts["recorded_s"] != facts["duration_s"]);
    for (label, value) in [
        ("format", facts["format"].as_str().map(Into::into)),
        (
            "rate",
            facts["rate"].as_f64().map(|rate| format!("{rate} Hz")),
        ),
        ("channels", used),
        ("duration", facts["duration_s"].as_f64().map(length)),
        ("recorded", recorded.map(length)),
        ("start", facts["start"].as_str().map(Into::into)),
        ("rows", facts["rows"].as_u64().map(|rows| rows.to_string())),
    ] {
        text.extend(value.map(|value: String| format!("{label:<9} {value}\n")));
    }
    let labels = by_label(&facts["annotations"]);
    // One file is the one that was named.
    for (key, rows, least, most) in [
        ("files", &facts["files"], 2, MOST),
        ("segments", &facts["segments"], 1, MOST),
        ("signals", &facts["signals"], 1, usize::MAX),
        ("annotations", &facts["annotations"], 1, MOST),
        ("labels of annotations", &labels, 1, 2 * MOST),
        ("variables", &facts["variables"], 0, usize::MAX),
        ("columns", &facts["columns"], 0, usize::MAX),
        ("seizures", &facts["seizures"], 0, MOST),
    ] {
        if let Some(rows) = rows.as_array().filter(|rows| rows.len() >= least) {
            text += &format!(
                "\n{key} ({})\n{}",
                rows.len(),
                aligned(&rows[..rows.len().min(most)])
            );
            text += if rows.len() > most {
                "  … (`--json` has all)\n"
            } else {
                ""
            };
        }
    }
    text.extend(
        facts["warnings"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|warning| format!("\nwarning: {}", plain(warning))),
    );
    text.extend(
        facts["not_a_recording"]
            .as_str()
            .map(|reason| format!("\nAs it stands, it cannot be read as a recording: {reason}")),
    );
    text
}

fn length(seconds: f64) -> String {
    let exact = format!("{} s", (seconds * 1e6).round() / 1e6);
    match seconds {
        ..HOUR => exact,
        _ => format!("{exact} ({})", duration::text(seconds, Style::Rough)),
    }
}

/// How often each label occurs, the commonest first, if there are too many annotations to show.
fn by_label(annotations: &Value) -> Value {
    let mut counts = BTreeMap::new();
    for annotation in annotations
        .as_array()
        .filter(|all| all.len() > MOST)
        .into_iter()
        .flatten()
    {
        *counts.entry(annotation["label"].as_str()).or_insert(0) += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts
        .into_iter()
        .map(|(label, count)| json!({"count": count, "label": label}))
        .collect()
}

/// Objects with the same keys, as a table.
fn aligned(rows: &[Value]) -> String {
    let rows: Vec<_> = rows.iter().filter_map(Value::as_object).collect();
    let heading = rows.first().map(|first| first.keys().cloned().collect());
    let lines: Vec<Vec<String>> = heading
        .into_iter()
        .chain(rows.iter().map(|row| row.iter().map(cell).collect()))
        .collect();
    let width = |column: usize| {
        lines
            .iter()
            .map(|line| line[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let line = |cells: &Vec<String>| {
        cells
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("  {cell:<0$}", width(column)))
            .collect::<String>()
    };
    lines
        .iter()
        .map(|cells| format!("{}\n", line(cells).trim_end()))
        .collect()
}

fn cell((key, value): (&String, &Value)) -> String {
    let Some(values) = value.as_array().filter(|_| key == "values") else {
        return plain(value);
    };
    let text = values.iter().map(flow_text).collect::<Vec<_>>().join(" ");
    if text.chars().count() > WIDEST {
        "…".into()
    } else {
        text
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.into(),
        Value::Array(sizes) => sizes.iter().map(plain).collect::<Vec<_>>().join(" × "),
        other => flow_text(other),
    }
}
