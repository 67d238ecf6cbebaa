//! The labels of variables, and labels that a user has named.

use epicycle_data::{Table, is_typo_of};
use epicycle_op::{Fault, Result};

/// The channel and the feature of a table's column. The feature is the column's last label,
/// and the channel is empty if there is no other.
///
/// A column that was read from a file has only its heading. Its feature is then taken to be
/// the last word of the heading.
pub fn channel_and_feature<'a>(table: &'a Table, column: &'a str) -> (&'a str, &'a str) {
    let labelled = table.meaning(column).labels.last().and_then(|feature| {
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
