//! Plans of Fourier transforms. None is normalised.
//!
//! A planner is generic, and every crate that makes one compiles all of its
//! algorithms again, in about half a minute. So they are made here alone.

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftDirection, FftNum, FftPlanner};

/// `f32` or `f64`.
pub trait Precision: FftNum {
    /// A complex transform of `len` values.
    fn complex(len: usize, direction: FftDirection) -> Arc<dyn Fft<Self>>;
    /// The transform of `len` real values.
    fn real(len: usize) -> Arc<dyn RealToComplex<Self>>;
    /// Its inverse.
    fn real_inverse(len: usize) -> Arc<dyn ComplexToReal<Self>>;
}

macro_rules! precision {
    ($($type:ty)*) => {$(
        impl Precision for $type {
            #[inline(never)]
            fn complex(len: usize, direction: FftDirection) -> Arc<dyn Fft<Self>> {
                FftPlanner::new().plan_fft(len, direction)
            }

            #[inline(never)]
            fn real(len: usize) -> Arc<dyn RealToComplex<Self>> {
                RealFftPlanner::new().plan_fft_forward(len)
            }

            #[inline(never)]
            fn real_inverse(len: usize) -> Arc<dyn ComplexToReal<Self>> {
                RealFftPlanner::new().plan_fft_inverse(len)
            }
        }
    )*};
}

precision!(f32 f64);
