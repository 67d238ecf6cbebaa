//! Headline results: the cells of a study's findings, lined up across runs.

use std::collections::{HashMap, HashSet};

use epicycle_data::{self as data, Cells, Table};
use epicycle_engine::{Result, Run, Section, Store};
use serde::Serialize;

use crate::{guess, load, moved, only_draws, rounded};

/// A longer table is data, unless it stands under Findings.
const MAX_ROWS: usize = 200;
/// Where a table gives a p-value and no verdict, this is the line between conclusions.
const ALPHA: f64 = 0.05;

/// One cell of a table of findings, in each run.
#[derive(Clone, Debug, Serialize)]
pub struct Headline {
    /// The table, as `STAGE.OUTPUT`.
    pub table: String,
    /// The table's label in the report.
    pub label: String,
    /// What tells its row from the others, such as a subject.
    pub row: String,
    /// The column.
    pub column: String,
    /// What kind of result it is.
    pub role: Role,
    /// Its value in each run that has it.
    pub values: Vec<Option<Cell>>,
}

/// What a column is to a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// Anything else.
    Plain,
    /// A p-value, beside a column that says whether it is significant.
    JudgedP,
    /// A p-value that is the conclusion itself.
    P,
    /// Yes or no. Any other word is no conclusion.
    Verdict,
}

/// A value that is not missing.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Cell {
    /// A number.
    Number(f64),
    /// Text.
    Text(String),
}

impl Headline {
    /// Whether it is not the same in all runs.
    pub fn has_moved(&self) -> bool {
        self.values.iter().any(|value| *value != self.values[0])
    }

    /// For each run, whether the finding holds, if this is a conclusion and the run has it.
    pub fn conclusions(&self) -> impl Iterator<Item = Option<bool>> {
        self.values
            .iter()
            .map(|value| match (self.role, value.as_ref()?) {
                (Role::Verdict, Cell::Text(word)) if word == "yes" => Some(true),
                (Role::Verdict, Cell::Text(word)) if word == "no" => Some(false),
                (Role::P, Cell::Number(p)) => Some(*p <= ALPHA),
                _ => None,
            })
    }

    /// Whether it is a conclusion that holds in some runs and fails in others.
    pub fn has_flipped(&self) -> bool {
        self.conclusions().any(|holds| holds == Some(true))
            && self.conclusions().any(|holds| holds == Some(false))
    }

    /// Its values for reading, with arrows between.
    pub fn course(&self) -> String {
        match self.values[..] {
            [Some(Cell::Number(old)), Some(Cell::Number(new))] => moved(old, new),
            _ => self.texts().join(" -> "),
        }
    }

    /// Its values for reading.
    pub fn texts(&self) -> Vec<String> {
        let text = |value: &Option<Cell>| match value {
            Some(Cell::Number(number)) => rounded(*number),
            Some(Cell::Text(text)) => text.clone(),
            None => rounded(f64::NAN),
        };
        self.values.iter().map(text).collect()
    }
}

/// The headline results of the stages that all `runs` have: the tables under
/// Findings, or where there are none, all short tables that the report shows.
pub fn headlines(runs: &[&Run], store: &Store) -> Result<Vec<Headline>> {
    let Some(last) = runs.last() else {
        return Ok(Vec::new());
    };
    let in_all = |name: &str| {
        runs.iter()
            .all(|run| run.stages.iter().any(|stage| stage.name == name))
    };
    let stages = || last.stages.iter().filter(|stage| in_all(&stage.name));
    let has_findings = stages()
        .any(|stage| stage.show.section == Section::Findings && !only_draws(last, stage, store));
    let section = if has_findings {
        Section::Findings
    } else {
        Section::Results
    };
    let most = if has_findings { usize::MAX } else { MAX_ROWS };
    let mut all = Vec::new();
    for stage in stages().filter(|stage| stage.show.section == section) {
        for output in &stage.shown {
            let tables = runs
                .iter()
                .map(|run| gather(run, &stage.name, output, most, store))
                .collect::<Result<Vec<_>>>()?;
            let table = format!("{}.{output}", stage.name);
            let label = if stage.show.label.is_empty() {
                &table
            } else {
                &stage.show.label
            };
            all.extend(line_up(&tables, &table, label));
        }
    }
    Ok(all)
}

