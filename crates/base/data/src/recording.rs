//! A recording: a handle on samples that are read in blocks, never whole.

use std::ops::Range;
use std::path::PathBuf;

use ndarray::{Array2, ArrayViewMut2};

use crate::Result;

/// Channels sampled at one rate on one timeline, which may have gaps.
pub trait Recording: Send + Sync {
    /// What is known without reading samples.
    fn layout(&self) -> &Layout;

    /// A cursor of its own for one thread. Making one is cheap.
    fn reader(&self) -> Box<dyn Reader + '_>;

    /// All that the values of `samples` depend on, and as little else as
    /// possible: it keys the cached pieces of a pass over the recording.
    fn origin(&self, samples: Range<u64>) -> Origin;

    /// One short stretch, as channels × samples. A pass keeps a [`Reader`] instead.
    fn stretch(&self, samples: Range<u64>) -> Result<Array2<f32>> {
        let mut block = Array2::zeros((
            self.layout().channels.len(),
            (samples.end - samples.start) as usize,
        ));
        self.reader().read(samples.start, block.view_mut())?;
        Ok(block)
    }
}

/// Reads blocks in any order; fastest when each block follows the last.
pub trait Reader {
    /// Fills `block` (channels × samples, each row contiguous) from timeline
    /// sample `start` on. Gaps, and anything past the end, are NaN.
    fn read(&mut self, start: u64, block: ArrayViewMut2<'_, f32>) -> Result<()>;
}

/// The shape of a recording. It holds nothing that identifies a patient.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// Samples per second.
    pub rate: f64,
    /// Channel names, all different.
    pub channels: Vec<String>,
    /// Whether all samples are in µV. If not, their unit is unknown.
    pub microvolts: bool,
    /// The recorded stretches, in timeline samples: ascending, never touching.
    pub segments: Vec<Range<u64>>,
    /// Time of day at sample 0, in seconds after midnight, where known.
    pub clock_s: Option<f64>,
    /// Whether it arrived referenced and filtered, and needs no cleaning.
    pub preprocessed: bool,
    /// The frequencies in Hz that earlier filtering kept, where known.
    pub pass_band: Option<[f64; 2]>,
    /// The frequency of the mains, where its files state one.
    pub mains_hz: Option<f64>,
}

impl Layout {
    /// The length of the timeline in samples, gaps included.
    pub fn samples(&self) -> u64 {
        self.segments.last().map_or(0, |segment| segment.end)
    }

    /// The length of the timeline in seconds, gaps included.
    pub fn duration_s(&self) -> f64 {
        self.samples() as f64 / self.rate
    }

    /// The sample nearest to `time_s`; 0 for any earlier time.
    pub fn sample_at(&self, time_s: f64) -> u64 {
        (time_s * self.rate).round() as u64
    }

    /// The recorded stretches within `samples`, cut to it.
    pub fn recorded(&self, samples: Range<u64>) -> impl Iterator<Item = Range<u64>> + '_ {
        let first = self.segments.partition_point(|s| s.end <= samples.start);
        self.segments[first..]
            .iter()
            .map(move |s| s.start.max(samples.start)..s.end.min(samples.end))
            .take_while(|s| !s.is_empty())
    }
}

/// Where a stretch of samples comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// Everything but file content that decides the values: which channels,
    /// their scaling, where each part lies on the timeline. Never a path.
    pub facts: String,
    /// The bytes that the values are decoded from.
    pub bytes: Vec<(PathBuf, Range<u64>)>,
}
