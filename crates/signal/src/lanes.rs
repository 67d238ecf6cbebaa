//! The filter kernel: eight channels side by side, one in each vector lane.
//!
//! A recursion cannot be vectorised along time, so rows are transposed into
//! frames. Sections run in direct form I with b₀ factored out,
//! y = x + b₁x₁ + b₂x₂ − a₂y₂ − a₁y₁. That is four multiply-adds, of which only
//! the last waits for the previous sample.

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

use crate::{Filter, Section};

pub(crate) const LANES: usize = 8;

/// One sample of each lane, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Frame([f64; LANES]);

/// Up to [`LANES`] unbroken rows of one length, to be filtered in place.
pub(crate) struct Group<'a, 'b> {
    pub(crate) rows: &'a mut [&'b mut [f32]],
    pub(crate) reference: Option<&'a [f64]>,
    pub(crate) filters: &'a [Filter],
    /// Room for the rows, and the longest padding at both ends.
    pub(crate) frames: &'a mut [Frame],
}

impl WithSimd for Group<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let length = self.rows[0].len();
        let margin = (self.frames.len() - length) / 2;
        load::<S>(
            self.rows,
            self.reference,
            &mut self.frames[margin..margin + length],
        );
        let mut gain = 1.0;
        for filter in self.filters {
            let pad = filter.padding();
            let padded = &mut self.frames[margin - pad..margin + length + pad];
            reflect(padded, pad);
            cascade::<S, false>(simd, filter.sections(), padded);
            cascade::<S, true>(simd, filter.sections(), padded);
            gain *= filter.gain().powi(2);
            // Only very narrow filters get here; the next could overflow.
            if gain < 1e-30 {
                padded
                    .iter_mut()
                    .flat_map(|f| &mut f.0)
                    .for_each(|x| *x *= gain);
                gain = 1.0;
            }
        }
        store::<S>(&self.frames[margin..margin + length], gain, self.rows);
    }
}

#[inline(always)]
fn load<S: Simd>(rows: &[&mut [f32]], reference: Option<&[f64]>, frames: &mut [Frame]) {
    // Spare lanes repeat the last row, and are not stored.
    let rows: [&[f32]; LANES] = std::array::from_fn(|lane| &*rows[lane.min(rows.len() - 1)]);
    let whole = frames.len() / LANES * LANES;
    let (tiles, tail) = frames.as_chunks_mut::<LANES>();
    let sources = rows.map(|row| &row.as_chunks::<LANES>().0[..tiles.len()]);
    let reference_tiles = reference.unwrap_or(&[]).as_chunks::<LANES>().0;
    for (index, frames) in tiles.iter_mut().enumerate() {
        let mut tile = [[0.0; LANES]; LANES];
        for lane in 0..LANES {
            tile[lane] = sources[lane][index];
        }
        let tile = transpose::<S>(tile);
        let common = reference_tiles.get(index).unwrap_or(&[0.0; LANES]);
        for t in 0..LANES {
            let mut frame = [0.0; LANES];
            for lane in 0..LANES {
                frame[lane] = f64::from(tile[t][lane]) - common[t];
            }
            frames[t].0 = frame;
        }
    }
    for (t, frame) in (whole..).zip(tail) {
        let common = reference.map_or(0.0, |reference| reference[t]);
        frame.0 = rows.map(|row| f64::from(row[t]) - common);
    }
}

#[inline(always)]
fn store<S: Simd>(frames: &[Frame], gain: f64, rows: &mut [&mut [f32]]) {
    let (tiles, tail) = frames.as_chunks::<LANES>();
    for (index, frames) in tiles.iter().enumerate() {
        let mut tile = [[0.0; LANES]; LANES];
        for (narrow, frame) in tile.iter_mut().zip(frames) {
            for (narrow, wide) in narrow.iter_mut().zip(&frame.0) {
                *narrow = (wide * gain) as f32;
            }
        }
        for (row, samples) in rows.iter_mut().zip(&transpose::<S>(tile)) {
            row.as_chunks_mut::<LANES>().0[index] = *samples;
        }
    }
    for (t, frame) in (tiles.len() * LANES..).zip(tail) {
        for (row, value) in rows.iter_mut().zip(frame.0) {
            row[t] = (value * gain) as f32;
        }
    }
}

