//! The entropies of the shares of complex numbers' magnitudes, and of their squares.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use crate::sums::{sum, sum_pairs};

/// The most numbers that are summed in single precision.
const RUN: usize = 512;

/// Σ|z| and the two entropies, of the numbers with these parts, which are overwritten.
#[inline(always)]
pub(crate) fn spread([re, im]: &mut [Vec<f32>; 2]) -> [f64; 3] {
    // Scaled so that no square overflows, and again so that the largest has a logarithm of 0.
    let scale = largest(re).max(largest(im)).recip();
    for (square, im) in re.iter_mut().zip(&*im) {
        *square = (*square * scale).powi(2) + (im * scale).powi(2);
    }
    let rescale = largest(re).recip();
    let (mut logs, mut totals) = ([0.0; RUN], [0.0; 4]);
    for (squares, sizes) in re.chunks_mut(RUN).zip(im.chunks_mut(RUN)) {
        for ((square, size), log) in squares.iter_mut().zip(&mut *sizes).zip(&mut logs) {
            *square *= rescale;
            (*size, *log) = (square.sqrt(), ln(*square));
        }
        totals[0] += f64::from(sum(sizes, |size| size));
        totals[1] += f64::from(sum_pairs(sizes, &logs, |size, log| size * log));
        totals[2] += f64::from(sum(squares, |square| square));
        totals[3] += f64::from(sum_pairs(squares, &logs, |square, log| square * log));
    }
    let [sizes, size_logs, squares, square_logs] = totals;
    [
        sizes / f64::from(scale) / f64::from(rescale).sqrt(),
        sizes.ln() - size_logs / sizes / 2.0,
        squares.ln() - square_logs / squares,
    ]
}

/// The largest magnitude. Those of floats are in the order of their bits.
#[inline(always)]
fn largest(values: &[f32]) -> f32 {
    let mut bits = 0;
    for value in values {
        bits = bits.max(value.abs().to_bits());
    }
    f32::from_bits(bits)
}

/// The natural logarithm, in operations that vectorise. That of 0 is finite, so that 0·ln 0 = 0.
#[inline(always)]
fn ln(x: f32) -> f32 {
    // x = 2ᵉ·m with m between √½ and √2, and ln m = 2·atanh((m − 1)/(m + 1)).
    let bits = x.to_bits() as i32;
    let e = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let m = f32::from_bits(bits.wrapping_sub(e << 23) as u32);
    let s = (m - 1.0) / (m + 1.0);
    let t = s * s;
    e as f32 * LN_2 + s * (2.0 + t * (2.0 / 3.0 + t * (0.4 + t * (2.0 / 7.0 + t * (2.0 / 9.0)))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_right_but_for_rounding() {
        for x in (-8000..30).map(|step| (step as f32 / 101.0).exp()) {
            let want = f64::from(x).ln();
            assert!((f64::from(ln(x)) - want).abs() <= 3e-7 * want.abs(), "{x}");
        }
        assert!(ln(0.0).is_finite());
    }
}
