//! The result of one epoch, or the reason that it has none.

/// Why an epoch has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    /// A sample is missing or infinite.
    NotFinite,
    /// All samples are equal.
    Flat,
    /// A box has no fluctuation, as in a run of equal samples, so an exponent would be infinite.
    FlatRun,
    /// A sample is negative, or a box sums to zero, so the epoch is not a measure.
    NotPositive,
    /// At no q do the scales lie well enough on a line.
    NoFit,
}

/// An epoch's value, or why it has none.
pub type Estimate<T> = std::result::Result<T, Missing>;
