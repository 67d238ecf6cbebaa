//! `inspect`.

use epicycle_ops::Registry;
use serde_json::Value;

use crate::{Stop, args, print};

/// A longer list is cut for a person; `--json` has all of it.
const MOST: usize = 20;

pub(crate) fn inspect(args: &args::Inspect, registry: &Registry) -> Result<(), Stop> {
    let (files, options) = epicycle_engine::typed_files(&args.file, "recording", registry)?;
    let facts = epicycle_ops::inspect(&files, &options)?;
    print(&if args.json {
        format!("{facts:#}")
    } else {
        for_a_person(&facts)
    })
}

fn for_a_person(facts: &Value) -> String {
    let mut text = String::new();
    for (key, label, unit) in [
        ("format", "format", ""),
        ("rate", "rate", " Hz"),
        ("duration_s", "duration", " s"),
        ("start", "start", ""),
        ("rows", "rows", ""),
    ] {
        if !facts[key].is_null() {
            text += &format!("{label:<9} {}{unit}\n", plain(&facts[key]));
        }
    }
    for (key, most) in [
        ("segments", MOST),
        ("signals", usize::MAX),
        ("variables", usize::MAX),
        ("columns", usize::MAX),
        ("seizures", MOST),
    ] {
        if let Some(rows) = facts[key].as_array() {
            text += &format!(
                "\n{key} ({})\n{}",
                rows.len(),
                aligned(&rows[..rows.len().min(most)])
            );
            text += if rows.len() > most { "  …\n" } else { "" };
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

/// Objects with the same keys, as a table.
fn aligned(rows: &[Value]) -> String {
    let rows: Vec<_> = rows.iter().filter_map(Value::as_object).collect();
    let heading = rows.first().map(|first| first.keys().cloned().collect());
    let lines: Vec<Vec<String>> = heading
        .into_iter()
        .chain(rows.iter().map(|row| row.values().map(plain).collect()))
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

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.into(),
        Value::Array(sizes) => sizes.iter().map(plain).collect::<Vec<_>>().join(" × "),
        other => epicycle_report::flow_text(other),
    }
}
