//! The filter kernel: up to eight channels side by side, one in each vector lane.
//!
//! A recursion cannot be vectorised along time, so rows are transposed into
//! frames. Sections run in direct form I with b₀ factored out,
//! y = x + b₁x₁ + b₂x₂ − a₂y₂ − a₁y₁. That is four multiply-adds, of which only
//! the last waits for the previous sample.

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};

use crate::filter::{Direction, Filter, Section};
use crate::transpose::{load, store};

/// The most rows that are filtered together.
pub(crate) const LANES: usize = 8;

/// Up to [`LANES`] unbroken rows of one length, to be filtered in place.
pub(crate) struct Group<'a, 'b> {
    pub(crate) rows: &'a mut [&'b mut [f32]],
    pub(crate) reference: Option<&'a [f64]>,
    pub(crate) filters: &'a [Filter],
    pub(crate) direction: Direction,
    /// The longest padding of the filters.
    pub(crate) margin: usize,
    pub(crate) scratch: &'a mut Vec<f64>,
}

impl Group<'_, '_> {
    pub(crate) fn filter(self, arch: Arch) {
        if self.rows.len() > LANES / 2 {
            return arch.dispatch(Framed::<LANES>(self));
        }
        // Half a frame is half the memory traffic, and needs narrower vectors.
        let arch = match arch {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V4(simd) => Arch::V3(*simd),
            other => other,
        };
        arch.dispatch(Framed::<{ LANES / 2 }>(self));
    }
}

/// A group to be run in frames of `L` lanes.
struct Framed<'a, 'b, const L: usize>(Group<'a, 'b>);

impl<const L: usize> WithSimd for Framed<'_, '_, L> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Group {
            rows,
            reference,
            filters,
            direction,
            margin,
            scratch,
        } = self.0;
        let end = margin + rows[0].len();
        scratch.resize(scratch.len().max(L * (end + margin) + LANES), 0.0);
        // No frame should straddle two cache lines.
        let skip = scratch.as_ptr().align_offset(64).min(LANES);
        let frames = scratch[skip..].as_chunks_mut::<L>().0;

        load::<S, L>(rows, reference, &mut frames[margin..end]);
        let mut gain = 1.0;
        for filter in filters {
            let pad = filter.padding();
            let padded = &mut frames[margin - pad..end + pad];
            reflect(padded, pad);
            cascade::<S, L, false>(simd, filter.sections(), padded);
            gain *= match direction {
                Direction::ZeroPhase => {
                    cascade::<S, L, true>(simd, filter.sections(), padded);
                    filter.gain().powi(2)
                }
                Direction::Causal => filter.gain(),
            };
            // Only very narrow filters get here; the next could overflow.
            if gain < 1e-30 {
                padded
                    .as_flattened_mut()
                    .iter_mut()
                    .for_each(|x| *x *= gain);
                gain = 1.0;
            }
        }
        store::<S, L>(&frames[margin..end], gain, rows);
    }
}

/// Fills `pad` frames at each end by odd reflection about the end samples.
fn reflect<const L: usize>(frames: &mut [[f64; L]], pad: usize) {
    let (first, last) = (pad, frames.len() - 1 - pad);
    let mirror = |end: [f64; L], inner: [f64; L]| std::array::from_fn(|k| 2.0 * end[k] - inner[k]);
    for i in 1..=pad {
        frames[first - i] = mirror(frames[first], frames[first + i]);
        frames[last + i] = mirror(frames[last], frames[last - i]);
    }
}

/// Two sections at a time halve the memory traffic and still fit the registers.
#[inline(always)]
fn cascade<S: Simd, const L: usize, const BACKWARD: bool>(
    simd: S,
    sections: &[Section],
    frames: &mut [[f64; L]],
) {
    let (pairs, single) = sections.as_chunks::<2>();
    for pair in pairs {
        pass::<S, L, 2, BACKWARD>(simd, pair, frames);
    }
    if let [section] = single {
        pass::<S, L, 1, BACKWARD>(simd, &[*section], frames);
    }
}

#[inline(always)]
fn pass<S: Simd, const L: usize, const N: usize, const BACKWARD: bool>(
    simd: S,
    sections: &[Section; N],
    frames: &mut [[f64; L]],
) {
    let zero = simd.splat_f64s(0.0);
    let mut taps = [[zero; 4]; N];
    // Per vector of a frame and section: x₁, x₂, y₁, y₂.
    let mut states = [[[zero; 4]; N]; L];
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
        steady = input.map(|x| x * section.dc_gain() / b[0]);
        let (x, y): (&[S::f64s], &[S::f64s]) = (cast_slice(&input), cast_slice(&steady));
        for v in 0..L / S::F64_LANES {
            states[v][k] = [x[v], x[v], y[v], y[v]];
        }
    }
    let mut frames = frames.iter_mut();
    while let Some(frame) = if BACKWARD {
        frames.next_back()
    } else {
        frames.next()
    } {
        let vectors: &mut [S::f64s] = cast_slice_mut(frame);
        for v in 0..L / S::F64_LANES {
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
