//! Eight numbers that are worked on together, whatever the width of the machine's vectors.

use pulp::{Arch, Simd, WithSimd};

pub(crate) const LANES: usize = 8;

/// One cache line of numbers.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);

    /// How many of the machine's vectors it fills.
    pub(crate) const fn parts<S: Simd>() -> usize {
        LANES / S::F64_LANES
    }

    #[inline(always)]
    pub(crate) fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub(crate) fn part<S: Simd>(&self, part: usize) -> S::f64s {
        S::as_simd_f64s(&self.0).0[part]
    }

    #[inline(always)]
    pub(crate) fn set_part<S: Simd>(&mut self, part: usize, value: S::f64s) {
        S::as_mut_simd_f64s(&mut self.0).0[part] = value;
    }

    #[inline(always)]
    pub(crate) fn add_product<S: Simd>(&mut self, simd: S, a: &Self, b: &Self) {
        for part in 0..Self::parts::<S>() {
            let sum =
                simd.mul_add_e_f64s(a.part::<S>(part), b.part::<S>(part), self.part::<S>(part));
            self.set_part::<S>(part, sum);
        }
    }
}

/// The columns of a square. Compilers move them one by one, so AVX-512 has it written out.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(crate) fn transpose<S: Simd>(simd: S, mut rows: [Lanes; LANES]) -> [Lanes; LANES] {
    #[cfg(target_arch = "x86_64")]
    if let Some(pulp::x86::V4 { avx512f: x, .. }) = (&simd as &dyn std::any::Any).downcast_ref() {
        for round in 0..3 {
            let old = rows;
            for i in 0..LANES / 2 {
                let (a, b) = (pulp::cast(old[2 * i].0), pulp::cast(old[2 * i + 1].0));
                [rows[i].0, rows[LANES / 2 + i].0] = pulp::cast(match round {
                    0 => [x._mm512_unpacklo_pd(a, b), x._mm512_unpackhi_pd(a, b)],
                    _ => [
                        x._mm512_shuffle_f64x2::<0x88>(a, b),
                        x._mm512_shuffle_f64x2::<0xdd>(a, b),
                    ],
                });
            }
        }
        return rows;
    }
    let old = rows;
    for (column, values) in rows.iter_mut().enumerate() {
        for (value, row) in values.0.iter_mut().zip(&old) {
            *value = row.0[column];
        }
    }
    rows
}

/// The numbers in one of the machine's vectors.
pub(crate) fn vector_width(arch: Arch) -> usize {
    struct Width;
    impl WithSimd for Width {
        type Output = usize;

        fn with_simd<S: Simd>(self, _: S) -> usize {
            S::F64_LANES
        }
    }
    arch.dispatch(Width)
}
