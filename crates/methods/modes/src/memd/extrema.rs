//! The extrema of every projection.
//!
//! A run of equal values s…e of length L counts once, at e − ⌊L/2⌋, and end
//! samples never count. Projections are not stored: one pass, with a direction
//! in each lane, keeps two bits per step, for whether it rises or falls.

use crate::simd::dispatch;
use pulp::Simd;
use rayon::prelude::*;

use super::signal::{GROUP, Signal};
use crate::simd::Lanes;

/// Directions that are projected together.
const TILE: usize = 32;
/// Steps in a word of bits.
pub(crate) const WORD: usize = 64;
/// Vectors of directions that are kept in registers at once.
const UNROLL: usize = 4;

/// Whether each projection rises or falls at each step.
pub(super) struct Slopes {
    /// Tiles × variables.
    weights: Vec<Lanes<TILE>>,
    tiles: usize,
    /// Words × tiles.
    steps: Vec<Steps>,
}

/// Bit i of a word stands for the step from its sample i to the next.
#[derive(Clone)]
struct Steps {
    rises: [u64; TILE],
    falls: [u64; TILE],
}

impl Slopes {
    pub(super) fn new(directions: &[Vec<f64>], signal: &Signal) -> Self {
        let tiles = directions.len().div_ceil(TILE);
        let mut weights = vec![Lanes::ZERO; tiles * signal.variables];
        for (k, direction) in directions.iter().enumerate() {
            for (variable, weight) in direction.iter().enumerate() {
                weights[k / TILE * signal.variables + variable].0[k % TILE] = *weight;
            }
        }
        let level = Steps {
            rises: [0; TILE],
            falls: [0; TILE],
        };
        Self {
            weights,
            tiles,
            steps: vec![level; (signal.length - 1).div_ceil(WORD) * tiles],
        }
    }

    pub(super) fn update(&mut self, signal: &Signal) {
        let words = self
            .steps
            .par_chunks_mut(self.tiles)
            .enumerate()
            .with_min_len(8);
        words.for_each(|(word, tiles)| {
            for (steps, weights) in tiles.iter_mut().zip(self.weights.chunks(signal.variables)) {
                dispatch!(|simd| compare(simd, signal, word * WORD, weights, steps));
            }
        });
    }

    /// Lists the extrema of one direction, which alternate in kind, and says
    /// whether the first is a maximum.
    #[inline(always)]
    pub(super) fn extrema(&self, direction: usize, extrema: &mut Vec<u32>) -> bool {
        let steps = self.steps.chunks(self.tiles).map(|tiles| {
            let steps = &tiles[direction / TILE];
            (steps.rises[direction % TILE], steps.falls[direction % TILE])
        });
        turns(steps, extrema)
    }
}

/// Lists the extrema, given each word's rising and falling steps, and says
/// whether the first is a maximum.
#[inline(always)]
pub(crate) fn turns(steps: impl Iterator<Item = (u64, u64)>, extrema: &mut Vec<u32>) -> bool {
    extrema.clear();
    let mut starts_rising = false;
    // Whether the last step that moved rose, and the sample that it led to.
    let mut last: Option<(bool, u32)> = None;
    for (word, (rises, falls)) in steps.enumerate() {
        let moves = rises | falls;
        let start = (word * WORD) as u32;
        if let Some((rose, reached)) = last
            && reached == start
            && moves == u64::MAX
        {
            // With no level step, an extremum is just a change of slope.
            let turns = rises ^ (rises << 1 | u64::from(rose));
            extrema.extend(set_bits(turns).map(|bit| start + bit));
            last = Some((rises >> (WORD - 1) == 1, start + WORD as u32));
            continue;
        }
        for bit in set_bits(moves) {
            let (rising, t) = (rises >> bit & 1 == 1, start + bit);
            match last {
                None => starts_rising = rising,
                Some((rose, reached)) if rose != rising => extrema.push(t - (t + 1 - reached) / 2),
                Some(_) => {}
            }
            last = Some((rising, t + 1));
        }
    }
    starts_rising
}

