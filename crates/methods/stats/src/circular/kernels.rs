//! Vectorised linear algebra for small matrices whose rows come in pairs.
//!
//! Nothing here sums across lanes, so the width of the vectors changes no result.

use pulp::Simd;

/// Values in a cache line, and in the widest vector.
const LINE: usize = 8;

/// A matrix whose rows start on cache lines and are padded with zeros to fill them.
#[derive(Debug)]
pub(super) struct Matrix {
    values: Vec<f64>,
    start: usize,
    stride: usize,
}

impl Matrix {
    pub(super) fn zeros(rows: usize, columns: usize) -> Self {
        let stride = padded(columns);
        let values = vec![0.0; rows * stride + LINE];
        let start = values.as_ptr().align_offset(LINE * size_of::<f64>()) % LINE;
        Self {
            values,
            start,
            stride,
        }
    }

    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.values[self.start + i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.values[self.start + i * self.stride..][..self.stride]
    }

    /// The two rows of a pair.
    #[inline(always)]
    pub(super) fn pair(&self, pair: usize) -> [&[f64]; 2] {
        [self.row(2 * pair), self.row(2 * pair + 1)]
    }

    /// The storage, for use as a smaller matrix.
    #[inline(always)]
    pub(super) fn storage(&mut self) -> &mut [f64] {
        &mut self.values[self.start..]
    }
}

#[inline(always)]
pub(super) fn padded(columns: usize) -> usize {
    columns.next_multiple_of(LINE)
}

/// Adds `weights[0]`·`rows[0]` + `weights[1]`·`rows[1]` to `sum`. All are whole lines.
#[inline(always)]
pub(super) fn add_pair<S: Simd>(simd: S, sum: &mut [f64], weights: [f64; 2], rows: [&[f64]; 2]) {
    let (a, b) = (simd.splat_f64s(weights[0]), simd.splat_f64s(weights[1]));
    let (x, y) = (S::as_simd_f64s(rows[0]).0, S::as_simd_f64s(rows[1]).0);
    for ((sum, &x), &y) in S::as_mut_simd_f64s(sum).0.iter_mut().zip(x).zip(y) {
        *sum = simd.mul_add_e_f64s(b, y, simd.mul_add_e_f64s(a, x, *sum));
    }
}

/// Solves Hx = b by elimination, two rows at a time, for an even `size`.
///
/// `system` holds the rows of [H b], each `padded(size + 1)` long, of which only
/// the upper triangle matters. H is symmetric and at least semi-definite. Where it
/// is singular, x is very long in the direction that H does not constrain.
#[inline(always)]
pub(super) fn solve<S: Simd>(simd: S, system: &mut [f64], size: usize, x: &mut [[f64; 2]]) {
    const LEAST_PIVOT: f64 = 1e-12;
    let stride = padded(size + 1);
    let system = &mut system[..size * stride];
    let mut rest = &mut *system;
    for j in (0..size).step_by(2) {
        let (top, next);
        (top, rest) = rest.split_at_mut(stride);
        (next, rest) = rest.split_at_mut(stride);
        let first = 1.0 / top[j].max(LEAST_PIVOT);
        let link = top[j + 1] * first;
        let second = 1.0 / (next[j + 1] - link * top[j + 1]).max(LEAST_PIVOT);
        let from = j / LINE * LINE;
        add_pair(simd, &mut next[from..], [-link, 0.0], [&top[from..]; 2]);
        x[j / 2] = [first, second];

        let (pivots_a, pivots_b) = (S::as_simd_f64s(top).0, S::as_simd_f64s(next).0);
        let mut below = &mut *rest;
        for i in (j + 2..size).step_by(2) {
            let (upper, lower);
            (upper, below) = below.split_at_mut(stride);
            (lower, below) = below.split_at_mut(stride);
            let (upper, lower) = (S::as_mut_simd_f64s(upper).0, S::as_mut_simd_f64s(lower).0);
            let (ua, ub) = (
                simd.splat_f64s(-first * top[i]),
                simd.splat_f64s(-second * next[i]),
            );
            let la = simd.splat_f64s(-first * top[i + 1]);
            let lb = simd.splat_f64s(-second * next[i + 1]);
            for k in i / S::F64_LANES..upper.len() {
                let (a, b) = (pivots_a[k], pivots_b[k]);
                upper[k] = simd.mul_add_e_f64s(ub, b, simd.mul_add_e_f64s(ua, a, upper[k]));
                lower[k] = simd.mul_add_e_f64s(lb, b, simd.mul_add_e_f64s(la, a, lower[k]));
            }
        }
    }
    for pair in (0..size / 2).rev() {
        let (top, next) = system[2 * pair * stride..][..2 * stride].split_at(stride);
        let (tops, nexts) = (
            top[..size].as_chunks::<2>().0,
            next[..size].as_chunks::<2>().0,
        );
        let (mut a, mut b) = ([top[size], 0.0], [next[size], 0.0]);
        // From the far end, so that only the last term waits for the pair below.
        for k in (pair + 1..size / 2).rev() {
            let (top, next, x) = (tops[k], nexts[k], x[k]);
            a = [a[0] - top[0] * x[0], a[1] - top[1] * x[1]];
            b = [b[0] - next[0] * x[0], b[1] - next[1] * x[1]];
        }
        let [first, second] = x[pair];
        let lower = (b[0] + b[1]) * second;
        x[pair] = [(a[0] + a[1] - tops[pair][1] * lower) * first, lower];
    }
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;
    use pulp::{Arch, WithSimd};

    use super::*;

    struct Solve(Vec<f64>, usize);

    impl WithSimd for Solve {
        type Output = Vec<f64>;

        fn with_simd<S: Simd>(mut self, simd: S) -> Vec<f64> {
            let mut x = vec![[0.0; 2]; self.1 / 2];
            solve(simd, &mut self.0, self.1, &mut x);
            x.into_flattened()
        }
    }

    #[test]
    fn solves_from_the_upper_triangle_alone_at_any_width() {
        let mut random = Stream::new(1, "kernels", 0);
        for size in (2..40).step_by(2) {
            let want: Vec<f64> = (0..size).map(|_| random.normal()).collect();
            let h = |i: usize, j: usize| 0.7f64.powi(i.abs_diff(j) as i32);
            let mut system = vec![f64::NAN; size * padded(size + 1)];
            for (i, row) in system.chunks_mut(padded(size + 1)).enumerate() {
                (i..size).for_each(|j| row[j] = h(i, j));
                row[size] = (0..size).map(|j| h(i, j) * want[j]).sum();
            }
            for arch in [Arch::new(), Arch::Scalar] {
                let got = arch.dispatch(Solve(system.clone(), size));
                assert!(got.iter().zip(&want).all(|(a, b)| (a - b).abs() < 1e-12));
            }
        }
    }
}
