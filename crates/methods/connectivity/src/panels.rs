//! A symmetric matrix with further rows below it, as the shared Kalman filter passes over it.
//!
//! It is stored in panels of eight rows, each of which ends with the square that holds its
//! diagonal.

use std::ops::Range;

use epicycle_numeric::within;
use pulp::Simd;

use crate::lanes::{LANES, Lanes};

/// The samples that are filtered together.
pub(crate) const BLOCK: usize = 2 * LANES;

/// For each sample of a block, a number in each row of a panel.
pub(crate) type Changes = [Lanes; BLOCK];

/// Eight columns of a panel.
type Square = [Lanes; LANES];

pub(crate) struct Panels(Vec<Vec<Square>>);

impl Panels {
    /// So many panels, of which the first `size` rows are the symmetric matrix.
    pub(crate) fn zeros(count: usize, size: usize) -> Self {
        let panel = |index: usize| vec![Square::default(); size.div_ceil(LANES).min(index + 1)];
        Self((0..count).map(panel).collect())
    }

    #[inline(always)]
    pub(crate) fn diagonal(&mut self, row: usize) -> &mut f64 {
        &mut self.0[row / LANES][row / LANES][row % LANES].0[row % LANES]
    }

    /// A panel's columns. Those beyond the matrix mean nothing.
    #[inline(always)]
    pub(crate) fn columns(&self, index: usize) -> &[Lanes] {
        self.0[index].as_flattened()
    }

    /// Takes from a panel its part of scale·change·changeᵀ, for each of these `samples`.
    #[inline(never)]
    pub(crate) fn subtract<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        (changes, scales): (&[Changes], &[f64; BLOCK]),
        samples: Range<usize>,
    ) {
        within(
            simd,
            #[inline(always)]
            move || {
                let (mut own, panel) = ([Lanes::ZERO; BLOCK], &mut self.0[index]);
                for (sample, own) in own.iter_mut().enumerate() {
                    for part in 0..Lanes::parts::<S>() {
                        let change = changes[index][sample].part::<S>(part);
                        own.set_part::<S>(
                            part,
                            simd.mul_f64s(change, simd.splat_f64s(-scales[sample])),
                        );
                    }
                }
                let paired = if S::REGISTER_COUNT >= 32 {
                    panel.len() / 2 * 2
                } else {
                    0
                };
                let ((pairs, rest), samples) = (panel.split_at_mut(paired), &samples);
                add_products::<S, 2>(simd, pairs, &own, changes, samples);
                add_products::<S, 1>(simd, rest, &own, &changes[paired..], samples);
            },
        );
    }

    /// Sets `products` to a panel's rows times z, for the even and the odd samples of a block.
    ///
    /// Two columns must be a signal x at the lags m and m + 1. Their `regressor` is then
    /// x(t − m − 1), x(t − m) and x(t − m + 1) for the even samples t. An even and an odd sample
    /// share the middle one, which saves one multiplication in four (Winograd 1980).
    #[inline(never)]
    pub(crate) fn multiply<S: Simd>(
        &self,
        simd: S,
        index: usize,
        regressors: &[[Lanes; 3]],
        products: &mut [[Lanes; 2]; LANES],
    ) {
        within(
            simd,
            #[inline(always)]
            move || {
                let pairs = self.columns(index).as_chunks::<2>().0;
                let later = regressors.get(pairs.len()..).unwrap_or_default();
                let zero = simd.splat_f64s(0.0);
                let all = std::hint::black_box(simd.equal_f64s(zero, zero));
                for part in 0..Lanes::parts::<S>() {
                    let mut sums = [[zero; 3]; LANES];
                    for ([near, far], regressor) in pairs.iter().zip(regressors) {
                        let forms = forms(simd, regressor, part);
                        for (row, sum) in sums.iter_mut().enumerate() {
                            add_taps((simd, all), sum, [near.0[row], far.0[row]], forms);
                        }
                    }
                    // The rest of these rows is stored as columns of the panels below.
                    for (pair, regressor) in later.iter().enumerate() {
                        let square = &self.0[index + 1 + 2 * pair / LANES][index];
                        let (forms, near) = (forms(simd, regressor, part), 2 * pair % LANES);
                        for (row, sum) in sums.iter_mut().enumerate() {
                            let taps = [square[row].0[near], square[row].0[near + 1]];
                            add_taps((simd, all), sum, taps, forms);
                        }
                    }
                    for (row, sum) in sums.iter().enumerate() {
                        products[row][0].set_part::<S>(part, simd.add_f64s(sum[0], sum[1]));
                        products[row][1].set_part::<S>(part, simd.add_f64s(sum[2], sum[1]));
                    }
                }
            },
        );
    }
}

/// Adds `own`·`changes`ᵀ to the squares, `N` at a time.
#[inline(always)]
fn add_products<S: Simd, const N: usize>(
    simd: S,
    squares: &mut [Square],
    own: &Changes,
    changes: &[Changes],
    samples: &Range<usize>,
) {
    for (squares, changes) in
        (squares.as_chunks_mut::<N>().0.iter_mut()).zip(changes.as_chunks::<N>().0)
    {
        for part in 0..Lanes::parts::<S>() {
            let mut sums = [[simd.splat_f64s(0.0); LANES]; N];
            for sample in samples.start..samples.end.min(BLOCK) {
                let own = own[sample].part::<S>(part);
                for (sums, changes) in sums.iter_mut().zip(changes) {
                    for (sum, &change) in sums.iter_mut().zip(&changes[sample].0) {
                        *sum = simd.mul_add_e_f64s(own, simd.splat_f64s(change), *sum);
                    }
                }
            }
            // Read only now, so that the next tile need not wait for memory.
            for (place, &sum) in sums.as_flattened().iter().enumerate() {
                let column = &mut squares[place / LANES][place % LANES];
                column.set_part::<S>(part, simd.add_f64s(column.part::<S>(part), sum));
            }
        }
    }
}

/// The middle of a regressor, between the differences of the others from it.
#[inline(always)]
fn forms<S: Simd>(simd: S, [older, middle, newer]: &[Lanes; 3], part: usize) -> [S::f64s; 3] {
    let middle = middle.part::<S>(part);
    [
        simd.sub_f64s(older.part::<S>(part), middle),
        middle,
        simd.sub_f64s(newer.part::<S>(part), middle),
    ]
}

/// The compiler must not know that `all` is true in every lane. It would then add the taps
/// before spreading them over the lanes, which takes twice as long.
#[inline(always)]
fn add_taps<S: Simd>(
    (simd, all): (S, S::m64s),
    sums: &mut [S::f64s; 3],
    [near, far]: [f64; 2],
    forms: [S::f64s; 3],
) {
    let near = simd.splat_f64s(near);
    let far = simd.select_f64s(all, simd.splat_f64s(far), simd.splat_f64s(0.0));
    sums[0] = simd.mul_add_e_f64s(far, forms[0], sums[0]);
    sums[2] = simd.mul_add_e_f64s(near, forms[2], sums[2]);
    sums[1] = simd.mul_add_e_f64s(simd.add_f64s(near, far), forms[1], sums[1]);
}
