//! Moving numbers between the lanes of vectors.

use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

/// The lanes of the widest vector.
pub(crate) const WIDEST: usize = 16;

/// Transposes the square that the first vectors make.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(simd: S, mut rows: [S::f32s; WIDEST]) -> [S::f32s; WIDEST] {
    let half = S::F32_LANES / 2;
    for round in 0..S::F32_LANES.ilog2() {
        let old = rows;
        for i in 0..half {
            [rows[i], rows[half + i]] = unzip(simd, round, [old[2 * i], old[2 * i + 1]]);
        }
    }
    rows
}

/// The sums of the lanes of each of the first vectors.
#[inline(always)]
pub(crate) fn totals<S: Simd>(simd: S, vectors: &[S::f32s]) -> S::f32s {
    let mut sums = [simd.splat_f32s(0.0); WIDEST];
    sums[..S::F32_LANES].copy_from_slice(&vectors[..S::F32_LANES]);
    for round in 0..S::F32_LANES.ilog2() {
        for i in 0..S::F32_LANES / 2 {
            // Of the sums beyond the first few, nothing is used or compiled.
            let [even, odd] = unzip(simd, round, [sums[2 * i], sums[2 * i + 1]]);
            sums[i] = simd.add_f32s(even, odd);
        }
    }
    sums[0]
}

/// What is in the even places of two vectors, and what is in the odd ones. The first two rounds
/// move numbers within each run of four, which is cheap, and later rounds move those runs.
///
/// Compilers do not reliably find the shuffles for this, so x86 has them written out.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
fn unzip<S: Simd>(simd: S, round: u32, pair: [S::f32s; 2]) -> [S::f32s; 2] {
    #[cfg(target_arch = "x86_64")]
    {
        use pulp::bytemuck::cast;
        use pulp::x86::{V3, V4};

        const EVEN: i32 = 0b10_00_10_00;
        const ODD: i32 = 0b11_01_11_01;
        let kind: &dyn std::any::Any = &simd;
        if let Some(V4 { avx512f: x, .. }) = kind.downcast_ref() {
            let [a, b] = cast(pair);
            return cast(match round {
                0 | 1 => [
                    x._mm512_shuffle_ps::<EVEN>(a, b),
                    x._mm512_shuffle_ps::<ODD>(a, b),
                ],
                _ => [
                    x._mm512_shuffle_f32x4::<EVEN>(a, b),
                    x._mm512_shuffle_f32x4::<ODD>(a, b),
                ],
            });
        }
        if let Some(V3 { avx: x, .. }) = kind.downcast_ref() {
            let [a, b] = cast(pair);
            return cast(match round {
                0 | 1 => [
                    x._mm256_shuffle_ps::<EVEN>(a, b),
                    x._mm256_shuffle_ps::<ODD>(a, b),
                ],
                _ => [
                    x._mm256_permute2f128_ps::<0x20>(a, b),
                    x._mm256_permute2f128_ps::<0x31>(a, b),
                ],
            });
        }
    }
    // To move single numbers in every round ends the same.
    let mut unzipped = pair;
    let to: &mut [f32] = cast_slice_mut(&mut unzipped);
    for (place, &value) in cast_slice(&pair).iter().enumerate() {
        to[place % 2 * S::F32_LANES + place / 2] = value;
    }
    unzipped
}
