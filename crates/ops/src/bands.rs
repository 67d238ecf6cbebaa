//! Frequency bands as a parameter.

use epicycle_op::Check;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Band {
    pub(crate) name: String,
    pub(crate) hz: [f64; 2],
    /// Ranges within it that do not count, in rising order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    without: Vec<[f64; 2]>,
}

impl Band {
    pub(crate) fn new(name: &str, low: f64, high: f64) -> Self {
        Self {
            name: name.into(),
            hz: [low, high],
            without: Vec::new(),
        }
    }

    pub(crate) fn ranges(&self) -> epicycle_signal::Band {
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

pub(crate) fn classical() -> Vec<Band> {
    let bands = epicycle_signal::Band::classical().into_iter();
    bands
        .map(|band| Band::new(&band.name, band.ranges_hz[0].0, band.ranges_hz[0].1))
        .collect()
}

pub(crate) fn check_bands(bands: &[Band], check: &mut Check) {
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
