//! Mistakes in a pipeline or a request, each with its place and a hint.

use std::fmt;

use epicycle_op::{Place, Problem};

/// Everything that is wrong with a pipeline or a request. Displays as a report.
#[derive(Clone, Debug, Default)]
pub struct Problems(Vec<Problem>);

impl Problems {
    /// One problem that has no place, from the text that a [`Problem`] displays.
    pub fn one(message: impl Into<String>) -> Self {
        Problem::from_stored(&message.into()).into()
    }

    /// Each problem, in the order of their places.
    pub fn list(&self) -> &[Problem] {
        &self.0
    }

    pub(crate) fn add(&mut self, place: impl Into<Place>, problem: Problem) {
        self.push(problem.at(place.into()));
    }

    pub(crate) fn append(&mut self, more: Self) {
        more.0.into_iter().for_each(|problem| self.push(problem));
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    /// `value` if there is no problem, and otherwise all the problems.
    pub(crate) fn or<T>(mut self, value: T) -> Result<T, Self> {
        self.0.sort_by(|a, b| position(a).cmp(&position(b)));
        if self.0.is_empty() {
            Ok(value)
        } else {
            Err(self)
        }
    }

    fn push(&mut self, problem: Problem) {
        if !self.0.contains(&problem) {
            self.0.push(problem);
        }
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self(vec![problem])
    }
}

/// Keeps each distinct problem once, in the order given.
impl FromIterator<Problem> for Problems {
    fn from_iter<I: IntoIterator<Item = Problem>>(problems: I) -> Self {
        let mut all = Self::default();
        problems.into_iter().for_each(|problem| all.push(problem));
        all
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, problem) in self.0.iter().enumerate() {
            let gap = if index > 0 { "\n" } else { "" };
            writeln!(f, "{gap}error: {}", problem.cause)?;
            if let Some(place) = &problem.place {
                point(place, f)?;
            }
            if let Some(hint) = &problem.hint {
                writeln!(f, "hint: {hint}")?;
            }
        }
        let is_of_task = |problem: &Problem| matches!(problem.place, Some(Place::Task { .. }));
        if self.0.len() > 1 && !self.0.iter().any(is_of_task) {
            writeln!(f, "\n{} errors; nothing was run", self.0.len())?;
        }
        Ok(())
    }
}

/// The file, line and column by which problems are sorted.
fn position(problem: &Problem) -> Option<(&str, usize, usize)> {
    match problem.place.as_ref()? {
        Place::Named(name) => Some((name, 0, 0)),
        Place::Line {
            file, line, column, ..
        } => Some((file, *line, *column)),
        _ => None,
    }
}

/// Writes the file, the line and a caret.
fn point(place: &Place, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match place {
        Place::Named(name) => writeln!(f, "  --> {name}"),
        Place::Line {
            file,
            line,
            column,
            text,
        } => {
            let indent = column.saturating_sub(1);
            let rest = text.chars().skip(indent);
            let word = rest.take_while(|c| !" :,}]".contains(*c)).count();
            writeln!(f, "  --> {file}:{line}:{column}\n{line:>4} | {text}")?;
            writeln!(
                f,
                "     | {}{}",
                " ".repeat(indent),
                "^".repeat(word.max(1))
            )
        }
        Place::Task { stage, subject } => {
            writeln!(f, "  --> {}", crate::task_name(stage, subject.as_deref()))
        }
        _ => Ok(()),
    }
}
