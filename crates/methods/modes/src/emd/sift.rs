//! Sifting one variable on one thread.
//!
//! This is MEMD's sifting in one dimension, which the tests hold it to. It is
//! written again because MEMD's kernels fill their vectors with variables and
//! directions, and here there is one of each.

use crate::simd::dispatch;

use super::envelope::{Envelope, OVERRUN, fit};
use super::extrema;
use super::modes::{Effort, Levels, Modes, add_scaled};
use crate::memd::Settings;
use crate::memd::mirror::Extrema;

/// The buffers of a decomposition.
pub(super) struct Sifter<'a> {
    settings: &'a Settings,
    levels: Levels,
    extrema: Vec<u32>,
    envelopes: [Envelope; 2],
    traces: [Vec<f64>; 2],
}

impl<'a> Sifter<'a> {
    pub(super) fn new(settings: &'a Settings, levels: Levels) -> Self {
        Self {
            settings,
            levels,
            extrema: Vec::new(),
            envelopes: Default::default(),
            traces: Default::default(),
        }
    }

    /// Every mode of a signal.
    pub(super) fn decompose(&mut self, mut residue: Vec<f64>) -> Modes {
        let mut modes = Modes::default();
        while self.oscillates(&residue) {
            if modes.values.len() == self.settings.max_modes {
                modes.limit_reached = true;
                break;
            }
            let (mode, effort) = self.sift(&residue);
            add_scaled(&mut residue, -1.0, &mode);
            modes.values.push(mode);
            modes.efforts.push(effort);
        }
        modes
    }

    pub(super) fn first_mode_or_zero(&mut self, signal: &[f64]) -> (Vec<f64>, Effort) {
        if self.oscillates(signal) {
            self.sift(signal)
        } else {
            (vec![0.0; signal.len()], Effort::default())
        }
    }

    /// Whether a mode can be taken from `signal`.
    pub(super) fn oscillates(&mut self, signal: &[f64]) -> bool {
        signal.iter().any(|x| x.abs() >= self.levels.negligible) && self.place_knots(signal)
    }

    fn sift(&mut self, signal: &[f64]) -> (Vec<f64>, Effort) {
        let (mut mode, mut sifted) = (signal.to_vec(), signal.to_vec());
        let mut effort = Effort::default();
        while self.place_knots(&mode) && !dispatch!(|_simd| self.subtract_mean(&mode, &mut sifted))
        {
            if effort.sifts == self.settings.max_sifts {
                effort.cut_short = true;
                break;
            }
            std::mem::swap(&mut mode, &mut sifted);
            effort.sifts += 1;
        }
        (mode, effort)
    }

    /// Says whether `signal` has envelopes.
    fn place_knots(&mut self, signal: &[f64]) -> bool {
        let first_is_maximum = dispatch!(|_simd| extrema::find(signal, &mut self.extrema));
        let extrema = Extrema {
            samples: &self.extrema,
            first_is_maximum,
            length: signal.len(),
            projection: &|t| signal[t as usize],
        };
        if !extrema.give_envelopes(self.settings.flat, self.levels.floor) {
            return false;
        }
        for (first, envelope) in self.envelopes.iter_mut().enumerate() {
            extrema.knots(first, self.settings.mirrored_extrema, &mut envelope.knots);
        }
        true
    }

    /// Writes the sifted signal, and says whether the mean was small already.
    #[inline(always)]
    fn subtract_mean(&mut self, signal: &[f64], sifted: &mut [f64]) -> bool {
        fit(&mut self.envelopes, signal);
        for (envelope, trace) in self.envelopes.iter().zip(&mut self.traces) {
            trace.resize(signal.len() + OVERRUN, 0.0);
            envelope.evaluate(trace);
        }
        let Settings {
            threshold,
            peak_threshold,
            tolerance,
            ..
        } = *self.settings;
        let (mut above, mut peaked) = (0u64, false);
        let envelopes = self.traces[0].iter().zip(&self.traces[1]);
        for ((sifted, x), (one, other)) in sifted.iter_mut().zip(signal).zip(envelopes) {
            let (sum, distance) = (one + other, (one - other).abs());
            *sifted = x - 0.5 * sum;
            // Compared as products, so that envelopes that meet divide nothing by zero.
            // The count cannot overflow, and a check would keep the loop from vectors.
            above = above.wrapping_add(u64::from(sum.abs() > threshold * distance));
            peaked |= sum.abs() > peak_threshold * distance;
        }
        above as f64 / signal.len() as f64 <= tolerance && !peaked
    }
}
