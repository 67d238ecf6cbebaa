//! The roles that an electrode can have in a network.

/// The roles of the three clusters.
pub(crate) const ROLES: [&str; 3] = ["source", "sink", "other"];
