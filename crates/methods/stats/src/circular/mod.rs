//! Linear-circular regression: which cycles' phases explain a response.
//!
//! The model is y = μ + Zα + Σₖ (γₖ cos φₖ + δₖ sin φₖ), with covariates Z. For
//! each candidate set of cycles, the cross-validated group LASSO (Yuan and Lin
//! 2006) minimises ‖y − μ − Zα − Xβ‖²/2n + √2·λ·Σₖ‖βₖ‖, where each (cos, sin) pair
//! is centred and orthonormalised on the observations being fitted (Breheny and
//! Huang 2015). The survivors are refitted by least squares.
//!
//! The baseline, μ + Zα, is best if it has the least leave-one-out RMSE. Otherwise
//! the best is the model with the highest adjusted R² among those near the least
//! RMSE. The procedure and its defaults are those of Panagiotopoulou (2024),
//! *Unravelling the Multiscale Temporal Modulations in Seizure Features using
//! Long-term iEEG Recordings*, chapter 3. Both scores are taken after selection
//! and flatter the model: [`CircularRegression::calibrated_test`] and
//! [`CircularRegression::nested`] do not.

mod basis;
mod design;
mod fit;
mod kernels;
mod refit;
mod regression;
mod settings;
mod solver;
mod validation;

pub use fit::{CandidateFit, CircularFit, CircularModel, CycleTerm};
pub use regression::CircularRegression;
pub use settings::CircularSettings;
pub use validation::{CalibratedTest, Nested, Reordering};
