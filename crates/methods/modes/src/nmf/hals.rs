//! Hierarchical alternating least squares against a product Y·Zᵀ.
//!
//! With H fixed, A = Y(ZᵀH) and G = HᵀH, a sweep sets each column of W in turn to
//! max(0, W_k + (A_k − W·G_k)/G_kk) (Cichocki and Phan 2009; Gillis and Glineur
//! 2012, Neural Comput. 24:1085). H is kept transposed, so that both factors
//! take the same step.

use crate::simd::dispatch;
use ndarray::ArrayView2;
use pulp::Simd;

use super::svd::Svd;
use super::tall::{PANEL, Strip, TILE, Tall, add_cross, combine, dot, multiply};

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
        let own = (&self.factors[side].strips[..], self.factors[side].columns);
        dispatch!(|simd| multiply(simd, own, &fixed.along, &mut scratch.strips));
        let mut first = None;
        for _ in 0..sweeps.most {
            let change =
                dispatch!(|simd| sweep(simd, &mut factor.strips, &scratch.strips, &fixed.gram));
            revive(factor, sweeps.reset);
            if change < sweeps.tolerance * *first.get_or_insert(change) || change == 0.0 {
                break;
            }
        }
    }

    /// Takes `ahead` through two sweeps, keeps that in `factor`, and moves it on by
    /// `weight` × the change of `factor`. Returns the products of `ahead`.
    ///
    /// Rows are independent, so all of this is done to a panel while it is in the cache.
    pub(super) fn leap(
        &self,
        side: usize,
        [factor, ahead]: [&mut Tall; 2],
        fixed: &Products,
        weight: f64,
    ) -> Products {
        let (own, rank) = (&self.factors[side], factor.columns);
        let mut products = Products {
            along: vec![0.0; rank * own.columns],
            gram: vec![0.0; rank * rank],
        };
        let mut wanted = vec![Strip::ZERO; factor.strips.len().min(PANEL * rank)];
        let panels = own
            .strips
            .chunks(PANEL * own.columns)
            .zip(factor.strips.chunks_mut(PANEL * rank));
        for ((panel, old), new) in panels.zip(ahead.strips.chunks_mut(PANEL * rank)) {
            let panel = (panel, own.columns);
            dispatch!(|simd| multiply(simd, panel, &fixed.along, &mut wanted));
            for _ in 0..2 {
                dispatch!(|simd| sweep(simd, new, &wanted, &fixed.gram));
            }
            dispatch!(|_simd| extrapolate(new, old, weight));
            for (other, product) in [
                (panel, &mut products.along),
                ((new, rank), &mut products.gram),
            ] {
                dispatch!(|simd| add_cross(simd, (new, rank), other, product));
            }
        }
        if revive(factor, 1e-16) {
            ahead.clone_from(factor);
            return self.products(side, ahead);
        }
        products
    }
}

/// Stores `new` in `old`, and moves it on by `weight` × their difference.
#[inline(always)]
fn extrapolate(new: &mut [Strip], old: &mut [Strip], weight: f64) {
    for (new, old) in new.iter_mut().zip(old) {
        for i in 0..TILE {
            let moved = new.0[i] + weight * (new.0[i] - old.0[i]);
            (old.0[i], new.0[i]) = (new.0[i], if moved > 0.0 { moved } else { 0.0 });
        }
    }
}

/// One sweep, and its squared change. Rows are independent, so each tile takes
/// all its columns while it is in the cache.
#[inline(always)]
fn sweep<S: Simd>(simd: S, factor: &mut [Strip], wanted: &[Strip], gram: &[f64]) -> f64 {
    // A column waits for the one before it. Taking tiles in turn hides that wait.
    const TILES: usize = 4;
    let rank = gram.len().isqrt();
    let zero = simd.splat_f64s(0.0);
    let mut changes = Strip::ZERO;
    for (tiles, wanted) in factor
        .chunks_mut(TILES * rank)
        .zip(wanted.chunks(TILES * rank))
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

/// A zero column would stay zero for ever. Says whether there was one.
fn revive(factor: &mut Tall, reset: f64) -> bool {
    let mut any = false;
    for k in 0..factor.columns {
        if factor.column(k).all(|x| x == 0.0) {
            let value = reset * factor.values().fold(0.0, f64::max);
            (0..factor.rows).for_each(|row| factor.set(row, k, value));
            any = true;
        }
    }
    any
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::*;
    use crate::simd::for_each_instruction_set;

    #[test]
    fn a_leap_in_panels_equals_its_steps_over_the_whole() {
        let mut stream = Stream::new(1, "leap", 0);
        let rows = 2 * PANEL * TILE + 40;
        let [y, z, old, w, h] = [(rows, 7), (40, 7), (rows, 5), (rows, 5), (40, 5)]
            .map(|(rows, columns)| Tall::from_fn(rows, columns, |_, _| stream.uniform()));
        let target = Target {
            factors: [y, z],
            squared_norm: 1.0,
        };
        let (fixed, mut plain) = (target.products(1, &h), w.clone());
        let sweeps = Sweeps {
            most: 2,
            tolerance: 0.0,
            reset: 0.0,
        };
        target.improve(0, &mut plain, &fixed, sweeps, &mut w.clone());
        let moved = Tall::from_fn(rows, 5, |i, k| {
            (plain.get(i, k) + 0.5 * (plain.get(i, k) - old.get(i, k))).max(0.0)
        });
        let (mut factor, mut ahead) = (old, w);
        let products = target.leap(0, [&mut factor, &mut ahead], &fixed, 0.5);
        assert_eq!(
            [factor.to_array(), ahead.to_array()],
            [plain.to_array(), moved.to_array()]
        );
        let expected = target.products(0, &moved);
        assert_eq!(
            [products.along, products.gram],
            [expected.along, expected.gram]
        );
    }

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
            multiply(
                simd,
                (&y.strips, y.columns),
                &h.cross(&z),
                &mut scratch.strips,
            );
            let change = sweep(simd, &mut tuned.strips, &scratch.strips, &h.cross(&h));
            assert!((tuned.to_array() - &plain).iter().all(|x| x.abs() < 1e-12));
            assert!((change - (w.to_array() - &plain).pow2().sum()).abs() < 1e-9);
        });
    }
}
