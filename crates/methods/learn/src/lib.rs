//! Classifiers, feature selection and the scoring of alarms.
//!
//! Observations are rows. Whatever is fitted takes a [`Holdout`], which has training
//! and validation rows and no place for test rows.

pub mod alarms;
mod genetic;
mod holdout;
mod kmeans;
mod mlp;
pub mod periods;
mod platt;
mod precision;
mod svm;
mod trend;

pub use epicycle_numeric::{Error, Result};

pub use genetic::{Evolution, Generation, GeneticSettings, evolve};
pub use holdout::{Holdout, Labelled, Scaler};
pub use kmeans::{Clusters, k_means};
pub use mlp::{Checkpoint, Mlp, MlpSettings, Training};
pub use platt::Platt;
pub use precision::average_precision;
pub use svm::{Svm, SvmSettings, Trial};
pub use trend::{Detrended, detrend};
