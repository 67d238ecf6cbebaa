//! The transforms of a window's demeaned, tapered segments, with a segment in each lane.
//!
//! A length that is a power of 2 is transformed in all lanes at once: even and odd samples
//! pass for the parts of a complex series of half the length, whose transform is then split.
//! Any other length goes lane by lane.

use std::f64::consts::TAU;
use std::sync::Arc;

use epicycle_numeric::Precision;
use epicycle_signal::Taper;
use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};
use realfft::RealToComplex;
use realfft::num_complex::Complex;

use crate::shuffle::{WIDEST, transpose};

/// A complex number in each lane: the real parts, and the imaginary ones.
pub(crate) type Parts<S> = [<S as Simd>::f32s; 2];

/// Numbers that start at a cache line, so that no vector straddles two.
pub(crate) struct Aligned(Vec<f32>);

/// Transforms segments of one length.
pub(crate) struct Segments {
    length: usize,
    step: usize,
    /// None for a boxcar, under which the mean reaches only the bin at 0 Hz, and may stay.
    taper: Option<Vec<f32>>,
    plan: Plan,
    /// The samples of a window's last group of segments, and then zeros.
    samples: Aligned,
    /// A group's samples, with a segment in each lane.
    frames: Aligned,
}

enum Plan {
    Together {
        /// e^{−2πik/length} for each k.
        turns: Vec<Complex<f32>>,
        /// Where the transform of half the length leaves each bin, up to its first again.
        places: Vec<usize>,
    },
    LaneByLane(Arc<dyn RealToComplex<f32>>),
}

impl Aligned {
    /// With room for so many of the widest vectors.
    pub(crate) fn zeros(vectors: usize) -> Self {
        Self(vec![0.0; (vectors + 1) * WIDEST])
    }

    #[inline(always)]
    pub(crate) fn first(&mut self, numbers: usize) -> &mut [f32] {
        let skip = self.0.as_ptr().align_offset(4 * WIDEST).min(WIDEST);
        &mut self.0[skip..][..numbers]
    }
}

impl Segments {
    /// For segments of `length` samples that start `step` apart. The taper gets a mean of 1.
    pub(crate) fn new(length: usize, step: usize, taper: Taper) -> Self {
        let weights = taper.weights(length);
        let scale = length as f64 / weights.iter().sum::<f64>();
        let plan = if length.is_power_of_two() {
            let turn = |k: usize| Complex::cis(-TAU * k as f64 / length as f64);
            let single = |z: Complex<f64>| Complex::new(z.re as f32, z.im as f32);
            let half = length / 2;
            let reversed = |k: usize| (k % half).reverse_bits() >> (usize::BITS - half.ilog2());
            Plan::Together {
                turns: (0..length).map(turn).map(single).collect(),
                places: (0..=half).map(reversed).collect(),
            }
        } else {
            Plan::LaneByLane(Precision::real(length))
        };
        Self {
            length,
            step,
            taper: (taper != Taper::Boxcar)
                .then(|| weights.iter().map(|w| (w * scale) as f32).collect()),
            plan,
            samples: Aligned::zeros(step + length.div_ceil(WIDEST)),
            frames: Aligned::zeros(length.next_multiple_of(WIDEST)),
        }
    }

    pub(crate) fn length(&self) -> usize {
        self.length
    }

    /// How many whole segments a window holds, if any.
    pub(crate) fn count(&self, window: &[f32]) -> Option<usize> {
        Some(window.len().checked_sub(self.length)? / self.step + 1)
    }

    /// Sets `spectrum` to the lowest bins of the segments from `first` on, times `gain`.
    /// Lanes beyond the window's last segment are 0, and the bin at 0 Hz means nothing.
    #[inline(always)]
    pub(crate) fn transform<S: Simd>(
        &mut self,
        simd: S,
        (window, first): (&[f32], usize),
        gain: f32,
        spectrum: &mut [Parts<S>],
    ) {
        let (lanes, length, step) = (S::F32_LANES, self.length, self.step);
        let (padded, window) = (length.next_multiple_of(lanes), &window[first * step..]);
        let (mut samples, needed) = (window, (lanes - 1) * step + padded);
        if window.len() < needed {
            let filled = self.samples.first(needed);
            filled[..window.len()].copy_from_slice(window);
            filled[window.len()..].fill(0.0);
            samples = filled;
        }
        let (mut gains, mut starts) = ([0.0; WIDEST], [0.0; WIDEST]);
        for lane in (0..lanes).filter(|lane| lane * step + length <= window.len()) {
            // Splitting doubles the transform.
            gains[lane] = if matches!(self.plan, Plan::Together { .. }) {
                gain / 2.0
            } else {
                gain
            };
            starts[lane] = window[lane * step];
        }
        let (gains, starts) = (load::<S>(&gains), load::<S>(&starts));

        let frames: &mut [S::f32s] = cast_slice_mut(self.frames.first(padded * lanes));
        for (index, square) in frames.chunks_exact_mut(lanes).enumerate() {
            let mut rows = [simd.splat_f32s(0.0); WIDEST];
            for (lane, row) in rows[..lanes].iter_mut().enumerate() {
                *row = load::<S>(&samples[lane * step + index * lanes..]);
            }
            // From the first sample, so that an offset costs no digits and a flat segment is 0.
            for (frame, &column) in square.iter_mut().zip(&transpose(simd, rows)) {
                *frame = simd.mul_f32s(simd.sub_f32s(column, starts), gains);
            }
        }
        let frames = &mut frames[..length];
        if let Some(taper) = &self.taper {
            demean_and_taper(simd, frames, taper);
        }

        match &self.plan {
            Plan::Together { turns, places } => {
                let series = frames.as_chunks_mut().0;
                transform_in_place(simd, series, turns);
                let mirrored = places.iter().zip(places.iter().rev());
                for ((bin, (&place, &mirror)), &turn) in
                    spectrum.iter_mut().zip(mirrored).zip(turns)
                {
                    let (z, m) = (series[place], series[mirror]);
                    let even = [simd.add_f32s(z[0], m[0]), simd.sub_f32s(z[1], m[1])];
                    let odd = [simd.add_f32s(z[1], m[1]), simd.sub_f32s(m[0], z[0])];
                    *bin = add(simd, even, turned(simd, odd, turn));
                }
            }
            Plan::LaneByLane(fft) => {
                lane_by_lane(&**fft, lanes, cast_slice(frames), cast_slice_mut(spectrum));
            }
        }
    }
}

