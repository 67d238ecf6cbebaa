//! What the reader of every format shares: the [`Part`] that it makes of a file, and
//! the options, channels, runs and annotations that go into a part.

mod annotations;
mod channel;
mod options;
mod part;
mod rate;
mod runs;
mod warnings;

pub use annotations::Annotation;
pub(crate) use channel::microvolts_in;
pub use channel::{ChannelInfo, ChannelKind};
pub(crate) use options::check_options;
pub use options::{RecordingOptions, TimeAlong};
pub(crate) use part::{Annotations, Decoder, Part, Pick, Signal, Source, Start};
pub(crate) use rate::{near_rate, plausible_rate, tidy_rate};
pub(crate) use runs::{Break, Clock, Run};
pub(crate) use warnings::{Warnings, warn_once};
