//! The bytes of a value in the cache.
//!
//! A value is a JSON header and zero or more binary parts, each after its
//! length as a little-endian `u64`. Numbers are little-endian IEEE 754 with
//! one spelling of NaN, so that equal values have equal hashes.
//!
//! Those parts are the value's *content*. A table or array that knows the roles, units
//! or labels of its columns has one more part, its notes as JSON. Results are compared
//! by content alone, and a reader that does not know of notes ignores them.

use ndarray::ArrayD;
use serde::{Deserialize, Serialize};

use crate::meaning::Notes;
use crate::{Array, Axis, Error, Rendered, Result, Table};

/// Anything that a stage can store.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A table.
    Table(Table),
    /// An array.
    Array(Array),
    /// An array in single precision, for the largest intermediates.
    Compact(Array<f32>),
    /// A figure.
    Figure(Rendered),
}

/// One of the types in a [`Value`].
pub trait Stored: Into<Value> {
    /// Takes it out of a value of that type.
    fn from_value(value: Value) -> Result<Self>;
}

#[derive(Serialize, Deserialize)]
enum Header {
    Table(Table),
    Array(Labels),
    Compact(Labels),
    Figure(Vec<(String, Table)>),
}

#[derive(Serialize, Deserialize)]
struct Labels {
    name: String,
    unit: String,
    tags: Vec<String>,
    axes: Vec<Axis>,
}

impl Value {
    /// The bytes to store.
    pub fn encode(self) -> Vec<u8> {
        match self {
            Self::Table(table) => {
                let notes = encode_notes(&table.notes);
                let mut bytes = begin(&Header::Table(table));
                bytes.extend(notes);
                bytes
            }
            Self::Array(array) => encode_array(array, Header::Array, |v| {
                if v.is_nan() { f64::NAN } else { v }.to_le_bytes()
            }),
            Self::Compact(array) => encode_array(array, Header::Compact, |v| {
                if v.is_nan() { f32::NAN } else { v }.to_le_bytes()
            }),
            Self::Figure(figure) => {
                let mut bytes = begin(&Header::Figure(figure.numbers));
                for file in [figure.svg, figure.png, figure.pdf] {
                    append(&mut bytes, &file);
                }
                bytes
            }
        }
    }

    /// The encoded `bytes` without their notes. A value's content stays the same when its
    /// columns gain roles, units or labels.
    pub fn content(bytes: &[u8]) -> &[u8] {
        let parts = match bytes.get(8..) {
            Some(header) if header.starts_with(br#"{"Table""#) => 1,
            _ if Self::is_figure(bytes) => return bytes,
            _ => 2,
        };
        let end = (0..parts).try_fold(0, |end, _| Some(part_at(bytes, end)?.end));
        &bytes[..end.unwrap_or(bytes.len())]
    }

    /// Whether the encoded `bytes` hold a figure.
    pub fn is_figure(bytes: &[u8]) -> bool {
        let header = bytes.get(8..).unwrap_or_default();
        header.starts_with(br#"{"Figure""#)
    }

    /// Reads what [`Self::encode`] wrote. It frees the bytes as it goes, so that a large
    /// array is never held twice.
    pub fn decode(bytes: Vec<u8>) -> Result<Self> {
        let mut end = 0usize;
        let mut part = |bytes: &[u8]| {
            let part = part_at(bytes, end)?;
            end = part.end;
            Some(part)
        };
        let value = || {
            let notes = match Self::content(&bytes).len() {
                end if end == bytes.len() => Notes::default(),
                end => serde_json::from_slice(&bytes[part_at(&bytes, end)?]).ok()?,
            };
            Some(match serde_json::from_slice(&bytes[part(&bytes)?]).ok()? {
                Header::Table(mut table) => {
                    table.notes = notes;
                    Self::Table(table)
                }
                Header::Array(labels) => Self::Array(decode_array(
                    labels,
                    notes,
                    part(&bytes)?,
                    bytes,
                    f64::from_le_bytes,
                )?),
                Header::Compact(labels) => Self::Compact(decode_array(
                    labels,
                    notes,
                    part(&bytes)?,
                    bytes,
                    f32::from_le_bytes,
                )?),
                Header::Figure(numbers) => {
                    let files = [part(&bytes)?, part(&bytes)?, part(&bytes)?];
                    let [svg, png, pdf] = files.map(|file| bytes[file].to_vec());
                    Self::Figure(Rendered {
                        svg,
                        png,
                        pdf,
                        numbers,
                    })
                }
            })
        };
        value().ok_or_else(|| {
            Error::new("a cached value is in a format that this version cannot read")
                .hint("upgrade Epicycle, or name another cache with --cache")
        })
    }

    /// Whether it is a table or array of raw samples.
    pub fn is_raw(&self) -> bool {
        match self {
            Self::Table(table) => table.is_raw(),
            Self::Array(array) => array.is_raw(),
            Self::Compact(array) => array.is_raw(),
            Self::Figure(_) => false,
        }
    }

    /// How many cells or numbers it holds; for a figure, none.
    pub fn size(&self) -> usize {
        match self {
            Self::Table(table) => table.rows() * table.columns().len(),
            Self::Array(array) => array.values.len(),
            Self::Compact(array) => array.values.len(),
            Self::Figure(_) => 0,
        }
    }

    /// The value as a table, with arrays in long form; none for a figure.
    pub fn into_table(self) -> Option<Table> {
        match self {
            Self::Table(table) => Some(table),
            Self::Array(array) => Some(array.to_table()),
            Self::Compact(array) => Some(array.to_table()),
            Self::Figure(_) => None,
        }
    }

    /// Some rows of that table, and its count of rows. In long form, all of an
    /// array takes many times the memory of its numbers.
    pub fn table_rows(&self, wanted: std::ops::Range<usize>) -> (Table, usize) {
        match self {
            Self::Table(table) => {
                let rows: Vec<usize> = (wanted.start..wanted.end.min(table.rows())).collect();
                (table.select(&rows), table.rows())
            }
            Self::Array(array) => array.table_rows(wanted),
            Self::Compact(array) => array.table_rows(wanted),
            Self::Figure(_) => (Table::new(), 0),
        }
    }
}

macro_rules! stored {
    ($($variant:ident: $type:ty = $what:literal),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value)
            }
        }

