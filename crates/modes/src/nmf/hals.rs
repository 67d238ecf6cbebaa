//! Hierarchical alternating least squares against a product Y·Zᵀ.
//!
//! With H fixed, A = Y(ZᵀH) and G = HᵀH, a sweep sets each column of W in turn to
//! max(0, W_k + (A_k − W·G_k)/G_kk) (Cichocki and Phan 2009; Gillis and Glineur
//! 2012, Neural Comput. 24:1085). H is kept transposed, so that both factors
//! take the same step.

use ndarray::ArrayView2;
use pulp::Simd;

use super::svd::Svd;
use super::tall::{Strip, TILE, Tall, combine, dot};
use crate::simd::dispatch;

/// W and Hᵀ, or Y and Z.
pub(super) type Factors = [Tall; 2];

/// The matrix to approximate, never multiplied out.
pub(super) struct Target {
    pub(super) factors: Factors,
    pub(super) squared_norm: f64,
}

/// When the sweeps over one factor end.
#[derive(Clone, Copy)]
pub(super) struct Sweeps {
    pub(super) most: usize,
    /// They end when the squared change falls below this share of the first.
    pub(super) tolerance: f64,
    /// A column that became zero is set to this share of the largest entry.
    pub(super) reset: f64,
}

/// What a step on the other factor needs to know of one: ZᵀH and HᵀH.
pub(super) struct Products {
    along: Vec<f64>,
    gram: Vec<f64>,
}

impl Target {
    /// The first `pairs` pairs of an SVD, or all that it has.
    pub(super) fn leading(svd: &Svd, pairs: usize) -> Self {
        let cut =
            |side: &Tall| Tall::from_fn(side.rows, pairs.min(side.columns), |i, k| side.get(i, k));
        let [y, z] = [cut(&svd.y), cut(&svd.z)];
        Self {
            squared_norm: dot(&y.cross(&y), &z.cross(&z)),
            factors: [y, z],
        }
    }

    /// X itself, as its product with the identity of its short side.
    pub(super) fn whole(x: ArrayView2<f64>) -> Self {
        let wide = x.nrows() <= x.ncols();
        let x = if wide { x.reversed_axes() } else { x };
        let long = Tall::from_fn(x.nrows(), x.ncols(), |i, j| x[[i, j]]);
        let identity = Tall::from_fn(x.ncols(), x.ncols(), |i, j| f64::from(i == j));
        let squared_norm = long.values().map(|x| x * x).sum();
        Self {
            factors: if wide {
                [identity, long]
            } else {
                [long, identity]
            },
            squared_norm,
        }
    }

    /// The products of `factor`, which is W on side 0 and Hᵀ on side 1.
    pub(super) fn products(&self, side: usize, factor: &Tall) -> Products {
        Products {
            along: factor.cross(&self.factors[side]),
            gram: factor.cross(factor),
        }
    }

    /// ‖YZᵀ − WH‖/‖YZᵀ‖.
    pub(super) fn error(&self, [w, h]: &[Products; 2]) -> f64 {
        (1.0 + (dot(&w.gram, &h.gram) - 2.0 * dot(&w.along, &h.along)) / self.squared_norm)
            .max(0.0)
            .sqrt()
    }

    /// Scales both factors alike to fit best, and returns their products.
    pub(super) fn fit_scale(&self, factors: &mut Factors) -> [Products; 2] {
        let [w, h] = [0, 1].map(|side| self.products(side, &factors[side]));
        let ratio = dot(&w.along, &h.along) / dot(&w.gram, &h.gram);
        if ratio > 0.0 {
            factors
                .iter_mut()
                .for_each(|factor| factor.scale(ratio.sqrt()));
        }
        [0, 1].map(|side| self.products(side, &factors[side]))
    }

    /// Improves the factor on `side`, given the products of the other.
    /// `scratch` has the factor's shape.
    pub(super) fn improve(
        &self,
        side: usize,
        factor: &mut Tall,
        fixed: &Products,
        sweeps: Sweeps,
        scratch: &mut Tall,
    ) {
        dispatch!(|simd| multiply(simd, &self.factors[side], &fixed.along, scratch));
        let mut first = None;
        for _ in 0..sweeps.most {
            let change = dispatch!(|simd| sweep(simd, factor, scratch, &fixed.gram));
            revive(factor, sweeps.reset);
            if change < sweeps.tolerance * *first.get_or_insert(change) || change == 0.0 {
                break;
            }
        }
    }
}

