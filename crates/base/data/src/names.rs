//! Ordering names, and finding the name that was meant.

use std::cmp::Ordering;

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

/// Whether `name` is almost surely a slip for `known`, rather than another label.
///
/// This is stricter than [`nearest`]. It is for labels that a subject may rightly lack, such
/// as a type of seizure: `focl` is a slip for `focal`, but `atonic` is none for `tonic`.
pub fn is_typo_of(name: &str, known: &str) -> bool {
    let [ours, theirs] = [name, known].map(str::to_lowercase);
    if ours == theirs {
        return name != known;
    }
    let is_long_word =
        |word: &&str| word.chars().count() >= 3 && word.chars().all(char::is_alphabetic);
    let [our_words, their_words] = [&ours, &theirs].map(|text| text.split([' ', '_', '-']));
    let differs_in_a_word = match our_words.zip(their_words).find(|(a, b)| a != b) {
        Some((a, b)) => {
            [a, b].iter().all(is_long_word)
                && b.chars().count() > 3
                && !a.ends_with(b)
                && !b.ends_with(a)
        }
        None => true,
    };
    differs_in_a_word && strsim::damerau_levenshtein(&ours, &theirs) == 1
}

/// The hint for a table that has no column `name`: the nearest heading, or else all of them.
pub fn column_hint<'a>(name: &str, headings: impl IntoIterator<Item = &'a str>) -> String {
    let headings: Vec<&str> = headings.into_iter().collect();
    match nearest(name, &headings) {
        Some(best) => format!("did you mean `{best}`?"),
        None => format!("its columns are {}", headings.join(", ")),
    }
}

/// Whether two headings differ only in letter case, or in spaces and hyphens for underscores.
pub fn same_heading(a: &str, b: &str) -> bool {
    let plain = |name: &str| name.to_lowercase().replace([' ', '-'], "_");
    plain(a) == plain(b)
}

/// Orders names as people do: `2h` before `10h`.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
        text.as_bytes()
            .chunk_by(|x, y| x.is_ascii_digit() == y.is_ascii_digit())
            .map(|run| {
                let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
                if run[0].is_ascii_digit() {
                    (digits.len(), digits)
                } else {
                    (usize::MAX, run)
                }
            })
    }
    runs(a).cmp(runs(b)).then_with(|| a.cmp(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_told_from_another_label() {
        for (name, known) in [
            ("focl", "focal"),
            ("tmie", "time"),
            ("g", "G"),
            ("type-a", "type a"),
        ] {
            assert!(is_typo_of(name, known), "{name}");
        }
        let others = [
            ("atonic", "tonic"),
            ("clonic", "tonic"),
            ("type a", "type b"),
            ("mode1", "mode2"),
            ("LAH", "RAH"),
            ("focal", "focal"),
        ];
        for (name, known) in others {
            assert!(!is_typo_of(name, known), "{name}");
        }
    }

    #[test]
    fn numbers_in_names_sort_by_value() {
        let mut names = ["a_10h", "b", "a_2h", "a_02h", "a_1h"];
        names.sort_by(|a, b| natural_order(a, b));
        assert_eq!(names, ["a_1h", "a_02h", "a_2h", "a_10h", "b"]);
    }
}
