//! Numbering and listing names.

use std::collections::{HashMap, HashSet};

/// Numbers the repeats of a name: `A`, `A#2`, `A#3`.
pub(crate) fn kept_apart(names: &[String]) -> Vec<String> {
    let given: HashSet<&String> = names.iter().collect();
    let mut counts = HashMap::new();
    let number = |name: &String| {
        let count = counts.entry(name.clone()).or_insert(0);
        loop {
            *count += 1;
            let numbered = format!("{name}#{count}");
            if *count == 1 {
                return name.clone();
            } else if !given.contains(&numbered) {
                return numbered;
            }
        }
    };
    names.iter().map(number).collect()
}

/// Names for a message, of which a long list shows the first.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(20).map(|n| n.as_ref().into()).collect();
    match names.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
