//! The headers of uncompressed, little-endian files. Values follow them as
//! they are, so a matrix can be written without being held.

/// The classes that are written.
#[derive(Clone, Copy)]
pub(crate) enum Class {
    Single,
    Double,
    Int64,
}

/// It has no date, so that equal data give equal files.
pub(crate) fn file_header() -> Vec<u8> {
    let mut header = format!("{:116}", "MATLAB 5.0 MAT-file, written by Epicycle").into_bytes();
    header.extend(b"\0\0\0\0\0\0\0\0\0\x01IM");
    header
}

/// What precedes the column-major values of a matrix, which the caller pads to
/// a multiple of 8 bytes. None if it exceeds the format's 4 GB.
pub(crate) fn matrix_header(name: &str, class: Class, rows: u64, columns: u64) -> Option<Vec<u8>> {
    let (class, storage, width) = match class {
        Class::Single => (7, 7, 4),
        Class::Double => (6, 9, 8),
        Class::Int64 => (14, 12, 8),
    };
    let data = rows.checked_mul(columns)?.checked_mul(width)?;
    let padded_name = name.len().next_multiple_of(8);
    let len = 48 + padded_name as u64 + data.checked_next_multiple_of(8)?;
    let words = |words: &[u64]| -> Option<Vec<u8>> {
        let words = words
            .iter()
            .map(|&word| Some(u32::try_from(word).ok()?.to_le_bytes()));
        Some(words.collect::<Option<Vec<_>>>()?.concat())
    };
    let mut header = words(&[
        14,
        len,
        6,
        8,
        class,
        0,
        5,
        8,
        rows,
        columns,
        1,
        name.len() as u64,
    ])?;
    header.extend(name.bytes());
    header.resize(48 + padded_name, 0);
    header.extend(words(&[storage, data])?);
    Some(header)
}
