//! Complex matrices with a frequency in each lane, and their products.
//!
//! Small matrices would leave a vector's lanes idle, so each entry is a whole vector.

use std::array::from_fn;
use std::ops::{Deref, DerefMut, Range};

use epicycle_numeric::within;
use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

use crate::lanes::LANES;

/// A complex number in each lane: the real parts, and the imaginary ones.
pub(crate) type Pack<S> = [<S as Simd>::f64s; 2];

/// The real numbers that are spread over the lanes at one time.
pub(crate) const RUN: usize = 5;
/// The most terms that are summed before a tile is written back.
const DEPTH: usize = 16;
/// The entries of the right factor that stay in the first-level cache while the left one passes.
const CACHED: usize = 128;

/// A matrix, row by row.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<T> {
    pub(crate) entries: T,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) stride: usize,
}

/// One that owns its entries. They begin at the first cache line within its numbers.
pub(crate) type Packed = Matrix<Vec<f64>>;
pub(crate) type View<'a, S> = Matrix<&'a [Pack<S>]>;
pub(crate) type ViewMut<'a, S> = Matrix<&'a mut [Pack<S>]>;

impl Packed {
    /// For vectors of so many `lanes`.
    pub(crate) fn zeros(lanes: usize, rows: usize, columns: usize) -> Self {
        // Rows a power of 2 apart would compete for the same few places in the cache.
        let stride = (columns + 3).next_multiple_of(8) - 3;
        Self {
            entries: vec![0.0; 2 * lanes * rows * stride + LANES],
            rows,
            columns,
            stride,
        }
    }

    #[inline(always)]
    pub(crate) fn view<S: Simd>(&self) -> View<'_, S> {
        self.shape().of(cast_slice(&self.entries[self.aligned()]))
    }

    #[inline(always)]
    pub(crate) fn view_mut<S: Simd>(&mut self) -> ViewMut<'_, S> {
        self.shape().of(cast_slice_mut(self.numbers()))
    }

    /// The entries' real and imaginary parts, lane by lane.
    #[inline(always)]
    pub(crate) fn numbers(&mut self) -> &mut [f64] {
        let aligned = self.aligned();
        &mut self.entries[aligned]
    }

    #[inline(always)]
    fn aligned(&self) -> Range<usize> {
        let skip = self.entries.as_ptr().align_offset(8 * LANES).min(LANES);
        skip..skip + self.entries.len() - LANES
    }
}

impl Matrix<()> {
    #[inline(always)]
    pub(crate) fn of<T>(self, entries: T) -> Matrix<T> {
        Matrix {
            entries,
            rows: self.rows,
            columns: self.columns,
            stride: self.stride,
        }
    }
}

impl<E, T: Deref<Target = [E]>> Matrix<T> {
    #[inline(always)]
    pub(crate) fn shape(&self) -> Matrix<()> {
        Matrix {
            entries: (),
            rows: self.rows,
            columns: self.columns,
            stride: self.stride,
        }
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[E] {
        &self.entries[row * self.stride..][..self.columns]
    }
}

impl<E, T: DerefMut<Target = [E]>> Matrix<T> {
    #[inline(always)]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [E] {
        &mut self.entries[row * self.stride..][..self.columns]
    }
}

/// Takes `a`·`b` from `c`, whose `fresh` columns count as 0.
///
/// A complex product takes three multiplications, as a tile shares the additions for that.
#[inline(never)]
pub(crate) fn subtract_product<S: Simd>(
    simd: S,
    c: ViewMut<'_, S>,
    [a, b]: [View<'_, S>; 2],
    fresh: Range<usize>,
) {
    within(
        simd,
        #[inline(always)]
        move || {
            for first in (0..b.rows).step_by(DEPTH) {
                let terms = first..b.rows.min(first + DEPTH);
                let fresh = if first == 0 { fresh.clone() } else { 0..0 };
                let mut product = Product::<S> {
                    c: c.shape().of(&mut *c.entries),
                    a,
                    b,
                    terms,
                    fresh,
                };
                if S::REGISTER_COUNT >= 32 {
                    product.tiled::<2, 4>(simd);
                } else {
                    product.tiled::<1, 3>(simd);
                }
            }
        },
    );
}

struct Product<'a, S: Simd> {
    c: ViewMut<'a, S>,
    a: View<'a, S>,
    b: View<'a, S>,
    terms: Range<usize>,
    fresh: Range<usize>,
}

