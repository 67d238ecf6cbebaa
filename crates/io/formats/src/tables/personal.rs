//! Columns that tell who a person is.

use crate::text::Sheet;

/// Each is one word of a heading, or several in a row.
const IDENTIFYING: [&str; 25] = [
    "dob",
    "birthday",
    "birthdate",
    "dateofbirth",
    "surname",
    "forename",
    "forenames",
    "firstname",
    "lastname",
    "fullname",
    "givenname",
    "familyname",
    "patientname",
    "initials",
    "mrn",
    "ssn",
    "medicalrecord",
    "socialsecurity",
    "address",
    "postcode",
    "postalcode",
    "zipcode",
    "phone",
    "telephone",
    "email",
];
/// Who gives a person a number.
const REGISTERS: [&str; 6] = ["hospital", "hosp", "nhs", "chart", "insurance", "passport"];
const NUMBERS: [&str; 5] = ["number", "no", "nr", "num", "id"];
/// Words that leave a name or a birth a person's, as `channel` and `weight` do not.
const OF_A_PERSON: [&str; 29] = [
    "patient",
    "patients",
    "pt",
    "subject",
    "participant",
    "child",
    "mother",
    "father",
    "first",
    "last",
    "middle",
    "given",
    "family",
    "maiden",
    "full",
    "s",
    "of",
    "the",
    "and",
    "date",
    "day",
    "month",
    "year",
    "place",
    "dd",
    "mm",
    "yy",
    "yyyy",
    "yyyymmdd",
];
const NOTES: [&str; 7] = [
    "note", "notes", "comment", "comments", "remark", "remarks", "freetext",
];

/// Whether a heading is that of a person's name, birth date, hospital number or
/// address. A bare `name` is not, since it may as well be a channel's.
pub fn identifies_person(heading: &str) -> bool {
    let words = words(heading);
    let is_number = |run: &str| {
        REGISTERS
            .iter()
            .filter_map(|register| run.strip_prefix(*register))
            .any(|rest| NUMBERS.contains(&rest))
    };
    let is_only = |keys: &[&str]| {
        let is_key = |word: &String| keys.contains(&word.as_str());
        words.iter().any(is_key)
            && words
                .iter()
                .all(|word| is_key(word) || OF_A_PERSON.contains(&word.as_str()))
    };
    runs(&words).any(|run| IDENTIFYING.contains(&run.as_str()) || is_number(&run))
        || is_only(&["birth", "born", "nhs"])
        || words.len() > 1 && is_only(&["name", "names"])
}

/// In a table of people or their seizures, a bare `name` is a person's, and notes may say anything.
pub(super) fn is_personal(sheet: &Sheet, column: usize) -> bool {
    let words = words(sheet.label(column));
    identifies_person(sheet.label(column))
        || ["name", "names"].contains(&words.concat().as_str())
        || runs(&words).any(|run| NOTES.contains(&run.as_str()))
}

/// In lower case. `PatientDOB` is two words, and `#` is `no`.
fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for c in heading.replace('#', " no ").chars() {
        if after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(c);
        after_lower = c.is_lowercase();
    }
    spaced
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Up to three words in a row, joined.
fn runs(words: &[String]) -> impl Iterator<Item = String> {
    (1..=3).flat_map(move |length| words.windows(length).map(|run| run.concat()))
}
