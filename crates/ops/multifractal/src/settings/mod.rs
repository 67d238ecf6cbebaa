//! The parameters of ops whose settings other ops read.

pub(crate) mod multifractal;
