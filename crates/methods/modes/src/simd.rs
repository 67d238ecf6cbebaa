//! Picks the widest instruction set at run time.

use pulp::Simd;

/// Evaluates `$body` with `$simd` bound to the best instruction set.
///
/// The body is compiled once for each set. Whatever it calls must be
/// `#[inline(always)]`, or it is compiled without the wide instructions.
macro_rules! dispatch {
    (|$simd:ident| $body:expr) => {
        match pulp::Arch::new() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4($simd) => epicycle_numeric::within(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($simd) => epicycle_numeric::within(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => epicycle_numeric::within(
                $simd,
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = pulp::Scalar::new();
                $body
            }
        }
    };
}
pub(crate) use dispatch;

/// Evaluates `$body` with every instruction set that this CPU has.
#[cfg(test)]
macro_rules! for_each_instruction_set {
    (|$simd:ident| $body:expr) => {{
        #[cfg(target_arch = "x86_64")]
        if let Some($simd) = pulp::x86::V3::try_new() {
            $body;
        }
        $crate::simd::dispatch!(|$simd| $body);
        let $simd = pulp::Scalar::new();
        $body;
    }};
}
#[cfg(test)]
pub(crate) use for_each_instruction_set;

/// `N` values that start on a cache line. `N` is a multiple of 8.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes<const N: usize>(pub(crate) [f64; N]);

impl<const N: usize> Lanes<N> {
    pub(crate) const ZERO: Self = Self([0.0; N]);

    #[inline(always)]
    pub(crate) fn vectors<S: Simd>(&self) -> &[S::f64s] {
        S::as_simd_f64s(&self.0).0
    }

    #[inline(always)]
    pub(crate) fn vectors_mut<S: Simd>(&mut self) -> &mut [S::f64s] {
        S::as_mut_simd_f64s(&mut self.0).0
    }
}