/// One output's tables, if none has over `most` rows, after a column of subjects if it is per subject.
fn gather(run: &Run, stage: &str, output: &str, most: usize, store: &Store) -> Result<Table> {
    let mut tables = Vec::new();
    for task in run.tasks.iter().filter(|task| task.stage == stage) {
        let Some(&hash) = task.outputs.get(output) else {
            continue;
        };
        let value = load(store, hash)?;
        let table = (value.size() / 50 <= most && !value.is_raw())
            .then(|| value.into_table())
            .flatten();
        let Some(table) = table.filter(|table| table.rows() <= most) else {
            return Ok(Table::new());
        };
        let Some(subject) = &task.subject else {
            return Ok(table);
        };
        tables.push((subject.as_str(), table));
    }
    Ok(Table::stack(
        "subject",
        tables.iter().map(|(subject, table)| (*subject, table)),
    ))
}

/// Each column's role: the one that the latest of `tables` to know it declares, or else a guess.
/// A column of yes and no is always a conclusion.
fn roles(tables: &[Table]) -> HashMap<&str, Role> {
    let (mut known, mut judged) = (HashMap::new(), false);
    for name in tables.iter().flat_map(Table::names) {
        known.entry(name).or_insert_with(|| {
            let declared = tables
                .iter()
                .rev()
                .find_map(|table| table.meaning(name).role);
            let guessed = guess::role(name, tables.iter().filter_map(|table| table.find(name)));
            // A verdict under another heading may belong to another test than the p-values do.
            judged |= guessed == data::Role::Verdict;
            match (declared, guessed) {
                (None, _) | (_, data::Role::Verdict | data::Role::Flag) => guessed,
                (Some(declared), _) => declared,
            }
        });
    }
    let to_reader = |role| match role {
        data::Role::Verdict | data::Role::Flag => Role::Verdict,
        data::Role::PValue if judged => Role::JudgedP,
        data::Role::PValue => Role::P,
        _ => Role::Plain,
    };
    let known = known.into_iter();
    known.map(|(name, role)| (name, to_reader(role))).collect()
}

fn line_up(tables: &[Table], name: &str, label: &str) -> Vec<Headline> {
    let columns = || tables.iter().flat_map(Table::columns);
    let roles = roles(tables);
    // As few leading columns as tell the rows apart in every run, or else as many as may.
    let most = tables.iter().filter(|table| table.rows() > 0).map(|table| {
        table
            .columns()
            .iter()
            .take_while(|column| {
                roles[column.name.as_str()] == Role::Plain && can_name(&column.cells)
            })
            .count()
    });
    let most = most.min().unwrap_or(0);
    let least = usize::from(
        columns()
            .next()
            .is_some_and(|column| column.name == "subject"),
    )
    .min(most);
    let tells_apart = |count: &usize| {
        tables.iter().all(|table| {
            row_names(table, *count)
                .iter()
                .collect::<HashSet<_>>()
                .len()
                == table.rows()
        })
    };
    let naming = (least..=most).find(tells_apart);

    let (mut all, mut places) = (Vec::<Headline>::new(), HashMap::new());
    for (run, table) in tables.iter().enumerate() {
        let mut counts = HashMap::new();
        for (index, mut row) in row_names(table, naming.unwrap_or(least))
            .into_iter()
            .enumerate()
        {
            if naming.is_none() {
                let count = counts
                    .entry(row.clone())
                    .and_modify(|count| *count += 1)
                    .or_insert(1);
                row = format!("{row}{}row {count}", if row.is_empty() { "" } else { ", " });
            }
            for column in &table.columns()[naming.unwrap_or(least)..] {
                let place = *places
                    .entry((row.clone(), &column.name))
                    .or_insert_with(|| {
                        let (role, values) =
                            (roles[column.name.as_str()], vec![None; tables.len()]);
                        all.push(Headline {
                            table: name.into(),
                            label: label.into(),
                            row: row.clone(),
                            column: column.name.clone(),
                            role,
                            values,
                        });
                        all.len() - 1
                    });
                all[place].values[run] = match &column.cells {
                    Cells::Numbers(values) => Some(values[index])
                        .filter(|value| !value.is_nan())
                        .map(Cell::Number),
                    Cells::Text(texts) => Some(texts[index].clone())
                        .filter(|text| !text.is_empty())
                        .map(Cell::Text),
                };
            }
        }
    }
    all.retain(|headline| headline.values.iter().any(Option::is_some));
    all
}

/// Text can name a row, and so can a count such as a mode's number.
fn can_name(cells: &Cells) -> bool {
    match cells {
        Cells::Text(_) => true,
        Cells::Numbers(values) => values.iter().all(|value| value.fract() == 0.0),
    }
}

