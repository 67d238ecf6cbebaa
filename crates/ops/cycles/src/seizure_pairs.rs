//! `seizure-pairs`: turns seizure × seizure matrices into a table with a row for each pair.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{MATRICES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params,
};
use epicycle_ops_common::columns::require_seizures;
use epicycle_ops_common::pairs::{KEYS, RESPONSE};
use epicycle_stats::condensed;
use ndarray::Axis;

params! {
    pub(crate) struct SeizurePairs {
        /// A subject with fewer usable seizures is skipped.
        min_seizures: usize = 6,
    }
}

impl Params for SeizurePairs {
    fn check(&self, check: &mut Check) {
        check.that("min_seizures", self.min_seizures >= 3, "be at least 3");
    }
}

impl Op for SeizurePairs {
    const NAME: &str = "seizure-pairs";
    const ABOUT: &str = "Lists each pair of seizures once, with its dissimilarity and its distances. A seizure that any matrix lacks is left out of all. Pairs share seizures, so they are not independent observations.";
    const INPUTS: &[Port] = &[
        Port::new("dissimilarity", MATRICES, "One matrix: the response."),
        Port::new("distances", MATRICES, "The predictors."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "The seizures `a` and `b`, `dissimilarity`, and a column for each predictor.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("table")
            .numbers(KEYS)
            .numbers([RESPONSE])
            .open();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (response, predictors): (Array, Array) =
            (context.get("dissimilarity")?, context.get("distances")?);
        let ((responses, count, _), (_, others, _)) =
            (response.three()?.dim(), predictors.three()?.dim());
        if responses != 1 {
            let message = format!(
                "`dissimilarity` holds {responses} matrices: {}",
                listed(response.axes()[0].text())
            );
            return Err(Fault::new(message, "choose one with the file's `variable`"));
        }
        if count != others {
            let message = format!(
                "the dissimilarity is of {count} seizures, but the distances are of {others}"
            );
            return Err(Fault::new(
                message,
                "both must list the same seizures, in time order",
            ));
        }
        let names = [vec![RESPONSE.into()], predictors.axes()[0].text()].concat();
        if let Some(name) = names[1..]
            .iter()
            .find(|name| *name == RESPONSE || KEYS.contains(&name.as_str()))
        {
            return Err(Fault::new(
                format!("a predictor is called `{name}`"),
                "leave it out of the file, or rename it",
            ));
        }
        let all = ndarray::concatenate(Axis(0), &[response.three()?, predictors.three()?])?;
        let has = |seizure: usize, matrix: ndarray::ArrayView2<'_, f64>| {
            count == 1
                || (0..count).any(|other| other != seizure && !matrix[(seizure, other)].is_nan())
        };
        let kept: Vec<usize> = (0..count)
            .filter(|&seizure| all.outer_iter().all(|matrix| has(seizure, matrix)))
            .collect();
        require_seizures(kept.len(), self.min_seizures)?;
        if kept.len() < count {
            let left_out = listed(
                (0..count)
                    .filter(|seizure| !kept.contains(seizure))
                    .map(|seizure| seizure + 1),
            );
            context.warn(format!(
                "{} of {count} seizures are used; left out: {left_out}",
                kept.len()
            ));
        }
        let pairs = || condensed::pairs(kept.len()).map(|(a, b)| (kept[a], kept[b]));
        let table = Table::new()
            .with_numbers(KEYS[0], pairs().map(|(a, _)| a as f64 + 1.0))
            .with_numbers(KEYS[1], pairs().map(|(_, b)| b as f64 + 1.0));
        let table = names
            .iter()
            .zip(all.outer_iter())
            .fold(table, |table, (name, matrix)| {
                table.with_numbers(name, pairs().map(|pair| matrix[pair]))
            });
        context.put("table", table);
        Ok(())
    }
}
