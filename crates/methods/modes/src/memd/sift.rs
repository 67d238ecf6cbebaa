//! One sift: the mean envelope of a signal, and whether it is small enough.
//!
//! The record is cut into stretches that depend on the signal alone, and each adds
//! up its directions in their order. So no sum depends on the threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::simd::dispatch;
use rayon::prelude::*;

use super::directions::directions;
use super::extrema::Slopes;
use super::mirror::Extrema;
use super::settings::Settings;
use super::signal::{Row, Signal};
use super::spline::{CELL, Mesh};
use super::stretch::Stretch;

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
    /// For each direction.
    meshes: Vec<[Mesh; 2]>,
    stretches: Vec<Stretch>,
    sifted: Vec<Row>,
}

impl<'a> Sifter<'a> {
    pub(super) fn new(signal: &Signal, settings: &'a Settings, floor: f64) -> Self {
        let directions = directions(signal.variables, settings.directions);
        Self {
            settings,
            floor,
            slopes: Slopes::new(&directions, signal),
            meshes: vec![Default::default(); directions.len()],
            directions,
            stretches: Vec::new(),
            sifted: signal.rows.clone(),
        }
    }

    /// Finds the mean envelope of `signal`, and applies the stopping rule.
    pub(super) fn measure(&mut self, signal: &Signal) -> Verdict {
        self.slopes.update(signal);
        let mut meshes = std::mem::take(&mut self.meshes);
        let each = meshes.par_iter_mut().enumerate().with_min_len(4);
        let counts: Vec<Option<usize>> = each
            .map_init(Vec::new, |extrema, (direction, meshes)| {
                dispatch!(|_simd| self.find_knots(signal, direction, extrema, meshes))
            })
            .collect();
        let envelopes: Vec<&[Mesh; 2]> = (meshes.iter().zip(&counts))
            .filter_map(|(meshes, count)| count.and(Some(meshes)))
            .collect();
        let extrema = counts.into_iter().flatten().max().unwrap_or(0);
        let is_mode = envelopes.is_empty() || self.subtract_mean(signal, &envelopes, extrema);
        self.meshes = meshes;
        Verdict { extrema, is_mode }
    }

    /// Makes `signal` the one last measured, less its mean envelope.
    pub(super) fn take_sifted(&mut self, signal: &mut Signal) {
        std::mem::swap(&mut signal.rows, &mut self.sifted);
    }

    /// Lists a direction's knots, if it has envelopes, and counts its extrema.
    #[inline(always)]
    fn find_knots(
        &self,
        signal: &Signal,
        direction: usize,
        samples: &mut Vec<u32>,
        meshes: &mut [Mesh; 2],
    ) -> Option<usize> {
        let first_is_maximum = self.slopes.extrema(direction, samples);
        let weights = &self.directions[direction];
        let projection = |t: u32| {
            signal
                .sample(t as usize)
                .zip(weights)
                .map(|(x, weight)| x * weight)
                .sum()
        };
        let extrema = Extrema {
            samples,
            first_is_maximum,
            length: signal.length,
            projection: &projection,
        };
        if !extrema.give_envelopes(self.settings.flat, self.floor) {
            return None;
        }
        for (first, mesh) in meshes.iter_mut().enumerate() {
            extrema.knots(first, self.settings.mirrored_extrema, &mut mesh.knots);
            mesh.index(signal.length);
        }
        Some(samples.len())
    }

    /// Writes the sifted signal, and says whether the mean was small already.
    fn subtract_mean(&mut self, signal: &Signal, envelopes: &[&[Mesh; 2]], extrema: usize) -> bool {
        let (settings, span) = (self.settings, span(signal, extrema));
        let count = self.stretches.len().max(signal.length.div_ceil(span));
        self.stretches.resize_with(count, Stretch::default);
        let counts = [0, 0].map(AtomicUsize::new);
        let may_be_mode = || {
            let [above, peaks] = counts.each_ref().map(|count| count.load(Ordering::Relaxed));
            above as f64 / signal.length as f64 <= settings.tolerance && peaks == 0
        };
        let parts = self.sifted.par_chunks_mut(span * signal.groups);
        let jobs = parts.zip(&mut self.stretches).enumerate().with_max_len(1);
        jobs.for_each(|(index, (sifted, stretch))| {
            let part = (index * span..signal.length.min((index + 1) * span), sifted);
            // Once other stretches have broken the rule, this one need not apply it.
            let limits = may_be_mode().then_some([settings.threshold, settings.peak_threshold]);
            let found = dispatch!(|simd| stretch.sift(simd, signal, envelopes, part, limits));
            for (count, found) in counts.iter().zip(found.unwrap_or_default()) {
                count.fetch_add(found, Ordering::Relaxed);
            }
        });
        may_be_mode()
    }
}

/// The samples of a stretch. A long one leaves the cache, and a short one spends its
/// time on the knots around it. There are enough for 8 threads, and for most of
/// them to skip the stopping rule.
fn span(signal: &Signal, extrema: usize) -> usize {
    let count = usize::max(extrema / 1024, signal.length / 8192).max(8);
    let span = signal.length.div_ceil(count.next_multiple_of(4));
    span.max(256).next_multiple_of(CELL)
}
