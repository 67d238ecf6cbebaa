//! The area under the ROC curve, P(a > b) + ½P(a = b) (Hanley and McNeil 1982).

use epicycle_numeric::{Result, ensure};
use ndarray::ArrayView2;
use rayon::prelude::*;

use crate::ranks::mean_ranks;

/// How often a value of `a` is above one of `b`, unless either is empty.
pub fn auc(a: &[f64], b: &[f64]) -> Result<Option<f64>> {
    let ranks = mean_ranks(&[a, b].concat())?;
    let pairs = a.len() as f64 * b.len() as f64;
    Ok((pairs > 0.0).then(|| wins(&ranks[..a.len()]) / pairs))
}

/// The [`auc`] of each row, between the columns marked in `in_a` and the others.
///
/// NaN values are left out, and a row that is left with an empty class gives NaN,
/// which [`rolling_median`](crate::rolling_median) skips in turn.
pub fn auc_by_row(values: ArrayView2<'_, f64>, in_a: &[bool]) -> Result<Vec<f64>> {
    let (rows, columns) = values.dim();
    ensure!(
        in_a.len() == columns,
        "there are {columns} columns, and classes for {}",
        in_a.len()
    );
    let of_row = |classes: &mut [Vec<f64>; 2], row: usize| {
        classes.iter_mut().for_each(Vec::clear);
        for (&value, &in_a) in values.row(row).iter().zip(in_a) {
            if !value.is_nan() {
                classes[usize::from(in_a)].push(value);
            }
        }
        // Up to hundreds of columns, comparing every pair beats sorting.
        let [b, a] = &*classes;
        let halves = |x: &f64| {
            let each = b.iter().map(|y| u64::from(x > y) + u64::from(x >= y));
            each.fold(0, u64::wrapping_add)
        };
        a.iter().map(halves).sum::<u64>() as f64 / (2 * a.len() * b.len()) as f64
    };
    let rows = (0..rows).into_par_iter();
    Ok(rows.map_init(Default::default, of_row).collect())
}

/// Mann and Whitney's U, from one class's ranks among both.
pub(crate) fn wins(ranks: &[f64]) -> f64 {
    let n = ranks.len() as f64;
    ranks.iter().sum::<f64>() - n * (n + 1.0) / 2.0
}