#[inline(always)]
fn set_bits(mut word: u64) -> impl Iterator<Item = u32> {
    (0..word.count_ones()).map(move |_| {
        let bit = word.trailing_zeros();
        word &= word.wrapping_sub(1);
        bit
    })
}

/// Fills one word of steps, from sample `start`, for one tile of directions.
#[inline(always)]
fn compare<S: Simd>(
    simd: S,
    signal: &Signal,
    start: usize,
    weights: &[Lanes<TILE>],
    steps: &mut Steps,
) {
    let end = signal.length.min(start + WORD + 1);
    for first in (0..TILE / S::F64_LANES).step_by(UNROLL) {
        let mut previous = project(simd, signal, start, weights, first);
        let mut rises = [simd.splat_u64s(0); UNROLL];
        let mut falls = rises;
        let mut bit = simd.splat_u64s(1);
        for t in start + 1..end {
            let current = project(simd, signal, t, weights, first);
            for i in 0..UNROLL {
                let rose = simd.greater_than_f64s(current[i], previous[i]);
                let fell = simd.less_than_f64s(current[i], previous[i]);
                rises[i] = simd.select_u64s(rose, simd.or_u64s(rises[i], bit), rises[i]);
                falls[i] = simd.select_u64s(fell, simd.or_u64s(falls[i], bit), falls[i]);
            }
            bit = simd.add_u64s(bit, bit);
            previous = current;
        }
        S::as_mut_simd_u64s(&mut steps.rises).0[first..first + UNROLL].copy_from_slice(&rises);
        S::as_mut_simd_u64s(&mut steps.falls).0[first..first + UNROLL].copy_from_slice(&falls);
    }
}

#[inline(always)]
fn project<S: Simd>(
    simd: S,
    signal: &Signal,
    t: usize,
    weights: &[Lanes<TILE>],
    first: usize,
) -> [S::f64s; UNROLL] {
    let mut sums = [simd.splat_f64s(0.0); UNROLL];
    for (variable, weights) in weights.iter().enumerate() {
        let x = simd.splat_f64s(signal.row(t, variable / GROUP).0[variable % GROUP]);
        let weights = &weights.vectors::<S>()[first..first + UNROLL];
        for i in 0..UNROLL {
            sums[i] = simd.mul_add_e_f64s(x, weights[i], sums[i]);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::super::{directions::directions, plain};
    use super::*;
    use crate::simd::for_each_instruction_set;

    #[test]
    fn a_plateau_counts_once_at_its_middle_and_never_at_an_end() {
        let series = ndarray::arr1(&[
            3.0, 3.0, 1.0, 2.0, 2.0, 2.0, 2.0, 0.0, 0.0, 0.0, 1.0, 1.0, 4.0, 4.0,
        ]);
        let signal = Signal::new(series.view().insert_axis(ndarray::Axis(1)), 1.0);
        let mut slopes = Slopes::new(&[vec![1.0]], &signal);
        slopes.update(&signal);
        let mut extrema = Vec::new();
        assert!(!slopes.extrema(0, &mut extrema));
        assert_eq!(extrema, [2, 4, 8]);
    }

    #[test]
    fn every_instruction_set_finds_the_plain_extrema() {
        for (seed, (length, variables)) in [(64, 2), (65, 3), (66, 9), (700, 5), (900, 17)]
            .into_iter()
            .enumerate()
        {
            let series = plain::noise_with_plateaus(length, variables, seed as u64);
            let (signal, directions) = (Signal::new(series.view(), 1.0), directions(variables, 40));
            for_each_instruction_set!(|simd| {
                let mut slopes = Slopes::new(&directions, &signal);
                for (i, steps) in slopes.steps.iter_mut().enumerate() {
                    let weights = &slopes.weights[i % 2 * variables..][..variables];
                    compare(simd, &signal, i / 2 * WORD, weights, steps);
                }
                for (k, direction) in directions.iter().enumerate() {
                    let mut extrema = Vec::new();
                    let first_is_maximum = slopes.extrema(k, &mut extrema);
                    assert_eq!(
                        (extrema, first_is_maximum),
                        plain::extrema(&plain::project(&series, direction))
                    );
                }
            });
        }
    }
}