        impl Stored for $type {
            fn from_value(value: Value) -> Result<Self> {
                match value {
                    Value::$variant(value) => Ok(value),
                    _ => Err(Error::new(concat!("expected ", $what, ", but got another kind of value"))),
                }
            }
        }
    )*};
}

stored!(Table: Table = "a table", Array: Array = "an array", Compact: Array<f32> = "a single-precision array", Figure: Rendered = "a figure");

fn begin(header: &Header) -> Vec<u8> {
    let mut bytes = Vec::new();
    append(
        &mut bytes,
        &serde_json::to_vec(header).expect("headers are plain data"),
    );
    bytes
}

/// The part whose length stands at `start`.
fn part_at(bytes: &[u8], start: usize) -> Option<std::ops::Range<usize>> {
    let len = u64::from_le_bytes(*bytes.get(start..)?.first_chunk()?);
    let end = (start + 8).checked_add(usize::try_from(len).ok()?)?;
    (end <= bytes.len()).then_some(start + 8..end)
}

/// The part that holds `notes`, or nothing if they are empty.
fn encode_notes(notes: &Notes) -> Vec<u8> {
    let mut bytes = Vec::new();
    if *notes != Notes::default() {
        let json = serde_json::to_vec(notes).expect("notes are plain data");
        append(&mut bytes, &json);
    }
    bytes
}

fn append(bytes: &mut Vec<u8>, part: &[u8]) {
    bytes.extend((part.len() as u64).to_le_bytes());
    bytes.extend(part);
}

fn encode_array<T: Copy, const N: usize>(
    array: Array<T>,
    header: fn(Labels) -> Header,
    spell: impl Fn(T) -> [u8; N],
) -> Vec<u8> {
    let Array {
        name,
        unit,
        tags,
        axes,
        values,
        notes,
    } = array;
    let notes = encode_notes(&notes);
    let mut head = begin(&header(Labels {
        name,
        unit,
        tags,
        axes,
    }));
    let count = values.len();
    head.extend(((count * N) as u64).to_le_bytes());
    let (values, first) = match values.is_standard_layout() {
        true => values.into_raw_vec_and_offset(),
        false => (values.iter().copied().collect(), None),
    };
    let mut bytes = vec![0; head.len() + count * N + notes.len()];
    let (start, rest) = bytes.split_at_mut(head.len());
    let (cells, end) = rest.split_at_mut(count * N);
    start.copy_from_slice(&head);
    end.copy_from_slice(&notes);
    let cells = cells.as_chunks_mut().0;
    drain(values, first.unwrap_or(0), 1, cells, |values, cells| {
        for (cell, &value) in cells.iter_mut().zip(values) {
            *cell = spell(value);
        }
    });
    bytes
}

/// Fills `to`, each item from `width` of those of `from`, which begin at `first`.
///
/// It works backwards in a few steps, and frees each step's source. New memory is
/// not taken from the system until it is written, so little more than one copy exists.
fn drain<A, B>(
    mut from: Vec<A>,
    first: usize,
    width: usize,
    to: &mut [B],
    convert: impl Fn(&[A], &mut [B]),
) {
    let step = to.len().div_ceil(8).max(LEAST_STEP);
    for (index, part) in to.chunks_mut(step).enumerate().rev() {
        let start = first + index * step * width;
        convert(&from[start..][..part.len() * width], part);
        from.truncate(start);
        from.shrink_to_fit();
    }
}

