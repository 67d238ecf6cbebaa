//! Finds what is present in a row: its range and its unbroken stretches.

use std::ops::Range;

use epicycle_numeric::{Error, Result};
use ndarray::{ArrayView2, ArrayViewMut2};
use pulp::{Arch, Simd, WithSimd};

/// A summary of the finite samples of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub(crate) present: usize,
    /// Largest minus smallest; 0 if the row is flat or wholly missing.
    pub(crate) range: f64,
}

pub(crate) fn extent(arch: Arch, row: &[f32]) -> Extent {
    arch.dispatch(Unbroken(row))
        .unwrap_or_else(|| plain_extent(row))
}

/// The runs of finite samples, in order.
pub(crate) fn stretches(row: &[f32]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + row[end..].iter().position(|x| x.is_finite())?;
        end = start + row[start..].iter().take_while(|x| x.is_finite()).count();
        Some(start..end)
    })
}

pub(crate) fn rows(block: ArrayView2<'_, f32>) -> Result<Vec<&[f32]>> {
    let rows = block.into_outer_iter().map(|row| row.to_slice());
    rows.collect::<Option<_>>().ok_or_else(strided)
}

pub(crate) fn rows_mut(block: ArrayViewMut2<'_, f32>) -> Result<Vec<&mut [f32]>> {
    let rows = block.into_outer_iter_mut().map(|row| row.into_slice());
    rows.collect::<Option<_>>().ok_or_else(strided)
}

fn strided() -> Error {
    Error("each channel's samples must be contiguous in memory".into())
}

fn plain_extent(row: &[f32]) -> Extent {
    let (mut present, mut low, mut high) = (0, f32::INFINITY, f32::NEG_INFINITY);
    for &x in row.iter().filter(|x| x.is_finite()) {
        (present, low, high) = (present + 1, low.min(x), high.max(x));
    }
    let range = (f64::from(high) - f64::from(low)).max(0.0);
    Extent { present, range }
}

/// The extent of a row with nothing missing, which is nearly every row.
struct Unbroken<'a>(&'a [f32]);

impl WithSimd for Unbroken<'_> {
    type Output = Option<Extent>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<Extent> {
        let first = simd.splat_f32s(*self.0.first()?);
        let (vectors, tail) = S::as_simd_f32s(self.0);
        let (mut low, mut high, mut poison) = (first, first, simd.splat_u32s(0));
        for &x in vectors {
            low = simd.min_f32s(low, x);
            high = simd.max_f32s(high, x);
            // x − x is NaN unless x is finite, and or-ing bits keeps a NaN.
            poison = simd.or_u32s(poison, pulp::cast(simd.sub_f32s(x, x)));
        }
        if simd.reduce_sum_f32s(pulp::cast(poison)).is_nan() || !tail.iter().all(|x| x.is_finite())
        {
            return None;
        }
        let low = tail
            .iter()
            .fold(simd.reduce_min_f32s(low), |m, &x| m.min(x));
        let high = tail
            .iter()
            .fold(simd.reduce_max_f32s(high), |m, &x| m.max(x));
        Some(Extent {
            present: self.0.len(),
            range: f64::from(high) - f64::from(low),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_see_a_gap_or_an_extreme_at_any_place() {
        for arch in epicycle_numeric::instruction_sets() {
            for odd_one in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 9.0, -9.0] {
                for place in 0..53 {
                    let mut row: Vec<f32> = (0..53).map(|i| (i as f32).sin()).collect();
                    row[place] = odd_one;
                    assert_eq!(extent(arch, &row), plain_extent(&row));
                }
            }
        }
    }
}
