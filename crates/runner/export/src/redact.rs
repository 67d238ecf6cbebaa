//! Takes absolute paths, and the secrets of URLs, out of what is to be published.

use std::path::{Component, Path, PathBuf};

use epicycle_engine::without_secrets;
use serde_json::Value;

/// Gives one path the same stand-in wherever it occurs.
pub(crate) struct Redactor {
    /// The pipeline's folder. Paths within it become relative.
    home: PathBuf,
    /// The other folders met so far; the first becomes `data/1`.
    folders: Vec<String>,
}

impl Redactor {
    pub(crate) fn new(home: &Path) -> Self {
        Self {
            home: std::path::absolute(home.join(".")).unwrap_or_default(),
            folders: Vec::new(),
        }
    }

    pub(crate) fn value(&mut self, value: &mut Value) {
        match value {
            Value::String(text) if is_absolute(text) || text.starts_with("../") => {
                *text = self.stand_in(text)
            }
            Value::String(text) => *text = in_prose(text),
            Value::Array(items) => items.iter_mut().for_each(|item| self.value(item)),
            Value::Object(fields) => fields.values_mut().for_each(|field| self.value(field)),
            _ => {}
        }
    }

    fn stand_in(&mut self, path: &str) -> String {
        let whole = self.home.join(path);
        let inside = Path::new(path)
            .strip_prefix(&self.home)
            .ok()
            .filter(|inside| inside.components().all(|part| part != Component::ParentDir));
        if let Some(inside) = inside {
            return Some(inside.to_string_lossy().replace('\\', "/"))
                .filter(|inside| !inside.is_empty())
                .unwrap_or(".".into());
        }
        // From a placeholder or wildcard on, it is the pipeline's own structure.
        let fixed = path.find(['$', '*', '?']).unwrap_or(path.len());
        let cut = path[..fixed].rfind(['/', '\\']).unwrap_or(0);
        let (folder, name) = (&path[..cut], &path[cut + 1..]);
        if is_program(&whole) {
            return name.into();
        }
        // A folder's own name may be a patient's or a user's.
        let (folder, name) = if whole.is_dir() {
            (path, "")
        } else {
            (folder, name)
        };
        if !self.folders.iter().any(|known| known == folder) {
            self.folders.push(folder.into());
        }
        let number = self
            .folders
            .iter()
            .take_while(|known| *known != folder)
            .count()
            + 1;
        format!("data/{number}/{name}").trim_end_matches('/').into()
    }
}

/// `text` with an ellipsis for each absolute path in it, and no URL's password or query.
pub(crate) fn in_prose(text: &str) -> String {
    let is_edge = |c: char| {
        c.is_whitespace() || "`'\"()[],;".contains(c) || c == '=' && !text.contains("://")
    };
    let word = |piece: &str| {
        let (word, edge) = piece.split_at(piece.trim_end_matches(is_edge).len());
        let is_path = is_absolute(word)
            && word.matches(['/', '\\']).count() >= 2
            && word.contains(char::is_alphabetic);
        let kept = if is_path {
            "…".into()
        } else {
            without_secrets(word)
        };
        kept + edge
    };
    text.split_inclusive(is_edge).map(word).collect()
}

fn is_absolute(text: &str) -> bool {
    let has_drive =
        matches!(text.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic());
    has_drive
        || text.len() > 1
            && ["/", "~/", r"\\"]
                .iter()
                .any(|start| text.starts_with(start))
}

fn is_program(path: &Path) -> bool {
    path.is_file()
        && (path.extension().is_some_and(|ending| ending == "exe")
            || path.parent().is_some_and(|folder| folder.ends_with("bin")))
}

#[cfg(all(test, unix))]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn no_folder_outside_the_study_is_named() {
        let mut value = json!([
            "/study/a.edf",
            "/mnt/Jane Doe/*.edf",
            r"C:\Users\jo\b.edf",
            "/mnt/Jane Doe/seizures.csv",
            "/bin/sh",
            "numpy from `/home/jo/lib`, 2 µV/Hz, 3/4",
            "https://jo:secret@example.org/a@b.mat?token=1",
            "/raw/${subject}/t.csv",
            "../Jane Doe/t.csv",
        ]);
        Redactor::new(Path::new("/study")).value(&mut value);
        let expected = json!([
            "a.edf",
            "data/1/*.edf",
            "data/2/b.edf",
            "data/1/seizures.csv",
            "sh",
            "numpy from `…`, 2 µV/Hz, 3/4",
            "https://example.org/a@b.mat",
            "data/3/${subject}/t.csv",
            "data/4/t.csv",
        ]);
        assert_eq!(value, expected);
    }
}
