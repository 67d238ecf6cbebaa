//! Medians that skip NaN: the middle value, or the mean of the middle two.
//!
//! The rolling median ranks the series once and counts the window's ranks in a
//! Fenwick (1994) tree, so its time does not depend on the window.

use epicycle_numeric::{Result, ensure};

/// The median of the values that are not NaN, unless there are none.
pub fn median(values: &[f64]) -> Option<f64> {
    let mut values: Vec<f64> = values.iter().copied().filter(|x| !x.is_nan()).collect();
    let n = values.len();
    let mut nth = |i| *values.select_nth_unstable_by(i, f64::total_cmp).1;
    (n > 0).then(|| nth((n - 1) / 2).midpoint(nth(n / 2)))
}

/// The median of the `window` values centred on each, and NaN where all are NaN.
///
/// Windows are cut short at the ends, and an even one reaches further back than
/// forward, as in pandas's `rolling(window, center=True, min_periods=1).median()`.
pub fn rolling_median(values: &[f64], window: usize) -> Result<Vec<f64>> {
    ensure!(window > 0, "a rolling median needs a window of at least 1");
    let n = values.len();
    let mut order: Vec<usize> = (0..n).filter(|&i| !values[i].is_nan()).collect();
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let mut ranks = vec![None; n];
    for (rank, &i) in order.iter().enumerate() {
        ranks[i] = Some(rank);
    }
    let (back, ahead) = (window / 2, ((window - 1) / 2).min(n));
    let mut held = Counts {
        tree: vec![0; order.len().next_power_of_two()],
        total: 0,
    };
    ranks[..ahead].iter().for_each(|&rank| held.add(rank, 1));
    let at = |i: usize| {
        held.add(ranks.get(i + ahead).copied().flatten(), 1);
        held.add(i.checked_sub(back + 1).and_then(|gone| ranks[gone]), -1);
        let nth = |k| values[order[held.nth(k)]];
        match held.total {
            0 => f64::NAN,
            total => nth((total - 1) / 2).midpoint(nth(total / 2)),
        }
    };
    Ok((0..n).map(at).collect())
}

/// Which ranks are in the window. The largest rank needs no node of its own.
struct Counts {
    tree: Vec<isize>,
    total: isize,
}

impl Counts {
    fn add(&mut self, rank: Option<usize>, change: isize) {
        let Some(rank) = rank else { return };
        self.total += change;
        let mut node = rank + 1;
        while node < self.tree.len() {
            self.tree[node] += change;
            node += node & node.wrapping_neg();
        }
    }

    /// The rank with `below` held ranks under it.
    fn nth(&self, mut below: isize) -> usize {
        let (mut rank, mut step) = (0, self.tree.len() / 2);
        while step > 0 {
            let count = self.tree[rank + step];
            if count <= below {
                below -= count;
                rank += step;
            }
            step /= 2;
        }
        rank
    }
}
