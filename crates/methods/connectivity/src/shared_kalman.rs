//! The shared form of the Kalman filter, a block of samples at a time.
//!
//! A sample changes P and the coefficients by a matrix of rank 1. Within a block
//! those changes are applied to each Pz instead, so the matrices themselves are
//! passed over once a block, and the result is the same but for rounding.
//!
//! The coefficients are stored as further rows of P. States run through each channel's lags,
//! and an odd order has one more lag, whose row of P is 0, so that they come in pairs.

use std::array::from_fn;
use std::ops::Range;

use epicycle_numeric::Result;
use epicycle_numeric::within;
use ndarray::{Array2, Array3, ArrayView2, ArrayView3, aview_mut1, aview1, s};
use pulp::{Arch, Simd, WithSimd};

use crate::kalman::Kalman;
use crate::lanes::{LANES, Lanes, transpose};
use crate::panels::{BLOCK, Changes, Panels};

pub(crate) struct SharedKalman {
    /// Each channel, with zeros for the lags before it and for the last block after it.
    signal: Vec<Vec<f64>>,
    order: usize,
    /// The order, made even.
    lags: usize,
    update: f64,
    noise: f64,
    /// As they were before the last block, but for those of its samples that are `applied`.
    panels: Panels,
    /// The last block's Pz above −e, and the factors that turn each Pz into a gain.
    changes: Vec<Changes>,
    scales: [f64; BLOCK],
    /// How many of them the panels that hold coefficients have had.
    applied: usize,
    /// The even and the odd samples of each channel, for the next block and its lags.
    halves: [Vec<f64>; 2],
    /// The next block's z as [`Panels::multiply`] takes it, and the panels times it.
    regressors: Vec<[Lanes; 3]>,
    products: Vec<[Lanes; 2]>,
    /// The samples of all blocks so far.
    filtered: usize,
    /// The panels that hold coefficients, column by column.
    coefficients: Vec<[f64; LANES]>,
    arch: Arch,
}

impl SharedKalman {
    pub(crate) fn new(signal: ArrayView2<'_, f64>, order: usize, update: f64, arch: Arch) -> Self {
        let ((k, samples), lags) = (signal.dim(), order.next_multiple_of(2));
        let (n, count) = (k * lags, (k * lags + k).div_ceil(LANES));
        let padded = signal.outer_iter().map(|row| {
            let mut values = vec![0.0; lags + samples + BLOCK];
            aview_mut1(&mut values[lags..lags + samples]).assign(&row);
            values
        });
        let mut filter = Self {
            signal: padded.collect(),
            order,
            lags,
            update,
            noise: 1.0,
            panels: Panels::zeros(count, n),
            changes: vec![Changes::default(); count],
            scales: [0.0; BLOCK],
            applied: 0,
            halves: [(); 2].map(|()| vec![0.0; k * (lags + BLOCK) / 2]),
            regressors: vec![Default::default(); n / 2],
            products: vec![Default::default(); count * LANES],
            filtered: 0,
            coefficients: vec![[0.0; LANES]; n * (count - n / LANES)],
            arch,
        };
        filter.raise_diagonal(1.0);
        filter
    }

    /// The errors (samples × channels) and gains (samples × lags × channels) of samples that
    /// follow all that were asked for before. The coefficients gain their products.
    pub(crate) fn corrections(&mut self, samples: Range<usize>) -> (Array2<f64>, Array3<f64>) {
        let (k, n, count) = (self.signal.len(), self.states(), samples.len());
        let (mut errors, mut gains) =
            (Vec::with_capacity(count * k), Vec::with_capacity(count * n));
        let mut column = Vec::new();
        for sample in samples {
            self.reach(sample);
            column.clear();
            column.extend(self.changes.iter().map(|changes| changes[sample % BLOCK].0));
            let (values, scale) = (column.as_flattened(), self.scales[sample % BLOCK]);
            gains.extend(values[..n].iter().map(|pz| pz * scale));
            errors.extend(values[n..n + k].iter().map(|x| -x));
        }
        let errors = Array2::from_shape_vec((count, k), errors).expect("a row for each sample");
        let gains = Array3::from_shape_vec((count, k, self.lags), gains).expect("the same");
        let gains = gains.slice_move(s![.., .., ..self.order]);
        (errors, gains.permuted_axes([0, 2, 1]))
    }

    fn states(&self) -> usize {
        self.signal.len() * self.lags
    }

    /// Makes the block that holds `sample` the last.
    fn reach(&mut self, sample: usize) {
        while self.filtered <= sample {
            self.arch.dispatch(NextBlock(self));
        }
    }

    fn raise_diagonal(&mut self, by: f64) {
        for channel in 0..self.signal.len() {
            for lag in 0..self.order {
                *self.panels.diagonal(channel * self.lags + lag) += by;
            }
        }
    }

