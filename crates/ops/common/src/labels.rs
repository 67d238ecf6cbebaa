//! The labels of variables, and labels that a user has named.

use epicycle_data::{Table, is_typo_of};
use epicycle_op::{Fault, Result};

/// The channel and the feature of a table's column. With two or more labels, the feature is
/// the last label.
///
/// Otherwise one name may hold both, as a file's `Cz alpha` does. The feature is then the last
/// word, and the channel is empty if there is no other.
pub fn channel_and_feature<'a>(table: &'a Table, column: &'a str) -> (&'a str, &'a str) {
    let labels = &table.meaning(column).labels;
    let labelled = labels
        .last()
        .filter(|_| labels.len() > 1)
        .and_then(|feature| {
            let channel = column.strip_suffix(&feature.text)?;
            Some((channel.strip_suffix(' ').unwrap_or(channel), &*feature.text))
        });
    labelled.or(column.rsplit_once(' ')).unwrap_or(("", column))
}

/// Fails if one of the `wanted` labels is absent from `known`, and looks like a slip for a
/// label that is there. The error is "`lead` `label`".
///
/// This is for labels that a subject may rightly lack, such as a type of seizure. For any
/// other label, use [`epicycle_op::Problem::unknown`].
pub fn refuse_typos(lead: &str, wanted: &[String], known: &[impl AsRef<str>]) -> Result<()> {
    let known = || known.iter().map(AsRef::as_ref);
    let unwanted = || known().filter(|known| wanted.iter().all(|label| label != known));
    for label in wanted
        .iter()
        .filter(|label| known().all(|known| known != *label))
    {
        if let Some(meant) = unwanted().find(|known| is_typo_of(label, known)) {
            return Err(Fault::new(
                format!("{lead} `{label}`"),
                format!("did you mean `{meant}`?"),
            ));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use epicycle_data::{Label, Meaning};

    use super::*;

    #[test]
    fn only_a_lone_label_is_split_at_its_last_space() {
        let cases: [(&[&str], _); 2] = [
            (&["Cz alpha"], ("Cz", "alpha")),
            (&["Cz", "low gamma"], ("Cz", "low gamma")),
        ];
        for (labels, expected) in cases {
            let (name, mut meaning) = (labels.join(" "), Meaning::default());
            meaning.labels.extend(labels.iter().map(|&text| Label {
                axis: "channel".into(),
                text: text.into(),
            }));
            let table = Table::new().with_numbers(&name, [1.0]);
            let table = table.with_meaning(&name, meaning);
            assert_eq!(channel_and_feature(&table, &name), expected);
        }
    }
}