/// Compilers do not find these shuffles by themselves.
#[inline(always)]
fn transpose<S: Simd>(tile: [[f32; LANES]; LANES]) -> [[f32; LANES]; LANES] {
    #[cfg(target_arch = "x86_64")]
    if S::F32_LANES >= LANES
        && let Some(pulp::x86::V3 { avx, .. }) = pulp::x86::V3::try_new()
    {
        let mut v: [std::arch::x86_64::__m256; LANES] = pulp::cast(tile);
        for [a, b] in [
            [0, 2],
            [1, 3],
            [4, 6],
            [5, 7],
            [0, 1],
            [2, 3],
            [4, 5],
            [6, 7],
        ] {
            (v[a], v[b]) = (
                avx._mm256_unpacklo_ps(v[a], v[b]),
                avx._mm256_unpackhi_ps(v[a], v[b]),
            );
        }
        for [a, b] in [[0, 4], [1, 5], [2, 6], [3, 7]] {
            (v[a], v[b]) = (
                avx._mm256_permute2f128_ps::<0x20>(v[a], v[b]),
                avx._mm256_permute2f128_ps::<0x31>(v[a], v[b]),
            );
        }
        return pulp::cast(v);
    }
    std::array::from_fn(|i| std::array::from_fn(|j| tile[j][i]))
}

/// Fills `pad` frames at each end by odd reflection about the end samples.
fn reflect(frames: &mut [Frame], pad: usize) {
    let (first, last) = (pad, frames.len() - 1 - pad);
    for i in 1..=pad {
        for lane in 0..LANES {
            frames[first - i].0[lane] = 2.0 * frames[first].0[lane] - frames[first + i].0[lane];
            frames[last + i].0[lane] = 2.0 * frames[last].0[lane] - frames[last - i].0[lane];
        }
    }
}

/// Two sections at a time halve the memory traffic and still fit the registers.
#[inline(always)]
fn cascade<S: Simd, const BACKWARD: bool>(simd: S, sections: &[Section], frames: &mut [Frame]) {
    let (pairs, single) = sections.as_chunks::<2>();
    for pair in pairs {
        pass::<S, 2, BACKWARD>(simd, pair, frames);
    }
    if let [section] = single {
        pass::<S, 1, BACKWARD>(simd, &[*section], frames);
    }
}

#[inline(always)]
fn pass<S: Simd, const N: usize, const BACKWARD: bool>(
    simd: S,
    sections: &[Section; N],
    frames: &mut [Frame],
) {
    let zero = simd.splat_f64s(0.0);
    let mut taps = [[zero; 4]; N];
    // Per vector of a frame and section: x₁, x₂, y₁, y₂.
    let mut states = [[[zero; 4]; N]; LANES];
    let mut steady = frames[if BACKWARD { frames.len() - 1 } else { 0 }];
    for (k, section) in sections.iter().enumerate() {
        let Section { b, a } = section;
        for (tap, value) in taps[k]
            .iter_mut()
            .zip([b[1] / b[0], b[2] / b[0], -a[0], -a[1]])
        {
            *tap = simd.splat_f64s(value);
        }
        let input = steady;
        steady.0 = input.0.map(|x| x * section.dc_gain() / b[0]);
        let (x, y): (&[S::f64s], &[S::f64s]) = (cast_slice(&input.0), cast_slice(&steady.0));
        for v in 0..LANES / S::F64_LANES {
            states[v][k] = [x[v], x[v], y[v], y[v]];
        }
    }
    let mut frames = frames.iter_mut();
    while let Some(frame) = if BACKWARD {
        frames.next_back()
    } else {
        frames.next()
    } {
        let vectors: &mut [S::f64s] = cast_slice_mut(&mut frame.0);
        for v in 0..LANES / S::F64_LANES {
            let mut x = vectors[v];
            for k in 0..N {
                let ([b1, b2, a1, a2], [x1, x2, y1, y2]) = (taps[k], states[v][k]);
                let fed = simd.mul_add_e_f64s(b1, x1, simd.mul_add_e_f64s(b2, x2, x));
                let y = simd.mul_add_e_f64s(a1, y1, simd.mul_add_e_f64s(a2, y2, fed));
                states[v][k] = [x, x1, y, y1];
                x = y;
            }
            vectors[v] = x;
        }
    }
}
