//! What the ops that cut a recording into epochs share.

use epicycle_data::{DAY_S, Layout};
use epicycle_op::{Fault, Result, Seconds};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// About how much of a recording one cached piece covers.
pub const PIECE_S: f64 = 3600.0;

/// The most values that a pass may give, which take 8 GB. Only a recording with a wrong
/// start date comes near this.
pub const MAX_VALUES: u64 = 1_000_000_000;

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
    if about * width as f64 > MAX_VALUES as f64 {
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
