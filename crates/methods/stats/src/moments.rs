//! Sums and cross-products: all that least squares needs to know of its data.
//!
//! For columns Z = [X y], Zᵀ1 and ZᵀZ add over observations. So a training set's
//! are the whole's minus its test fold's, and after one pass over the data no
//! cost depends on the number of observations.

use pulp::{Arch, Simd, WithSimd};

/// The moments of the predictors and, last, the response.
#[derive(Clone, Debug)]
pub(crate) struct Moments {
    count: f64,
    sums: Vec<f64>,
    products: Vec<f64>,
}

/// Means, and covariances with divisor n, of the predictors and, last, the response.
#[derive(Clone, Debug)]
pub(crate) struct Covariance {
    means: Vec<f64>,
    values: Vec<f64>,
}

impl Moments {
    pub(crate) fn of(columns: &[&[f64]]) -> Self {
        let (arch, width) = (Arch::new(), columns.len());
        let ones = vec![1.0; columns[0].len()];
        let mut products = vec![0.0; width * width];
        for (i, a) in columns.iter().enumerate() {
            for (j, b) in columns[..=i].iter().enumerate() {
                products[i * width + j] = dot(arch, a, b);
                products[j * width + i] = products[i * width + j];
            }
        }
        let sums = columns
            .iter()
            .map(|column| dot(arch, column, &ones))
            .collect();
        Self {
            count: ones.len() as f64,
            sums,
            products,
        }
    }

    pub(crate) fn without(mut self, other: &Self) -> Self {
        self.count -= other.count;
        self.sums
            .iter_mut()
            .zip(&other.sums)
            .for_each(|(a, b)| *a -= b);
        self.products
            .iter_mut()
            .zip(&other.products)
            .for_each(|(a, b)| *a -= b);
        self
    }

    pub(crate) fn covariance(self) -> Covariance {
        let Self {
            count,
            sums: mut means,
            products: mut values,
        } = self;
        means.iter_mut().for_each(|sum| *sum /= count);
        for (row, a) in values.chunks_mut(means.len()).zip(&means) {
            row.iter_mut()
                .zip(&means)
                .for_each(|(value, b)| *value = *value / count - a * b);
        }
        Covariance { means, values }
    }
}

impl Covariance {
    /// The number of predictors, which is also the response's index.
    pub(crate) fn predictors(&self) -> usize {
        self.means.len() - 1
    }

    pub(crate) fn row(&self, column: usize) -> &[f64] {
        &self.values[column * self.means.len()..][..self.means.len()]
    }

    /// The mean squared error, here, of coefficients and the intercept that `training` gives them.
    pub(crate) fn error(&self, training: &Self, columns: &[usize], beta: &[f64]) -> f64 {
        let y = self.predictors();
        let mut bias = self.means[y] - training.means[y];
        let mut variance = self.row(y)[y];
        for (&i, b) in columns.iter().zip(beta) {
            let row = self.row(i);
            let fitted: f64 = columns.iter().zip(beta).map(|(&j, b)| row[j] * b).sum();
            variance += b * (fitted - 2.0 * row[y]);
            bias -= b * (self.means[i] - training.means[i]);
        }
        variance.max(0.0) + bias * bias
    }
}

/// Centres finite values and scales them to a sample SD of 1.
///
/// Values that differ only by rounding become zeros, and give `false`.
pub(crate) fn standardise(values: &mut [f64]) -> bool {
    let n = values.len() as f64;
    // Scaled to at most 1, so that squares neither overflow nor vanish.
    let largest = values.iter().fold(
        f64::MIN_POSITIVE,
        |m, x| if x.abs() > m { x.abs() } else { m },
    );
    let (first, scale) = (values[0] / largest, largest.recip());
    values.iter_mut().for_each(|x| *x = *x * scale - first);
    let mean = values.iter().sum::<f64>() / n;
    values.iter_mut().for_each(|x| *x -= mean);
    let sd = (dot(Arch::new(), values, values) / (n - 1.0)).sqrt();
    let varies = sd > 16.0 * f64::EPSILON;
    let scale = sd.recip();
    values
        .iter_mut()
        .for_each(|x| *x = if varies { *x * scale } else { 0.0 });
    varies
}

/// The inner product of two slices of one length.
pub(crate) fn dot(arch: Arch, a: &[f64], b: &[f64]) -> f64 {
    arch.dispatch(Dot(a, b))
}

struct Dot<'a>(&'a [f64], &'a [f64]);

impl WithSimd for Dot<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let ((a, a_tail), (b, b_tail)) = (S::as_simd_f64s(self.0), S::as_simd_f64s(self.1));
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
        // Four sums, so that no multiply-add waits for the one before.
        let mut sums = [simd.splat_f64s(0.0); 4];
        for (a, b) in a.iter().zip(b) {
            for k in 0..4 {
                sums[k] = simd.mul_add_e_f64s(a[k], b[k], sums[k]);
            }
        }
        let mut sum = simd.add_f64s(
            simd.add_f64s(sums[0], sums[1]),
            simd.add_f64s(sums[2], sums[3]),
        );
        for (&a, &b) in a_rest.iter().zip(b_rest) {
            sum = simd.mul_add_e_f64s(a, b, sum);
        }
        simd.reduce_sum_f64s(sum) + a_tail.iter().zip(b_tail).map(|(a, b)| a * b).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tuned_product_equals_the_plain_one() {
        for n in 0..100 {
            let a: Vec<f64> = (0..n).map(f64::from).collect();
            let b: Vec<f64> = (0..n).map(|i| f64::from(i * i % 17 - 8)).collect();
            let plain: f64 = a.iter().zip(&b).map(|(a, b)| a * b).sum();
            assert_eq!(
                [Arch::new(), Arch::Scalar].map(|arch| dot(arch, &a, &b)),
                [plain; 2]
            );
        }
    }
}
