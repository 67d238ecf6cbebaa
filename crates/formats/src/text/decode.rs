//! From bytes to text with `\n` line endings.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use epicycle_data::Result;

use crate::file::{Input, fault};
use crate::{FileKind, file_kind};

/// UTF-8 where it is valid, which other text almost never is; else Windows-1252.
pub(crate) fn decode_8_bit(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    // A stray byte pasted into UTF-8 must not garble every other accent.
    let accents = |text: &str| text.chars().filter(|c| !c.is_ascii()).count();
    let valid: usize = bytes
        .utf8_chunks()
        .map(|chunk| accents(chunk.valid()))
        .sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if valid < stray {
        return legacy(bytes);
    }
    let parts = bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]);
    parts.collect::<String>().into()
}

pub(crate) fn read_text(path: &Path) -> Result<String> {
    let not_text = || fault(path, "this is not a table of text").hint("save it as CSV in UTF-8");
    if file_kind(path)? != FileKind::Table {
        return Err(not_text());
    }
    let input = Input::open(path)?;
    // A recording in an unknown format is refused before it is loaded.
    if input
        .up_to(0, 4096)?
        .windows(4)
        .any(|bytes| bytes == [0; 4])
        && input.len > 1 << 20
    {
        return Err(not_text());
    }
    let bytes = input.up_to(0, input.len)?;
    let zeros = |from: usize| {
        bytes
            .iter()
            .take(200)
            .skip(from)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    let unmarked = match (zeros(0), zeros(1)) {
        (0, 2..) => Some((UTF_16LE, 0)),
        (2.., 0) => Some((UTF_16BE, 0)),
        _ => None,
    };
    let text = match Encoding::for_bom(&bytes).or(unmarked) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                fault(
                    path,
                    format!("it starts as {} but does not go on so", encoding.name()),
                )
                .hint("save it as CSV in UTF-8")
            })?,
        None => decode_8_bit(&bytes),
    };
    let text = text.trim_end_matches(['\0', '\x1a']);
    if text.bytes().any(|byte| byte < 9) {
        return Err(not_text());
    }
    // Python's csv module doubles the return on Windows.
    Ok(text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}