    /// Gives the panels that hold coefficients the last block's changes, up to `end`.
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, index: usize, end: usize) {
        let first = if index < self.states() / LANES {
            0
        } else {
            self.applied
        };
        (self.panels).subtract(simd, index, (&self.changes, &self.scales), first..end);
    }

    /// Brings the panels up to date, and sets `products` to the next block's Pz above −e, as
    /// they would be without its own changes.
    #[inline(always)]
    fn pass_over_panels<S: Simd>(&mut self, simd: S) {
        let (lags, n) = (self.lags, self.states());
        let (width, [evens, odds]) = ((lags + BLOCK) / 2, &mut self.halves);
        for (channel, signal) in self.signal.iter().enumerate() {
            let pairs = signal[self.filtered..].as_chunks().0;
            let halves = evens[channel * width..][..width]
                .iter_mut()
                .zip(&mut odds[channel * width..]);
            for ((even, odd), &pair) in halves.zip(pairs) {
                [*even, *odd] = pair;
            }
        }
        // Where the next block begins in a channel's halves.
        let now = |channel: usize| channel * width + lags / 2;
        for channel in 0..self.signal.len() {
            let regressors = &mut self.regressors[channel * lags / 2..][..lags / 2];
            for (pair, regressor) in regressors.iter_mut().enumerate() {
                let at = now(channel) - pair;
                *regressor = [run(evens, at - 1), run(odds, at - 1), run(evens, at)];
            }
        }
        // A panel's product needs those below it.
        for index in (0..self.changes.len()).rev() {
            self.apply(simd, index, BLOCK);
            let products = &mut self.products.as_chunks_mut().0[index];
            self.panels
                .multiply(simd, index, &self.regressors, products);
        }
        self.applied = 0;
        // P has grown by c·I for each earlier sample of the block.
        let mut growth = [Lanes::ZERO; 2];
        for sample in 0..BLOCK {
            growth[sample % 2].0[sample / 2] = sample as f64 * self.update;
        }
        for channel in 0..self.signal.len() {
            for (error, half) in self.products[n + channel].iter_mut().zip(&self.halves) {
                error.add_product(simd, &Lanes::splat(-1.0), &run(half, now(channel)));
            }
            for state in channel * lags..channel * lags + self.order {
                let z = &self.regressors[state / 2][1 - state % 2..];
                for odd in 0..2 {
                    self.products[state][odd].add_product(simd, &growth[odd], &z[odd]);
                }
            }
        }
    }

    /// Entry (s, t) is z(t)·Pz(s), for t ≥ s.
    #[inline(always)]
    fn overlaps<S: Simd>(&self, simd: S) -> [[Lanes; 2]; BLOCK] {
        let mut overlaps = [[Lanes::ZERO; 2]; BLOCK];
        for part in 0..Lanes::parts::<S>() {
            // The early samples with the early and the late ones, and the late with the late.
            let mut sums = [[simd.splat_f64s(0.0); 3]; LANES];
            for (channel, signal) in self.signal.iter().enumerate() {
                let products = &self.products[channel * self.lags..][..self.order];
                for (lag, pz) in products.iter().enumerate() {
                    let z = &signal[self.filtered + self.lags - lag - 1..][..BLOCK];
                    let z = S::as_simd_f64s(z).0;
                    let (early, late) = (z[part], z[Lanes::parts::<S>() + part]);
                    for (s, sum) in sums.iter_mut().enumerate() {
                        let first = simd.splat_f64s(pz[s % 2].0[s / 2]);
                        let second = simd.splat_f64s(pz[s % 2].0[(LANES + s) / 2]);
                        sum[0] = simd.mul_add_e_f64s(first, early, sum[0]);
                        sum[1] = simd.mul_add_e_f64s(first, late, sum[1]);
                        sum[2] = simd.mul_add_e_f64s(second, late, sum[2]);
                    }
                }
            }
            for (s, sum) in sums.into_iter().enumerate() {
                overlaps[s][0].set_part::<S>(part, sum[0]);
                overlaps[s][1].set_part::<S>(part, sum[1]);
                overlaps[LANES + s][1].set_part::<S>(part, sum[2]);
            }
        }
        overlaps
    }

    /// The part of a block that goes sample by sample, as r depends on each error. It finishes
    /// the changes of the panels that hold coefficients. Entry (s, t) of the result is
    /// −z(t)·g(s): the share of sample s's change that the later sample t's takes on.
    #[inline(always)]
    fn find_shares<S: Simd>(&mut self, simd: S) -> [[Lanes; 2]; BLOCK] {
        let (k, n, mut shares) = (self.signal.len(), self.states(), self.overlaps(simd));
        let changes = &mut self.changes[n / LANES..];
        // The first of these panels may begin with rows of P.
        let first = Lanes(from_fn(|row| f64::from(row >= n % LANES)));
        for s in 0..BLOCK {
            let mut squares = Lanes::ZERO;
            let mut masked = Lanes::ZERO;
            masked.add_product(simd, &changes[0][s], &first);
            squares.add_product(simd, &masked, &masked);
            for changes in &changes[1..] {
                squares.add_product(simd, &changes[s], &changes[s]);
            }
            let mut total = 0.0;
            for part in 0..Lanes::parts::<S>() {
                total += simd.reduce_sum_f64s(squares.part::<S>(part));
            }
            self.noise += self.update * (total * (1.0 / k as f64) - self.noise);
            let overlaps = shares[s];
            self.scales[s] = 1.0 / (shares[s][s / LANES].0[s % LANES] + self.noise);
            for (share, overlaps) in shares[s].iter_mut().zip(&overlaps) {
                *share = Lanes::ZERO;
                share.add_product(simd, &Lanes::splat(-self.scales[s]), overlaps);
            }
            let (own, later) = shares[s..].split_first_mut().expect("s is in the block");
            let share = |t: usize| Lanes::splat(own[t / LANES].0[t % LANES]);
            for changes in changes.iter_mut() {
                let change = changes[s];
                for (t, later) in changes.iter_mut().enumerate().skip(s + 1) {
                    later.add_product(simd, &share(t), &change);
                }
            }
            for (t, [early, late]) in (s + 1..).zip(later) {
                if t < LANES {
                    early.add_product(simd, &share(t), &overlaps[0]);
                }
                late.add_product(simd, &share(t), &overlaps[1]);
            }
        }
        shares
    }
}

