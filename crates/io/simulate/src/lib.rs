//! A simulated subject, streamed as raw EEG.
//!
//! Each channel is 1/f noise in six bands, plus mains hum and noise common to
//! all channels. Each band's amplitude follows three planted cycles, one
//! circadian and two ultradian, and a slow random drift. In a seizure the
//! channels share a source, through weights that pass through three networks.
//! In a subject with an effect, the first two networks depend on the circadian
//! and the slower ultradian cycle at onset, and the duration depends on both.
//! Its cycles are also weaker in the onset zone and, less so, around it.
//!
//! Every sample is a function of the design and its time alone, so the signal
//! is the same however it is cut into blocks.

mod anatomy;
mod gaps;
mod models;
mod noise;
mod signal;
mod subject;

pub use models::{CYCLES, Scenario, model_names, scenario};
pub use signal::Simulated;
pub use subject::{Design, Subject};
