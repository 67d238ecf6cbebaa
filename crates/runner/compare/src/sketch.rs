//! Sketches: enough of a value to tell, years later, how far another is from it.
//!
//! A short column is kept to nine digits. A long one is cut into blocks, each
//! with its least, its greatest, its mean, and a sum under pseudo-random signs
//! divided by √n. Rounding errors of size ε move each of these by about ε, and
//! one value that moves by δ moves the last by δ/√n. Text is kept as digests.

use std::ops::Range;

use epicycle_data::{Array, Axis, Cells, RAW, Role, Table, Value};
use epicycle_engine::Key;
use serde::{Deserialize, Serialize};

use crate::{guess, moved};

/// The longest column that a lock file keeps value by value.
const SHORT: usize = 64;
const BLOCKS: usize = 8;
const MEASURES: [&str; 5] = [
    "the count of missing values",
    "the least value",
    "the greatest value",
    "the mean",
    "a signed sum",
];
/// A value is measured against no less than this share of its column's largest.
const FLOOR: f64 = 1e-3;

#[derive(Serialize, Deserialize)]
pub(crate) struct Sketch(Vec<Part>);

#[derive(Serialize, Deserialize)]
struct Part {
    name: String,
    len: usize,
    #[serde(flatten)]
    content: Content,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Content {
    Values(#[serde(with = "spaced")] Vec<f64>),
    /// The [`MEASURES`] of each block in turn.
    Blocks(#[serde(with = "spaced")] Vec<f64>),
    /// A digest of each block, with spaces between.
    Text(String),
}

/// The greatest difference between two values.
pub(crate) struct Difference {
    /// Relative to the values; infinite if no number can say.
    pub(crate) size: f64,
    /// Where and how much.
    pub(crate) text: String,
}

/// One run of cells in a value.
struct Column<'a> {
    name: String,
    cells: std::borrow::Cow<'a, Cells>,
    place: Place<'a>,
    /// Whether it holds raw samples, of which a lock file keeps none.
    raw: bool,
    role: Option<Role>,
}

enum Place<'a> {
    Row(&'a Table),
    Index(&'a [Axis]),
    Tick,
}

impl Sketch {
    /// For a lock file.
    pub(crate) fn of(value: &Value) -> Self {
        Self(
            columns(value)
                .iter()
                .map(|column| column.part(column.cells.len() <= SHORT && !column.raw))
                .collect(),
        )
    }

    /// With every value in it.
    pub(crate) fn exact(value: &Value) -> Self {
        Self(
            columns(value)
                .iter()
                .map(|column| column.part(true))
                .collect(),
        )
    }

    pub(crate) fn against(&self, new: &Value) -> Difference {
        let columns = columns(new);
        let unlike = |text: String| Difference {
            size: f64::INFINITY,
            text,
        };
        if let Some(gone) = self
            .0
            .iter()
            .find(|part| columns.iter().all(|column| column.name != part.name))
        {
            return unlike(format!("`{}` is gone", gone.name));
        }
        if let Some(added) = columns
            .iter()
            .find(|column| self.0.iter().all(|part| column.name != part.name))
        {
            return unlike(format!("`{}` is new", added.name));
        }
        if columns.is_empty() {
            return unlike("it has no numbers to compare".into());
        }
        if !self
            .0
            .iter()
            .map(|part| &part.name)
            .eq(columns.iter().map(|column| &column.name))
        {
            return unlike("its columns are in another order".into());
        }
        let same = Difference {
            size: 0.0,
            text: "its numbers are the same".into(),
        };
        let each = self
            .0
            .iter()
            .zip(&columns)
            .filter_map(|(part, column)| part.against(column));
        each.fold(
            same,
            |most, next| if next.size > most.size { next } else { most },
        )
    }
}

impl Part {
    fn against(&self, column: &Column<'_>) -> Option<Difference> {
        let unlike = |text: String| {
            Some(Difference {
                size: f64::INFINITY,
                text,
            })
        };
        let (name, len) = (&self.name, column.cells.len());
        if len != self.len {
            return unlike(format!("`{name}` had {} values, and has {len}", self.len));
        }
        let is_exact = match &self.content {
            Content::Values(_) => true,
            Content::Blocks(_) => false,
            Content::Text(digests) => digests.split(' ').count() >= len,
        };
        let whereabouts = |index: usize| match blocks(len, is_exact).nth(index) {
            Some(block) if block.len() > 1 => format!(
                "`{name}` from {} to {}",
                column.locate(block.start),
                column.locate(block.end - 1)
            ),
            block => format!(
                "`{name}` at {}",
                column.locate(block.unwrap_or_default().start)
            ),
        };
        match (&self.content, &column.part(is_exact).content) {
            (Content::Text(old), Content::Text(new)) if old == new => None,
            (Content::Text(old), Content::Text(new)) => {
                let index = old
                    .split(' ')
                    .zip(new.split(' '))
                    .position(|(old, new)| old != new)
                    .unwrap_or(0);
                let now = if is_exact && index < len {
                    format!("is `{}` now", column.cells.text(index))
                } else {
                    "has other text".into()
                };
                unlike(format!("{} {now}", whereabouts(index)))
            }
            (Content::Values(old), Content::Values(new)) if old.len() == new.len() => {
                // For a p-value, 1e-30 and 1e-9 are not both next to nothing.
                let floor = if column.is_p_value() {
                    0.0
                } else {
                    FLOOR * largest(old.iter().chain(new))
                };
                let (size, index) = greatest(
                    old.iter()
                        .zip(new)
                        .map(|(&old, &new)| apart(old, new, old.abs().max(new.abs()).max(floor))),
                )?;
                Some(Difference {
                    size,
                    text: format!("{}: {}", whereabouts(index), moved(old[index], new[index])),
                })
            }
            (Content::Blocks(old), Content::Blocks(new)) if old.len() == new.len() => {
                let width = MEASURES.len();
                let sizes = old
                    .chunks(width)
                    .zip(new.chunks(width))
                    .flat_map(|(old, new)| {
                        let scale = largest(old[1..3].iter().chain(&new[1..3]));
                        let missing = if old[0] == new[0] { 0.0 } else { f64::INFINITY };
                        std::iter::once(missing).chain(
                            (1..width).map(move |measure| apart(old[measure], new[measure], scale)),
                        )
                    });
                let (size, index) = greatest(sizes)?;
                let text = format!(
                    "{}, {}: {}",
                    whereabouts(index / width),
                    MEASURES[index % width],
                    moved(old[index], new[index])
                );
                Some(Difference { size, text })
            }
            _ => unlike(format!("`{name}` holds another kind of value")),
        }
    }
}

impl Column<'_> {
    fn is_p_value(&self) -> bool {
        // A figure's columns are called `TABLE.COLUMN`.
        let heading = self.name.rsplit('.').next().unwrap_or_default();
        match self.role {
            Some(role) => role == Role::PValue,
            None => guess::is_p_value(heading) || guess::is_p_value(&self.name),
        }
    }

    fn part(&self, exact: bool) -> Part {
        let len = self.cells.len();
        let content = match &*self.cells {
            Cells::Numbers(values) if exact => Content::Values(values.clone()),
            Cells::Numbers(values) => Content::Blocks(
                blocks(len, false)
                    .flat_map(|block| measure(&values[block]))
                    .collect(),
            ),
            Cells::Text(texts) => {
                let digest = |block: Range<usize>| {
                    texts[block]
                        .iter()
                        .fold(Key::new("text"), |key, text| key.text(text))
                        .finish()
                        .short()
                };
                Content::Text(blocks(len, exact).map(digest).collect::<Vec<_>>().join(" "))
            }
        };
        Part {
            name: self.name.clone(),
            len,
            content,
        }
    }

    fn locate(&self, index: usize) -> String {
        match self.place {
            Place::Tick => format!("tick {}", index + 1),
            Place::Row(table) => match table.columns().first().map(|column| &column.cells) {
                Some(Cells::Text(names)) => format!("row {} ({})", index + 1, names[index]),
                _ => format!("row {}", index + 1),
            },
            Place::Index(axes) => {
                let (mut rest, mut parts) = (index, Vec::new());
                for axis in axes.iter().rev() {
                    let ticks = axis.text();
                    parts.insert(0, format!("{} {}", axis.name, ticks[rest % ticks.len()]));
                    rest /= ticks.len();
                }
                format!("({})", parts.join(", "))
            }
        }
    }
}

fn columns(value: &Value) -> Vec<Column<'_>> {
    fn of_table<'a>(table: &'a Table, prefix: &str) -> Vec<Column<'a>> {
        let column = |column: &'a epicycle_data::Column| Column {
            name: format!("{prefix}{}", column.name),
            cells: std::borrow::Cow::Borrowed(&column.cells),
            place: Place::Row(table),
            raw: table.is_raw() || prefix.starts_with(RAW),
            role: table.meaning(&column.name).role,
        };
        table.columns().iter().map(column).collect()
    }
    fn of_array<T: Copy + Into<f64>>(array: &Array<T>) -> Vec<Column<'_>> {
        let column = |name: &str, cells, place| Column {
            name: name.into(),
            cells: std::borrow::Cow::Owned(cells),
            place,
            raw: array.is_raw(),
            role: None,
        };
        let ticks = |axis: &Axis| match &axis.ticks {
            epicycle_data::Ticks::Labels(labels) => Cells::Text(labels.clone()),
            _ => Cells::Numbers(axis.values()),
        };
        let mut all: Vec<_> = array
            .axes()
            .iter()
            .map(|axis| column(&axis.name, ticks(axis), Place::Tick))
            .collect();
        let imputed = array
            .time()
            .map(|time| format!("{:?} {:?}", time.imputed, time.clock_s))
            .unwrap_or_default();
        all.push(column(
            "unit, tags and imputed epochs",
            Cells::Text(vec![format!(
                "{} {} {imputed}",
                array.unit,
                array.tags.join(" ")
            )]),
            Place::Tick,
        ));
        all.push(column(
            &array.name,
            Cells::Numbers(array.values().iter().map(|&value| value.into()).collect()),
            Place::Index(array.axes()),
        ));
        all
    }
    match value {
        Value::Table(table) => of_table(table, ""),
        Value::Array(array) => of_array(array),
        Value::Compact(array) => of_array(array),
        Value::Figure(figure) => figure
            .numbers
            .iter()
            .flat_map(|(name, table)| of_table(table, &format!("{name}.")))
            .collect(),
    }
}

