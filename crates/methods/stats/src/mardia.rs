//! Mardia's (1976) rank correlation between a linear and a circular variable.
//!
//! With aᵢ the rank of the linear value and rᵢ that of the phase,
//! T = Σ aᵢ·exp(2πi·rᵢ/n), U = 24|T|²/(n²(n + 1)) and D = |T|²/max|T|².
//!
//! Equal linear values share their mean rank. Equal phases share the mean of
//! their ranks' points on the circle, which lies in the direction of their mean
//! rank. The point of the mean rank itself would let D pass 1, and make it
//! depend on which way the linear variable runs.

use std::f64::consts::{PI, TAU};

use epicycle_numeric::{Result, ensure, finite};
use epicycle_random::Stream;
use ndarray::ArrayView2;

use crate::draws;
use crate::ranks::mean_ranks;

/// The size and seed of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MardiaSettings {
    /// The number of random pairings: by default 1,000.
    pub draws: usize,
    /// The seed of their streams.
    pub seed: u64,
}

impl Default for MardiaSettings {
    fn default() -> Self {
        Self {
            draws: 1000,
            seed: 1,
        }
    }
}

/// The correlation with one cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mardia {
    /// U, which without association is about χ² with 2 degrees of freedom.
    pub u: f64,
    /// D, from 0 to 1.
    pub d: f64,
    /// (1 + pairings that score at least as high)/(1 + draws).
    pub p: f64,
}

/// Tests each column of observations × cycles, in radians, against `linear`.
///
/// All are tested on the same pairings. A cycle has no result if it or `linear`
/// is constant, or if there are fewer than 3 observations.
pub fn mardia(
    linear: &[f64],
    phases: ArrayView2<'_, f64>,
    settings: &MardiaSettings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Vec<Option<Mardia>>> {
    let (n, rows) = (linear.len(), phases.nrows());
    ensure!(n == rows, "there are {n} values, and phases for {rows}");
    finite(linear, "the linear variable")?;
    finite(phases, "the table of phases")?;
    if n < 3 || linear.iter().all(|&x| x == linear[0]) {
        return Ok(vec![None; phases.ncols()]);
    }
    let ranks = mean_ranks(linear)?;
    let cycles: Vec<_> = phases.columns().into_iter().map(points).collect();
    let size = n as f64;
    let scale = 24.0 / (size * size * (size + 1.0));
    let score = |ranks: &[f64]| -> Vec<f64> {
        let u = |points: &Option<Vec<[f64; 2]>>| {
            let terms = points.iter().flatten().zip(ranks);
            let (c, s) = terms.fold((0.0, 0.0), |(c, s), (p, a)| (c + a * p[0], s + a * p[1]));
            scale * (c * c + s * s)
        };
        cycles.iter().map(u).collect()
    };
    let observed = score(&ranks);
    let null = draws::run(settings.draws, progress, |index| {
        let mut ranks = ranks.clone();
        Stream::new(settings.seed, "mardia", index as u64).shuffle(&mut ranks);
        score(&ranks)
    })?;
    let test = |j: usize| Mardia {
        u: observed[j],
        d: (observed[j] / scale / largest_square(n)).min(1.0),
        p: draws::p_value(observed[j], null.iter().map(|draw| draw[j])),
    };
    Ok((0..cycles.len())
        .map(|j| cycles[j].is_some().then(|| test(j)))
        .collect())
}

/// Each phase's rank as a point on the circle, unless all phases are equal.
fn points<'a>(phases: impl IntoIterator<Item = &'a f64>) -> Option<Vec<[f64; 2]>> {
    // The remainder of a tiny negative number rounds to the divisor.
    let wrap = |phase: &f64| phase.rem_euclid(TAU) % TAU;
    let phases: Vec<f64> = phases.into_iter().map(wrap).collect();
    let n = phases.len();
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by(|&a, &b| phases[a].total_cmp(&phases[b]));
    let mut points = vec![[0.0; 2]; n];
    let (half_step, mut below) = (PI / n as f64, 0);
    for equals in order.chunk_by(|&a, &b| phases[a] == phases[b]) {
        if equals.len() == n {
            return None;
        }
        let count = equals.len() as f64;
        let length = (count * half_step).sin() / (count * half_step.sin());
        let (sin, cos) = (half_step * (2.0 * below as f64 + count + 1.0)).sin_cos();
        for &i in equals {
            points[i] = [length * cos, length * sin];
        }
        below += equals.len();
    }
    Some(points)
}

/// The largest |T|² over all pairings of `n` ranks.
fn largest_square(n: usize) -> f64 {
    let (sin, cos) = (PI / n as f64).sin_cos();
    if n.is_multiple_of(2) {
        let cot2 = (cos / sin).powi(2);
        1.0 + 5.0 * cot2 + 4.0 * cot2 * cot2
    } else {
        (1.0 + cos).powi(3) / (2.0 * sin.powi(4))
    }
}