impl<S: Simd> Product<'_, S> {
    #[inline(always)]
    fn tiled<const R: usize, const C: usize>(&mut self, simd: S) {
        let (rows, columns) = (self.c.rows, self.c.columns);
        let panel = (CACHED / self.terms.len()).next_multiple_of(C);
        let mut left = 0;
        while left < columns {
            let right = columns.min(left + panel);
            for index in 0..rows / R {
                self.strip::<R, C>(simd, index * R, left..right);
            }
            for top in rows / R * R..rows {
                self.strip::<1, C>(simd, top, left..right);
            }
            left = right;
        }
    }

    #[inline(always)]
    fn strip<const R: usize, const C: usize>(&mut self, simd: S, top: usize, span: Range<usize>) {
        let mut left = span.start;
        while left + C <= span.end {
            self.tile::<R, C>(simd, top, left);
            left += C;
        }
        for left in left..span.end {
            self.tile::<R, 1>(simd, top, left);
        }
    }

    #[inline(always)]
    fn tile<const R: usize, const C: usize>(&mut self, simd: S, top: usize, left: usize) {
        let (zero, first, count) = (simd.splat_f64s(0.0), self.terms.start, self.terms.len());
        // The real part, the imaginary one, and what both have yet to lose.
        let mut sums = [[[zero; 3]; C]; R];
        let a: [&[Pack<S>]; R] =
            from_fn(|row| &self.a.entries[(top + row) * self.a.stride + first..][..count]);
        for term in 0..count {
            let b = &self.b.entries[(first + term) * self.b.stride + left..][..C];
            let mut forms = [[zero; 3]; R];
            for (form, a) in forms.iter_mut().zip(a) {
                let [re, im] = a[term];
                *form = [simd.add_f64s(re, im), simd.sub_f64s(re, im), re];
            }
            for (column, &[re, im]) in b.iter().enumerate() {
                for (sums, form) in sums.iter_mut().zip(forms) {
                    let sum = &mut sums[column];
                    sum[0] = simd.mul_add_e_f64s(form[0], im, sum[0]);
                    sum[1] = simd.mul_add_e_f64s(form[1], re, sum[1]);
                }
                let both = simd.add_f64s(re, im);
                for (sums, form) in sums.iter_mut().zip(forms) {
                    sums[column][2] = simd.mul_add_e_f64s(form[2], both, sums[column][2]);
                }
            }
        }
        // Read only now, so that the next tile need not wait for memory.
        let (fresh, stride) = (self.fresh.clone(), self.c.stride);
        for (row, sums) in sums.iter().enumerate() {
            let entries = &mut self.c.entries[(top + row) * stride + left..][..C];
            for (column, &[re, im, both]) in sums.iter().enumerate() {
                let old = if fresh.contains(&(left + column)) {
                    [zero; 2]
                } else {
                    entries[column]
                };
                entries[column] = [
                    simd.add_f64s(old[0], simd.sub_f64s(re, both)),
                    simd.add_f64s(old[1], simd.sub_f64s(im, both)),
                ];
            }
        }
    }
}

/// Sets `c` to `a` times a real matrix, which is given as panels of [`RUN`] columns.
#[inline(never)]
pub(crate) fn real_product<S: Simd>(
    simd: S,
    c: ViewMut<'_, S>,
    a: View<'_, S>,
    panels: &[[f64; RUN]],
) {
    within(
        simd,
        #[inline(always)]
        move || {
            if S::REGISTER_COUNT >= 32 {
                real_tiles::<S, 2>(simd, c, a, panels);
            } else {
                real_tiles::<S, 1>(simd, c, a, panels);
            }
        },
    );
}

#[inline(always)]
fn real_tiles<S: Simd, const R: usize>(
    simd: S,
    mut c: ViewMut<'_, S>,
    a: View<'_, S>,
    panels: &[[f64; RUN]],
) {
    for top in (0..a.rows).step_by(R) {
        // A tile that overhangs repeats the last row.
        let places: [usize; R] = from_fn(|row| (top + row).min(a.rows - 1));
        let rows: [&[Pack<S>]; R] = from_fn(|row| a.row(places[row]));
        for left in (0..c.columns).step_by(RUN) {
            let mut sums = [[[simd.splat_f64s(0.0); 2]; RUN]; R];
            let panel = &panels[left / RUN * a.columns..][..a.columns];
            for (term, reals) in panel.iter().enumerate() {
                for (sums, row) in sums.iter_mut().zip(rows) {
                    for (sum, &real) in sums.iter_mut().zip(reals) {
                        add_scaled(simd, sum, row[term], real);
                    }
                }
            }
            for (sums, place) in sums.iter().zip(places) {
                let row = c.row_mut(place);
                for (column, &sum) in sums.iter().enumerate() {
                    if let Some(entry) = row.get_mut(left + column) {
                        *entry = sum;
                    }
                }
            }
        }
    }
}

#[inline(always)]
pub(crate) fn add_scaled<S: Simd>(simd: S, sum: &mut Pack<S>, [re, im]: Pack<S>, scale: f64) {
    let scale = simd.splat_f64s(scale);
    *sum = [
        simd.mul_add_e_f64s(re, scale, sum[0]),
        simd.mul_add_e_f64s(im, scale, sum[1]),
    ];
}

/// The squared magnitudes.
#[inline(always)]
pub(crate) fn squares<S: Simd>(simd: S, [re, im]: Pack<S>) -> S::f64s {
    simd.mul_add_e_f64s(re, re, simd.mul_f64s(im, im))
}
