//! Wording that the library's messages share with its front ends.

use epicycle_compare::Finding;
use serde_json::Value;

pub use epicycle_engine::task_name;
pub use epicycle_report::{flow_text, graph_dot, graph_svg};

/// A list to follow a colon: the first 20 items, each indented on a line of its own.
pub fn indented(items: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut items = items.into_iter();
    let lines: String = items
        .by_ref()
        .take(20)
        .map(|item| format!("\n  {}", item.as_ref()))
        .collect();
    match items.count() {
        0 => lines,
        more => format!("{lines}\n  and {more} more"),
    }
}

/// Each setting of a sweep's variant as `KEY=VALUE`.
pub fn settings_text(settings: &[(String, Value)]) -> Vec<String> {
    let text = |(key, value): &(String, Value)| format!("{key}={}", flow_text(value));
    settings.iter().map(text).collect()
}

/// How a result differs from the locked one, on one line.
pub fn finding_text(finding: &Finding) -> String {
    let size = finding
        .size
        .filter(|size| *size > 0.0)
        .map(|size| format!(" (by {size:.1e})"));
    format!(
        "{}: {}{}",
        finding.result,
        finding.detail,
        size.unwrap_or_default()
    )
}
