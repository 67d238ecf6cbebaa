//! Sums over directions of upper + lower, and of ‖upper − lower‖.
//!
//! Between two extrema both envelopes are single cubics. Where extrema are dense,
//! every sample is evaluated, without a branch. Where they are sparse, the cubics
//! themselves are added up, a cell at a time, and the squared norm is a polynomial
//! of degree 6, so that the cost of a sample does not grow with the variables.

use pulp::Simd;

use super::cubic::Cubic;
use super::signal::{GROUP, Row, Signal};
use super::spline::Spline;
use crate::simd::Lanes;

/// The two envelopes of one direction. Which is the upper never matters.
pub(super) type Pair = [Spline; 2];

/// The samples that share a sum of cubics.
pub(super) const CELL: usize = 32;
/// Dense samples whose cubics are in the first cache together. Each has a bit of a word.
const BLOCK: usize = 64;
/// The mean distance between knots from which they count as sparse.
const SPARSE: usize = 12;

/// The sum of upper + lower is that of `samples` and `cells`.
pub(super) struct Sums {
    /// Time × groups.
    pub(super) samples: Vec<Row>,
    /// Cells × groups, with time counted from a cell's start.
    pub(super) cells: Vec<Cubic>,
    /// It has room for a vector or block to overrun.
    pub(super) distance: Vec<f64>,
    /// For each envelope, the intervals of a block: where each starts, and its cubic.
    pieces: Box<[([f64; BLOCK], [Cubic; BLOCK]); 2]>,
}

impl Sums {
    pub(super) fn new(signal: &Signal) -> Self {
        Self {
            samples: vec![Row::ZERO; signal.rows.len()],
            cells: vec![Cubic::ZERO; signal.length.div_ceil(CELL) * signal.groups],
            distance: vec![0.0; signal.length + BLOCK],
            pieces: Box::new([([0.0; BLOCK], [Cubic::ZERO; BLOCK]); 2]),
        }
    }

