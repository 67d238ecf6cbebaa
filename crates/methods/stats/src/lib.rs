//! Regression, rank and circular statistics, permutation tests, and clustering.
//!
//! Predictors are observations × predictors, in any memory order. Where the
//! observations are pairs of items, they are the strict upper triangle of a
//! square matrix, row by row: see [`condensed`].

mod active_set;
mod auc;
mod cholesky;
mod circular;
mod classical;
mod clusters;
pub mod condensed;
mod describe;
mod draws;
mod fdr;
mod folds;
mod information;
mod lasso;
mod lasso_settings;
mod linkage;
mod loess;
mod mantel;
mod mardia;
mod median;
mod moments;
mod ols;
mod permutation;
mod preference;
mod ranks;
mod tsne;
mod wilcoxon;

pub use epicycle_numeric::{Error, Result};

pub use auc::{auc, auc_by_row};
pub use circular::{
    CalibratedTest, CandidateFit, CircularFit, CircularModel, CircularRegression, CircularSettings,
    CycleTerm, Nested, Reordering,
};
pub use classical::{
    FTest, Test, Welch, anova, binomial_tail, chi_squared, line_fit, one_sample_t, pearson,
    pooled_t, regression_f, welch_t,
};
pub use describe::{mean_sd, quantiles};
pub use draws::Runner;
pub use fdr::benjamini_hochberg;
pub use folds::numpy_permutation;
pub use information::copula_information;
pub use lasso::{Lasso, LassoFit, Model, Score};
pub use lasso_settings::LassoSettings;
pub use linkage::{Dendrogram, mean_silhouette};
pub use loess::Loess;
pub use mantel::{Mantel, MantelSettings, mantel};
pub use mardia::{Mardia, MardiaSettings, mardia};
pub use median::{median, rolling_median};
pub use ols::{Ols, Term};
pub use permutation::{PermutationSettings, PermutationTest, order_test, permutation_test};
pub use preference::{
    CyclePreference, PhaseLocking, PhasePreference, PreferenceSettings, phase_locking,
    phase_preference,
};
pub use ranks::{mean_ranks, spearman};
pub use tsne::{TsneSettings, tsne};
pub use wilcoxon::{RankSum, SignedRank, rank_sum, signed_rank};
