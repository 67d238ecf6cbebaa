//! Not-a-knot cubic splines through one variable (de Boor 1978).
//!
//! With c = S″/6 at the knots, widths h and slopes δ of the chords,
//! h₋·c₋ + 2(h₋ + h₊)·c + h₊·c₊ = δ₊ − δ₋ at each inner knot, with the first
//! and last rows of MEMD's splines.

use crate::memd::mirror::Knot;
use crate::memd::spline::equation;

/// Samples that are written together. A trace needs room for that many more.
pub(super) const OVERRUN: usize = 8;

/// The buffers only grow, so sifting allocates nothing once they fit.
#[derive(Default)]
pub(super) struct Envelope {
    pub(super) knots: Vec<Knot>,
    pieces: Vec<Piece>,
}

/// A knot and the interval that starts at it.
#[derive(Clone, Copy, Default)]
struct Piece {
    value: f64,
    width: f64,
    inverse_width: f64,
    slope: f64,
    /// c, and before the backward pass the eliminated right-hand side.
    curvature: f64,
    /// The eliminated row's weight of the next c.
    above: f64,
}

/// Fits both envelopes to `signal` at their knots. They take turns, so that one's
/// work runs in the shadow of the other's chain of divisions.
#[inline(always)]
pub(super) fn fit(envelopes: &mut [Envelope; 2], signal: &[f64]) {
    let [one, other] = envelopes;
    let (one, other) = (one.chords(signal), other.chords(signal));
    let longest = one.len().max(other.len());
    let mut rows = [(0.0, 0.0); 2];
    for k in 1..longest - 1 {
        eliminate(one, k, &mut rows[0]);
        eliminate(other, k, &mut rows[1]);
    }
    let mut solved = [0.0; 2];
    for k in (1..longest - 1).rev() {
        substitute(one, k, &mut solved[0]);
        substitute(other, k, &mut solved[1]);
    }
    extend_to_ends(one);
    extend_to_ends(other);
}

impl Envelope {
    /// Writes every sample. The last [`OVERRUN`] values have no meaning.
    #[inline(always)]
    pub(super) fn evaluate(&self, trace: &mut [f64]) {
        let length = (trace.len() - OVERRUN) as i32;
        let ramp: [f64; OVERRUN] = std::array::from_fn(|i| i as f64);
        let mut from = 0;
        let intervals = self.knots.windows(2).zip(self.pieces.windows(2));
        for (k, (knots, pieces)) in intervals.enumerate() {
            let last = k + 2 == self.knots.len();
            let to = if last {
                length
            } else {
                knots[1].time.min(length)
            };
            let (left, right) = (pieces[0], pieces[1].curvature);
            let linear = left.slope - left.width * (2.0 * left.curvature + right);
            let square = 3.0 * left.curvature;
            let cube = (right - left.curvature) * left.inverse_width;
            // Whole vectors are stored, and the next interval overwrites the excess.
            let mut at = from;
            while at < to {
                let start = f64::from(at - knots[0].time);
                for (y, step) in trace[at as usize..][..OVERRUN].iter_mut().zip(ramp) {
                    let t = start + step;
                    *y = ((cube * t + square) * t + linear) * t + left.value;
                }
                at += OVERRUN as i32;
            }
            from = from.max(to);
        }
    }

    #[inline(always)]
    fn chords(&mut self, signal: &[f64]) -> &mut [Piece] {
        let count = self.knots.len();
        if self.pieces.len() < count {
            self.pieces.resize(count, Piece::default());
        }
        let mut value = signal[self.knots[0].sample as usize];
        for (piece, knots) in self.pieces.iter_mut().zip(self.knots.windows(2)) {
            let next = signal[knots[1].sample as usize];
            piece.value = value;
            piece.width = f64::from(knots[1].time - knots[0].time);
            piece.inverse_width = 1.0 / piece.width;
            piece.slope = (next - value) * piece.inverse_width;
            value = next;
        }
        &mut self.pieces[..count]
    }
}

/// Eliminates row `k`, if it is an inner one, given `above` and `curvature` of the row before.
#[inline(always)]
fn eliminate(pieces: &mut [Piece], k: usize, row: &mut (f64, f64)) {
    let count = pieces.len();
    if k + 1 < count {
        let (before, piece) = (pieces[k - 1], &mut pieces[k]);
        let [below, diagonal, above] = equation(before.width, piece.width, k == 1, k + 2 == count);
        let inverse_pivot = 1.0 / (diagonal - below * row.0);
        let bend = piece.slope - before.slope;
        *row = (
            above * inverse_pivot,
            (bend - below * row.1) * inverse_pivot,
        );
        (piece.above, piece.curvature) = *row;
    }
}

/// Solves row `k`, if it is an inner one, given c of the row after.
#[inline(always)]
fn substitute(pieces: &mut [Piece], k: usize, solved: &mut f64) {
    if k + 1 < pieces.len() {
        *solved = pieces[k].curvature - pieces[k].above * *solved;
        pieces[k].curvature = *solved;
    }
}

/// The two outer knots go on with their neighbours' third derivative. Three give a parabola.
#[inline(always)]
fn extend_to_ends(pieces: &mut [Piece]) {
    let last = pieces.len() - 1;
    for [outer, near, far] in [[0, 1, 2], [last, last - 1, last - 2]] {
        let ratio = pieces[outer.min(near)].width / pieces[near.min(far)].width;
        let (near, far) = (pieces[near].curvature, pieces[far].curvature);
        pieces[outer].curvature = if last == 2 {
            near
        } else {
            near + ratio * (near - far)
        };
    }
}
