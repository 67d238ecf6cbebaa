//! Ordering, numbering and listing names.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

/// Orders names as people do: `IMF2` before `IMF10`.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    runs(a).cmp(runs(b)).then_with(|| a.cmp(b))
}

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

/// Digits compare by their count and then their text, so no length overflows.
fn runs(name: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
    name.as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
        .map(|run| {
            if run[0].is_ascii_digit() {
                let digits = &run[run.iter().take_while(|&&d| d == b'0').count()..];
                (false, digits.len(), digits)
            } else {
                (true, 0, run)
            }
        })
}
