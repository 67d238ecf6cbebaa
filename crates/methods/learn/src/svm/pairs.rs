//! Sequential minimal optimisation of a working set: each step moves two coefficients,
//! chosen by the second-order rule of Fan, Chen and Lin (2005).

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

use super::kernel::POINTS;

/// Stands for the curvature between two equal rows.
const FLAT: f64 = 1e-12;

/// A working set, to be improved in place. The work returns its number of steps.
pub(super) struct Pairs<'a> {
    /// K, in rows that are filled to a multiple of [`POINTS`].
    pub(super) kernel: &'a [f64],
    pub(super) beta: &'a mut [f64],
    /// The objective's derivative by each coefficient.
    pub(super) slope: Vec<f64>,
    pub(super) limits: &'a [[f64; 2]],
    /// It stops when the slopes that can rise exceed those that can fall by less than this.
    pub(super) gap: f64,
    pub(super) max_steps: usize,
}

impl WithSimd for Pairs<'_> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> usize {
        let width = self.beta.len().next_multiple_of(POINTS);
        self.slope.resize(width, 0.0);
        let places: Vec<f64> = (0..width).map(|place| place as f64).collect();
        let places: &[S::f64s] = cast_slice(&places);
        // Added to a slope, these hide a coefficient that cannot rise, or cannot fall.
        let (mut rises, mut falls) = (vec![f64::NEG_INFINITY; width], vec![f64::INFINITY; width]);
        let masks = |beta: f64, [low, high]: [f64; 2]| {
            let hidden = |free| if free { 0.0 } else { f64::INFINITY };
            (-hidden(beta < high), hidden(beta > low))
        };
        for (t, (&beta, &limits)) in self.beta.iter().zip(self.limits).enumerate() {
            (rises[t], falls[t]) = masks(beta, limits);
        }
        let row = |i: usize| &self.kernel[i * width..][..width];
        let (mut i, mut j, mut moved) = (0, 0, 0.0);
        for step in 0..self.max_steps {
            let mut steepest = Best::new(simd);
            let slopes: &mut [S::f64s] = cast_slice_mut(&mut self.slope);
            let (ki, kj): (&[S::f64s], &[S::f64s]) = (cast_slice(row(i)), cast_slice(row(j)));
            let masked = cast_slice::<f64, S::f64s>(&rises).iter().zip(places);
            for ((slope, (&ki, &kj)), (&mask, &place)) in
                slopes.iter_mut().zip(ki.iter().zip(kj)).zip(masked)
            {
                *slope = simd.mul_add_e_f64s(simd.splat_f64s(moved), simd.sub_f64s(kj, ki), *slope);
                steepest.offer(simd.add_f64s(*slope, mask), place);
            }
            let top;
            (top, i) = steepest.finish();

            let (mut gain, mut widest) = (Best::new(simd), simd.splat_f64s(0.0));
            let masked = cast_slice::<f64, S::f64s>(&falls).iter().zip(places);
            for ((&slope, &k), (&mask, &place)) in slopes.iter().zip(cast_slice(row(i))).zip(masked)
            {
                let gap = simd.sub_f64s(simd.splat_f64s(top), simd.add_f64s(slope, mask));
                let gap = simd.max_f64s(gap, simd.splat_f64s(0.0));
                let bend = simd.sub_f64s(simd.splat_f64s(1.0), k);
                let bend = simd.max_f64s(bend, simd.splat_f64s(FLAT));
                widest = simd.max_f64s(widest, gap);
                gain.offer(simd.div_f64s(simd.mul_f64s(gap, gap), bend), place);
            }
            if simd.reduce_max_f64s(widest) < self.gap {
                return step;
            }
            j = gain.finish().1;

            let (ceiling, floor) = (self.limits[i][1], self.limits[j][0]);
            let (above, below) = (ceiling - self.beta[i], self.beta[j] - floor);
            let wanted = (top - self.slope[j]) / (2.0 * (1.0 - row(i)[j]).max(FLAT));
            moved = wanted.min(above).min(below);
            // A coefficient that reaches its limit must equal it exactly.
            self.beta[i] = if moved == above {
                ceiling
            } else {
                self.beta[i] + moved
            };
            self.beta[j] = if moved == below {
                floor
            } else {
                self.beta[j] - moved
            };
            for t in [i, j] {
                (rises[t], falls[t]) = masks(self.beta[t], self.limits[t]);
            }
        }
        self.max_steps
    }
}

/// The greatest of many values, and the first place that has it.
struct Best<S: Simd> {
    simd: S,
    values: S::f64s,
    places: S::f64s,
}

impl<S: Simd> Best<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self {
            simd,
            values: simd.splat_f64s(f64::NEG_INFINITY),
            places: simd.splat_f64s(0.0),
        }
    }

    #[inline(always)]
    fn offer(&mut self, values: S::f64s, places: S::f64s) {
        let better = self.simd.greater_than_f64s(values, self.values);
        self.places = self.simd.select_f64s(better, places, self.places);
        self.values = self.simd.max_f64s(self.values, values);
    }

    #[inline(always)]
    fn finish(self) -> (f64, usize) {
        let simd = self.simd;
        let top = simd.reduce_max_f64s(self.values);
        let lower = simd.greater_than_f64s(simd.splat_f64s(top), self.values);
        let places = simd.select_f64s(lower, simd.splat_f64s(f64::MAX), self.places);
        (top, simd.reduce_min_f64s(places) as usize)
    }
}
