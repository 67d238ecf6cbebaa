//! A series laid out so that one vector holds several variables of a sample.

use ndarray::ArrayView2;
use pulp::Simd;

use crate::simd::Lanes;

/// Variables in a [`Row`].
pub(super) const GROUP: usize = 8;

/// One group of variables at one time, padded with zeros.
pub(super) type Row = Lanes<GROUP>;

impl Row {
    #[inline(always)]
    pub(super) fn plus<S: Simd>(mut self, simd: S, other: &Self) -> Self {
        for (own, &other) in self.vectors_mut::<S>().iter_mut().zip(other.vectors::<S>()) {
            *own = simd.add_f64s(*own, other);
        }
        self
    }

    #[inline(always)]
    pub(super) fn minus<S: Simd>(mut self, simd: S, other: &Self) -> Self {
        for (own, &other) in self.vectors_mut::<S>().iter_mut().zip(other.vectors::<S>()) {
            *own = simd.sub_f64s(*own, other);
        }
        self
    }

    #[inline(always)]
    pub(super) fn times<S: Simd>(mut self, simd: S, weight: f64) -> Self {
        for own in self.vectors_mut::<S>() {
            *own = simd.mul_f64s(*own, simd.splat_f64s(weight));
        }
        self
    }

    /// self + `weight` × `other`.
    #[inline(always)]
    pub(super) fn plus_times<S: Simd>(mut self, simd: S, weight: f64, other: &Self) -> Self {
        for (own, &other) in self.vectors_mut::<S>().iter_mut().zip(other.vectors::<S>()) {
            *own = simd.mul_add_e_f64s(simd.splat_f64s(weight), other, *own);
        }
        self
    }

    #[inline(always)]
    pub(super) fn squared_norm<S: Simd>(&self, simd: S) -> f64 {
        let vectors = self.vectors::<S>();
        let mut sum = simd.mul_f64s(vectors[0], vectors[0]);
        for &own in &vectors[1..] {
            sum = simd.mul_add_e_f64s(own, own, sum);
        }
        simd.reduce_sum_f64s(sum)
    }
}

#[derive(Clone)]
pub(super) struct Signal {
    /// Time × groups.
    pub(super) rows: Vec<Row>,
    pub(super) length: usize,
    pub(super) variables: usize,
    pub(super) groups: usize,
}

impl Signal {
    /// Copies `series`, divided by `unit`.
    pub(super) fn new(series: ArrayView2<f64>, unit: f64) -> Self {
        let (length, variables) = series.dim();
        let groups = variables.div_ceil(GROUP);
        let mut rows = vec![Row::ZERO; length * groups];
        for ((t, variable), x) in series.indexed_iter() {
            rows[t * groups + variable / GROUP].0[variable % GROUP] = x / unit;
        }
        Self {
            rows,
            length,
            variables,
            groups,
        }
    }

    #[inline(always)]
    pub(super) fn row(&self, t: usize, group: usize) -> &Row {
        &self.rows[t * self.groups + group]
    }

    /// The variables at time `t`.
    pub(super) fn sample(&self, t: usize) -> impl Iterator<Item = f64> {
        (0..self.variables).map(move |variable| self.row(t, variable / GROUP).0[variable % GROUP])
    }

    /// Appends every value times `unit`, as time × variables.
    pub(super) fn append_to(&self, values: &mut Vec<f64>, unit: f64) {
        values.reserve(self.length * self.variables);
        for sample in self.rows.chunks_exact(self.groups) {
            for (first, row) in (0..).step_by(GROUP).zip(sample) {
                let used = GROUP.min(self.variables - first);
                values.extend(row.0[..used].iter().map(|x| x * unit));
            }
        }
    }

    pub(super) fn has_any_from(&self, magnitude: f64) -> bool {
        let mut values = self.rows.iter().flat_map(|row| row.0);
        values.any(|x| x.abs() >= magnitude)
    }

    pub(super) fn subtract(&mut self, other: &Self) {
        for (row, other) in self.rows.iter_mut().zip(&other.rows) {
            row.0.iter_mut().zip(other.0).for_each(|(x, y)| *x -= y);
        }
    }
}
