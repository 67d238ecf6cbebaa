//! Sums of the envelopes over directions, one block of time after another.

use pulp::Simd;

use super::signal::{GROUP, Signal};
use super::spline::{BLOCK, Spline, Trace};
use crate::simd::Lanes;

/// The two envelopes of one direction. Which is the upper never matters.
pub(super) type Pair = [Spline; 2];

/// One quantity over a block.
pub(super) type Sum = Lanes<BLOCK>;

/// Adds each pair over `block`: upper + lower to the sum of each variable, and
/// ‖upper − lower‖ to one more sum after them.
#[inline(always)]
pub(super) fn accumulate<'a, S: Simd>(
    simd: S,
    pairs: impl Iterator<Item = &'a Pair>,
    signal: &Signal,
    block: usize,
    sums: &mut [Sum],
) {
    let (sums, distance) = sums.split_at_mut(signal.variables);
    let mut traces = [[Trace::ZERO; GROUP]; 2];
    for pair in pairs {
        let mut squares = Sum::ZERO;
        for (group, sums) in sums.chunks_mut(GROUP).enumerate() {
            // With the count known, an interval's coefficients stay in registers.
            macro_rules! add_group_of {
                ($($count:literal)+) => {
                    match sums.len() {
                        $($count => add_group::<S, $count>(simd, pair, signal, [group, block], &mut traces, sums, &mut squares),)+
                        _ => unreachable!("a group has 1 to 8 variables"),
                    }
                };
            }
            add_group_of!(1 2 3 4 5 6 7 8);
        }
        for (sum, &square) in distance[0]
            .vectors_mut::<S>()
            .iter_mut()
            .zip(squares.vectors::<S>())
        {
            *sum = simd.add_f64s(*sum, simd.sqrt_f64s(square));
        }
    }
}

#[inline(always)]
fn add_group<S: Simd, const N: usize>(
    simd: S,
    pair: &Pair,
    signal: &Signal,
    [group, block]: [usize; 2],
    traces: &mut [[Trace; GROUP]; 2],
    sums: &mut [Sum],
    squares: &mut Sum,
) {
    for (spline, traces) in pair.iter().zip(traces.iter_mut()) {
        spline.evaluate::<S, N>(simd, signal, group, block, traces);
    }
    for (i, square) in squares.vectors_mut::<S>().iter_mut().enumerate() {
        for (v, sum) in sums[..N].iter_mut().enumerate() {
            let (upper, lower) = (
                traces[0][v].vectors::<S>()[i],
                traces[1][v].vectors::<S>()[i],
            );
            let sum = &mut sum.vectors_mut::<S>()[i];
            *sum = simd.add_f64s(*sum, simd.add_f64s(upper, lower));
            let gap = simd.sub_f64s(upper, lower);
            *square = simd.mul_add_e_f64s(gap, gap, *square);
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
    fn every_instruction_set_sums_the_plain_splines() {
        for variables in 1..=17 {
            let length = 248 + variables;
            let series = plain::noise_with_plateaus(length, variables, 0);
            let signal = Signal::new(series.view(), 1.0);
            let mut stream = Stream::new(1, "knots", variables as u64);
            let mut pair = Pair::default();
            for (spline, count) in pair.iter_mut().zip([3 + variables % 4, 5 * variables]) {
                spline.knots = random_knots(count, length, &mut stream);
            }
            let [upper, lower] = pair
                .each_ref()
                .map(|spline| plain::spline(&series, &spline.knots));
            for_each_instruction_set!(|simd| {
                pair.iter_mut().for_each(|spline| spline.fit(simd, &signal));
                for t in 0..length {
                    let mut sums = vec![Sum::ZERO; variables + 1];
                    accumulate(simd, [&pair].into_iter(), &signal, t / BLOCK, &mut sums);
                    let mut expected = (&upper.row(t) + &lower.row(t)).to_vec();
                    expected.push((&upper.row(t) - &lower.row(t)).pow2().sum().sqrt());
                    for (sum, expected) in sums.iter().zip(expected) {
                        assert!(
                            (sum.0[t % BLOCK] - expected).abs() < 1e-9,
                            "{variables} variables, sample {t}"
                        );
                    }
                }
            });
        }
    }
}
