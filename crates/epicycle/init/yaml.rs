//! Comments and paths, as a pipeline file has them.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use serde_json::Value;

/// Text as lines of comment.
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

/// One or several paths that start at the folder of data.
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

/// A JSON string is a YAML string, whatever it holds. Every system reads `/`.
pub(super) fn quoted(path: &Path) -> String {
    Value::from(path.to_string_lossy().replace(MAIN_SEPARATOR, "/")).to_string()
}
