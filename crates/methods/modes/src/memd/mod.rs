//! Multivariate empirical mode decomposition.
//!
//! The series is projected on K directions. Cubic splines through the whole
//! vector at each projection's maxima and minima give an upper and a lower
//! envelope. Over the directions, m(t) is the mean of (upper + lower)/2 and a(t)
//! the mean of ‖upper − lower‖/2. Sifting subtracts m until ‖m‖/a is small. What
//! is left is a mode, and the next is sifted from the rest. With one variable
//! this is ordinary EMD.
//!
//! Sources: Rehman and Mandic (2010), Proc. R. Soc. A 466:1291; for the ends and
//! the stopping rule, Rilling, Flandrin and Gonçalvès (2003), "On empirical mode
//! decomposition and its algorithms".

mod assisted;
mod cubic;
mod curve;
mod decompose;
mod decomposition;
mod directions;
mod distance;
pub(crate) mod extrema;
pub(crate) mod mirror;
#[cfg(test)]
mod plain;
mod settings;
mod sift;
mod signal;
pub(crate) mod spline;
mod stretch;

pub use assisted::{NoiseChannels, noise_assisted_memd};
pub use decompose::memd;
pub use decomposition::Decomposition;
pub(crate) use decomposition::{finite, unit};
pub(crate) use settings::check;
pub use settings::{Flat, Settings};
