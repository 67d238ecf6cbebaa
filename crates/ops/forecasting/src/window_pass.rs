//! A pass that gives features for each channel in each window of a recording.

use std::ops::Range;

use epicycle_data::{Array, Axis, Layout, Origin, Reader, Recording, Time};
use epicycle_op::kinds::RECORDING;
use epicycle_op::pass::Pass;
use epicycle_op::{Check, Context, Fault, Port, Result, Seconds, Values, listed};
use epicycle_ops_common::epochs::{PIECE_S, count_epochs};
use ndarray::{Array2, Array3, ArrayView1};

/// The length of a cached piece when only some spans are wanted. It is shorter than usual,
/// since a piece that touches a span is computed whole.
const SHORT_PIECE_S: f64 = 600.0;
/// A channel that varies within this many samples at the start of a window is not flat,
/// so the rest of the window need not be read.
const FLAT_PROBE_SAMPLES: usize = 16;

pub(crate) const UNFILTERED: Port = Port::new(
    "unfiltered",
    RECORDING,
    "The same before filtering, in which flat windows can still be recognised.",
)
.optional();

pub(crate) struct WindowPass<'a> {
    pub(crate) recording: &'a dyn Recording,
    pub(crate) window: Seconds,
    pub(crate) names: Vec<String>,
    /// Windows outside these spans may be left missing.
    pub(crate) spans_s: Option<Vec<Range<f64>>>,
}

/// A recording whose pieces also depend on its unfiltered source.
struct Sources<'a> {
    filtered: &'a dyn Recording,
    unfiltered: Option<&'a dyn Recording>,
}

pub(crate) fn check_window(window: Seconds, check: &mut Check) {
    check.that(
        "window",
        window.0 > 0.0 && window.0 <= PIECE_S,
        "be above 0s and at most 1h",
    );
}

pub(crate) fn check_band(name: &str, [low, high]: [f64; 2], check: &mut Check) {
    check.that(name, 0.0 <= low && low < high, "be two rising frequencies");
}

/// The thesis's band, within what the rate and any filtering kept.
pub(crate) fn usual_band(layout: &Layout) -> [f64; 2] {
    let [low, high] = layout.pass_band.unwrap_or([0.0, f64::INFINITY]);
    [low.max(0.5), high.min(layout.rate / 2.0).min(180.0)]
}

/// The samples in every window.
pub(crate) fn window_samples(layout: &Layout, window: Seconds) -> usize {
    (window.0 * layout.rate + 1e-6) as usize
}

