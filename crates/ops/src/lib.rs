//! The ops that pipelines are made of.
