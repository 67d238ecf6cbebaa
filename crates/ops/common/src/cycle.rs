//! A named range of periods, as a parameter.

use epicycle_data::DAY_S;
use epicycle_op::Check;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[expect(missing_docs, reason = "doc comments would enter the schema")]
pub struct Cycle {
    pub name: String,
    pub per_day: [f64; 2],
}

/// Checks that the parameter `cycles` has different names and rising edges.
pub fn check_cycles(cycles: &[Cycle], check: &mut Check) {
    let sound = |(index, cycle): (usize, &Cycle)| {
        0.0 < cycle.per_day[0]
            && cycle.per_day[0] < cycle.per_day[1]
            && cycles[..index].iter().all(|other| other.name != cycle.name)
    };
    check.that("cycles", !cycles.is_empty() && cycles.iter().enumerate().all(sound), "list cycles with different names and rising edges, such as [{name: circadian, per_day: [0.8, 1.3]}]");
}

impl Cycle {
    /// The period at the band's geometric centre, or one day if the band includes that period.
    pub fn period_s(&self) -> f64 {
        let [low, high] = self.per_day;
        if low < 1.0 && 1.0 < high {
            DAY_S
        } else {
            DAY_S / (low * high).sqrt()
        }
    }
}
