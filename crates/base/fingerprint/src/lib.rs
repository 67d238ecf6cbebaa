//! Build-time fingerprints of source code, so that nobody bumps a version number.
//!
//! Each crate's build script calls [`export`], which lists the crate's items (functions,
//! types, impls and so on) with a hash of their tokens and the names that they use.
//! Cargo hands that index to the build scripts of dependent crates, which is what
//! `links` in the manifests is for. Nothing outside the package is read, so packaged
//! crates get the fingerprints of a checkout.
//!
//! [`Code::fingerprint`] follows names from some root items, across crates, and hashes
//! the items that it reaches. Comments, docs, formatting, tests and unused code do not
//! count. The analysis knows no types, so where it is unsure it includes an item, and
//! where it cannot follow the code it stops the build.

mod code;
mod digest;
mod edges;
mod index;
mod mentions;
mod package;
mod parse;
mod reach;
mod resolve;
#[cfg(test)]
mod tests;
mod tokens;

pub use code::{Code, export, export_ops};
pub use digest::hash;
pub use package::{dependencies, manifest, sources};
pub use reach::Fingerprint;
