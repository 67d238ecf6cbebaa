//! Arithmetic on several epochs at once, one in each vector lane.
//!
//! Nothing is summed across lanes, and a multiply is fused with an add either on
//! every instruction set or on none, so all give the same bits. Code that uses
//! [`Lanes`] must be `#[inline(always)]`, and keep them out of closures, or it
//! loses the wide instructions.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

/// The most lanes of any instruction set.
pub(crate) const MOST_LANES: usize = 8;
/// 2⁵² + 2⁵¹. Adding it rounds a number to a whole one, which is left in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// What `LN_2` lacks of ln 2.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
/// Padé's (6, 6) approximation of eˣ is (E + O)/(E − O), with these even and odd terms.
const PADE_EVEN: [f64; 4] = [1.0, 5.0 / 44.0, 1.0 / 792.0, 1.0 / 665_280.0];
const PADE_ODD: [f64; 3] = [0.5, 1.0 / 66.0, 1.0 / 15_840.0];
/// The even and odd terms of ln((1 + s)/(1 − s))/s, as a series in s².
const LN_EVEN: [f64; 5] = [2.0, 2.0 / 5.0, 2.0 / 9.0, 2.0 / 13.0, 2.0 / 17.0];
const LN_ODD: [f64; 5] = [2.0 / 3.0, 2.0 / 7.0, 2.0 / 11.0, 2.0 / 15.0, 2.0 / 19.0];

/// A number for each of several epochs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lanes<S: Simd>(S, S::f64s);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// `value` in as many lanes.
    #[inline(always)]
    pub(crate) fn like(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub(crate) fn get(&self, lane: usize) -> f64 {
        cast_slice(std::slice::from_ref(&self.1))[lane]
    }

    #[inline(always)]
    pub(crate) fn values_mut(&mut self) -> &mut [f64] {
        cast_slice_mut(std::slice::from_mut(&mut self.1))
    }

    /// self × factor + term, rounded once.
    #[inline(always)]
    pub(crate) fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.mul_add_f64s(self.1, factor.1, term.1))
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        // pulp's own is not always inlined.
        let all_but_sign = self.like(f64::from_bits(u64::MAX >> 1));
        Self(self.0, self.0.and_f64s(self.1, all_but_sign.1))
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }

    /// eˣ, with x first limited to ±700.
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        let (above, below) = self.exp_fraction();
        above / below
    }

    /// The numerator and denominator of the same, for a caller that divides anyway.
    #[inline(always)]
    pub(crate) fn exp_fraction(self) -> (Self, Self) {
        let x = self.max(self.like(-700.0)).min(self.like(700.0));
        let mut power = x.mul_add(x.like(LOG2_E), x.like(ROUNDER));
        let whole = power - ROUNDER;
        for bits in power.bits() {
            *bits = bits.wrapping_add(1023) << 52;
        }
        let rest = whole.mul_add(x.like(-LN_2_REST), whole.mul_add(x.like(-LN_2), x));
        let square = rest * rest;
        let (even, odd) = (
            square.polynomial(&PADE_EVEN),
            rest * square.polynomial(&PADE_ODD),
        );
        ((even + odd) * power, even - odd)
    }

    /// ln x, for x that is positive, finite and not subnormal.
    #[inline(always)]
    pub(crate) fn ln(self) -> Self {
        // x = 2ⁿ·m, with m between √½ and √2.
        let (mut exponent, mut m) = (self, self);
        let shift = 1f64.to_bits() - FRAC_1_SQRT_2.to_bits();
        for bits in exponent.bits() {
            *bits = (bits.wrapping_add(shift) >> 52) | ROUNDER.to_bits();
        }
        for bits in m.bits() {
            *bits = (bits.wrapping_add(shift) & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits();
        }
        let s = (m - 1.0) / (m + 1.0);
        // In two halves, so that fewer results wait on each other.
        let (square, fourth) = (s * s, (s * s) * (s * s));
        let series = square.mul_add(fourth.polynomial(&LN_ODD), fourth.polynomial(&LN_EVEN));
        s.mul_add(series, (exponent - (ROUNDER + 1023.0)) * LN_2)
    }

    #[inline(always)]
    fn polynomial<const N: usize>(self, terms: &[f64; N]) -> Self {
        let mut total = self.like(terms[N - 1]);
        for &term in terms[..N - 1].iter().rev() {
            total = total.mul_add(self, self.like(term));
        }
        total
    }

    #[inline(always)]
    fn bits(&mut self) -> &mut [u64] {
        cast_slice_mut(std::slice::from_mut(&mut self.1))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $lanes:ident) => {
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$lanes(self.1, other.1))
            }
        }

        impl<S: Simd> $name<f64> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.like(other))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> AddAssign for Lanes<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The sum of some values, of which there is at least one.
#[inline(always)]
pub(crate) fn sum<S: Simd>(values: &[Lanes<S>]) -> Lanes<S> {
    let mut total = values[0];
    for &value in &values[1..] {
        total += value;
    }
    total
}

/// The least and the greatest of some values, of which there is at least one.
#[inline(always)]
pub(crate) fn extent<S: Simd>(values: &[Lanes<S>]) -> (Lanes<S>, Lanes<S>) {
    let (mut low, mut high) = (values[0], values[0]);
    for &value in values {
        (low, high) = (low.min(value), high.max(value));
    }
    (low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_and_ln_are_those_of_the_standard_library() {
        let lanes = |x| Lanes::splat(pulp::Scalar::new(), x);
        for step in -69_000..69_000 {
            let x = f64::from(step) * 0.010_137;
            let y = x.exp();
            assert!((lanes(x).exp().get(0) / y - 1.0).abs() < 7e-16, "{x}");
            let error = lanes(y).ln().get(0) - y.ln();
            assert!(error.abs() <= 7e-16 * y.ln().abs(), "{y}");
        }
    }
}
