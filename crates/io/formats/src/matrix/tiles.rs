//! Interleaved float32 samples into rows, eight channels at a time.
//!
//! This is how MATLAB stores channels × samples, and so how most long recordings
//! arrive. Compilers do not find the shuffles, so x86 has them written out.

/// The channels and samples of a tile.
pub(super) const SIDE: usize = 8;

/// Fills the start of each row from frames of `stride` bytes, whose first
/// [`SIDE`] numbers are the rows'. Returns the samples done, which may be none.
#[cfg(target_arch = "x86_64")]
pub(super) fn deinterleave(bytes: &[u8], stride: usize, rows: [&mut [f32]; SIDE]) -> usize {
    use std::arch::x86_64::__m256;

    let Some(simd) = pulp::x86::V3::try_new() else {
        return 0;
    };
    let (avx, tiles) = (simd.avx, rows[0].len() / SIDE);
    let mut rows = rows.map(|row| &mut row.as_chunks_mut::<SIDE>().0[..tiles]);
    epicycle_numeric::vectorised(
        pulp::Arch::V3(simd),
        #[inline(always)]
        || {
            for index in 0..tiles {
                let mut tile = [avx._mm256_setzero_ps(); SIDE];
                for (t, frame) in tile.iter_mut().enumerate() {
                    let cells = bytes[(index * SIDE + t) * stride..].first_chunk::<32>();
                    *frame = pulp::cast(*cells.expect("the frames cover the rows"));
                }
                // Two rounds of interleaving transpose each half of four vectors.
                for _ in 0..2 {
                    for quad in tile.as_chunks_mut::<4>().0 {
                        let [a, b, c, d]: [__m256; 4] = *quad;
                        *quad = [
                            avx._mm256_unpacklo_ps(a, c),
                            avx._mm256_unpackhi_ps(a, c),
                            avx._mm256_unpacklo_ps(b, d),
                            avx._mm256_unpackhi_ps(b, d),
                        ];
                    }
                }
                for row in 0..4 {
                    let (early, late) = (tile[row], tile[row + 4]);
                    rows[row][index] = pulp::cast(avx._mm256_permute2f128_ps::<0x20>(early, late));
                    rows[row + 4][index] =
                        pulp::cast(avx._mm256_permute2f128_ps::<0x31>(early, late));
                }
            }
        },
    );
    tiles * SIDE
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) fn deinterleave(_: &[u8], _: usize, _: [&mut [f32]; SIDE]) -> usize {
    0
}