#[inline(always)]
fn demean_and_taper<S: Simd>(simd: S, frames: &mut [S::f32s], taper: &[f32]) {
    let mut total = simd.splat_f32s(0.0);
    for run in frames.chunks(WIDEST) {
        let mut sum = simd.splat_f32s(0.0);
        for &frame in run {
            sum = simd.add_f32s(sum, frame);
        }
        total = simd.add_f32s(total, sum);
    }
    let mean = simd.div_f32s(total, simd.splat_f32s(frames.len() as f32));
    for (frame, &weight) in frames.iter_mut().zip(taper) {
        *frame = simd.mul_f32s(simd.sub_f32s(*frame, mean), simd.splat_f32s(weight));
    }
}

/// Decimation in frequency, by fours and then by two. It leaves the bins in bit-reversed order.
#[inline(always)]
fn transform_in_place<S: Simd>(simd: S, series: &mut [Parts<S>], turns: &[Complex<f32>]) {
    let mut size = series.len();
    while size >= 4 {
        let (quarter, stride) = (size / 4, turns.len() / size);
        for block in series.chunks_exact_mut(size) {
            let (ab, cd) = block.split_at_mut(2 * quarter);
            let ((a, b), (c, d)) = (ab.split_at_mut(quarter), cd.split_at_mut(quarter));
            for (j, ((a, b), (c, d))) in (a.iter_mut().zip(b)).zip(c.iter_mut().zip(d)).enumerate()
            {
                let (even, odd) = (add(simd, *a, *c), add(simd, *b, *d));
                let near = subtract(simd, *a, *c);
                // −i·(b − d)
                let far = [simd.sub_f32s(b[1], d[1]), simd.sub_f32s(d[0], b[0])];
                *a = add(simd, even, odd);
                *b = turned(simd, subtract(simd, even, odd), turns[2 * j * stride]);
                *c = turned(simd, add(simd, near, far), turns[j * stride]);
                *d = turned(simd, subtract(simd, near, far), turns[3 * j * stride]);
            }
        }
        size = quarter;
    }
    if size == 2 {
        for [a, b] in series.as_chunks_mut().0 {
            (*a, *b) = (add(simd, *a, *b), subtract(simd, *a, *b));
        }
    }
}

fn lane_by_lane(fft: &dyn RealToComplex<f32>, lanes: usize, frames: &[f32], spectrum: &mut [f32]) {
    let (mut segment, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    let mut scratch = fft.make_scratch_vec();
    for lane in 0..lanes {
        for (sample, frame) in segment.iter_mut().zip(frames.chunks_exact(lanes)) {
            *sample = frame[lane];
        }
        fft.process_with_scratch(&mut segment, &mut bins, &mut scratch)
            .expect("the buffers come from the plan");
        for (parts, bin) in spectrum.chunks_exact_mut(2 * lanes).zip(&bins) {
            (parts[lane], parts[lanes + lane]) = (bin.re, bin.im);
        }
    }
}

#[inline(always)]
fn load<S: Simd>(values: &[f32]) -> S::f32s {
    pod_read_unaligned(cast_slice(&values[..S::F32_LANES]))
}

#[inline(always)]
fn add<S: Simd>(simd: S, a: Parts<S>, b: Parts<S>) -> Parts<S> {
    [simd.add_f32s(a[0], b[0]), simd.add_f32s(a[1], b[1])]
}

#[inline(always)]
fn subtract<S: Simd>(simd: S, a: Parts<S>, b: Parts<S>) -> Parts<S> {
    [simd.sub_f32s(a[0], b[0]), simd.sub_f32s(a[1], b[1])]
}

#[inline(always)]
fn turned<S: Simd>(simd: S, [re, im]: Parts<S>, turn: Complex<f32>) -> Parts<S> {
    let (cos, sin) = (simd.splat_f32s(turn.re), simd.splat_f32s(turn.im));
    [
        simd.negate_mul_add_e_f32s(im, sin, simd.mul_f32s(re, cos)),
        simd.mul_add_e_f32s(im, cos, simd.mul_f32s(re, sin)),
    ]
}
