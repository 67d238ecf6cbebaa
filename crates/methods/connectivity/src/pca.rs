//! Principal components: the eigenvectors of the covariance of a matrix's columns.

use epicycle_numeric::{Result, ensure, finite};
use ndarray::{Array2, ArrayView1, ArrayView2, Axis, s};

use crate::eigen::eigenpairs;

/// The components, largest first. Each has the sign that gives its loadings a positive sum.
/// If they sum to zero, its first loading that is not zero is positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Pca {
    /// Each one's share of the variance.
    pub shares: Vec<f64>,
    /// Columns × components, each of length 1.
    pub loadings: Array2<f64>,
    /// Rows × components.
    pub scores: Array2<f64>,
}

/// Up to `count` components of rows × columns, which are centred but not scaled.
pub fn pca(x: ArrayView2<'_, f64>, count: usize) -> Result<Pca> {
    finite(x, "the input of PCA")?;
    let centred = x.mean_axis(Axis(0)).map_or(x.to_owned(), |mean| &x - &mean);
    let products = centred.t().dot(&centred);
    let total = products.diag().sum();
    ensure!(
        total > 0.0 && total.is_finite(),
        "PCA needs rows that differ, by less than 1e150"
    );
    let (shares, vectors) = eigenpairs(&(products / total))?;
    let count = count.min(x.nrows()).min(shares.len());
    let mut loadings = vectors.slice(s![.., ..count]).to_owned();
    for mut component in loadings.columns_mut() {
        component *= sign(component.view());
    }
    Ok(Pca {
        shares: shares[..count].iter().map(|share| share.max(0.0)).collect(),
        scores: centred.dot(&loadings),
        loadings,
    })
}

/// The sign of the sum, or else of the first loading, that is more than rounding error.
fn sign(loadings: ArrayView1<'_, f64>) -> f64 {
    let mut candidates = std::iter::once(loadings.sum()).chain(loadings.iter().copied());
    candidates
        .find(|value| value.abs() > 1e-9)
        .map_or(1.0, f64::signum)
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::sign;

    #[test]
    fn rounding_does_not_decide_the_sign() {
        for error in [-1e-15, 0.0, 1e-15] {
            assert_eq!(sign(array![error, 0.7, -0.7].view()), 1.0);
            assert_eq!(sign(array![error, -0.7, 0.7].view()), -1.0);
        }
        assert_eq!(sign(array![0.6, -0.8].view()), -1.0);
    }
}