    pub(super) fn clear(&mut self) {
        self.samples.fill(Row::ZERO);
        self.cells.fill(Cubic::ZERO);
        self.distance.fill(0.0);
    }

    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, pair: &Pair, signal: &Signal) {
        if SPARSE * (pair[0].knots.len() + pair[1].knots.len()) > signal.length {
            self.add_dense(simd, pair, signal);
        } else {
            self.add_sparse(simd, pair, signal);
        }
    }

    #[inline(always)]
    fn add_dense<S: Simd>(&mut self, simd: S, pair: &Pair, signal: &Signal) {
        let (groups, one) = (signal.groups, simd.splat_f64s(1.0));
        let mut intervals = [0; 2];
        for (block, sums) in self.samples.chunks_mut(BLOCK * groups).enumerate() {
            let (origin, span) = (block * BLOCK, sums.len() / groups);
            let firsts = [0, 1].map(|side| pair[side].interval_at(origin, intervals[side]));
            let mut norms = [Row::ZERO; BLOCK];
            for group in 0..groups {
                // The samples, but the first, at which an interval starts.
                let mut marks = [0u64; 2];
                for (side, (starts, cubics)) in self.pieces.iter_mut().enumerate() {
                    let (spline, mut k) = (&pair[side], firsts[side]);
                    loop {
                        let place = (k - firsts[side]) % BLOCK;
                        starts[place] = f64::from(spline.knots[k].time);
                        cubics[place] = spline.cubic(simd, group, k);
                        let end = spline.end_of(k) - origin;
                        if end >= span {
                            break;
                        }
                        marks[side] |= 1 << end;
                        k += 1;
                    }
                    intervals[side] = k;
                }
                let [(upper_starts, uppers), (lower_starts, lowers)] = &*self.pieces;
                let (mut now, mut a, mut b) = (simd.splat_f64s(origin as f64), 0, 0);
                for (norm, sum) in norms.iter_mut().zip(sums.chunks_exact_mut(groups)) {
                    a = (a + (marks[0] & 1) as usize) % BLOCK;
                    b = (b + (marks[1] & 1) as usize) % BLOCK;
                    marks = [marks[0] >> 1, marks[1] >> 1];
                    let since_upper = simd.sub_f64s(now, simd.splat_f64s(upper_starts[a]));
                    let since_lower = simd.sub_f64s(now, simd.splat_f64s(lower_starts[b]));
                    let norm = &mut norm.vectors_mut::<S>()[0];
                    for (i, sum) in sum[group].vectors_mut::<S>().iter_mut().enumerate() {
                        let upper = uppers[a].at(simd, i, since_upper);
                        let lower = lowers[b].at(simd, i, since_lower);
                        *sum = simd.add_f64s(*sum, simd.add_f64s(upper, lower));
                        let gap = simd.sub_f64s(upper, lower);
                        *norm = simd.mul_add_e_f64s(gap, gap, *norm);
                    }

                    now = simd.add_f64s(now, one);
                }
            }
            let mut squares = Lanes::<BLOCK>::ZERO;
            for (square, norm) in squares.0.iter_mut().zip(&norms) {
                *square = simd.reduce_sum_f64s(norm.vectors::<S>()[0]);
            }
            let distances = S::as_mut_simd_f64s(&mut self.distance[origin..][..BLOCK]).0;
            for (distance, &square) in distances.iter_mut().zip(squares.vectors::<S>()) {
                *distance = simd.add_f64s(*distance, simd.sqrt_f64s(square));
            }
        }
    }

    #[inline(always)]
    fn add_sparse<S: Simd>(&mut self, simd: S, pair: &Pair, signal: &Signal) {
        let zero = simd.splat_f64s(0.0);
        let ([upper, lower], mut from, mut a, mut b) = (pair, 0, 0, 0);
        while from < signal.length {
            (a, b) = (upper.interval_at(from, a), lower.interval_at(from, b));
            let to = upper.end_of(a).min(lower.end_of(b)).min(signal.length);
            let since = |spline: &Spline, k: usize| from as f64 - f64::from(spline.knots[k].time);
            let mut square = [zero; 7];
            for group in 0..signal.groups {
                let high = upper.cubic(simd, group, a).later(simd, since(upper, a));
                let low = lower.cubic(simd, group, b).later(simd, since(lower, b));
                high.plus(simd, -1.0, &low).add_square_to(simd, &mut square);
                let sum = high.plus(simd, 1.0, &low);
                self.add_cubic(simd, &sum, from..to, [group, signal.groups]);
            }
            for coefficient in &mut square {
                *coefficient = simd.splat_f64s(simd.reduce_sum_f64s(*coefficient));
            }
            let span = simd.splat_f64s((to - from) as f64);
            let step = simd.splat_f64s(S::F64_LANES as f64);
            let mut t = Lanes([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).vectors::<S>()[0];
            let covered = (to - from).next_multiple_of(S::F64_LANES);
            for distance in S::as_mut_simd_f64s(&mut self.distance[from..][..covered]).0 {
                let mut value = square[6];
                for power in (0..6).rev() {
                    value = simd.mul_add_e_f64s(value, t, square[power]);
                }
                let value = simd.select_f64s(simd.less_than_f64s(t, span), value, zero);
                *distance = simd.add_f64s(*distance, simd.sqrt_f64s(simd.max_f64s(value, zero)));
                t = simd.add_f64s(t, step);
            }
            from = to;
        }
    }

    /// Adds a cubic, whose time counts from the start of `span`, over that span.
    #[inline(always)]
    fn add_cubic<S: Simd>(
        &mut self,
        simd: S,
        cubic: &Cubic,
        span: std::ops::Range<usize>,
        [group, groups]: [usize; 2],
    ) {
        let whole = span.start.div_ceil(CELL)..span.end / CELL;
        let head_end = span.end.min(whole.start * CELL);
        for rest in [
            span.start..head_end,
            head_end.max(whole.end * CELL)..span.end,
        ] {
            let mut since = simd.splat_f64s((rest.start - span.start) as f64);
            for t in rest {
                let sum = self.samples[t * groups + group].vectors_mut::<S>();
                for (i, sum) in sum[..GROUP / S::F64_LANES].iter_mut().enumerate() {
                    *sum = simd.add_f64s(*sum, cubic.at(simd, i, since));
                }
                since = simd.add_f64s(since, simd.splat_f64s(1.0));
            }
        }
        for cell in whole {
            let sum = &mut self.cells[cell * groups + group];
            *sum = sum.plus(
                simd,
                1.0,
                &cubic.later(simd, (cell * CELL - span.start) as f64),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::super::{mirror::Knot, plain};
    use super::*;
    use crate::simd::for_each_instruction_set;

    /// Knots that span the record, the last exactly at its end.
    fn random_knots(count: usize, length: usize, stream: &mut Stream) -> Vec<Knot> {
        let mut times: Vec<i32> = (0..length as i32 - 1).collect();
        stream.shuffle(&mut times);
        times.truncate(count - 2);
        times.extend([-7, length as i32 - 1]);
        times.sort_unstable();
        times
            .iter()
            .map(|&time| Knot {
                time,
                sample: stream.below(length) as u32,
            })
            .collect()
    }

    #[test]
    fn both_ways_on_every_instruction_set_sum_the_plain_splines() {
        for variables in 1..=17 {
            let length = 248 + variables;
            let series = plain::noise_with_plateaus(length, variables, 0);
            let signal = Signal::new(series.view(), 1.0);
            let mut stream = Stream::new(1, "knots", variables as u64);
            let mut pair = Pair::default();
            let many = if variables == 9 {
                length
            } else {
                5 * variables
            };
            for (spline, count) in pair.iter_mut().zip([3 + variables % 4, many]) {
                spline.knots = random_knots(count, length, &mut stream);
            }
            let [upper, lower] = pair
                .each_ref()
                .map(|spline| plain::spline(&series, &spline.knots));
            for_each_instruction_set!(|simd| {
                pair.iter_mut().for_each(|spline| spline.fit(simd, &signal));
                let mut both = [Sums::new(&signal), Sums::new(&signal)];
                both[0].add_dense(simd, &pair, &signal);
                both[1].add_sparse(simd, &pair, &signal);
                for (sums, t) in both
                    .iter()
                    .flat_map(|sums| (0..length).map(move |t| (sums, t)))
                {
                    let sum = |v: usize| {
                        let cell = &sums.cells[t / CELL * signal.groups + v / GROUP];
                        sums.samples[t * signal.groups + v / GROUP].0[v % GROUP]
                            + cell.at(pulp::Scalar::new(), v % GROUP, (t % CELL) as f64)
                    };
                    let mut expected = (&upper.row(t) + &lower.row(t)).to_vec();
                    expected.push((&upper.row(t) - &lower.row(t)).pow2().sum().sqrt());
                    let found = (0..variables).map(sum).chain([sums.distance[t]]);
                    for (found, expected) in found.zip(expected) {
                        assert!(
                            (found - expected).abs() < 1e-9,
                            "{variables} variables, sample {t}: {found} for {expected}"
                        );
                    }
                }
            });
        }
    }
}
