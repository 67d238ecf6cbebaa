//! Mantel's (1967) test of Spearman's ρ between two distance matrices.
//!
//! The null reorders the rows and columns of one together, and the test is of the
//! upper tail. Reordering moves ranks without changing them, so everything is
//! ranked once and a draw is an inner product.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;
use ndarray::ArrayView2;
use pulp::Arch;

use crate::moments::dot;
use crate::ranks::unit_ranks;
use crate::{condensed, draws};

/// The size and seed of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MantelSettings {
    /// The number of random orders: by default 10,000. If the items have no more
    /// orders than this, each is taken once instead.
    pub draws: usize,
    /// The seed of the draws' streams.
    pub seed: u64,
}

impl Default for MantelSettings {
    fn default() -> Self {
        Self {
            draws: 10_000,
            seed: 1,
        }
    }
}

/// The test of one predictor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mantel {
    /// Spearman's ρ.
    pub rho: f64,
    /// The share of orders, the real one included, whose ρ is at least as high.
    pub p: f64,
    /// ρ in SDs of those orders from their mean; 0 if all are equal.
    pub z: f64,
    /// The number of orders, the real one included.
    pub orders: usize,
    /// Whether they are all the orders that there are.
    pub exact: bool,
}

/// Tests each predictor (a column of condensed pairs) against the response.
///
/// All are tested on the same orders. A predictor has no result if it, or the
/// response, is constant.
pub fn mantel(
    response: &[f64],
    predictors: ArrayView2<'_, f64>,
    settings: &MantelSettings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Vec<Option<Mantel>>> {
    let (pairs, rows) = (response.len(), predictors.nrows());
    ensure!(
        rows == pairs,
        "the response has {pairs} pairs, and the predictors have {rows}"
    );
    let items = condensed::items(pairs)?;
    ensure!(
        items >= 3,
        "a Mantel test needs at least 3 items, not {items}"
    );
    let columns = predictors
        .columns()
        .into_iter()
        .map(|column| unit_ranks(&column.to_vec()));
    let columns = columns.collect::<Result<Vec<_>>>()?;
    let Some(response) = unit_ranks(response)? else {
        return Ok(vec![None; columns.len()]);
    };

    let arch = Arch::new();
    let correlate = |order: &[usize]| -> Vec<f64> {
        let moved: Vec<f64> = condensed::reordered(order)
            .iter()
            .map(|&i| response[i])
            .collect();
        let rho = |column: &Option<Vec<f64>>| column.as_ref().map_or(0.0, |x| dot(arch, x, &moved));
        columns.iter().map(rho).collect()
    };
    let identity: Vec<usize> = (0..items).collect();
    let all = (1..=items)
        .try_fold(1, usize::checked_mul)
        .filter(|&all| all <= settings.draws);
    let mut null = draws::run(
        all.map_or(settings.draws, |all| all - 1),
        progress,
        |index| {
            let mut order = identity.clone();
            if all.is_some() {
                nth_order(&mut order, index + 1);
            } else {
                Stream::new(settings.seed, "mantel", index as u64).shuffle(&mut order);
            }
            correlate(&order)
        },
    )?;
    let observed = correlate(&identity);
    null.push(observed.clone());

    let test = |j: usize| {
        let (rho, n) = (observed[j], null.len() as f64);
        let null = || null.iter().map(|draw| draw[j]);
        let mean = null().sum::<f64>() / n;
        let sd = (null().map(|r| (r - mean).powi(2)).sum::<f64>() / n).sqrt();
        Mantel {
            rho: rho.clamp(-1.0, 1.0),
            p: null().filter(|&r| r > rho - TIE).count() as f64 / n,
            z: if sd > TIE { (rho - mean) / sd } else { 0.0 },
            orders: n as usize,
            exact: all.is_some(),
        }
    };
    Ok(columns
        .iter()
        .enumerate()
        .map(|(j, column)| column.as_ref().map(|_| test(j)))
        .collect())
}

/// Correlations this close are equal: ranks make exact ties common.
const TIE: f64 = 1e-12;

/// Shuffles by the digits of `number` in the factorial base; 0 changes nothing.
fn nth_order(order: &mut [usize], mut number: usize) {
    for i in 1..order.len() {
        order.swap(i, i - number % (i + 1));
        number /= i + 1;
    }
}
