//! Ops that draw.

pub(crate) mod components;
pub(crate) mod dendrogram;
pub(crate) mod distances;
pub(crate) mod facts;
pub(crate) mod overlays;
pub(crate) mod scree;
pub(crate) mod silhouettes;
pub(crate) mod tree;
