//! The bispectrum's inner loop: Σ X(f₁)·X(f₂)·X*(f₁ + f₂) over segments, one in each lane.
//!
//! Each complex product takes three multiplications instead of four, at the price of
//! additions that a tile of neighbouring f₁ and f₂ shares.

use pulp::Simd;

use crate::segments::Parts;
use crate::shuffle::{WIDEST, totals};

/// The values of f₂ whose spectra stay in the first-level cache while f₁ passes.
const BAND: usize = 8;

/// The bins whose lanes wait to be added up: a vector's worth, and a band's.
const WAITING: usize = WIDEST + 2 * BAND;

/// The bins with `low` ≤ f₂ ≤ f₁ and f₁ + f₂ ≤ `top`.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    pub(crate) low: usize,
    pub(crate) top: usize,
}

impl Region {
    /// Each as `[f₁, f₂]`, in the order of f₂ and then of f₁.
    pub(crate) fn bins(self) -> impl Iterator<Item = [usize; 2]> {
        (self.low..=self.top / 2).flat_map(move |f2| (f2..=self.top - f2).map(move |f1| [f1, f2]))
    }

    /// How many of [`Self::bins`] come before this one.
    pub(crate) fn place(self, [f1, f2]: [usize; 2]) -> usize {
        (f2 - self.low) * (self.top + 2 - self.low - f2) + f1 - f2
    }

    /// The bins in the order in which tiles reach them.
    pub(crate) fn as_tiled(self) -> impl Iterator<Item = [usize; 2]> {
        let strips = self
            .bands()
            .flat_map(move |band| self.lefts(band).map(move |left| (band, left)));
        let pairs = strips.flat_map(|(band, left)| (band..band + BAND).map(move |f2| (left, f2)));
        (pairs.flat_map(|(left, f2)| [[left, f2], [left + 1, f2]]))
            .filter(move |&bin| self.holds(bin))
    }

    /// The length of a spectrum, with the bins beyond `top` into which a tile reaches.
    pub(crate) fn stride(self) -> usize {
        self.top + 3
    }

    /// Adds the triple products of all `spectra` to the real and to the imaginary `sums`, which
    /// are in the order of [`Self::as_tiled`] and fill whole vectors.
    #[inline(always)]
    pub(crate) fn add_triples<S: Simd>(
        self,
        simd: S,
        spectra: &[Parts<S>],
        sums: [&mut [S::f32s]; 2],
    ) {
        if S::REGISTER_COUNT >= 32 {
            self.tiled::<S, 2>(simd, spectra, sums);
        } else {
            self.tiled::<S, 1>(simd, spectra, sums);
        }
    }

    /// The first f₂ of each band.
    #[inline(always)]
    fn bands(self) -> impl Iterator<Item = usize> {
        (self.low..self.top / 2 + 1).step_by(BAND)
    }

    /// The first f₁ of each of a band's tiles.
    #[inline(always)]
    fn lefts(self, band: usize) -> impl Iterator<Item = usize> {
        (band..self.top - band + 1).step_by(2)
    }

    #[inline(always)]
    fn holds(self, [f1, f2]: [usize; 2]) -> bool {
        (f2 <= f1) & (f1 + f2 <= self.top)
    }

    /// A tile is two values of f₁ by `ROWS` of f₂.
    #[inline(always)]
    fn tiled<S: Simd, const ROWS: usize>(
        self,
        simd: S,
        spectra: &[Parts<S>],
        mut sums: [&mut [S::f32s]; 2],
    ) {
        let (lanes, zero) = (S::F32_LANES, simd.splat_f32s(0.0));
        // A ring, since many vectors' lanes are added up much faster than a few's.
        let mut ring = Ring([[zero; WAITING]; 2]);
        let (mut found, mut done) = (0, 0);
        for band in self.bands() {
            for left in self.lefts(band) {
                let (mut first, end) = (band, (band + BAND).min(left + 2).min(self.top - left + 1));
                while first < end {
                    let tile = tile::<S, ROWS>(simd, spectra, self.stride(), [left, first]);
                    for (cell, &parts) in tile.as_flattened().iter().enumerate() {
                        [ring.0[0][found % WAITING], ring.0[1][found % WAITING]] = parts;
                        found += usize::from(self.holds([left + cell % 2, first + cell / 2]));
                    }
                    first += ROWS;
                }
                while found - done >= lanes {
                    ring.add_to(simd, done, &mut sums);
                    done += lanes;
                }
            }
        }
        if found > done {
            for spare in found..done + lanes {
                [ring.0[0][spare % WAITING], ring.0[1][spare % WAITING]] = [zero; 2];
            }
            ring.add_to(simd, done, &mut sums);
        }
    }
}

#[repr(align(64))]
struct Ring<S: Simd>([[S::f32s; WAITING]; 2]);

impl<S: Simd> Ring<S> {
    /// Adds up the lanes of a vector's worth of bins, from `first` on.
    #[inline(always)]
    fn add_to(&self, simd: S, first: usize, sums: &mut [&mut [S::f32s]; 2]) {
        for (sums, ring) in sums.iter_mut().zip(&self.0) {
            let sum = &mut sums[first / S::F32_LANES];
            *sum = simd.add_f32s(*sum, totals(simd, &ring[first % WAITING..]));
        }
    }
}

#[inline(always)]
fn tile<S: Simd, const ROWS: usize>(
    simd: S,
    spectra: &[Parts<S>],
    stride: usize,
    [f1, f2]: [usize; 2],
) -> [[Parts<S>; 2]; ROWS] {
    let zero = simd.splat_f32s(0.0);
    let (mut sums, mut rest) = ([[[zero; 3]; 2]; ROWS], spectra);
    // `chunks_exact` would divide, which takes a good part of a tile's time.
    while let Some((x, later)) = rest.split_at_checked(stride) {
        let (a, b, c) = (&x[f1..][..2], &x[f2..][..ROWS], &x[f1 + f2..][..=ROWS]);
        for row in 0..ROWS {
            let [br, bi] = b[row];
            let (b_sum, b_gap) = (simd.add_f32s(bi, br), simd.sub_f32s(bi, br));
            for column in 0..2 {
                let ([ar, ai], [cr, ci]) = (a[column], c[row + column]);
                let shared = simd.mul_f32s(simd.add_f32s(ar, ai), br);
                let re = simd.negate_mul_add_e_f32s(ai, b_sum, shared);
                let im = simd.mul_add_e_f32s(ar, b_gap, shared);
                let [reals, imaginaries, mixed] = sums[row][column];
                sums[row][column] = [
                    simd.mul_add_e_f32s(re, cr, reals),
                    simd.mul_add_e_f32s(im, ci, imaginaries),
                    simd.mul_add_e_f32s(simd.sub_f32s(im, re), simd.add_f32s(cr, ci), mixed),
                ];
            }
        }
        rest = later;
    }
    let mut parts = [[[zero; 2]; 2]; ROWS];
    for (cell, &[reals, imaginaries, mixed]) in
        parts.as_flattened_mut().iter_mut().zip(sums.as_flattened())
    {
        cell[0] = simd.add_f32s(reals, imaginaries);
        cell[1] = simd.add_f32s(mixed, simd.sub_f32s(reals, imaginaries));
    }
    parts
}
