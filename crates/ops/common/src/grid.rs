//! The machinery of views, which are recordings computed from other recordings as they are
//! read. A view computes whole blocks of a fixed grid, so that no value depends on which
//! stretch was asked for. Views that filter treat a stuck channel as missing.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Error, Layout, Origin, Reader, Recording};
use epicycle_op::kinds::RECORDING;
use epicycle_op::{Fault, Port, Result};
use ndarray::{Array2, ArrayViewMut2, s};

/// The input of a view.
pub const SOURCE: Port = Port::new("recording", RECORDING, "The recording.");
/// The output of a view.
pub const VIEW: Port = Port::new(
    "recording",
    RECORDING,
    "A view, computed inside each stage that reads it.",
);

/// The arithmetic of a view. Each reader has a clone, and so its own scratch memory.
pub trait Kernel: Clone + Send + Sync + 'static {
    /// The block of the grid that holds one of the view's samples.
    fn block_around(&self, sample: u64) -> Range<u64>;

    /// The source's samples that are needed to compute `blocks`, a run of whole blocks.
    fn inputs(&self, blocks: Range<u64>) -> Range<u64> {
        blocks
    }

    /// Describes everything but the source that decides the values. The text goes into the
    /// cache keys of pieces.
    fn facts(&self) -> String;

    /// Replaces `samples`, which hold the source from sample `start` on, by the view's samples,
    /// which must cover `block`. Returns the number of the view's sample in the first column.
    fn compute(
        &mut self,
        block: Range<u64>,
        start: u64,
        samples: &mut Array2<f32>,
    ) -> epicycle_signal::Result<u64>;
}

/// A view of `source` through `kernel`.
pub fn on_grid(
    source: Arc<dyn Recording>,
    layout: Layout,
    kernel: impl Kernel,
) -> Arc<dyn Recording> {
    Arc::new(View {
        source,
        layout,
        kernel,
    })
}

/// The block of `length` samples that holds `sample`.
#[inline]
pub fn block_of(length: u64, sample: u64) -> Range<u64> {
    let start = sample - sample % length;
    start..start + length
}

/// Refuses a kernel whose blocks would take more than 1 GB a thread.
pub fn check_memory(kernel: &impl Kernel, source: &Layout, remedy: &str) -> Result<()> {
    let inputs = kernel.inputs(kernel.block_around(kernel.block_around(0).end));
    let samples = (inputs.end - inputs.start).min(source.samples());
    // Filters keep up to eight channels in double precision besides.
    let gigabytes = samples as f64 * (source.channels.len() + 16) as f64 * 4e-9;
    if gigabytes > 1.0 {
        let message = format!(
            "this needs {:.0} s of the recording at a time, which is {gigabytes:.1} GB",
            samples as f64 / source.rate
        );
        return Err(Fault::new(message, remedy));
    }
    Ok(())
}

/// What remains of a recording's pass band after a filter that keeps `band_hz`.
pub fn narrowed(pass_band: Option<[f64; 2]>, band_hz: Option<[f64; 2]>) -> Option<[f64; 2]> {
    let both = band_hz.into_iter().chain(pass_band);
    both.reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])])
}

struct View<K> {
    source: Arc<dyn Recording>,
    layout: Layout,
    kernel: K,
}

struct ViewReader<'a, K> {
    view: &'a View<K>,
    source: Box<dyn Reader + 'a>,
    kernel: K,
    /// The block that `samples` covers, and the sample in its first column.
    held: (Range<u64>, u64),
    samples: Array2<f32>,
}

impl<K: Kernel> Recording for View<K> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(ViewReader {
            view: self,
            source: self.source.reader(),
            kernel: self.kernel.clone(),
            held: (0..0, 0),
            samples: Array2::zeros((0, 0)),
        })
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let last = samples.end.saturating_sub(1).max(samples.start);
        let blocks =
            self.kernel.block_around(samples.start).start..self.kernel.block_around(last).end;
        let source = self.source.origin(self.kernel.inputs(blocks));
        Origin {
            facts: format!("{} of {}", self.kernel.facts(), source.facts),
            ..source
        }
    }
}

impl<K: Kernel> ViewReader<'_, K> {
    fn compute(&mut self, block: Range<u64>) -> epicycle_data::Result<()> {
        let (source, inputs) = (self.view.source.layout(), self.kernel.inputs(block.clone()));
        let length = inputs.end.min(source.samples()) - inputs.start;
        let shape = (source.channels.len(), length as usize);
        if self.samples.dim() != shape {
            self.samples = Array2::zeros(shape);
        }
        self.held = (0..0, 0);
        self.source.read(inputs.start, self.samples.view_mut())?;
        let first = self
            .kernel
            .compute(block.clone(), inputs.start, &mut self.samples);
        self.held = (block, first.map_err(|error| Error::new(error.to_string()))?);
        Ok(())
    }
}

