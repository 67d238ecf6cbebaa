//! Compares results: between runs, across a sweep, and with a lock file. It
//! knows values and run records, but no ops.

mod diff;
mod guess;
mod headline;
mod lock;
mod sketch;

pub use diff::{Changed, Diff};
pub use headline::{Cell, Headline, Role, headlines};
pub use lock::{Finding, Lock, Verdict};

use epicycle_data::Value;
use epicycle_engine::{Fault, Hash, Result, Run, StageRecord, Store};

/// The value that an object holds.
pub fn load(store: &Store, hash: Hash) -> Result<Value> {
    Ok(Value::decode(store.get(hash).ok_or(Fault::Damaged)?)?)
}

/// Whether all that `stage` gave in `run` is figures that its op drew. A script's figure
/// does not count: it has no SVG, and the script may do any analysis.
pub fn only_draws(run: &Run, stage: &StageRecord, store: &Store) -> bool {
    let is_drawn = |&hash: &Hash| {
        // Other values can be gigabytes, and their first bytes settle it.
        let is_figure = Value::is_figure(&store.head(hash, 32)?);
        let has_svg = |value| matches!(value, Value::Figure(figure) if !figure.svg.is_empty());
        Some(is_figure && has_svg(load(store, hash).ok()?))
    };
    let mut tasks = run.tasks.iter().filter(|task| task.stage == stage.name);
    let known = tasks.find_map(|task| {
        let drawn = task.outputs.values().filter_map(is_drawn);
        drawn.reduce(|a, b| a && b)
    });
    known.unwrap_or_else(|| guess::is_drawing_op(&stage.op))
}

/// The hash by which results are compared. It leaves out roles, units and labels, so that
/// a result has not moved when only those have been added.
fn content_hash(store: &Store, hash: Hash) -> Result<Hash> {
    let bytes = store.get(hash).ok_or(Fault::Damaged)?;
    let content = Value::content(&bytes);
    Ok(if content.len() == bytes.len() {
        hash
    } else {
        Hash::of(content)
    })
}

/// Four significant digits, or four decimals below 1.
pub fn rounded(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "–".into(),
        size if size.fract() == 0.0 && size < 1e9 => value.to_string(),
        size if !(1e-4..1e9).contains(&size) => format!("{value:.2e}"),
        size => format!(
            "{value:.*}",
            (3.0 - size.log10().floor()).clamp(0.0, 4.0) as usize
        ),
    }
}

/// `old -> new`, with as many digits as it takes to tell them apart.
fn moved(old: f64, new: f64) -> String {
    let digits = |count: usize| {
        [old, new].map(|value| {
            format!("{value:.count$e}")
                .parse()
                .map_or(String::new(), epicycle_data::number_text)
        })
    };
    let mut texts = std::iter::once([old, new].map(rounded)).chain((4..17).map(digits));
    texts
        .find(|[old, new]| old != new)
        .unwrap_or([old, new].map(rounded))
        .join(" -> ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_for_reading() {
        let shown = [0.674_223, 146.0, 145.987, 0.0, 1.5e-7, f64::NAN, -0.034_71].map(rounded);
        assert_eq!(
            shown,
            ["0.6742", "146", "146.0", "0", "1.50e-7", "–", "-0.0347"]
        );
    }

    #[test]
    fn a_small_move_gets_the_digits_that_show_it() {
        assert_eq!(moved(0.592_71, 0.186_54), "0.5927 -> 0.1865");
        assert_eq!(moved(0.592_711_1, 0.592_712_2), "0.592711 -> 0.592712");
    }
}
