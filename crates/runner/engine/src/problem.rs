//! Mistakes in a pipeline, each with its place and a hint.

use std::fmt;

use crate::yaml::Place;

/// Everything that is wrong with a pipeline or a request. Displays as a report.
#[derive(Debug, Default)]
pub struct Problems(Vec<(Option<Place>, String)>);

impl Problems {
    /// One problem that has no place in a file. A line of `message` that begins
    /// with `hint:` gives the remedy.
    pub fn one(message: impl Into<String>) -> Self {
        Self(vec![(None, message.into())])
    }

    pub(crate) fn add(&mut self, place: &Place, message: impl Into<String>) {
        let problem = (Some(place.clone()), message.into());
        if !self.0.contains(&problem) {
            self.0.push(problem);
        }
    }

    pub(crate) fn append(&mut self, more: Self) {
        for problem in more.0 {
            if !self.0.contains(&problem) {
                self.0.push(problem);
            }
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn or<T>(mut self, value: T) -> Result<T, Self> {
        self.0.sort_by_key(|(place, _)| {
            place
                .as_ref()
                .map(|p| (p.document.name.clone(), p.line, p.column))
        });
        if self.0.is_empty() {
            Ok(value)
        } else {
            Err(self)
        }
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (place, text)) in self.0.iter().enumerate() {
            let (message, hint) = text.split_once("\nhint: ").unwrap_or((text, ""));
            writeln!(f, "{}error: {message}", if index > 0 { "\n" } else { "" })?;
            if let Some(place) = place {
                place.point(f)?;
            }
            if !hint.is_empty() {
                writeln!(f, "hint: {hint}")?;
            }
        }
        if self.0.len() > 1 {
            writeln!(f, "\n{} errors; nothing was run", self.0.len())?;
        }
        Ok(())
    }
}

/// The known name that `name` is most likely a misspelling of.
pub fn nearest<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> Option<String> {
    let name = name.to_lowercase();
    let distances = known.into_iter().map(|candidate| {
        let candidate = candidate.as_ref();
        (
            strsim::damerau_levenshtein(&name, &candidate.to_lowercase()),
            candidate.to_string(),
        )
    });
    let (distance, best) = distances.min()?;
    (distance <= (name.chars().count() / 3).max(1)).then_some(best)
}

/// "`lead` `name`", with the nearest known name or all of them as the hint.
pub(crate) fn unknown<S: AsRef<str>>(
    lead: &str,
    name: &str,
    known: impl IntoIterator<Item = S>,
) -> String {
    let known: Vec<String> = known.into_iter().map(|name| name.as_ref().into()).collect();
    let hint = match nearest(name, &known) {
        Some(best) => format!("did you mean `{best}`?"),
        None if known.is_empty() => "there are none; remove it".into(),
        None => format!("choose from {}", known.join(", ")),
    };
    format!("{lead} `{name}`\nhint: {hint}")
}
