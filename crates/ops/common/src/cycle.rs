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

/// The ultradian and circadian cycles that `cycle-power` measures by default.
pub fn usual_cycles() -> Vec<Cycle> {
    [
        ("1-3h", 8.0, 23.0),
        ("3-6h", 4.0, 8.0),
        ("6-9h", 2.6, 4.0),
        ("9-12h", 2.0, 2.6),
        ("12-19h", 1.3, 2.0),
        ("circadian", 0.8, 1.3),
    ]
    .map(|(name, low, high)| Cycle {
        name: name.into(),
        per_day: [low, high],
    })
    .into()
}

/// Whether `name` is that of one of the [`usual_cycles`]. Chapters ask for these by name, so
/// in a study with other cycles such a name is no misspelling.
pub fn is_usual_cycle(name: &str) -> bool {
    usual_cycles().iter().any(|cycle| cycle.name == name)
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
