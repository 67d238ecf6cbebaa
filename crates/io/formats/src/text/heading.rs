//! Recognising the headings of a table.

use super::number::is_number;
use super::rows::Row;

/// A heading without its case and punctuation: `Onset (s)` is `onset`, in seconds.
pub(crate) struct Heading {
    pub(crate) words: String,
    pub(crate) in_seconds: bool,
}

impl Heading {
    pub(crate) fn of(label: &str) -> Self {
        let label = label.to_lowercase();
        let mut words: Vec<&str> = label
            .split(|c: char| !c.is_alphanumeric())
            .filter(|w| !w.is_empty())
            .collect();
        let in_seconds = words
            .pop_if(|word| matches!(*word, "s" | "sec" | "secs" | "second" | "seconds"))
            .is_some();
        words.pop_if(|word| in_seconds && *word == "in");
        Self {
            words: words.concat(),
            in_seconds,
        }
    }
}

/// What a reader looks for, which tells a table from the titles and sheets around it.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    /// Whether a heading is one that such a table has.
    pub(crate) heading: Option<fn(&Heading) -> bool>,
    /// Whose table it is. A sheet may have this name.
    pub(crate) subject: Option<&'a str>,
}

impl Wanted<'_> {
    pub(crate) const ANY: Self = Self {
        heading: None,
        subject: None,
    };

    pub(in crate::text) fn is_header(&self, row: &Row) -> bool {
        self.heading.is_some_and(|known| {
            row.cells.iter().any(|cell| known(&Heading::of(cell)))
                && !row.cells.iter().any(|cell| is_number(cell))
        })
    }
}
