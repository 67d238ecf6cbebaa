//! Guesses from names and cells, for results that do not say what they are.
//!
//! A column has no declared role if it comes from a user's file or script, from a
//! figure, or from a run of version 0.1. Nothing else in this crate guesses.

use epicycle_data::{Cells, Role};

/// The role of the column `heading`, from its `cells` in each run.
pub(crate) fn role<'a>(heading: &str, cells: impl Iterator<Item = &'a Cells> + Clone) -> Role {
    let is_yes_no = |cells: &Cells| match cells {
        Cells::Text(words) => words
            .iter()
            .all(|word| ["yes", "no", ""].contains(&word.as_str())),
        Cells::Numbers(values) => values.iter().all(|value| value.is_nan()),
    };
    let has_word = |cells: &Cells| match cells {
        Cells::Text(words) => words.iter().any(|word| !word.is_empty()),
        Cells::Numbers(_) => false,
    };
    let answers = cells.clone().all(is_yes_no) && cells.into_iter().any(has_word);
    match answers {
        true if heading.to_lowercase().contains("significant") => Role::Verdict,
        true => Role::Flag,
        false if is_p_value(heading) => Role::PValue,
        false => Role::Plain,
    }
}

/// Whether `heading` is that of a p-value, as Epicycle, SciPy, R and MATLAB write it.
pub(crate) fn is_p_value(heading: &str) -> bool {
    let first = heading
        .split([' ', '_', '.', '-'])
        .next()
        .unwrap_or_default()
        .to_lowercase();
    ["p", "q", "pval", "pvalue", "qval", "qvalue", "padj"].contains(&first.as_str())
}

/// Whether the op called `name` draws a figure, for a stage that has no stored result.
pub(crate) fn is_drawing_op(name: &str) -> bool {
    name.starts_with("plot-")
}
