//! Writing uncompressed, little-endian v5 files.

use std::io::{self, Write};

use ndarray::ArrayViewD;

const CELL: u64 = 1;
const CHAR: u64 = 4;
const UTF_16: u64 = 17;

/// What a variable can be written from.
#[derive(Clone, Debug)]
pub enum MatValue<'a> {
    /// A double array with the same indexes. A vector becomes a column.
    Numbers(ArrayViewD<'a, f64>),
    /// A row of char.
    Text(&'a str),
    /// A column cell array of char.
    Strings(&'a [String]),
}

/// The classes that signals are written as.
#[derive(Clone, Copy)]
pub(crate) enum Class {
    Single,
    Double,
    Int64,
}

/// Writes a MAT v5 file. It fails, with nothing written, for a name that MATLAB
/// would not take, a repeated name, or a variable over the format's 2 GB.
pub fn write_mat(mut out: impl Write, variables: &[(&str, MatValue<'_>)]) -> io::Result<()> {
    let mut starts = Vec::new();
    for (i, (name, value)) in variables.iter().enumerate() {
        let refuse =
            |cause| io::Error::new(io::ErrorKind::InvalidInput, format!("`{name}` {cause}"));
        if !is_identifier(name) {
            return Err(refuse(
                "is not a MATLAB name: a letter, and then at most 62 letters, digits or underscores",
            ));
        } else if variables[..i].iter().any(|(other, _)| other == name) {
            return Err(refuse("names two variables"));
        }
        let start = match value {
            MatValue::Numbers(values) => {
                let mut shape: Vec<u64> = values.shape().iter().map(|&size| size as u64).collect();
                shape.resize(shape.len().max(2), 1);
                matrix_header(name, Class::Double, &shape)
            }
            MatValue::Text(text) => char_row(name, text),
            MatValue::Strings(strings) => cell_column(name, strings),
        };
        starts.push(start.ok_or_else(|| refuse("exceeds the 2 GB that a MAT variable can hold"))?);
    }
    out.write_all(&file_header())?;
    for (start, (_, value)) in starts.iter().zip(variables) {
        out.write_all(start)?;
        if let MatValue::Numbers(values) = value {
            doubles(&mut out, values.t().iter())?;
        }
    }
    Ok(())
}

/// It has no date, so that equal data give equal files.
pub(crate) fn file_header() -> Vec<u8> {
    let mut header = format!("{:116}", "MATLAB 5.0 MAT-file, written by Epicycle").into_bytes();
    header.extend(b"\0\0\0\0\0\0\0\0\0\x01IM");
    header
}

/// What precedes the column-major values of an array, so that they can be
/// written without being held. The caller pads them to a multiple of 8 bytes.
/// None if they exceed the 2 GB that MATLAB loads.
pub(crate) fn matrix_header(name: &str, class: Class, shape: &[u64]) -> Option<Vec<u8>> {
    let (class, storage, width) = match class {
        Class::Single => (7, 7, 4),
        Class::Double => (6, 9, 8),
        Class::Int64 => (14, 12, 8),
    };
    let data = shape
        .iter()
        .try_fold(width, |len: u64, &size| len.checked_mul(size))?;
    let tag = words(&[storage, data])?;
    Some(
        [
            header(name, class, shape, 8 + data.next_multiple_of(8))?,
            tag,
        ]
        .concat(),
    )
}

pub(super) fn doubles<'a>(
    out: &mut impl Write,
    values: impl Iterator<Item = &'a f64>,
) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    for value in values {
        out.write_all(&value.to_le_bytes())?;
    }
    out.flush()
}

fn char_row(name: &str, text: &str) -> Option<Vec<u8>> {
    // SciPy would count a surrogate pair as one character, and MATLAB as two.
    let units = text.chars().map(|c| u16::try_from(c).unwrap_or(0xfffd));
    let bytes: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
    let data = tagged(UTF_16, &bytes)?;
    let shape = [u64::from(!text.is_empty()), bytes.len() as u64 / 2];
    Some([header(name, CHAR, &shape, data.len() as u64)?, data].concat())
}

fn cell_column(name: &str, strings: &[String]) -> Option<Vec<u8>> {
    let cells: Option<Vec<_>> = strings.iter().map(|text| char_row("", text)).collect();
    let cells = cells?.concat();
    Some(
        [
            header(name, CELL, &[strings.len() as u64, 1], cells.len() as u64)?,
            cells,
        ]
        .concat(),
    )
}

/// The start of an array that `body` more bytes complete.
fn header(name: &str, class: u64, shape: &[u64], body: u64) -> Option<Vec<u8>> {
    let parts = [
        words(&[6, 8, class, 0])?,
        tagged(5, &words(shape)?)?,
        tagged(1, name.as_bytes())?,
    ]
    .concat();
    Some([words(&[14, parts.len() as u64 + body])?, parts].concat())
}

fn tagged(code: u64, data: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = words(&[code, data.len() as u64])?;
    bytes.extend(data);
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    Some(bytes)
}

fn words(words: &[u64]) -> Option<Vec<u8>> {
    let words = words
        .iter()
        .map(|&word| Some(i32::try_from(word).ok()?.to_le_bytes()));
    Some(words.collect::<Option<Vec<_>>>()?.concat())
}

fn is_identifier(name: &str) -> bool {
    name.len() < 64
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
