//! The transfer matrix H(f) = (I − Σₘ Aₘ e^{−2πi·f·m/fs})⁻¹, for a group of frequencies at once.
//!
//! Coefficients are receivers × lags × senders.

use std::f64::consts::TAU;

use epicycle_numeric::within;
use epicycle_numeric::{Result, ensure};
use ndarray::{Array2, ArrayView3};
use pulp::{Arch, Simd, WithSimd};

use crate::inverse::Inverter;
use crate::lanes::{LANES, vector_width};
use crate::packed::{Packed, RUN, add_scaled, squares};

/// From the lower end of a band in steps of `step_hz`, as far as the upper end.
pub fn frequency_grid([low_hz, high_hz]: [f64; 2], step_hz: f64) -> Vec<f64> {
    let steps = ((high_hz - low_hz) / step_hz + 1e-9).floor();
    (0..(steps + 1.0) as usize)
        .map(|step| (low_hz + step as f64 * step_hz).min(high_hz))
        .collect()
}

/// How |H_ij|² is weighted in a sum over frequencies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Weight {
    /// By 1/Σₖ |H_ik|², as in the DTF.
    Receiver,
    /// By Σₖ |H_jk|², as in the swADTF.
    Sender,
}

/// Frequencies in groups that each fill a vector. The last is repeated to fill its group.
pub(crate) struct Frequencies {
    pub(crate) arch: Arch,
    count: usize,
    /// −e^{−2πi·f·m/fs}, as groups × lags.
    turns: Packed,
}

/// Evaluates models of one size at fixed frequencies.
pub(crate) struct Transfer {
    frequencies: Frequencies,
    inverter: Inverter,
    matrix: Packed,
}

impl Frequencies {
    pub(crate) fn new(arch: Arch, order: usize, hz: &[f64], rate_hz: f64) -> Result<Self> {
        ensure!(!hz.is_empty(), "the band holds no frequency");
        ensure!(
            hz.iter().all(|f| (0.0..=rate_hz / 2.0).contains(f)),
            hint = "set another `band`",
            "the band must lie between 0 and {} Hz, which is half the sampling rate",
            rate_hz / 2.0
        );
        let lanes = vector_width(arch);
        let mut turns = Packed::zeros(lanes, hz.len().div_ceil(lanes), order);
        let (groups, stride, numbers) = (turns.rows, turns.stride, turns.numbers());
        for index in 0..groups * lanes {
            for lag in 0..order {
                let angle = TAU * hz[index.min(hz.len() - 1)] * (lag + 1) as f64 / rate_hz;
                let place = 2 * lanes * (index / lanes * stride + lag) + index % lanes;
                (numbers[place], numbers[place + lanes]) = (-angle.cos(), angle.sin());
            }
        }
        Ok(Self {
            arch,
            count: hz.len(),
            turns,
        })
    }

    pub(crate) fn groups(&self) -> usize {
        self.turns.rows
    }

    /// Sets `matrix` to −Σₘ Aₘ e^{−2πi·f·m/fs}.
    #[inline(never)]
    pub(crate) fn feedback<S: Simd>(
        &self,
        simd: S,
        group: usize,
        coefficients: ArrayView3<'_, f64>,
        matrix: &mut Packed,
    ) {
        within(
            simd,
            #[inline(always)]
            move || {
                let (turns, mut matrix) = (self.turns.view::<S>(), matrix.view_mut::<S>());
                let (rows, lags, columns) = coefficients.dim();
                let turns = &turns.row(group)[..lags];
                for top in (0..rows).step_by(RUN) {
                    // A tile that overhangs repeats the last row.
                    let places: [usize; RUN] = std::array::from_fn(|row| (top + row).min(rows - 1));
                    for from in 0..columns {
                        let mut sums = [[simd.splat_f64s(0.0); 2]; RUN];
                        for (lag, &turn) in turns.iter().enumerate() {
                            for (sum, to) in sums.iter_mut().zip(places) {
                                add_scaled(simd, sum, turn, coefficients[[to, lag, from]]);
                            }
                        }
                        for (&sum, to) in sums.iter().zip(places) {
                            matrix.row_mut(to)[from] = sum;
                        }
                    }
                }
            },
        );
    }

    /// Sets `matrix` to H.
    #[inline(always)]
    pub(crate) fn transfer<S: Simd>(
        &self,
        simd: S,
        group: usize,
        coefficients: ArrayView3<'_, f64>,
        (inverter, matrix): (&mut Inverter, &mut Packed),
    ) {
        self.feedback(simd, group, coefficients, matrix);
        let mut entries = matrix.view_mut::<S>();
        for row in 0..entries.rows {
            let real = &mut entries.row_mut(row)[row][0];
            *real = simd.add_f64s(*real, simd.splat_f64s(1.0));
        }
        inverter.invert(simd, matrix);
    }

