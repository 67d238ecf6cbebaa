//! One sift: the mean envelope of a signal, and whether it is small enough.
//!
//! The directions are dealt into a fixed number of shares. A thread fits and sums
//! those of a share one after another, while their splines are in its cache, and
//! the shares are added in their order. So no sum depends on the threads.

use pulp::Simd;
use rayon::prelude::*;

use super::Settings;
use super::cubic::Cubic;
use super::directions::directions;
use super::envelopes::{CELL, Pair, Sums};
use super::extrema::Slopes;
use super::mirror::Extrema;
use super::signal::{GROUP, Row, Signal};
use crate::simd::dispatch;

/// More would let more threads work on one series, but each costs a pass over it.
const SHARES: usize = 4;
/// The samples in one thread's job, when the mean is subtracted.
const SPAN: usize = 32 * CELL;

/// What the envelopes say of a signal.
pub(super) struct Verdict {
    /// The most extrema of any direction that has envelopes; 0 if none has.
    pub(super) extrema: usize,
    pub(super) is_mode: bool,
}

/// The buffers of a decomposition.
pub(super) struct Sifter<'a> {
    settings: &'a Settings,
    /// The level of the flat rule, in the unit of the signal.
    floor: f64,
    directions: Vec<Vec<f64>>,
    slopes: Slopes,
    shares: Vec<Share>,
    sifted: Vec<Row>,
}

/// Aligned so that threads share no cache line as they push to their own vectors.
#[repr(align(128))]
struct Share {
    extrema: Vec<u32>,
    pair: Pair,
    sums: Sums,
}

impl<'a> Sifter<'a> {
    pub(super) fn new(signal: &Signal, settings: &'a Settings, floor: f64) -> Self {
        let directions = directions(signal.variables, settings.directions);
        let share = |_| Share {
            extrema: Vec::new(),
            pair: Pair::default(),
            sums: Sums::new(signal),
        };
        Self {
            settings,
            floor,
            slopes: Slopes::new(&directions, signal),
            shares: (0..SHARES.min(directions.len())).map(share).collect(),
            directions,
            sifted: signal.rows.clone(),
        }
    }

    /// Finds the mean envelope of `signal`, and applies the stopping rule.
    pub(super) fn measure(&mut self, signal: &Signal) -> Verdict {
        self.slopes.update(signal);
        let mut shares = std::mem::take(&mut self.shares);
        let join = |a: (usize, usize), b: (usize, usize)| (a.0 + b.0, a.1.max(b.1));
        let sum = |(first, share): (usize, &mut Share)| {
            share.sums.clear();
            (first..self.directions.len())
                .step_by(SHARES)
                .filter_map(|direction| Some((1, self.add(signal, direction, share)?)))
                .fold((0, 0), join)
        };
        let counts = shares.par_iter_mut().enumerate().with_max_len(1).map(sum);
        let (usable, extrema) = counts.reduce(|| (0, 0), join);
        self.shares = shares;
        Verdict {
            extrema,
            is_mode: usable == 0 || self.subtract_mean(signal, usable),
        }
    }

    /// Replaces the signal last measured by itself less its mean envelope.
    pub(super) fn take_sifted(&mut self, signal: &mut Signal) {
        std::mem::swap(&mut signal.rows, &mut self.sifted);
    }

    /// Adds a direction's envelopes, if it has any, and counts its extrema.
    fn add(&self, signal: &Signal, direction: usize, share: &mut Share) -> Option<usize> {
        let first_is_maximum = self.slopes.extrema(direction, &mut share.extrema);
        let weights = &self.directions[direction];
        let projection = |t: u32| {
            signal
                .sample(t as usize)
                .zip(weights)
                .map(|(x, weight)| x * weight)
                .sum()
        };
        let extrema = Extrema {
            samples: &share.extrema,
            first_is_maximum,
            length: signal.length,
            projection: &projection,
        };
        if !extrema.give_envelopes(self.settings.flat, self.floor) {
            return None;
        }
        for (first, spline) in share.pair.iter_mut().enumerate() {
            extrema.knots(first, self.settings.mirrored_extrema, &mut spline.knots);
            dispatch!(|simd| spline.fit(simd, signal));
        }
        dispatch!(|simd| share.sums.add(simd, &share.pair, signal));
        Some(share.extrema.len())
    }

    /// Writes the sifted signal, and says whether the mean was small already.
    fn subtract_mean(&mut self, signal: &Signal, usable: usize) -> bool {
        let (shares, settings) = (&self.shares[..], self.settings);
        let limits = [settings.threshold, settings.peak_threshold];
        let spans = self.sifted.par_chunks_mut(SPAN * signal.groups).enumerate();
        let counts = spans.map(|(span, sifted)| {
            dispatch!(|simd| subtract(simd, shares, usable, signal, span * SPAN, sifted, limits))
        });
        let [above, peaks] = counts.reduce(|| [0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        above as f64 / signal.length as f64 <= settings.tolerance && peaks == 0
    }
}

/// Fills `sifted`, from sample `start` on, and counts the samples above each limit.
#[inline(always)]
fn subtract<S: Simd>(
    simd: S,
    shares: &[Share],
    usable: usize,
    signal: &Signal,
    start: usize,
    sifted: &mut [Row],
    limits: [f64; 2],
) -> [usize; 2] {
    let (groups, scale) = (signal.groups, simd.splat_f64s(-0.5 / usable as f64));
    let mut counts = [0; 2];
    for (cell, sifted) in (start / CELL..).zip(sifted.chunks_mut(CELL * groups)) {
        let mut squares = [0.0; CELL];
        for group in 0..groups {
            let mut cubic = Cubic::ZERO;
            for share in shares {
                cubic = cubic.plus(simd, 1.0, &share.sums.cells[cell * groups + group]);
            }
            for (t, sifted) in sifted.chunks_exact_mut(groups).enumerate() {
                let row = (cell * CELL + t) * groups + group;
                let mut norm = simd.splat_f64s(0.0);
                for i in 0..GROUP / S::F64_LANES {
                    let mut sum = cubic.at(simd, i, simd.splat_f64s(t as f64));
                    for share in shares {
                        sum = simd.add_f64s(sum, share.sums.samples[row].vectors::<S>()[i]);
                    }
                    sifted[group].vectors_mut::<S>()[i] =
                        simd.mul_add_e_f64s(scale, sum, signal.rows[row].vectors::<S>()[i]);
                    norm = simd.mul_add_e_f64s(sum, sum, norm);
                }
                squares[t] += simd.reduce_sum_f64s(norm);
            }
        }
        let mut distances = [0.0; CELL];
        for share in shares {
            let own = &share.sums.distance[cell * CELL..][..CELL];
            for t in 0..CELL {
                distances[t] += own[t];
            }
        }
        // Compared as products, so that envelopes that meet divide nothing by zero.
        // Past the end, the squares are zero.
        for (count, limit) in counts.iter_mut().zip(limits) {
            for t in 0..CELL {
                *count += usize::from(squares[t] > (limit * distances[t]) * (limit * distances[t]));
            }
        }
    }
    counts
}
