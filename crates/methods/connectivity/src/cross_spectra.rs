//! One segment's cross-spectra, summed over each band: Σ_f Xᵢ(f)·conj Xⱼ(f).
//!
//! All of it is in `f64`, as a seizure's slow waves can be 10⁵ times the size of
//! its fastest band.

use std::ops::Range;
use std::sync::Arc;

use epicycle_numeric::{Precision, vectorised};
use pulp::{Arch, Simd, WithSimd};
use realfft::RealToComplex;
use realfft::num_complex::Complex64;

use crate::lanes::{LANES, Lanes};

/// For each band, the upper triangle with its diagonal, row by row.
pub(crate) struct CrossSpectra {
    channels: usize,
    values: Vec<Complex64>,
}

impl CrossSpectra {
    /// A channel's spectra with itself and with the later channels.
    #[inline(always)]
    pub(crate) fn row(&self, band: usize, channel: usize) -> &[Complex64] {
        let n = self.channels;
        &self.values[band * row_start(n, n) + row_start(channel, n)..][..n - channel]
    }
}

/// Transforms segments of one length.
pub(crate) struct Analyser {
    taper: Vec<f64>,
    fft: Arc<dyn RealToComplex<f64>>,
    /// The bins of each band.
    bands: Vec<Vec<usize>>,
    arch: Arch,
}

impl Analyser {
    pub(crate) fn new(taper: Vec<f64>, bands: Vec<Vec<Range<usize>>>) -> Self {
        let distinct = |ranges: Vec<Range<usize>>| {
            let mut bins: Vec<usize> = ranges.into_iter().flatten().collect();
            bins.sort_unstable();
            bins.dedup();
            bins
        };
        Self {
            fft: Precision::real(taper.len()),
            taper,
            bands: bands.into_iter().map(distinct).collect(),
            arch: Arch::new(),
        }
    }

    pub(crate) fn segment(&self, rows: &[&[f32]], start: usize) -> CrossSpectra {
        let (n, channels) = (self.taper.len(), rows.len());
        let blocks = channels.div_ceil(LANES);
        let empty = |bins: &Vec<usize>| vec![Block::default(); blocks * bins.len()];
        let mut spectra: Vec<Vec<Block>> = self.bands.iter().map(empty).collect();
        let (mut tapered, mut buffer) = (self.fft.make_input_vec(), self.fft.make_output_vec());
        let mut scratch = self.fft.make_scratch_vec();
        // Two channels could share a transform, but rounding would then leak one
        // into the other, and a flat channel would seem coherent with its partner.
        for (channel, row) in rows.iter().enumerate() {
            let samples = &row[start..start + n];
            vectorised(
                self.arch,
                #[inline(always)]
                || {
                    let mean = mean(samples);
                    for (y, (&x, w)) in tapered.iter_mut().zip(samples.iter().zip(&self.taper)) {
                        *y = (f64::from(x) - mean) * w;
                    }
                },
            );
            (self.fft)
                .process_with_scratch(&mut tapered, &mut buffer, &mut scratch)
                .expect("the buffers come from the plan");
            for (bins, spectrum) in self.bands.iter().zip(&mut spectra) {
                for (block, &bin) in spectrum[channel / LANES * bins.len()..]
                    .iter_mut()
                    .zip(bins)
                {
                    block.re.0[channel % LANES] = buffer[bin].re;
                    block.im.0[channel % LANES] = buffer[bin].im;
                }
            }
        }
        let values = vec![Complex64::ZERO; self.bands.len() * row_start(channels, channels)];
        let mut cross = CrossSpectra { channels, values };
        for (spectrum, triangle) in spectra
            .iter()
            .zip(cross.values.chunks_mut(row_start(channels, channels)))
        {
            self.arch.dispatch(Products {
                spectrum,
                channels,
                triangle,
            });
        }
        cross
    }
}

/// One bin of [`LANES`] channels.
#[derive(Clone, Copy, Default)]
struct Block {
    re: Lanes,
    im: Lanes,
}

fn row_start(row: usize, channels: usize) -> usize {
    row * (2 * channels + 1 - row) / 2
}