/// Writes tall·smallᵀ, with `small` given row by row.
#[inline(always)]
fn multiply<S: Simd>(simd: S, tall: &Tall, small: &[f64], product: &mut Tall) {
    for (tile, strips) in tall
        .strips
        .chunks_exact(tall.columns)
        .zip(product.strips.chunks_exact_mut(product.columns))
    {
        for (k, strip) in strips.iter_mut().enumerate() {
            *strip = combine(simd, tile, &small[k * tall.columns..]);
        }
    }
}

/// One sweep, and its squared change. Rows are independent, so each tile takes
/// all its columns while it is in the cache.
#[inline(always)]
fn sweep<S: Simd>(simd: S, factor: &mut Tall, wanted: &Tall, gram: &[f64]) -> f64 {
    // A column waits for the one before it. Taking tiles in turn hides that wait.
    const TILES: usize = 4;
    let rank = factor.columns;
    let zero = simd.splat_f64s(0.0);
    let mut changes = Strip::ZERO;
    for (tiles, wanted) in factor
        .strips
        .chunks_mut(TILES * rank)
        .zip(wanted.strips.chunks(TILES * rank))
    {
        for k in 0..rank {
            let gram = &gram[k * rank..][..rank];
            // A component whose partner is zero has no best value, and keeps its own.
            let step = simd.splat_f64s(if gram[k] > f64::MIN_POSITIVE {
                1.0 / gram[k]
            } else {
                0.0
            });
            let mut first = 0;
            while first < tiles.len() {
                let fitted = combine(simd, &tiles[first..first + rank], gram);
                let (strip, wanted) = (&mut tiles[first + k], &wanted[first + k]);
                for i in 0..TILE / S::F64_LANES {
                    let old = strip.vectors::<S>()[i];
                    let lack = simd.sub_f64s(wanted.vectors::<S>()[i], fitted.vectors::<S>()[i]);
                    let new = simd.max_f64s(simd.mul_add_e_f64s(lack, step, old), zero);
                    let (moved, change) =
                        (simd.sub_f64s(new, old), &mut changes.vectors_mut::<S>()[i]);
                    *change = simd.mul_add_e_f64s(moved, moved, *change);
                    strip.vectors_mut::<S>()[i] = new;
                }
                first += rank;
            }
        }
    }
    changes.0.iter().sum()
}

/// A zero column would stay zero for ever.
fn revive(factor: &mut Tall, reset: f64) {
    for k in 0..factor.columns {
        if factor.column(k).all(|x| x == 0.0) {
            let value = reset * factor.values().fold(0.0, f64::max);
            (0..factor.rows).for_each(|row| factor.set(row, k, value));
        }
    }
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::*;
    use crate::simd::for_each_instruction_set;

    #[test]
    fn every_instruction_set_sweeps_as_the_formula_does() {
        let mut stream = Stream::new(1, "sweep", 0);
        let [y, z, w, h] = [(150, 6), (40, 6), (150, 5), (40, 5)]
            .map(|(rows, columns)| Tall::from_fn(rows, columns, |_, _| stream.uniform()));
        let wanted = y.to_array().dot(&z.to_array().t()).dot(&h.to_array());
        let gram = h.to_array().t().dot(&h.to_array());
        let mut plain = w.to_array();
        for k in 0..5 {
            let column =
                &plain.column(k) + (&wanted.column(k) - plain.dot(&gram.column(k))) / gram[[k, k]];
            plain.column_mut(k).assign(&column.mapv(|x| x.max(0.0)));
        }
        for_each_instruction_set!(|simd| {
            let (mut tuned, mut scratch) = (w.clone(), w.clone());
            multiply(simd, &y, &h.cross(&z), &mut scratch);
            let change = sweep(simd, &mut tuned, &scratch, &h.cross(&h));
            assert!((tuned.to_array() - &plain).iter().all(|x| x.abs() < 1e-12));
            assert!((change - (w.to_array() - &plain).pow2().sum()).abs() < 1e-9);
        });
    }
}
