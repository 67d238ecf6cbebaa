//! A pipeline as YAML again.

use serde_json::Value as Json;

/// A mapping as YAML, in blocks to the depth of a stage's parameters.
pub(crate) fn yaml(mapping: &Json, depth: usize) -> String {
    let line = |(key, value): (&String, &Json)| {
        let start = format!("{}{}:", "  ".repeat(depth), scalar(key));
        match value {
            Json::Object(fields) if !fields.is_empty() && depth < 3 => {
                format!("{start}\n{}", yaml(value, depth + 1))
            }
            Json::String(text) => format!("{start} {}\n", scalar(text)),

            // JSON is YAML, and keeps every type.
            _ => format!("{start} {value}\n"),
        }
    };
    mapping
        .as_object()
        .into_iter()
        .flatten()
        .map(line)
        .collect()
}

/// Text in quotes, unless YAML is sure to take it for text.
fn scalar(text: &str) -> String {
    let is_word = text.starts_with(char::is_alphabetic)
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || "-_./".contains(c));
    let is_value =
        ["true", "false", "null", "nan", "inf", "infinity"].contains(&text.to_lowercase().as_str());
    if is_word && !is_value {
        text.into()
    } else {
        Json::from(text).to_string()
    }
}
