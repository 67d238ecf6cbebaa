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

/// The end of a warning about `name`, such as "; did you mean `Fp1`?". It is empty if no known
/// name is near.
pub fn suggestion<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    nearest(name, known).map_or(String::new(), |best| format!("; did you mean `{best}`?"))
}

/// Whether `name` is almost surely a slip for `known`, rather than another label.
///
/// This is stricter than [`nearest`]. It is for labels that a subject may rightly lack, such
/// as a type of seizure: `focl` is a slip for `focal`, but `atonic` is none for `tonic`.
/// Labels that differ in a number, a side or an abbreviation are different labels.
pub fn is_typo_of(name: &str, known: &str) -> bool {
    let [ours, theirs] = [name, known].map(words);
    let is_number = |word: &&String| word.starts_with(char::is_numeric);
    let signs = |text: &str| (text.starts_with('-'), text.ends_with('-'));
    let our_numbers = ours.iter().filter(is_number);
    if !our_numbers.eq(theirs.iter().filter(is_number)) || signs(name) != signs(known) {
        return false;
    }
    if ours.concat().to_lowercase() == theirs.concat().to_lowercase() {
        return name != known;
    }
    let pairs = ours.iter().zip(&theirs);
    let mut differing = pairs.filter(|(a, b)| a.to_lowercase() != b.to_lowercase());
    ours.len() == theirs.len()
        && differing.next().is_some_and(|(a, b)| is_misspelt(a, b))
        && differing.next().is_none()
}

/// The numbers and words of a label, without the spaces and punctuation between them. A prime
/// or a plus sign belongs to its word, since `A'` and `A` are different electrodes.
fn words(label: &str) -> Vec<String> {
    let parts = label.split([' ', '_', '-', '.', ',', ':', '/', '(', ')']);
    let runs = |part: &str| -> Vec<String> {
        let characters: Vec<char> = part.chars().collect();
        let runs = characters.chunk_by(|a, b| a.is_numeric() == b.is_numeric());
        runs.map(String::from_iter).collect()
    };
    parts.flat_map(runs).collect()
}

/// Whether `word` is a misspelling of the different word `known`.
fn is_misspelt(word: &str, known: &str) -> bool {
    // An abbreviation has capitals after its first letter, or no vowel.
    let is_spelt_out = |word: &str| {
        word.chars().all(char::is_alphabetic) && word.chars().skip(1).all(char::is_lowercase)
    };
    let [ours, theirs] = [word, known].map(str::to_lowercase);
    let is_abbreviation = !is_spelt_out(word)
        || !is_spelt_out(known)
        || !theirs.contains(['a', 'e', 'i', 'o', 'u', 'y']);
    let has_prefix = ours.ends_with(&theirs) || theirs.ends_with(&ours);
    let is_other_side = ours.replace('l', "r") == theirs.replace('l', "r");
    if is_abbreviation || has_prefix || is_other_side {
        return false;
    }
    let lengths = (ours.chars().count(), theirs.chars().count());
    match (strsim::damerau_levenshtein(&ours, &theirs), lengths) {
        // Short words are often one letter apart, so only two swapped letters count.
        (1, (4, 4)) => strsim::levenshtein(&ours, &theirs) == 2,
        (1, (4.., 4..)) => true,
        // A long word may lack two letters, but `hypomotor` is no slip for `hypermotor`.
        (2, (length @ 6.., full)) => full == length + 2 && !theirs.starts_with(&ours),
        _ => false,
    }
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
            ("mode1", "mode 1"),
            ("mdoe 1", "mode 1"),
            ("subclnicl", "Subclinical"),
        ] {
            assert!(is_typo_of(name, known), "{name}");
        }
        let others = [
            ("atonic", "tonic"),
            ("clonic", "tonic"),
            ("type a", "type b"),
            ("mode1", "mode2"),
            ("LAH", "RAH"),
            ("LPSG", "RPSG"),
            ("FAS", "FIAS"),
            ("fas", "fias"),
            ("fbtc", "fbtcs"),
            ("Lhipp", "Rhipp"),
            ("GridA", "GridB"),
            ("left temporal", "right temporal"),
            ("hypomotor", "hypermotor"),
            ("A'", "A"),
            ("1.5", "15"),
            ("-1", "1"),
            ("focal", "focal"),
        ];
        for (name, known) in others {
            assert!(!is_typo_of(name, known), "{name}");
        }
    }

    #[test]
    fn only_a_near_name_is_suggested() {
        assert_eq!(suggestion("Fp11", ["Cz", "Fp1"]), "; did you mean `Fp1`?");
        assert_eq!(suggestion("time", ["mode 1"]), "");
    }

    #[test]
    fn numbers_in_names_sort_by_value() {
        let mut names = ["a_10h", "b", "a_2h", "a_02h", "a_1h"];
        names.sort_by(|a, b| natural_order(a, b));
        assert_eq!(names, ["a_1h", "a_02h", "a_2h", "a_10h", "b"]);
    }
}