    /// Adds a group's weighted |H_ij|² to `sums`, and gives the greatest Σₖ |H_ik|².
    #[inline(always)]
    pub(crate) fn add_weighted<S: Simd>(
        &self,
        simd: S,
        group: usize,
        (matrix, weight): (&Packed, Weight),
        sums: &mut [f64],
    ) -> f64 {
        let (h, zero) = (matrix.view::<S>(), simd.splat_f64s(0.0));
        let mut used = [0.0; LANES];
        used[..S::F64_LANES.min(self.count - group * S::F64_LANES)].fill(1.0);
        let used = S::as_simd_f64s(&used).0[0];
        let (mut weights, mut peak) = (vec![zero; h.rows], zero);
        for (row, weight_of_row) in weights.iter_mut().enumerate() {
            let mut power = zero;
            for &entry in h.row(row) {
                power = simd.add_f64s(power, squares(simd, entry));
            }
            peak = simd.max_f64s(peak, power);
            *weight_of_row = match weight {
                Weight::Receiver => simd.div_f64s(used, power),
                Weight::Sender => simd.mul_f64s(used, power),
            };
        }
        for (to, sums) in sums.chunks_exact_mut(h.rows).enumerate() {
            for ((sum, &entry), from) in sums.iter_mut().zip(h.row(to)).zip(&weights) {
                let by = if weight == Weight::Sender {
                    from
                } else {
                    &weights[to]
                };
                *sum += simd.reduce_sum_f64s(simd.mul_f64s(squares(simd, entry), *by));
            }
        }
        simd.reduce_max_f64s(peak)
    }
}

impl Transfer {
    pub(crate) fn new(channels: usize, frequencies: Frequencies) -> Self {
        let lanes = vector_width(frequencies.arch);
        Self {
            frequencies,
            inverter: Inverter::new(lanes, channels),
            matrix: Packed::zeros(lanes, channels, channels),
        }
    }

    /// The weighted sum of |H_ij|² over the frequencies.
    pub(crate) fn sum(&mut self, coefficients: ArrayView3<'_, f64>, weight: Weight) -> Array2<f64> {
        let k = self.matrix.rows;
        let sums = (self.frequencies.arch).dispatch(Sum(self, coefficients.view(), weight));
        Array2::from_shape_vec((k, k), sums).expect("a sum for each entry")
    }
}

struct Sum<'a>(&'a mut Transfer, ArrayView3<'a, f64>, Weight);

impl WithSimd for Sum<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f64> {
        let Self(transfer, coefficients, weight) = self;
        let Transfer {
            frequencies,
            inverter,
            matrix,
        } = transfer;
        let mut sums = vec![0.0; matrix.rows.pow(2)];
        for group in 0..frequencies.groups() {
            frequencies.transfer(simd, group, coefficients, (inverter, matrix));
            frequencies.add_weighted(simd, group, (matrix, weight), &mut sums);
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use epicycle_numeric::instruction_sets;
    use epicycle_random::Stream;
    use ndarray::Array3;
    use pulp::bytemuck::cast_slice;
    use realfft::num_complex::Complex64;

    use super::*;

    /// Gives H at each frequency.
    struct Matrices<'a>(Transfer, ArrayView3<'a, f64>);

    impl WithSimd for Matrices<'_> {
        type Output = Vec<Array2<Complex64>>;

        fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
            let (Self(mut transfer, a), lanes) = (self, S::F64_LANES);
            let matrix = |index: usize| {
                let work = (&mut transfer.inverter, &mut transfer.matrix);
                transfer.frequencies.transfer(simd, index / lanes, a, work);
                let h = transfer.matrix.view::<S>();
                Array2::from_shape_fn((h.rows, h.rows), |(i, j)| {
                    let parts = &cast_slice(&h.row(i)[j])[index % lanes..];
                    Complex64::new(parts[0], parts[lanes])
                })
            };
            (0..transfer.frequencies.count).map(matrix).collect()
        }
    }

    #[test]
    fn every_instruction_set_inverts_and_sums_also_where_a_pivot_is_zero() {
        let hz = frequency_grid([0.0, 50.0], 5.0);
        for (k, tolerance) in [(2, 1e-12), (3, 1e-12), (11, 1e-12), (37, 1e-10)] {
            let mut random = Stream::new(1, "coefficients", 0);
            let a = Array3::from_shape_simple_fn((2, k, k), || random.normal());
            let mut a = a.permuted_axes([2, 0, 1]);
            // At 0 Hz the first diagonal entry is 1 − 0.75 − 0.25.
            (a[[0, 0, 0]], a[[0, 1, 0]]) = (0.75, 0.25);
            for arch in instruction_sets() {
                let transfer = || Transfer::new(k, Frequencies::new(arch, 2, &hz, 100.0).unwrap());
                let matrices = arch.dispatch(Matrices(transfer(), a.view()));
                let [mut received, mut sent] = [Weight::Receiver, Weight::Sender].map(|weight| {
                    (
                        transfer().sum(a.view(), weight),
                        Array2::<f64>::zeros((k, k)),
                    )
                });
                assert_eq!(matrices.len(), 11);
                for (h, f) in matrices.iter().zip(&hz) {
                    let turn = Complex64::cis(-TAU * f / 100.0);
                    let power = |row: usize| h.row(row).mapv(|z| z.norm_sqr()).sum();
                    for ((i, j), entry) in h.indexed_iter() {
                        let feedback = |l| (a[[i, 0, l]] + a[[i, 1, l]] * turn) * turn * h[[l, j]];
                        let product = entry - (0..k).map(feedback).sum::<Complex64>();
                        assert!(
                            (product - f64::from(i == j)).norm() < tolerance,
                            "{k} channels, {f} Hz: {product}"
                        );
                        received.1[[i, j]] += entry.norm_sqr() / power(i);
                        sent.1[[i, j]] += entry.norm_sqr() * power(j);
                    }
                }
                for (got, want) in [received, sent] {
                    let ratios: Array2<f64> = got / want;
                    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-12));
                }
            }
        }
    }
}