fn blocks(len: usize, exact: bool) -> impl Iterator<Item = Range<usize>> {
    let size = if exact {
        1
    } else {
        len.div_ceil(BLOCKS).max(1)
    };
    (0..len)
        .step_by(size)
        .map(move |start| start..len.min(start + size))
}

fn measure(values: &[f64]) -> [f64; 5] {
    let (mut count, mut least, mut most, mut sum, mut signed) = (0.0, f64::NAN, f64::NAN, 0.0, 0.0);
    for (index, &value) in values.iter().enumerate() {
        (least, most) = (least.min(value), most.max(value));
        if value.is_finite() {
            let mixed = (index as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let minus = (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 63 == 1;
            (count, sum, signed) = (
                count + 1.0,
                sum + value,
                if minus {
                    signed - value
                } else {
                    signed + value
                },
            );
        }
    }
    [
        values.len() as f64 - count,
        least,
        most,
        sum / count,
        signed / count.sqrt(),
    ]
}

fn largest<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    values
        .filter(|value| value.is_finite())
        .fold(0.0, |most, value| value.abs().max(most))
}

fn apart(old: f64, new: f64, scale: f64) -> f64 {
    if old == new || old.is_nan() && new.is_nan() {
        0.0
    } else if old.is_finite() && new.is_finite() {
        (old - new).abs() / scale
    } else {
        f64::INFINITY
    }
}

/// The first of the greatest sizes above 0, and its index.
fn greatest(sizes: impl Iterator<Item = f64>) -> Option<(f64, usize)> {
    sizes
        .zip(0..)
        .filter(|(size, _)| *size > 0.0)
        .reduce(|most, next| if next.0 > most.0 { next } else { most })
}

/// Numbers in one string, which also holds those that JSON cannot.
mod spaced {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(values: &[f64], to: S) -> Result<S::Ok, S::Error> {
        let text = |value: &f64| match format!("{value:.8e}").parse::<f64>() {
            Ok(short) if short.is_finite() => epicycle_data::number_text(short),
            _ => value.to_string(),
        };
        to.serialize_str(&values.iter().map(text).collect::<Vec<_>>().join(" "))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<f64>, D::Error> {
        String::deserialize(from)?
            .split_whitespace()
            .map(|word| word.parse().map_err(D::Error::custom))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(values: impl IntoIterator<Item = f64>) -> Value {
        Table::new().with_numbers("x", values).into()
    }

    fn wave(len: usize) -> Vec<f64> {
        (0..len).map(|index| (index as f64 * 0.37).sin()).collect()
    }

    /// Through a lock file's text.
    fn between(old: &Value, new: &Value) -> Difference {
        let text = serde_json::to_string(&Sketch::of(old)).unwrap();
        serde_json::from_str::<Sketch>(&text).unwrap().against(new)
    }

    #[test]
    fn rounding_shows_as_rounding() {
        for len in [1, 10, 64, 65, 100_000] {
            let values: Vec<f64> = wave(len)
                .into_iter()
                .chain([f64::NAN, f64::INFINITY])
                .collect();
            let single = values.iter().map(|&value| f64::from(value as f32));
            assert!(between(&column(values.clone()), &column(single)).size < 2e-7);
            assert!(between(&column(values.clone()), &column(values)).size < 1e-8);
        }
    }

    #[test]
    fn one_value_shows_at_its_size_over_the_root_of_its_block() {
        let values = wave(80_000);
        for index in (0..80_000).step_by(7919) {
            let mut changed = values.clone();
            changed[index] *= 0.5;
            let size = between(&column(values.clone()), &column(changed)).size;
            assert!(
                size >= 0.99 * (values[index] / 2.0).abs() / 100.0,
                "{index}: {size}"
            );
        }
    }

    #[test]
    fn a_new_order_a_gap_or_other_text_shows() {
        let values = wave(1000);
        let (mut turned, mut holed) = (values.clone(), values.clone());
        turned[..100].reverse();
        holed[500] = f64::NAN;
        assert!(between(&column(values.clone()), &column(turned)).size > 0.01);
        let gap = between(&column(values), &column(holed));
        assert_eq!(
            gap.text,
            "`x` from row 501 to row 625, the count of missing values: 0 -> 1"
        );
        let verdicts = |last: &str| {
            Table::new()
                .with_text("subject", ["A", "B"])
                .with_text("significant", ["yes", last])
                .into()
        };
        let flipped = between(&verdicts("yes"), &verdicts("no"));
        assert_eq!(
            (flipped.size, flipped.text.as_str()),
            (f64::INFINITY, "`significant` at row 2 (B) is `no` now")
        );
    }

    #[test]
    fn a_p_value_is_measured_against_itself() {
        let p = |small: f64| Table::new().with_numbers("p", [0.9, small]).into();
        assert_eq!(between(&p(1e-30), &p(5e-9)).size, 1.0);
    }

    #[test]
    fn a_small_value_is_not_hidden_by_a_large_one() {
        let found = between(&column([0.9, 0.002]), &column([0.9, 0.004]));
        assert_eq!(
            (found.size, found.text.as_str()),
            (0.5, "`x` at row 2: 0.0020 -> 0.0040")
        );
    }
}