const LEAST_STEP: usize = 1 << 18;

fn decode_array<T: Clone + Default, const N: usize>(
    labels: Labels,
    notes: Notes,
    part: std::ops::Range<usize>,
    bytes: Vec<u8>,
    read: impl Fn([u8; N]) -> T,
) -> Option<Array<T>> {
    let Labels {
        name,
        unit,
        tags,
        axes,
    } = labels;
    let shape: Vec<usize> = axes.iter().map(Axis::len).collect();
    let mut values = vec![T::default(); part.len() / N];
    drain(bytes, part.start, N, &mut values, |bytes, values| {
        for (value, &cell) in values.iter_mut().zip(bytes.as_chunks().0) {
            *value = read(cell);
        }
    });
    let values = ArrayD::from_shape_vec(shape, values).ok()?;
    Some(Array {
        name,
        unit,
        tags,
        axes,
        values,
        notes,
    })
}

/// JSON has no NaN or infinity, so numbers in a header go as their bit patterns.
pub(crate) mod exact {
    use serde::{Deserialize, Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(values: &[f64], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(
            values
                .iter()
                .map(|&v| if v.is_nan() { f64::NAN } else { v }.to_bits()),
        )
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<f64>, D::Error> {
        Ok(Vec::<u64>::deserialize(from)?
            .into_iter()
            .map(f64::from_bits)
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Time;

    fn series() -> Array {
        let axes = vec![
            Axis::time(Time::new(0.1, 2)),
            Axis::labels("channel", ["a", "b"]),
        ];
        Array::new(
            "power",
            axes,
            ndarray::array![[1.0, 2.0], [f64::INFINITY, -0.5]],
        )
        .in_unit("µV²")
    }

    #[test]
    fn values_survive_the_cache() {
        let table = series().to_table();
        assert_eq!(table.text("channel").unwrap(), ["a", "b", "a", "b"]);
        assert_eq!(table.numbers("time_s").unwrap(), [0.0, 0.0, 0.1, 0.1]);
        let numbers = vec![("a".into(), Table::new().with_numbers("x", [1.0]))];
        let figure = Rendered {
            svg: vec![1],
            png: vec![],
            pdf: vec![2, 3],
            numbers,
        };
        for value in [Value::from(series()), table.into(), figure.into()] {
            assert_eq!(Value::decode(value.clone().encode()).unwrap(), value);
        }
    }

    #[test]
    fn a_slice_of_an_array_survives_in_several_steps() {
        let len = 2 * LEAST_STEP + 5;
        let whole = ndarray::Array1::from_iter((0..len + 9).map(|i| i as f32));
        let axes = vec![Axis::time(Time::new(1.0, len))];
        let value = Value::from(Array::new(
            "x",
            axes,
            whole.slice_move(ndarray::s![4..len + 4]),
        ));
        assert!(Value::decode(value.clone().encode()).unwrap() == value);
    }

    #[test]
    fn meanings_survive_the_cache_and_leave_the_content_alone() {
        let table = Table::new().with_numbers("chance", [0.5]);
        let role = crate::Meaning::of(crate::Role::PValue);
        let noted = table.clone().with_meaning("chance", role).omitting("stage");
        let axes = vec![
            Axis::time(Time::new(0.1, 2)),
            Axis::labels(crate::VARIABLE, ["a", "b"]),
        ];
        let array = Array::new("x", axes, series().values);
        let labelled = array.clone().with_meanings(series().meanings());
        assert_eq!(labelled.meanings(), series().meanings());
        let pairs: [(Value, Value); 2] = [
            (table.into(), noted.into()),
            (array.into(), labelled.into()),
        ];
        for (plain, noted) in pairs {
            let bytes = noted.clone().encode();
            assert_eq!(Value::content(&bytes), plain.encode());
            assert_eq!(Value::decode(bytes).unwrap(), noted);
        }
    }

    #[test]
    fn a_cut_value_is_an_error() {
        let bytes = Value::from(series()).encode();
        assert!((0..bytes.len()).all(|len| Value::decode(bytes[..len].to_vec()).is_err()));
    }

    #[test]
    fn every_nan_has_the_same_bytes() {
        let encode = |v: f64| {
            Value::from(Array::new(
                "x",
                vec![Axis::counted("i", 1)],
                ndarray::array![v],
            ))
            .encode()
        };
        assert_eq!(encode(f64::NAN), encode(-f64::NAN));
    }
}
