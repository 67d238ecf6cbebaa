//! The knots of both envelopes, with extrema mirrored beyond the ends.
//!
//! Take the left end, a first extremum that is a maximum, and 2 mirrored extrema.
//! If the first sample exceeds the first minimum, maxima 2–3 and minima 1–2 are
//! mirrored about the first maximum. Otherwise maxima 1–2 and minimum 1 are
//! mirrored about the first sample, which becomes a minimum. If a mirrored set
//! ends inside the record, extrema 1–2 of both kinds are mirrored about the
//! first sample instead (Rilling, Flandrin and Gonçalvès 2003).

use super::settings::Flat;

/// The fewest extrema that give envelopes.
const MIN_EXTREMA: usize = 3;

/// The envelope passes through the signal's vector of `sample` at `time`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Knot {
    pub(crate) time: i32,
    pub(crate) sample: u32,
}

/// Extrema of alternating kinds, and the record that they lie in.
pub(crate) struct Extrema<'a> {
    pub(crate) samples: &'a [u32],
    pub(crate) first_is_maximum: bool,
    pub(crate) length: usize,
    pub(crate) projection: &'a dyn Fn(u32) -> f64,
}

impl Extrema<'_> {
    /// Whether there are enough, of a projection that is not flat at the level `floor`.
    pub(crate) fn give_envelopes(&self, flat: Flat, floor: f64) -> bool {
        // A projection's highest and lowest values are at its extrema or its ends.
        let ends = [0, self.length as u32 - 1];
        let mut values = ends
            .iter()
            .chain(self.samples)
            .map(|&t| (self.projection)(t));
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        self.samples.len() >= MIN_EXTREMA
            && !match flat {
                Flat::Reference => values.all(|value| value < floor),
                Flat::Relative => values.all(|value| {
                    (low, high) = (low.min(value), high.max(value));
                    high - low <= floor
                }),
            }
    }

    /// Lists the knots through every second extremum from `first`, 0 or 1, of
    /// extrema that give envelopes.
    ///
    /// There are at least three, in rising time, and they span the record.
    #[inline(always)]
    pub(crate) fn knots(&self, first: usize, mirrored: usize, knots: &mut Vec<Knot>) {
        let last = self.samples.len() - 1;
        knots.clear();
        self.mirror(
            0,
            |i| self.samples[i],
            self.first_is_maximum,
            first,
            mirrored,
            knots,
        );
        knots.reverse();
        let (pairs, odd) = self.samples[first..].as_chunks();
        let own = |sample: u32| Knot {
            time: sample as i32,
            sample,
        };
        knots.extend(pairs.iter().map(|&[sample, _]| own(sample)));
        knots.extend(odd.first().copied().map(own));
        let last_is_maximum = self.first_is_maximum == last.is_multiple_of(2);
        let end = self.length as u32 - 1;
        self.mirror(
            end,
            |i| self.samples[last - i],
            last_is_maximum,
            (last + first) % 2,
            mirrored,
            knots,
        );
    }

    /// Appends the knots beyond `end`, outwards. `inward(i)` is the ith extremum
    /// from that end, and `parity` is that of i in the envelope at hand.
    fn mirror(
        &self,
        end: u32,
        inward: impl Fn(usize) -> u32,
        nearest_is_maximum: bool,
        parity: usize,
        mirrored: usize,
        knots: &mut Vec<Knot>,
    ) {
        let every_second = |from: usize, count: usize| {
            (from..self.samples.len())
                .step_by(2)
                .take(count)
                .map(&inward)
        };
        let about = |axis: u32| {
            move |sample: u32| Knot {
                time: 2 * axis as i32 - sample as i32,
                sample,
            }
        };
        let (at_end, at_second) = ((self.projection)(end), (self.projection)(inward(1)));
        let end_is_between = if nearest_is_maximum {
            at_end > at_second
        } else {
            at_end < at_second
        };
        let axis = inward(0);
        let reaches_end = |from: usize| {
            every_second(from, mirrored).any(|sample| sample.abs_diff(axis) >= end.abs_diff(axis))
        };

        if end_is_between && reaches_end(1) && reaches_end(2) {
            knots.extend(every_second(2 - parity, mirrored).map(about(axis)));
        } else if end_is_between || parity == 0 {
            knots.extend(every_second(parity, mirrored).map(about(end)));
        } else {
            knots.extend(
                [end]
                    .into_iter()
                    .chain(every_second(1, mirrored - 1))
                    .map(about(end)),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks the first times of both envelopes, when maxima are 1 and minima −1.
    fn check(first_sample: f64, samples: &[u32], upper: [i32; 3], lower: [i32; 3]) {
        let projection = |t| {
            samples
                .iter()
                .position(|&s| s == t)
                .map_or(first_sample, |i| [1.0, -1.0][i % 2])
        };
        let extrema = Extrema {
            samples,
            first_is_maximum: true,
            length: 40,
            projection: &projection,
        };
        for (first, expected) in [upper, lower].into_iter().enumerate() {
            let mut knots = Vec::new();
            extrema.knots(first, 2, &mut knots);
            assert_eq!([0, 1, 2].map(|i| knots[i].time), expected);
            assert!(knots[knots.len() - 1].time >= 39);
        }
    }

    #[test]
    fn each_kind_of_end_is_mirrored_by_its_rule() {
        check(0.0, &[2, 5, 9, 12, 15], [-11, -5, 2], [-8, -1, 5]);
        check(-2.0, &[2, 5, 9, 12, 15], [-9, -2, 2], [-5, 0, 5]);
        check(0.0, &[20, 22, 24, 26, 28], [-24, -20, 20], [-26, -22, 22]);
    }
}
