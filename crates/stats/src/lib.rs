//! Regression, rank statistics and permutation tests.
//!
//! Predictors are observations × predictors, in any memory order. Where the
//! observations are pairs of items, they are the strict upper triangle of a
//! square matrix, row by row: see [`condensed`].

mod active_set;
mod cholesky;
pub mod condensed;
mod draws;
mod error;
mod fdr;
mod folds;
mod lasso;
mod mantel;
mod moments;
mod ols;
mod permutation;
mod ranks;

pub use error::{Error, Result};
pub use fdr::benjamini_hochberg;
pub use folds::numpy_permutation;
pub use lasso::{Lasso, LassoFit, LassoSettings, Model, Score};
pub use mantel::{Mantel, MantelSettings, mantel};
pub use ols::{Ols, Term};
pub use permutation::{PermutationSettings, PermutationTest, order_test, permutation_test};
pub use ranks::{mean_ranks, spearman};
