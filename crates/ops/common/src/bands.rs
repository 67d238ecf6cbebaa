//! Frequency bands as a parameter.

use epicycle_op::Check;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[expect(missing_docs, reason = "doc comments would enter the schema")]
pub struct Band {
    pub name: String,
    pub hz: [f64; 2],
    /// Ranges within it that do not count, in rising order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    without: Vec<[f64; 2]>,
}

impl Band {
    /// A band from `low` to `high` Hz.
    pub fn new(name: &str, low: f64, high: f64) -> Self {
        Self {
            name: name.into(),
            hz: [low, high],
            without: Vec::new(),
        }
    }

    /// The frequency ranges that count, after those in `without` are cut out.
    pub fn ranges(&self) -> epicycle_signal::Band {
        let ranges_hz = self
            .edges()
            .chunks(2)
            .map(|range| (range[0], range[1]))
            .collect();
        epicycle_signal::Band {
            name: self.name.clone(),
            ranges_hz,
        }
    }

    fn edges(&self) -> Vec<f64> {
        [&self.hz[..1], self.without.as_flattened(), &self.hz[1..]].concat()
    }
}

/// The delta, theta, alpha, beta and gamma bands.
pub fn classical() -> Vec<Band> {
    let bands = epicycle_signal::Band::classical().into_iter();
    bands
        .map(|band| Band::new(&band.name, band.ranges_hz[0].0, band.ranges_hz[0].1))
        .collect()
}

/// Checks that the parameter `bands` has different names and rising edges.
pub fn check_bands(bands: &[Band], check: &mut Check) {
    let sound = |(index, band): (usize, &Band)| {
        band.hz[0] >= 0.0
            && band.edges().is_sorted_by(|a, b| a < b)
            && bands[..index].iter().all(|other| other.name != band.name)
    };
    let holds = !bands.is_empty() && bands.iter().enumerate().all(sound);
    check.that(
        "bands",
        holds,
        "list bands with different names and rising edges, such as [{name: delta, hz: [1, 4]}]",
    );
}