impl WindowPass<'_> {
    /// Time × channel × feature. Each thread calls `kernel` for its own function that computes
    /// a window's features.
    pub(crate) fn run<K: FnMut(&[f32]) -> Option<Vec<f64>>>(
        &self,
        context: &Context<'_>,
        kernel: impl Fn() -> Result<K> + Sync,
    ) -> Result<Array> {
        kernel()?;
        let (layout, unfiltered) = (
            self.recording.layout(),
            context.maybe_recording("unfiltered")?,
        );
        let differs =
            |other: &Layout| (other.rate, &other.channels) != (layout.rate, &layout.channels);
        if unfiltered
            .as_ref()
            .is_some_and(|other| differs(other.layout()))
        {
            return Err(Fault::new(
                "`unfiltered` and `recording` differ in their channels or their rate",
                "connect `unfiltered` to the filter's own input, or leave it out",
            ));
        }
        let sources = Sources {
            filtered: self.recording,
            unfiltered: unfiltered.as_deref(),
        };
        let width = layout.channels.len() * self.names.len();
        let epochs = count_epochs(layout, self.window, "window", width)?;
        let piece_s = if self.spans_s.is_some() {
            SHORT_PIECE_S
        } else {
            PIECE_S
        };
        let samples = |windows: Range<usize>| {
            let [start, end] = [windows.start, windows.end].map(|w| w as f64 * self.window.0);
            let touches = |span: &Range<f64>| span.start < end && start < span.end;
            if self
                .spans_s
                .as_ref()
                .is_none_or(|spans| spans.iter().any(touches))
            {
                layout.sample_at(start)..layout.sample_at(end)
            } else {
                0..0
            }
        };
        let per_piece = (piece_s / self.window.0).ceil() as usize;
        let pass = Pass {
            recording: &sources,
            epochs,
            per_piece,
            width,
            holds_epoch: true,
        };
        let values = pass.run(context, samples, |piece| {
            self.compute(&sources, piece, kernel()?)
        })?;
        let values =
            Array3::from_shape_vec((epochs, layout.channels.len(), self.names.len()), values)?;

        let channels = layout
            .channels
            .iter()
            .zip(values.axis_iter(ndarray::Axis(1)));
        let dead = channels.filter(|(_, values)| values.iter().all(|value| value.is_nan()));
        let dead = listed(dead.map(|(name, _)| name));
        if !dead.is_empty() {
            context.warn(format!(
                "every window is flat or touches a gap in channel {dead}"
            ));
        }
        let axes = vec![
            Axis::time(Time {
                clock_s: layout.clock_s,
                ..Time::new(self.window.0, epochs)
            }),
            Axis::labels("channel", &layout.channels),
            Axis::labels("feature", &self.names),
        ];
        Ok(Array::new("value", axes, values))
    }

    fn compute(
        &self,
        sources: &Sources<'_>,
        windows: Range<usize>,
        mut kernel: impl FnMut(&[f32]) -> Option<Vec<f64>>,
    ) -> Result<Vec<f64>> {
        let layout = sources.layout();
        let (channels, length) = (layout.channels.len(), window_samples(layout, self.window));
        let (mut reader, mut raw) = (sources.reader(), sources.unfiltered.map(Recording::reader));
        let (mut block, mut values) = (Array2::zeros((channels, length)), Vec::new());
        for window in windows {
            let start = layout.sample_at(window as f64 * self.window.0);
            let samples = start..start + length as u64;
            if layout.recorded(samples.clone()).next() != Some(samples) {
                values.resize(values.len() + channels * self.names.len(), f64::NAN);
                continue;
            }
            let flat = match &mut raw {
                Some(raw) => flat_channels(&mut **raw, start, &mut block)?,
                None => vec![false; channels],
            };
            reader.read(start, block.view_mut())?;
            for (row, flat) in block.rows().into_iter().zip(flat) {
                let features = row.as_slice().filter(|_| !flat).and_then(&mut kernel);
                values.extend(features.unwrap_or_else(|| vec![f64::NAN; self.names.len()]));
            }
        }
        Ok(values)
    }
}

/// Which channels are flat in the unfiltered window at `start`. A filter turns a flat stretch
/// into ringing and rounding noise, whose features look like any others.
fn flat_channels(
    reader: &mut dyn Reader,
    start: u64,
    block: &mut Array2<f32>,
) -> Result<Vec<bool>> {
    let is_flat = |row: ArrayView1<'_, f32>| row.iter().all(|&x| x == row[0]);
    let mut probe = Array2::zeros((block.nrows(), FLAT_PROBE_SAMPLES.min(block.ncols())));
    reader.read(start, probe.view_mut())?;
    if !probe.rows().into_iter().any(is_flat) {
        return Ok(vec![false; block.nrows()]);
    }
    reader.read(start, block.view_mut())?;
    Ok(block.rows().into_iter().map(is_flat).collect())
}

impl Recording for Sources<'_> {
    fn layout(&self) -> &Layout {
        self.filtered.layout()
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        self.filtered.reader()
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let mut origin = self.filtered.origin(samples.clone());
        if let Some(other) = self.unfiltered.map(|source| source.origin(samples)) {
            origin.facts += &format!(", flat where {} is", other.facts);
            origin.bytes.extend(other.bytes);
        }
        origin
    }
}
