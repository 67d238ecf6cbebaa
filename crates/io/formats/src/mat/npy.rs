//! NumPy's NPY files: one array, after a header that is a Python dictionary.

use epicycle_data::Result;

use super::node::{LOGICAL, Node, Place};
use crate::file::{Input, fault};
use crate::limits;
use crate::matrix::Storage;

/// The array, under the name `data`.
pub(super) fn variable(input: &Input) -> Result<Node> {
    let damaged =
        || fault(&input.path, "its header is damaged").hint("copy or save the file again");
    let (at, len) = match input.up_to(6, 6)?[..] {
        [1, _, a, b, ..] => (10, u32::from_le_bytes([a, b, 0, 0])),
        [2 | 3, _, a, b, c, d] => (12, u32::from_le_bytes([a, b, c, d])),
        _ => return Err(damaged()),
    };
    let header = input.up_to(at, u64::from(len).min(limits::LINE_BYTES as u64))?;
    let header = String::from_utf8_lossy(&header)
        .replace('"', "'")
        .replace(char::is_whitespace, "");
    let value = |key: &str| Some(header.split_once(&format!("'{key}':"))?.1);
    let (shape, row_major) = shape(value("shape"))
        .zip(row_major(value("fortran_order")))
        .ok_or_else(damaged)?;
    let (storage, class) = number_type(value("descr").ok_or_else(damaged)?).ok_or_else(|| {
        fault(
            &input.path,
            "its array is not of integers, float32 or float64",
        )
        .hint(
            "save a plain array of real numbers, as in `numpy.save(path, array.astype('float32'))`",
        )
    })?;
    let at = at + u64::from(len);
    let node =
        Node::new("data".into(), class, shape, Place::Plain { storage, at }).ok_or_else(damaged)?;
    let missing = ((node.len() * storage.width) as u64)
        .saturating_add(at)
        .saturating_sub(input.len);
    if missing > 0 {
        let cause = format!(
            "the file is cut short: {} needs {missing} more bytes",
            node.summary()
        );
        return Err(fault(&input.path, cause).hint("copy or save it again"));
    }
    Ok(Node { row_major, ..node })
}

fn shape(text: Option<&str>) -> Option<Vec<usize>> {
    let sizes = text?
        .strip_prefix('(')?
        .split_once(')')?
        .0
        .split_terminator(',');
    // Python 2 wrote long integers with an L.
    let mut shape: Vec<usize> = sizes
        .map(|size| size.trim_end_matches('L').parse().ok())
        .collect::<Option<_>>()?;
    // One epoch of channels × samples is still a matrix.
    let ones = shape.iter().take_while(|&&size| size == 1).count();
    shape.drain(..ones.min(shape.len().saturating_sub(2)));
    Some(shape)
}

fn row_major(fortran_order: Option<&str>) -> Option<bool> {
    match fortran_order?.split([',', '}']).next()? {
        "False" => Some(true),
        "True" => Some(false),
        _ => None,
    }
}

fn number_type(text: &str) -> Option<(Storage, &'static str)> {
    match *text.as_bytes() {
        [b'\'', b'|', b'b', b'1', b'\'', ..] => Some((Storage::of('u', 1, false)?, LOGICAL)),
        [
            b'\'',
            order @ (b'<' | b'>' | b'|' | b'='),
            kind,
            width @ b'1'..=b'8',
            b'\'',
            ..,
        ] => {
            let storage = Storage::of(kind.into(), (width - b'0').into(), order == b'>')?;
            Some((storage, storage.class()))
        }
        _ => None,
    }
}
