//! The `[Section]` and `Key=value` lines of header and marker files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use epicycle_data::{Error, Result};

use crate::file::{Input, fault};
use crate::limits;
use crate::text::decode_8_bit;

pub(super) struct Sections {
    pub(super) path: PathBuf,
    /// By the name of the section in lower case, its keys in lower case and their values.
    entries: HashMap<String, Vec<(String, String)>>,
}

impl Sections {
    /// `kind` is `header` or `marker`.
    pub(super) fn read(path: &Path, kind: &str) -> Result<Self> {
        let input = Input::open(path)?;
        let foreign = || {
            fault(path, format!("this is not a BrainVision {kind} file"))
                .hint("copy or export it again")
        };
        if input.len > limits::TEXT_BYTES {
            return Err(foreign());
        }
        let bytes = input.up_to(0, input.len)?;
        // `Codepage` is often absent or wrong, and UTF-8 is plain to see.
        let text = match Encoding::for_bom(&bytes) {
            Some((encoding, _)) => encoding.decode(&bytes).0,
            None => decode_8_bit(&bytes),
        };
        let mut lines = text
            .split(['\n', '\r'])
            .map(str::trim)
            .filter(|line| !line.is_empty());
        let first = lines.next().unwrap_or_default().to_lowercase();
        if !first.contains("vision") || !first.contains(kind) {
            return Err(foreign());
        }
        let (mut entries, mut section) = (HashMap::<_, Vec<_>>::new(), String::new());
        for line in lines.filter(|line| !line.starts_with(';')) {
            if let Some(name) = line
                .strip_prefix('[')
                .and_then(|rest| rest.strip_suffix(']'))
            {
                section = name.trim().to_lowercase();
            } else if let Some((key, value)) =
                line.split_once('=').filter(|_| section.ends_with("infos"))
            {
                entries
                    .entry(section.clone())
                    .or_default()
                    .push((key.trim().to_lowercase(), value.trim().into()));
            }
        }
        Ok(Self {
            path: path.into(),
            entries,
        })
    }

    /// The value of a key, unless it is absent or blank.
    pub(super) fn get(&self, section: &str, key: &str) -> Option<&str> {
        let found = self
            .entries
            .get(section)?
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(key));
        found
            .map(|(_, value)| value.as_str())
            .filter(|value| !value.is_empty())
    }

    /// In capitals.
    pub(super) fn word(&self, section: &str, key: &str, default: &str) -> String {
        self.get(section, key).unwrap_or(default).to_uppercase()
    }

    pub(super) fn count(&self, section: &str, key: &str) -> Result<Option<u64>> {
        let count = |text: &str| {
            text.parse()
                .ok()
                .filter(|&count| count < 1 << 48)
                .ok_or_else(|| self.invalid(key))
        };
        self.get(section, key).map(count).transpose()
    }

    /// The number and fields of each entry such as `Ch3=Cz,,0.5`, in the order of the file.
    pub(super) fn numbered(
        &self,
        section: &str,
        prefix: &str,
    ) -> impl Iterator<Item = (usize, Vec<String>)> {
        self.entries
            .get(section)
            .into_iter()
            .flatten()
            .filter_map(move |(key, value)| {
                let field = |text: &str| {
                    text.trim()
                        .replace("\\1", ",")
                        .replace(char::is_control, " ")
                };
                Some((
                    key.strip_prefix(prefix)?.parse().ok()?,
                    value.split(',').map(field).collect(),
                ))
            })
    }

    pub(super) fn invalid(&self, key: &str) -> Error {
        fault(&self.path, format!("its `{key}` is missing or not valid"))
            .hint("correct it, or export the recording again")
    }
}
