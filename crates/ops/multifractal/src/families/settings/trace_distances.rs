//! The parameters of `trace-distances`, which other ops need too.

use epicycle_connectivity::{StepPattern, Warping};
use epicycle_op::{Check, Params, params};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

params! {
    pub(crate) struct TraceDistances {
        /// `symmetric2` counts the cost of a diagonal step twice, and `symmetric1` once.
        steps: Steps = Steps::Symmetric2,
        /// The most by which matched places may differ, as a share of their traces' lengths. `null` sets no limit.
        max_warp: Option<f64> = None,
        /// Whether to divide by the sum of the two lengths, so that long seizures are not far from all others.
        pub(crate) normalise: bool = false,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Steps {
    Symmetric1,
    Symmetric2,
}

impl Params for TraceDistances {
    fn check(&self, check: &mut Check) {
        if let Some(share) = self.max_warp {
            check.within("max_warp", share, 0.0..=1.0);
        }
    }
}

impl TraceDistances {
    pub(crate) fn warping(&self) -> Warping {
        let steps = match self.steps {
            Steps::Symmetric1 => StepPattern::Symmetric1,
            Steps::Symmetric2 => StepPattern::Symmetric2,
        };
        Warping {
            steps,
            band: self.max_warp,
        }
    }
}
