//! Coherence networks, the distances between them, and directed flow.
//!
//! A seizure is a pathway through network space: windows × features, from
//! [`coherence_networks`]. [`dissimilarity`] compares pathways and [`embed`] draws
//! them, after Schroeder et al. (2020), PNAS 117:11048.
//!
//! Directed flow comes from a multivariate autoregressive model: a stationary
//! one for [`Mvar::dtf`], or one that follows the signal for [`Swadtf`].
//! [`PhaseSurrogates`] test either. Signals are channels × samples, and entry
//! (i, j) of a matrix is the flow from j to i.

mod coherence;
mod cross_spectra;
mod dtw;
mod eigen;
mod flows;
mod inverse;
mod kalman;
mod l1;
mod lanes;
mod mds;
mod morlet;
mod mvar;
mod nine_nodes;
mod packed;
mod panels;
mod pca;
mod progress;
mod shared_kalman;
mod surrogates;
mod swadtf;
mod tracking;
mod transfer;
mod warping;

pub use coherence::{CoherenceSettings, Networks, coherence_networks, unusable_channels};
pub use dtw::dissimilarity;
pub use epicycle_numeric::{Error, Result};
pub use epicycle_signal::{Band, Taper};
pub use flows::Flows;
pub use kalman::KalmanForm;
pub use mds::{Embedding, MdsSettings, embed};
pub use morlet::{morlet_power, peak_run};
pub use mvar::{Covariances, Mvar, SINGULAR, standardised};
pub use nine_nodes::NineNodes;
pub use pca::{Pca, pca};
pub use surrogates::PhaseSurrogates;
pub use swadtf::Swadtf;
pub use transfer::frequency_grid;
pub use warping::{StepPattern, Warping};
