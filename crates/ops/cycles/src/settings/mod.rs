//! The parameters of ops whose settings other ops read.

pub(crate) mod circular_regression;
pub(crate) mod cycle_power;
pub(crate) mod lasso;