/// Exact for a flat segment, which must come out as zeros.
#[inline(always)]
fn mean(samples: &[f32]) -> f64 {
    let (chunks, tail) = samples.as_chunks::<32>();
    let mut sums = [0.0; 32];
    for chunk in chunks {
        sums.iter_mut()
            .zip(chunk)
            .for_each(|(sum, &x)| *sum += f64::from(x));
    }
    (sums.iter().sum::<f64>() + tail.iter().map(|&x| f64::from(x)).sum::<f64>())
        / samples.len() as f64
}

/// Fills one band's triangle from its spectrum, which is blocks of channels × bins.
struct Products<'a> {
    spectrum: &'a [Block],
    channels: usize,
    triangle: &'a mut [Complex64],
}

impl WithSimd for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        // Four channels against one vector of others: eight sums, held in registers.
        const ROWS: usize = 4;
        let Self {
            spectrum,
            channels,
            triangle,
        } = self;
        let bins = spectrum.len() / channels.div_ceil(LANES);
        let lanes = S::F64_LANES;
        for top in (0..channels).step_by(ROWS) {
            for left in (top / lanes * lanes..channels).step_by(lanes) {
                let [xs, ys] =
                    [top, left].map(|channel| &spectrum[channel / LANES * bins..][..bins]);
                let (first, vector) = (top % LANES / ROWS * ROWS, left % LANES / lanes);
                let mut sums = [[simd.splat_f64s(0.0); 2]; ROWS];
                for (x, y) in xs.iter().zip(ys) {
                    let y_re = y.re.part::<S>(vector);
                    let y_im = y.im.part::<S>(vector);
                    for (r, [re, im]) in sums.iter_mut().enumerate() {
                        let x_re = simd.splat_f64s(x.re.0[first + r]);
                        let x_im = simd.splat_f64s(x.im.0[first + r]);
                        *re = simd.mul_add_e_f64s(x_re, y_re, simd.mul_add_e_f64s(x_im, y_im, *re));
                        *im = simd.negate_mul_add_e_f64s(
                            x_re,
                            y_im,
                            simd.mul_add_e_f64s(x_im, y_re, *im),
                        );
                    }
                }
                for (i, sum) in (top..channels).zip(sums) {
                    let (re, im) = pulp::bytemuck::cast_slice::<_, f64>(&sum).split_at(lanes);
                    let row = &mut triangle[row_start(i, channels) - i..];
                    for j in left.max(i)..channels.min(left + lanes) {
                        row[j] = Complex64::new(re[j - left], im[j - left]);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use epicycle_random::Stream;

    use super::*;

    #[test]
    fn blocks_equal_the_plain_sums_on_every_instruction_set() {
        for arch in epicycle_numeric::instruction_sets() {
            for channels in [3, 8, 13, 21] {
                let mut random = Stream::new(1, "cross", channels as u64);
                let samples: Vec<f32> =
                    (0..channels * 21).map(|_| random.normal() as f32).collect();
                let rows: Vec<&[f32]> = samples.chunks(21).collect();
                let mut analyser =
                    Analyser::new(vec![1.0; 21], vec![vec![1..3, 8..10], vec![2..5, 4..7]]);
                analyser.arch = arch;
                let cross = analyser.segment(&rows, 0);
                let dft = |channel: usize, bin: usize| -> Complex64 {
                    let term =
                        |(t, &x)| Complex64::cis(-TAU * (t * bin) as f64 / 21.0) * f64::from(x);
                    rows[channel].iter().enumerate().map(term).sum()
                };
                for (band, bins) in [&[1, 2, 8, 9][..], &[2, 3, 4, 5, 6]]
                    .into_iter()
                    .enumerate()
                {
                    for i in 0..channels {
                        for (j, got) in (i..).zip(cross.row(band, i)) {
                            let want: Complex64 =
                                bins.iter().map(|&k| dft(i, k) * dft(j, k).conj()).sum();
                            assert!((got - want).norm() < 1e-10);
                        }
                    }
                }
            }
        }
    }
}
