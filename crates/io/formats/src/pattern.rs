//! Patterns for the names of channels and the labels of annotations.

use epicycle_data::{Error, Result};
use regex::{Regex, RegexBuilder};

/// Matches a whole label in any letter case, with `*` for any text and `?` for
/// one character. Between slashes, as in `/^sz \d+/`, it is a regular
/// expression, which may match any part.
#[derive(Clone, Debug)]
pub struct Pattern(Regex);

impl Pattern {
    /// Fails for a regular expression that is not valid.
    pub fn new(text: &str) -> Result<Self> {
        let text = text.trim();
        let expression = match expression(text) {
            Some(expression) => expression.into(),
            None => {
                let literal = regex::escape(text);
                format!("^{}$", literal.replace(r"\*", ".*").replace(r"\?", "."))
            }
        };
        let built = RegexBuilder::new(&expression)
            .case_insensitive(true)
            .dot_matches_new_line(true)
            .build();
        built.map(Self).map_err(|error| {
            let error = error.to_string();
            let cause = error
                .lines()
                .last()
                .unwrap_or_default()
                .trim_start_matches("error: ");
            Error::new(format!("`{text}` is not a regular expression: {cause}"))
                .hint("correct it, or leave out the slashes and use `*` for any text")
        })
    }

    /// Spaces around the label do not count.
    pub fn matches(&self, label: &str) -> bool {
        self.0.is_match(label.trim())
    }
}

fn expression(text: &str) -> Option<&str> {
    text.strip_prefix('/')?.strip_suffix('/')
}
