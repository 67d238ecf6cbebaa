//! Moves samples between `f32` rows and `f64` frames, which hold one sample of each row.
//!
//! Compilers do not find the shuffles for this, so x86 has them written out. The
//! plain loops do the rest: the last few samples, and other processors.

use pulp::Simd;

/// Fills frames with the rows less the reference. Spare lanes repeat the last row.
#[inline(always)]
pub(crate) fn load<S: Simd, const L: usize>(
    rows: &[&mut [f32]],
    reference: Option<&[f64]>,
    frames: &mut [[f64; L]],
) {
    let rows: [&[f32]; L] = std::array::from_fn(|lane| &*rows[lane.min(rows.len() - 1)]);
    let done = match S::F64_LANES {
        #[cfg(target_arch = "x86_64")]
        4.. => avx::load(rows, reference.unwrap_or(&[]), frames),
        _ => 0,
    };
    for (t, frame) in frames.iter_mut().enumerate().skip(done) {
        let common = reference.map_or(0.0, |reference| reference[t]);
        *frame = rows.map(|row| f64::from(row[t]) - common);
    }
}

/// Writes frames, times `gain`, back to the rows.
#[inline(always)]
pub(crate) fn store<S: Simd, const L: usize>(
    frames: &[[f64; L]],
    gain: f64,
    rows: &mut [&mut [f32]],
) {
    let done = match S::F64_LANES {
        #[cfg(target_arch = "x86_64")]
        4.. => avx::store(frames, gain, rows),
        _ => 0,
    };
    for (t, frame) in frames.iter().enumerate().skip(done) {
        for (row, value) in rows.iter_mut().zip(frame) {
            row[t] = (value * gain) as f32;
        }
    }
}

/// Tiles of four rows by eight samples. Each function returns the samples it did.
#[cfg(target_arch = "x86_64")]
mod avx {
    use std::arch::x86_64::__m256;

    use pulp::cast;
    use pulp::x86::V3;

    #[inline(always)]
    pub(super) fn load<const L: usize>(
        rows: [&[f32]; L],
        reference: &[f64],
        frames: &mut [[f64; L]],
    ) -> usize {
        let Some(simd @ V3 { avx, .. }) = V3::try_new() else {
            return 0;
        };
        let tiles = frames.as_chunks_mut::<8>().0;
        let rows = rows.map(|row| &row.as_chunks::<8>().0[..tiles.len()]);
        for (index, tile) in tiles.iter_mut().enumerate() {
            let common = reference.as_chunks::<8>().0.get(index).unwrap_or(&[0.0; 8]);
            for quad in 0..L / 4 {
                let row = |lane: usize| cast(rows[4 * quad + lane][index]);
                let columns = transpose_halves(simd, [row(0), row(1), row(2), row(3)]);
                for (t, both) in columns.into_iter().enumerate() {
                    let halves = [
                        avx._mm256_castps256_ps128(both),
                        avx._mm256_extractf128_ps::<1>(both),
                    ];
                    for half in 0..2 {
                        let wide = avx._mm256_cvtps_pd(halves[half]);
                        let common = avx._mm256_set1_pd(common[t + 4 * half]);
                        tile[t + 4 * half].as_chunks_mut::<4>().0[quad] =
                            cast(avx._mm256_sub_pd(wide, common));
                    }
                }
            }
        }
        8 * tiles.len()
    }

    #[inline(always)]
    pub(super) fn store<const L: usize>(
        frames: &[[f64; L]],
        gain: f64,
        rows: &mut [&mut [f32]],
    ) -> usize {
        let Some(simd @ V3 { avx, .. }) = V3::try_new() else {
            return 0;
        };
        let gain = avx._mm256_set1_pd(gain);
        let tiles = frames.as_chunks::<8>().0;
        for (index, tile) in tiles.iter().enumerate() {
            for quad in 0..L / 4 {
                let mut columns = [avx._mm256_setzero_ps(); 4];
                for (t, both) in columns.iter_mut().enumerate() {
                    let early = avx._mm256_mul_pd(cast(tile[t].as_chunks::<4>().0[quad]), gain);
                    let late = avx._mm256_mul_pd(cast(tile[t + 4].as_chunks::<4>().0[quad]), gain);
                    *both =
                        avx._mm256_set_m128(avx._mm256_cvtpd_ps(late), avx._mm256_cvtpd_ps(early));
                }
                for (lane, samples) in transpose_halves(simd, columns).into_iter().enumerate() {
                    if let Some(row) = rows.get_mut(4 * quad + lane) {
                        row.as_chunks_mut::<8>().0[index] = cast(samples);
                    }
                }
            }
        }
        8 * tiles.len()
    }

    /// Transposes the 4 × 4 matrix in the low halves, and that in the high halves.
    #[inline(always)]
    fn transpose_halves(V3 { avx, .. }: V3, [a, b, c, d]: [__m256; 4]) -> [__m256; 4] {
        let (ac_low, ac_high) = (avx._mm256_unpacklo_ps(a, c), avx._mm256_unpackhi_ps(a, c));
        let (bd_low, bd_high) = (avx._mm256_unpacklo_ps(b, d), avx._mm256_unpackhi_ps(b, d));
        [
            avx._mm256_unpacklo_ps(ac_low, bd_low),
            avx._mm256_unpackhi_ps(ac_low, bd_low),
            avx._mm256_unpacklo_ps(ac_high, bd_high),
            avx._mm256_unpackhi_ps(ac_high, bd_high),
        ]
    }
}
