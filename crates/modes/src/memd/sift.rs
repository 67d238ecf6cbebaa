//! One sift: the mean envelope of a signal, and whether it is small enough.
//!
//! Splines are fitted in parallel over directions, then summed in parallel over
//! blocks of time. Each sample adds its directions in their order, so no sum
//! depends on how the work was divided.

use rayon::prelude::*;

use super::Settings;
use super::directions::directions;
use super::envelopes::{Pair, Sum, accumulate};
use super::extrema::Slopes;
use super::mirror::Extrema;
use super::signal::{GROUP, Row, Signal};
use super::spline::BLOCK;
use crate::simd::dispatch;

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
    /// Directions are fitted a batch at a time: the splines of all of them would
    /// outgrow the cache.
    batch: Vec<Fit>,
    /// Blocks × (variables + 1), zero between sifts.
    sums: Vec<Sum>,
    sifted: Vec<Row>,
}

/// Aligned so that threads share no cache line as they push to neighbouring fits.
#[derive(Default)]
#[repr(align(128))]
struct Fit {
    /// Empty if the direction has no envelopes.
    extrema: Vec<u32>,
    pair: Pair,
}

impl<'a> Sifter<'a> {
    pub(super) fn new(signal: &Signal, settings: &'a Settings, floor: f64) -> Self {
        let directions = directions(signal.variables, settings.directions);
        let batch = directions
            .len()
            .min(16.max(2 * rayon::current_num_threads()));
        Self {
            settings,
            floor,
            slopes: Slopes::new(&directions, signal),
            directions,
            batch: (0..batch).map(|_| Fit::default()).collect(),
            sums: vec![Sum::ZERO; signal.length.div_ceil(BLOCK) * (signal.variables + 1)],
            sifted: signal.rows.clone(),
        }
    }

    /// Finds the mean envelope of `signal`, and applies the stopping rule.
    pub(super) fn measure(&mut self, signal: &Signal) -> Verdict {
        self.slopes.update(signal);
        let (mut usable, mut extrema) = (0, 0);
        let mut batch = std::mem::take(&mut self.batch);
        for first in (0..self.directions.len()).step_by(batch.len()) {
            let size = batch.len().min(self.directions.len() - first);
            batch[..size]
                .par_iter_mut()
                .enumerate()
                .for_each(|(i, fit)| self.fit(signal, first + i, fit));
            let fits = || batch[..size].iter().filter(|fit| !fit.extrema.is_empty());
            usable += fits().count();
            extrema = fits()
                .map(|fit| fit.extrema.len())
                .fold(extrema, usize::max);
            let blocks = self
                .sums
                .par_chunks_mut(signal.variables + 1)
                .enumerate()
                .with_min_len(2);
            blocks.for_each(|(block, sums)| {
                dispatch!(|simd| accumulate(
                    simd,
                    fits().map(|fit| &fit.pair),
                    signal,
                    block,
                    sums
                ));
            });
        }
        self.batch = batch;
        Verdict {
            extrema,
            is_mode: usable == 0 || self.subtract_mean(signal, usable),
        }
    }

    /// Replaces the signal last measured by itself less its mean envelope.
    pub(super) fn take_sifted(&mut self, signal: &mut Signal) {
        std::mem::swap(&mut signal.rows, &mut self.sifted);
    }

    fn fit(&self, signal: &Signal, direction: usize, fit: &mut Fit) {
        let first_is_maximum = self.slopes.extrema(direction, &mut fit.extrema);
        let weights = &self.directions[direction];
        let projection = |t: u32| {
            signal
                .sample(t as usize)
                .zip(weights)
                .map(|(x, weight)| x * weight)
                .sum()
        };
        let extrema = Extrema {
            samples: &fit.extrema,
            first_is_maximum,
            length: signal.length,
            projection: &projection,
        };
        if !extrema.give_envelopes(self.settings.flat, self.floor) {
            fit.extrema.clear();
            return;
        }
        for (first, spline) in fit.pair.iter_mut().enumerate() {
            extrema.knots(first, self.settings.mirrored_extrema, &mut spline.knots);
            dispatch!(|simd| spline.fit(simd, signal));
        }
    }

    /// Writes the sifted signal, and says whether the mean was small already.
    fn subtract_mean(&mut self, signal: &Signal, usable: usize) -> bool {
        let Settings {
            threshold,
            peak_threshold,
            tolerance,
            ..
        } = *self.settings;
        let scale = 0.5 / usable as f64;
        let rows = BLOCK * signal.groups;
        let blocks = (self.sums.par_chunks_mut(signal.variables + 1))
            .zip(
                self.sifted
                    .par_chunks_mut(rows)
                    .zip(signal.rows.par_chunks(rows)),
            )
            .with_min_len(4);
        let counts = blocks.map(|(sums, (sifted, rows))| {
            sifted.copy_from_slice(rows);
            let mut squares = [0.0; BLOCK];
            for (variable, sum) in sums[..signal.variables].iter().enumerate() {
                for (sample, sum) in sifted.chunks_exact_mut(signal.groups).zip(&sum.0) {
                    sample[variable / GROUP].0[variable % GROUP] -= sum * scale;
                }
                squares
                    .iter_mut()
                    .zip(&sum.0)
                    .for_each(|(square, sum)| *square += sum * sum);
            }
            // Compared as products, so that envelopes that meet divide nothing by zero.
            let above = |ratio: f64| {
                let samples = squares[..rows.len() / signal.groups]
                    .iter()
                    .zip(&sums[signal.variables].0);
                samples
                    .filter(|&(&square, distance)| square > (ratio * distance) * (ratio * distance))
                    .count()
            };
            let counts = (above(threshold), above(peak_threshold));
            sums.fill(Sum::ZERO);
            counts
        });
        let (above, peaks) = counts.reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
        above as f64 / signal.length as f64 <= tolerance && peaks == 0
    }
}