impl Kalman for SharedKalman {
    fn after(&mut self, sample: usize) -> Result<ArrayView3<'_, f64>> {
        self.reach(sample);
        self.arch.dispatch(Coefficients(self, sample % BLOCK + 1));
        let (k, first) = (self.signal.len(), self.states() % LANES);
        let values = aview1(self.coefficients.as_flattened());
        let shape = (k, self.lags, values.len() / self.states());
        let columns = values
            .into_shape_with_order(shape)
            .expect("a column for each state");
        Ok(columns
            .slice_move(s![.., ..self.order, first..first + k])
            .reversed_axes())
    }
}

struct NextBlock<'a>(&'a mut SharedKalman);

impl WithSimd for NextBlock<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(filter) = self;
        filter.pass_over_panels(simd);
        filter.raise_diagonal(BLOCK as f64 * filter.update);
        for (changes, rows) in
            (filter.changes.iter_mut()).zip(filter.products.as_chunks::<LANES>().0)
        {
            for odd in 0..2 {
                let mut square = [Lanes::ZERO; LANES];
                for (row, samples) in square.iter_mut().enumerate() {
                    *samples = rows[row][odd];
                }
                for (index, &change) in transpose(simd, square).iter().enumerate() {
                    changes[2 * index + odd] = change;
                }
            }
        }
        let (shares, only_p) = (filter.find_shares(simd), filter.states() / LANES);
        for changes in &mut filter.changes[..only_p] {
            pass_on(simd, changes, &shares);
        }
        filter.filtered += BLOCK;
    }
}

/// Reads out the coefficients after so many samples of the last block.
struct Coefficients<'a>(&'a mut SharedKalman, usize);

impl WithSimd for Coefficients<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(filter, taken) = self;
        let (n, count) = (filter.states(), filter.changes.len());
        for index in n / LANES..count {
            filter.apply(simd, index, taken);
            let columns = filter.coefficients.chunks_exact_mut(count - n / LANES);
            for (column, values) in columns.zip(filter.panels.columns(index)) {
                column[index - n / LANES] = values.0;
            }
        }
        filter.applied = taken;
    }
}

#[inline(always)]
fn run(values: &[f64], first: usize) -> Lanes {
    Lanes(
        *values[first..]
            .first_chunk()
            .expect("the halves hold a block"),
    )
}

/// Gives each sample's change its `shares` of the earlier ones.
#[inline(never)]
fn pass_on<S: Simd>(simd: S, changes: &mut Changes, shares: &[[Lanes; 2]; BLOCK]) {
    within(
        simd,
        #[inline(always)]
        move || {
            for part in 0..Lanes::parts::<S>() {
                let mut sums = [simd.splat_f64s(0.0); BLOCK];
                for (sample, sum) in sums.iter_mut().enumerate() {
                    *sum = changes[sample].part::<S>(part);
                }
                // Written out, as only then do the sums stay in registers.
                macro_rules! from_each {
                    ($($s:literal)*) => {$(
                        for t in $s + 1..BLOCK {
                            let share = simd.splat_f64s(shares[$s][t / LANES].0[t % LANES]);
                            sums[t] = simd.mul_add_e_f64s(share, sums[$s], sums[t]);
                        }
                    )*};
                }
                from_each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14);
                for (sample, &sum) in sums.iter().enumerate() {
                    changes[sample].set_part::<S>(part, sum);
                }
            }
        },
    );
}
