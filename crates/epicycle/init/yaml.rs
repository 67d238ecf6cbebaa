//! Formats comments and paths for a pipeline file.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use serde_json::Value;

/// Wraps `text` into YAML comment lines.
pub(super) fn comment(text: &str, indent: usize) -> String {
    let lead = format!("{:indent$}# ", "");
    let options = textwrap::Options::new(88)
        .initial_indent(&lead)
        .subsequent_indent(&lead)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    // YAML ends a line, and so a comment, at a carriage return too.
    textwrap::fill(&text.replace('\r', " "), options) + "\n"
}

/// Formats one path or a list of paths, each starting at the data's folder.
pub(super) fn within_data(paths: &[PathBuf]) -> String {
    let each: Vec<String> = paths
        .iter()
        .map(|path| quoted(&Path::new("${data}").join(path)))
        .collect();
    match &each[..] {
        [only] => only.clone(),
        several => format!("[{}]", several.join(", ")),
    }
}

/// Quotes a path as a JSON string, which is always valid YAML. It separates folders with `/`,
/// which every system accepts.
pub(super) fn quoted(path: &Path) -> String {
    Value::from(path.to_string_lossy().replace(MAIN_SEPARATOR, "/")).to_string()
}
