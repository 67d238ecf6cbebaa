//! The score against a publication's values.

use epicycle_compare::{load, rounded};
use epicycle_data::{Cells, Table, number_text};
use epicycle_engine::{Chapter, Expected, Published, Result, Run, Store};
use serde::Serialize;

/// How many published values have each verdict.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Tally {
    /// Equal within the tolerance.
    pub matching: usize,
    /// Computed, and different.
    pub differing: usize,
    /// Not possible from this pipeline's inputs.
    pub not_computed: usize,
}

#[derive(Serialize)]
pub(crate) struct Score {
    name: String,
    subject: String,
    published: String,
    computed: String,
    /// `computed`, rounded for the page.
    shown: String,
    tolerance: f64,
    verdict: &'static str,
}

const VERDICTS: [&str; 3] = ["matches", "differs", "not computed"];

impl Tally {
    pub(crate) fn of<'a>(scores: impl Iterator<Item = &'a Score> + Clone) -> Option<Self> {
        let [matching, differing, not_computed] =
            VERDICTS.map(|verdict| scores.clone().filter(|s| s.verdict == verdict).count());
        (matching + differing + not_computed > 0).then_some(Self {
            matching,
            differing,
            not_computed,
        })
    }
}

/// The scores of each chapter.
pub(crate) fn score_all(run: &Run, store: &Store) -> Result<Vec<Vec<Score>>> {
    let of_chapter = |chapter: &Chapter| {
        let values = chapter.published.iter().flat_map(|value| {
            value
                .values
                .iter()
                .map(move |(subject, expected)| (value, subject, expected))
        });
        values
            .map(|(value, subject, expected)| {
                Ok(judge(
                    value,
                    subject,
                    expected,
                    computed(run, store, value, subject)?,
                ))
            })
            .collect()
    };
    run.chapters.iter().map(of_chapter).collect()
}

pub(crate) fn file_name(chapter: &Chapter) -> String {
    format!("{}/published.csv", chapter.name)
}

pub(crate) fn table(scores: &[Score]) -> Table {
    let text = |field: fn(&Score) -> &str| scores.iter().map(field);
    Table::new()
        .with_text("value", text(|s| &s.name))
        .with_text("subject", text(|s| &s.subject))
        .with_text("published", text(|s| &s.published))
        .with_text("computed", text(|s| &s.computed))
        .with_numbers("tolerance", scores.iter().map(|s| s.tolerance))
        .with_text("verdict", text(|s| s.verdict))
}

/// The one cell that a published value points at, if this run has it.
fn computed(
    run: &Run,
    store: &Store,
    value: &Published,
    subject: &str,
) -> Result<Option<Expected>> {
    let (stage, output) = value.from.rsplit_once('.').unwrap_or_default();
    let task = run
        .tasks
        .iter()
        .find(|task| task.stage == stage && task.subject.as_ref().is_none_or(|id| id == subject));
    let Some(&hash) = task.and_then(|task| task.outputs.get(output)) else {
        return Ok(None);
    };
    let table = load(store, hash)?.into_table().unwrap_or_default();
    let holds = |column: &str, wanted: &str, row| {
        table
            .cells(column)
            .ok()
            .map(|cells| cells.text(row) == wanted)
    };
    let fits = |&row: &usize| {
        holds("subject", subject, row) != Some(false)
            && value
                .row
                .iter()
                .all(|(column, wanted)| holds(column, wanted, row) == Some(true))
    };
    let rows: Vec<usize> = (0..table.rows()).filter(fits).collect();
    Ok(match (&rows[..], table.cells(&value.column)) {
        (&[row], Ok(Cells::Numbers(values))) if !values[row].is_nan() => {
            Some(Expected::Number(values[row]))
        }
        (&[row], Ok(Cells::Text(values))) => Some(Expected::Text(values[row].clone())),
        _ => None,
    })
}

fn judge(
    value: &Published,
    subject: &str,
    expected: &Expected,
    computed: Option<Expected>,
) -> Score {
    let text = |value: &Expected, write: fn(f64) -> String| match value {
        Expected::Number(number) => write(*number),
        Expected::Text(text) => text.clone(),
    };
    let matches = computed
        .as_ref()
        .map(|computed| match (expected, computed) {
            (Expected::Number(a), Expected::Number(b)) => (a - b).abs() <= value.tolerance,
            _ => text(expected, number_text) == text(computed, number_text),
        });
    Score {
        name: value.name.clone(),
        subject: subject.into(),
        published: text(expected, number_text),
        computed: computed
            .as_ref()
            .map(|value| text(value, number_text))
            .unwrap_or_default(),
        shown: computed
            .as_ref()
            .map(|value| text(value, rounded))
            .unwrap_or_default(),
        tolerance: value.tolerance,
        verdict: VERDICTS[matches.map_or(2, |matches| usize::from(!matches))],
    }
}
