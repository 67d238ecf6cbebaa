//! Regression, rank statistics and permutation tests.
