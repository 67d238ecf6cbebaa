//! A column's cells as numbers or as text.

use epicycle_data::{Cells, Result};

use super::Sheet;
use crate::text::number::{Evidence, Mark, is_code, parse};

impl Sheet {
    /// A column that must be numbers. A missing one is NaN.
    pub(crate) fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        if let Some(row) = self.columns[column].evidence.text {
            let (row, cell) = (row - self.skipped, self.columns[column].cell(row));
            let clock = cell.starts_with(|c: char| c.is_ascii_digit())
                && (cell.contains(':')
                    || cell.trim_end_matches('-').matches(['.', '/', '-']).count() >= 2);
            // A date can identify a patient, so it is not quoted.
            return Err(if clock {
                self.at(row, column, "this is a clock time or a date, not a number")
                    .hint("give times as seconds from the start of the recording")
            } else {
                self.at(
                    row,
                    column,
                    format!(
                        "`{}` is not a number",
                        cell.chars().take(40).collect::<String>()
                    ),
                )
                .hint("write a plain number with no unit, leave a missing one empty, or remove the column")
            });
        }
        let mark = self.mark(column)?;
        Ok((0..self.rows())
            .map(|row| parse(self.cell(row, column), mark).unwrap_or(f64::NAN))
            .collect())
    }

    /// A column as numbers if it is numbers, and else as text.
    pub(crate) fn cells(&self, column: usize) -> Result<Cells> {
        let cells = || (0..self.rows()).map(|row| self.cell(row, column));
        let absent = |cell: &str| {
            ["", "n/a", "#n/a"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(cell))
        };
        // Beside decimal points, `1,2` is a list.
        let list = self.delimiter != ';'
            && self.columns[column].evidence.only[Mark::Point as usize].is_none()
            && self.columns[column].evidence.only[Mark::Comma as usize].is_some()
            && self.shows(Mark::Point);
        let numeric = if self.has_numbers(column) {
            !self.has_text(column) && !list && !cells().any(is_code)
        } else {
            cells().all(|cell| absent(cell) || cell == "NA" || cell.eq_ignore_ascii_case("nan"))
        };
        if numeric {
            return self.numbers(column).map(Cells::Numbers);
        }
        Ok(Cells::Text(
            cells()
                .map(|cell| {
                    if absent(cell) {
                        String::new()
                    } else {
                        cell.into()
                    }
                })
                .collect(),
        ))
    }

    fn evidence(&self) -> impl Iterator<Item = &Evidence> {
        self.columns
            .iter()
            .map(|column| &column.evidence)
            .filter(|evidence| evidence.text.is_none())
    }

    /// Whether any column of numbers can only have this decimal mark.
    fn shows(&self, mark: Mark) -> bool {
        self.evidence()
            .any(|evidence| evidence.only[mark as usize].is_some())
    }

    /// A wrong guess here is a factor of 1000, so a mark is taken to group
    /// thousands only where some number in the table proves that it does.
    pub(in crate::text) fn mark(&self, column: usize) -> Result<Mark> {
        use Mark::{Comma, Point};
        let own = &self.columns[column].evidence;
        let unclear = |row: usize, cause: &str| {
            Err(self.at(row - self.skipped, column, format!("`{}` {cause}", self.columns[column].cell(row)))
                .hint("set `decimal` to `point` or `comma`, or save the numbers with decimal points and no thousands separators"))
        };
        if let Some(mark) = self.decimal.or(self.columns[column].mark) {
            return match own.only[1 - mark as usize] {
                Some(row) => unclear(row, "has another decimal mark than `decimal` says"),
                None => Ok(mark),
            };
        }
        let grouped = |mark: Mark| {
            self.evidence()
                .any(|evidence| evidence.grouped[mark as usize])
        };
        let fits = |mark: Mark, other: Mark| {
            let shown =
                own.only[mark as usize].is_some() || (self.shows(mark) && !self.shows(other));
            let usual = if mark == Point {
                self.delimiter != ';'
            } else {
                self.delimiter == ';'
            };
            let believed = shown || (usual && (self.delimiter == ',' || !self.shows(other)));
            own.only[other as usize].is_none()
                && (own.doubtful[mark as usize].is_none() || believed)
                && (own.doubtful[other as usize].is_none() || (shown && grouped(mark)))
        };
        match (own.only, own.doubtful) {
            ([Some(a), Some(b)], _) => unclear(
                a.max(b),
                "has another decimal mark than the numbers above it",
            ),
            ([_, None], [None, None]) => Ok(Point),
            ([None, _], [None, None]) => Ok(Comma),
            _ if fits(Point, Comma) && !fits(Comma, Point) => Ok(Point),
            _ if fits(Comma, Point) && !fits(Point, Comma) => Ok(Comma),
            (only, [point, comma]) => {
                let row = if only[Comma as usize].is_some() {
                    point.or(comma)
                } else {
                    comma.or(point)
                };
                unclear(
                    row.unwrap_or(self.skipped),
                    "could have decimals or thousands",
                )
            }
        }
    }
}
