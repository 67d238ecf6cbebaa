//! From bytes to text with `\n` line endings.

use std::borrow::Cow;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use epicycle_data::Result;

use crate::file::{Input, fault, file_name};
use crate::kind::{FileKind, file_kind};

/// UTF-8 where it is valid, which other text almost never is; else Windows-1252.
pub(crate) fn decode_8_bit(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    if !is_mostly_utf8(bytes) {
        return legacy(bytes);
    }
    let parts = bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]);
    parts.collect::<String>().into()
}

/// A stray byte pasted into UTF-8 must not garble every other accent.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let accents = |text: &str| text.chars().filter(|c| !c.is_ascii()).count();
    let valid: usize = bytes
        .utf8_chunks()
        .map(|chunk| accents(chunk.valid()))
        .sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    valid >= stray
}

pub(crate) fn read_text(path: &Path) -> Result<String> {
    read_text_in(path, None, &mut Vec::new())
}

/// The encoding that a name such as `windows-1251`, `cp1250` or `shift_jis` stands for.
pub(super) fn encoding_called(name: &str) -> Option<&'static Encoding> {
    let name = name.to_lowercase();
    let usual = match name.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "mac-roman" | "macroman" => "macintosh",
        "latin-1" => "latin1",
        "latin-2" => "latin2",
        name => name,
    };
    Encoding::for_label_no_replacement(usual.as_bytes())
}

/// Text in a code page that it does not name. A guess from a few letters is
/// often wrong, so it is followed only where whole words are not ASCII.
fn decode_legacy<'a>(path: &Path, bytes: &'a [u8], warnings: &mut Vec<String>) -> Cow<'a, str> {
    let western = decode_8_bit(bytes);
    let is_symbol = |c: char| c.is_ascii() || "µ°±²–—‘’“”\u{a0}".contains(c);
    if str::from_utf8(bytes).is_ok() || western.chars().all(is_symbol) {
        return western;
    } else if is_mostly_utf8(bytes) {
        // Pairs of bytes in a Chinese or Korean code page are often valid UTF-8 by chance.
        warnings.push(format!(
            "{} is only partly UTF-8; set `encoding` if its letters come out wrong",
            file_name(path)
        ));
        return western;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    for line in lines.filter(|line| !line.is_ascii()).take(1000) {
        detector.feed(line, false);
    }
    let guess = detector.guess(None, Utf8Detection::Deny);
    let guessed = guess.decode_without_bom_handling(bytes).0;
    let name = guess.name();
    if guessed == western {
        western
    } else if bytes
        .windows(4)
        .any(|run| run.iter().all(|byte| !byte.is_ascii()))
    {
        warnings.push(format!(
            "{} is not UTF-8, and is read as {name}; set `encoding` if its letters come out wrong",
            file_name(path)
        ));
        guessed
    } else {
        warnings.push(format!("{} is not UTF-8, and is read as windows-1252; set `encoding`, perhaps to {name}, if its letters come out wrong", file_name(path)));
        western
    }
}

/// Whether a file starts with more zeros in a row than any text has.
pub(super) fn looks_binary(input: &Input) -> Result<bool> {
    Ok(input
        .up_to(0, 4096)?
        .windows(4)
        .any(|bytes| bytes == [0; 4]))
}

/// UTF-16 without a byte-order mark, in which every second byte of ASCII is zero.
pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |from| {
        bytes
            .iter()
            .take(200)
            .skip(from)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (0, 2..) => Some(UTF_16LE),
        (2.., 0) => Some(UTF_16BE),
        _ => None,
    }
}

/// A byte-order mark counts for more than `encoding`.
pub(super) fn read_text_in(
    path: &Path,
    encoding: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<String> {
    let not_text = || fault(path, "this is not a table of text").hint("save it as CSV in UTF-8");
    if file_kind(path)? != FileKind::Table {
        return Err(not_text());
    }
    let input = Input::open(path)?;
    // A recording in an unknown format is refused before it is loaded.
    if input.len > 1 << 20 && looks_binary(&input)? {
        return Err(not_text());
    }
    let bytes = input.up_to(0, input.len)?;
    let unmarked = unmarked_utf16(&bytes).map(|encoding| (encoding, 0));
    let stated = encoding
        .and_then(encoding_called)
        .map(|encoding| (encoding, 0));
    let text = match Encoding::for_bom(&bytes).or(stated).or(unmarked) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                fault(path, format!("not all of it is {}", encoding.name()))
                    .hint("save it as CSV in UTF-8")
            })?,
        None => decode_legacy(path, &bytes, warnings),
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
