//! Which regions count as pathological.

use epicycle_data::Table;
use epicycle_op::{Fault, Result, listed};

use crate::columns::flags;

/// Whether each of `regions` is pathological according to the table `classes`.
pub fn are_pathological(classes: &Table, regions: &[String]) -> Result<Vec<bool>> {
    let (names, flags) = (classes.text("region")?, flags(classes, "pathological")?);
    let found: Option<Vec<bool>> = regions
        .iter()
        .map(|region| Some(flags[names.iter().position(|name| name == region)?]))
        .collect();
    found.ok_or_else(|| {
        let lacking = listed(regions.iter().filter(|region| !names.contains(region)));
        Fault::new(
            format!(
                "the table of regions lacks {lacking}; it has {}",
                listed(&names)
            ),
            "name the regions as the series does",
        )
    })
}