impl<K: Kernel> Reader for ViewReader<'_, K> {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> epicycle_data::Result<()> {
        let (layout, mut at) = (&self.view.layout, start);
        let end = (start + block.ncols() as u64)
            .min(layout.samples())
            .max(start);
        block
            .slice_mut(s![.., (end - start) as usize..])
            .fill(f32::NAN);
        while at < end {
            if !self.held.0.contains(&at) {
                let wanted = self.kernel.block_around(at);
                self.compute(wanted.start..wanted.end.min(layout.samples()))?;
            }
            let to = self.held.0.end.min(end);
            let within = |origin: u64| (at - origin) as usize..(to - origin) as usize;
            block
                .slice_mut(s![.., within(start)])
                .assign(&self.samples.slice(s![.., within(self.held.1)]));
            at = to;
        }
        Ok(())
    }
}

/// How many equal samples in a row mean that a channel is stuck: about a second's worth. Even a
/// coarsely digitised working channel changes sooner.
pub fn stuck_samples(layout: &Layout) -> usize {
    (layout.rate.round() as usize).clamp(64, 100_000)
}

/// A view of `source` in which each run of `least` or more equal samples in a channel is
/// missing. A filter would fill such a run with its own ringing, which looks like a signal. If
/// `causal`, a run is missing only from its `least`-th sample on.
pub fn without_stuck(source: Arc<dyn Recording>, least: usize, causal: bool) -> Arc<dyn Recording> {
    Arc::new(Live {
        source,
        least,
        causal,
    })
}

/// The view that [`without_stuck`] returns.
struct Live {
    source: Arc<dyn Recording>,
    least: usize,
    causal: bool,
}

/// Keeps its margins, so that consecutive reads take each of the source's samples once.
struct LiveReader<'a> {
    view: &'a Live,
    source: Box<dyn Reader + 'a>,
    /// The source's samples on each side of the last read, and at its end.
    before: Array2<f32>,
    after: Array2<f32>,
    tail: Array2<f32>,
    /// The sample between `tail` and `after`, if they hold any.
    next: Option<u64>,
}

impl Live {
    fn ahead(&self) -> usize {
        if self.causal { 0 } else { self.least }
    }

    /// Sets the stuck runs in `row` to NaN. `before` and `after` are the samples on each side.
    fn mask(&self, before: &[f32], row: &mut [f32], after: &[f32]) {
        let (len, mut to) = (row.len(), 0);
        // A run that is long enough holds one of these samples, so the rest need no look.
        for probe in (0..len).step_by(self.least).chain(len.checked_sub(1)) {
            if probe < to {
                continue;
            }
            let value = row[probe];
            let same = |x: &&f32| **x == value;
            let from = probe - row[..probe].iter().rev().take_while(same).count();
            to = probe + row[probe..].iter().take_while(same).count();
            let before = if from == 0 { before } else { &[] };
            let after = if to == len { after } else { &[] };
            let earlier = before.iter().rev().take_while(same).count();
            let later = after.iter().take_while(same).count();
            if earlier + (to - from) + later >= self.least {
                let kept = match self.causal {
                    true => (self.least - 1).saturating_sub(earlier),
                    false => 0,
                };
                row[from + kept..to].fill(f32::NAN);
            }
        }
    }
}

impl Recording for Live {
    fn layout(&self) -> &Layout {
        self.source.layout()
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        let margin = |len: usize| Array2::<f32>::zeros((self.layout().channels.len(), len));
        Box::new(LiveReader {
            view: self,
            source: self.source.reader(),
            before: margin(self.least),
            after: margin(self.ahead()),
            tail: margin(self.least),
            next: None,
        })
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let start = samples.start.saturating_sub(self.least as u64);
        let end = samples.end.saturating_add(self.ahead() as u64);
        let source = self.source.origin(start..end);
        let (least, ahead) = (self.least, self.ahead());
        Origin {
            facts: format!(
                "no runs of {least}, seeing {ahead} ahead, of {}",
                source.facts
            ),
            ..source
        }
    }
}

impl Reader for LiveReader<'_> {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> epicycle_data::Result<()> {
        const CONTIGUOUS: &str = "a block's rows are contiguous";
        let (least, ahead, len) = (self.view.least, self.view.ahead(), block.ncols());
        let end = start + len as u64;
        if self.next.take() == Some(start) && len > least {
            std::mem::swap(&mut self.before, &mut self.tail);
            block.slice_mut(s![.., ..ahead]).assign(&self.after);
            let rest = block.slice_mut(s![.., ahead..]);
            self.source.read(start + ahead as u64, rest)?;
        } else {
            let first = start.saturating_sub(least as u64);
            self.before.fill(f32::NAN);
            if first < start {
                let lacking = least - (start - first) as usize;
                let known = self.before.slice_mut(s![.., lacking..]);
                self.source.read(first, known)?;
            }
            self.source.read(start, block.view_mut())?;
        }
        if ahead > 0 {
            self.source.read(end, self.after.view_mut())?;
        }
        if len > least {
            self.tail.assign(&block.slice(s![.., len - least..]));
            self.next = Some(end);
        }
        for (channel, row) in block.outer_iter_mut().enumerate() {
            self.view.mask(
                self.before.row(channel).to_slice().expect(CONTIGUOUS),
                row.into_slice().expect(CONTIGUOUS),
                self.after.row(channel).to_slice().expect(CONTIGUOUS),
            );
        }
        Ok(())
    }
}
