//! Decomposition (Joachims 1999): optimise the rows that most violate the optimality
//! conditions, pass their changes on to all rows, and repeat.
//!
//! Passing on many changes at once is a dense product, which computes the kernel about
//! as fast as memory could return it. So no kernel values are cached.

use pulp::Arch;

use super::kernel;
use super::kernel::Scaled;
use super::pairs::Pairs;
use super::settings::SvmSettings;

/// The size of a working set, whose kernel matrix should fit the second-level cache.
const WORKING: usize = 256;
/// A working set that is not the whole problem is left at this share of the present gap.
const EASED: f64 = 0.2;

pub(super) struct Solution {
    pub(super) beta: Vec<f64>,
    pub(super) bias: f64,
    pub(super) converged: bool,
}

/// `limits` holds the range of β for negative and for positive rows.
pub(super) fn solve(
    arch: Arch,
    rows: &Scaled,
    positive: &[bool],
    limits: [[f64; 2]; 2],
    settings: &SvmSettings,
) -> Solution {
    let n = positive.len();
    let limits = |row: usize| limits[usize::from(positive[row])];
    let (points, mut matrix) = (rows.pack(0..n), Vec::new());
    let mut beta = vec![0.0; n];
    let mut slope: Vec<f64> = positive
        .iter()
        .map(|&is| f64::from(is) * 2.0 - 1.0)
        .collect();
    let (mut working, mut steps_left) = (Vec::new(), settings.steps_per_row.saturating_mul(n));
    loop {
        let can_rise = |row: &usize| beta[*row] < limits(*row)[1];
        let can_fall = |row: &usize| beta[*row] > limits(*row)[0];
        let free = |row: &usize| can_rise(row) && can_fall(row);
        let rising = least((0..n).filter(can_rise).map(|row| (-slope[row], row)));
        let falling = least((0..n).filter(can_fall).map(|row| (slope[row], row)));
        // Σβ = 0 leaves a coefficient that can rise and one that can fall.
        let (top, bottom) = (slope[rising[0]], slope[falling[0]]);
        let converged = top - bottom < settings.tolerance;
        if converged || steps_left == 0 {
            let slopes: Vec<f64> = (0..n).filter(free).map(|row| slope[row]).collect();
            let bias = match slopes.len() {
                0 => top.midpoint(bottom),
                count => slopes.iter().sum::<f64>() / count as f64,
            };
            return Solution {
                beta,
                bias,
                converged,
            };
        }

        // Free coefficients stay for a while, or the sets would undo each other's work.
        let kept: Vec<usize> = working.into_iter().filter(free).take(WORKING / 2).collect();
        let ranks = 0..rising.len().max(falling.len());
        let violators = ranks.flat_map(|rank| [rising.get(rank), falling.get(rank)]);
        let mut taken = vec![false; n];
        kept.iter().for_each(|&row| taken[row] = true);
        let fresh = (violators.flatten().copied())
            .filter(|&row| !std::mem::replace(&mut taken[row], true))
            .take(WORKING - kept.len());
        working = fresh.chain(kept).collect();

        let members = || working.iter().copied();
        kernel::matrix(
            arch,
            &rows.pack(members()),
            &rows.pack(members()),
            &mut matrix,
        );
        let mut improved: Vec<f64> = members().map(|row| beta[row]).collect();
        let eased = if n > WORKING {
            EASED * (top - bottom)
        } else {
            0.0
        };
        let steps = arch.dispatch(Pairs {
            kernel: &matrix,
            beta: &mut improved,
            slope: members().map(|row| slope[row]).collect(),
            limits: &members().map(limits).collect::<Vec<_>>(),
            gap: eased.max(settings.tolerance),
            max_steps: steps_left.min(100 * WORKING),
        });
        steps_left -= steps.max(1);

        let (changed, changes): (Vec<usize>, Vec<f64>) = (members().zip(improved))
            .map(|(row, new)| (row, new - std::mem::replace(&mut beta[row], new)))
            .filter(|&(_, change)| change != 0.0)
            .unzip();
        let effects = kernel::sums(arch, &points, &rows.pack(changed.into_iter()), &changes);
        slope.iter_mut().zip(effects).for_each(|(s, e)| *s -= e);
    }
}

/// The rows with the [`WORKING`] least keys, in order.
fn least(keyed: impl Iterator<Item = (f64, usize)>) -> Vec<usize> {
    let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut keyed: Vec<_> = keyed.collect();
    if keyed.len() > WORKING {
        keyed.select_nth_unstable_by(WORKING, order);
        keyed.truncate(WORKING);
    }
    keyed.sort_unstable_by(order);
    keyed.into_iter().map(|(_, row)| row).collect()
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;
    use ndarray::Array2;

    use super::*;

    #[test]
    fn solutions_meet_the_optimality_conditions() {
        let archs = epicycle_numeric::instruction_sets().repeat(6);
        for (case, arch) in archs.into_iter().enumerate() {
            let mut random = Stream::new(1, "solver", case as u64);
            let n = 2 + random.below(if case % 2 == 0 { 40 } else { 600 });
            // Rounding makes equal rows, some of them in different classes.
            let x = Array2::from_shape_simple_fn((n, 2), || (3.0 * random.normal()).round());
            let class = |row: usize| row == 0 || row > 1 && x[[row, 0]] + random.normal() > 2.0;
            let positive: Vec<bool> = (0..n).map(class).collect();
            let (gamma, cost) = (random.uniform(), 4f64.powi(random.below(6) as i32 - 3));
            let limits = [[-cost, 0.0], [0.0, 3.0 * cost]];
            let rows = Scaled::new(x.view(), gamma);
            let fit = solve(arch, &rows, &positive, limits, &SvmSettings::default());
            assert!(fit.converged && fit.beta.iter().sum::<f64>().abs() < 1e-9);
            for i in 0..n {
                let squares = |j| {
                    (0..2)
                        .map(move |f| (i, j, f))
                        .map(|(i, j, f)| x[[i, f]] - x[[j, f]])
                };
                let k = |j| (-gamma * squares(j).map(|d| d * d).sum::<f64>()).exp();
                let decision = fit.bias + (0..n).map(|j| fit.beta[j] * k(j)).sum::<f64>();
                let short = if positive[i] { 1.0 } else { -1.0 } - decision;
                let [low, high] = limits[usize::from(positive[i])];
                assert!((low..=high).contains(&fit.beta[i]));
                assert!(fit.beta[i] == high || short < 1e-3, "{case}: {short}");
                assert!(fit.beta[i] == low || short > -1e-3, "{case}: {short}");
            }
        }
    }
}
