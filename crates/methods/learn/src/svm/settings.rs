//! The settings of a support vector machine.

/// What an SVM is fitted with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SvmSettings {
    /// C, for negative rows.
    pub cost: f64,
    /// γ.
    pub gamma: f64,
    /// The factor on C for positive rows; by default, negative rows per positive one.
    pub positive_weight: Option<f64>,
    /// The largest violation of the optimality conditions that is left, as in LIBSVM.
    pub tolerance: f64,
    /// The fit is given up after this many steps for each row.
    pub steps_per_row: usize,
}

impl Default for SvmSettings {
    fn default() -> Self {
        Self {
            cost: 1.0,
            gamma: 1.0,
            positive_weight: None,
            tolerance: 1e-3,
            steps_per_row: 1000,
        }
    }
}
