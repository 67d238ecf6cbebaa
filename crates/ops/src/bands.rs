//! Frequency bands as a parameter.

use epicycle_engine::Check;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Band {
    pub(crate) name: String,
    pub(crate) hz: [f64; 2],
}

impl Band {
    pub(crate) fn new(name: &str, low: f64, high: f64) -> Self {
        Self {
            name: name.into(),
            hz: [low, high],
        }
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
        (0.0..band.hz[1]).contains(&band.hz[0])
            && bands[..index].iter().all(|other| other.name != band.name)
    };
    let holds = !bands.is_empty() && bands.iter().enumerate().all(sound);
    check.that(
        "bands",
        holds,
        "list bands with different names and rising edges, such as [{name: delta, hz: [1, 4]}]",
    );
}