fn row_names(table: &Table, columns: usize) -> Vec<String> {
    let name = |row: usize| {
        let parts = table
            .columns()
            .iter()
            .take(columns)
            .map(|column| match &column.cells {
                Cells::Text(texts) => texts[row].clone(),
                numbers => format!("{} {}", column.name, numbers.text(row)),
            });
        parts.collect::<Vec<_>>().join(", ")
    };
    (0..table.rows()).map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changes(tables: [Table; 2]) -> Vec<String> {
        let all = line_up(&tables, "", "");
        let describe = |cell: &Headline| {
            format!(
                "{}/{}: {}{}",
                cell.row,
                cell.column,
                cell.course(),
                if cell.has_flipped() { "!" } else { "" }
            )
        };
        all.iter()
            .filter(|cell| cell.has_moved())
            .map(describe)
            .collect()
    }

    #[test]
    fn rows_are_matched_by_name_not_by_place() {
        let table = |subjects: &[&str], r2: &[f64]| {
            Table::new()
                .with_text("subject", subjects)
                .with_numbers("r2", r2.to_vec())
        };
        let tables = [
            table(&["A", "B", "C"], &[0.1, 0.2, 0.3]),
            table(&["C", "B"], &[0.3, 0.25]),
        ];
        assert_eq!(
            changes(tables),
            ["A/r2: 0.1000 -> –", "B/r2: 0.2000 -> 0.2500"]
        );
    }

    #[test]
    fn a_count_names_a_row_only_where_nothing_before_it_does() {
        let modes = |period: f64| {
            Table::new()
                .with_text("subject", ["A", "A"])
                .with_numbers("mode", [1.0, 2.0])
                .with_numbers("hours", [3.0, period])
        };
        assert_eq!(
            changes([modes(24.0), modes(25.0)]),
            ["A, mode 2/hours: 24 -> 25"]
        );
        let seizures = |count: f64| {
            Table::new()
                .with_text("subject", ["A"])
                .with_numbers("seizures", [count])
        };
        assert_eq!(
            changes([seizures(7.0), seizures(8.0)]),
            ["A/seizures: 7 -> 8"]
        );
    }

    #[test]
    fn a_declared_role_counts_whatever_the_heading() {
        let column = |name: &str, role, value: f64| {
            let table = Table::new().with_numbers(name, [value]);
            table.with_meaning(name, data::Meaning::of(role))
        };
        let chance = |p| column("chance", data::Role::PValue, p);
        assert_eq!(
            changes([chance(0.04), chance(0.06)]),
            ["/chance: 0.0400 -> 0.0600!"]
        );
        let order = |q| column("q", data::Role::Plain, q);
        assert_eq!(
            changes([order(0.04), order(0.06)]),
            ["/q: 0.0400 -> 0.0600"]
        );
    }

    #[test]
    fn a_renamed_verdict_does_not_hide_the_flip_of_a_p_value() {
        let table = |p: f64| {
            Table::new()
                .with_text("beats_chance", ["yes"])
                .with_meaning("beats_chance", data::Meaning::of(data::Role::Verdict))
                .with_numbers("p_mantel", [p])
        };
        assert_eq!(
            changes([table(0.04), table(0.06)]),
            ["/p_mantel: 0.0400 -> 0.0600!"]
        );
    }

    #[test]
    fn only_yes_and_no_flip_a_verdict() {
        let outcome = |word: &str| {
            let table = Table::new().with_text("outcome", [word]);
            table.with_meaning("outcome", data::Meaning::of(data::Role::Verdict))
        };
        assert_eq!(
            changes([outcome("yes"), outcome("no")]),
            ["/outcome: yes -> no!"]
        );
        assert_eq!(
            changes([outcome("yes"), outcome("unstable")]),
            ["/outcome: yes -> unstable"]
        );
    }

    #[test]
    fn a_p_value_is_a_conclusion_only_without_a_verdict() {
        let p = |p: f64| Table::new().with_numbers("p", [p]);
        assert_eq!(changes([p(0.04), p(0.06)]), ["/p: 0.0400 -> 0.0600!"]);
        assert_eq!(changes([p(0.04), p(0.01)]), ["/p: 0.0400 -> 0.0100"]);
        let judged = |value: f64, word: &str| p(value).with_text("significant", [word]);
        assert_eq!(
            changes([judged(0.04, "no"), judged(0.06, "no")]),
            ["/p: 0.0400 -> 0.0600"]
        );
        assert_eq!(
            changes([judged(0.04, "yes"), judged(0.04, "")]),
            ["/significant: yes -> –"]
        );
        let beside = |value: f64| {
            Table::new()
                .with_text("lesion", ["yes"])
                .with_numbers("p.value", [value])
        };
        assert_eq!(
            changes([beside(0.01), beside(0.9)]),
            ["/p.value: 0.0100 -> 0.9000!"]
        );
    }
}
