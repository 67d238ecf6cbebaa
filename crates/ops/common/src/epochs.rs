//! What the ops that cut a recording into epochs share.

use epicycle_data::{DAY_S, Layout};
use epicycle_op::{Fault, Result, Seconds};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// 8 GB of results. Only a timeline with a wrong date in it comes near.
const MAX_VALUES: f64 = 1e9;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[expect(missing_docs, reason = "doc comments would enter the schema")]
pub enum Taper {
    Hann,
    Hamming,
    Boxcar,
}

impl From<Taper> for epicycle_signal::Taper {
    fn from(taper: Taper) -> Self {
        match taper {
            Taper::Hann => Self::Hann,
            Taper::Hamming => Self::Hamming,
            Taper::Boxcar => Self::Boxcar,
        }
    }
}

/// Counts the whole epochs of a recording. It fails if there are none, or too many to hold with
/// `width` values each. `name` is the parameter that sets their length, for messages.
pub fn count_epochs(layout: &Layout, epoch: Seconds, name: &str, width: usize) -> Result<usize> {
    let duration_s = layout.duration_s();
    let about = (duration_s / epoch.0).round();
    if about * width as f64 > MAX_VALUES {
        return Err(Fault::new(
            format!(
                "the recording spans {:.0} days, which is too many {name}s to hold",
                duration_s / DAY_S
            ),
            format!(
                "check the files' start times with `epicycle inspect`, or use a longer `{name}`"
            ),
        ));
    }
    match about as usize - usize::from(layout.sample_at(about * epoch.0) > layout.samples()) {
        0 => Err(Fault::new(
            format!("the recording lasts {duration_s} s, less than one {name} of {epoch}"),
            format!("set a shorter `{name}`"),
        )),
        epochs => Ok(epochs),
    }
}
