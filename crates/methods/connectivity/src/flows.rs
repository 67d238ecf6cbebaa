//! What each channel sends to the others, and receives from them.
//!
//! out(j) = Σ_{i≠j} M_ij / K and in(i) = Σ_{j≠i} M_ij / K, for K channels.

use ndarray::ArrayView2;

/// Each channel's outflow and inflow.
#[derive(Clone, Debug, PartialEq)]
pub struct Flows {
    /// What it sends.
    pub outflow: Vec<f64>,
    /// What it receives.
    pub inflow: Vec<f64>,
}

impl Flows {
    /// The flows of a square matrix whose entry (i, j) is the flow from j to i.
    pub fn of(matrix: ArrayView2<'_, f64>) -> Self {
        let channels = matrix.nrows();
        let (mut outflow, mut inflow) = (vec![0.0; channels], vec![0.0; channels]);
        for ((to, from), value) in matrix.indexed_iter().filter(|((to, from), _)| to != from) {
            outflow[from] += value / channels as f64;
            inflow[to] += value / channels as f64;
        }
        Self { outflow, inflow }
    }

    /// The channel with the largest outflow, unless nothing flows. Of equals, the first.
    pub fn generator(&self) -> Option<usize> {
        let most = self.outflow.iter().copied().fold(0.0, f64::max);
        self.outflow
            .iter()
            .position(|&out| out > 0.0 && out == most)
    }

    /// For each channel, whether its inflow is above `share` of the largest.
    pub fn sinks(&self, share: f64) -> Vec<bool> {
        let most = self.inflow.iter().copied().fold(0.0, f64::max);
        self.inflow.iter().map(|&x| x > share * most).collect()
    }
}
