//! The parameters of ops whose settings other ops read.

pub(crate) mod ceemdan;
pub(crate) mod eemd;
pub(crate) mod emd;
pub(crate) mod hilbert;
pub(crate) mod memd;
pub(crate) mod na_memd;
