//! `clip`: a view of a span of a recording.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{DAY_S, Layout, Origin, Reader, Recording};
use epicycle_op::{
    Check, Context, Fault, Op, Params, Port, Result, Seconds, Values, handle, params,
};
use epicycle_ops_common::grid::{SOURCE, VIEW};
use ndarray::{ArrayViewMut2, s};

params! {
    pub(crate) struct Clip {
        /// Where the span starts, from the start of the recording.
        start: Seconds = Seconds(0.0),
        /// Where it ends, or `null` for the end of the recording.
        end: Option<Seconds> = None,
        /// Whether times count from `start`. Seizure times do not move with them.
        restart: bool = false,
    }
}

impl Params for Clip {
    fn check(&self, check: &mut Check) {
        check.that("start", self.start.0 >= 0.0, "be at least 0s");
        check.that(
            "end",
            self.end.is_none_or(|end| end > self.start),
            format!("be later than `start`, which is {}", self.start),
        );
    }
}

impl Op for Clip {
    const NAME: &str = "clip";
    const ABOUT: &str = "Keeps a span of a recording. What comes before it becomes a gap, so that seizures keep their times, unless time is to restart at the span.";
    const INPUTS: &[Port] = &[SOURCE];
    const OUTPUTS: &[Port] = &[VIEW];
    const VIEW: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let source = context.recording("recording")?;
        let layout = source.layout();
        let start = layout.sample_at(self.start.0);
        let end = self
            .end
            .map_or(layout.samples(), |end| layout.sample_at(end.0));
        if end > layout.samples() {
            context.warn(format!(
                "the clip ends with the recording, at {} s",
                layout.duration_s()
            ));
        }
        let zero = if self.restart { start } else { 0 };
        context.output("recording", handle(clipped(source, start..end, zero)?));
        Ok(())
    }
}

/// The `kept` samples of `source`, on a timeline that starts at its sample `zero`.
pub(crate) fn clipped(
    source: Arc<dyn Recording>,
    kept: Range<u64>,
    zero: u64,
) -> Result<Arc<dyn Recording>> {
    let whole = source.layout();
    let recorded = whole.recorded(kept.clone());
    let layout = Layout {
        segments: recorded.map(|s| s.start - zero..s.end - zero).collect(),
        clock_s: whole
            .clock_s
            .map(|clock_s| (clock_s + zero as f64 / whole.rate) % DAY_S),
        ..whole.clone()
    };
    if layout.segments.is_empty() {
        let message = format!(
            "nothing was recorded in the clip that starts at {} s; the recording lasts {} s",
            kept.start as f64 / whole.rate,
            whole.duration_s()
        );
        return Err(Fault::new(
            message,
            "choose a span that `epicycle inspect` shows as recorded",
        ));
    }
    Ok(Arc::new(Clipped {
        source,
        layout,
        kept,
        zero,
    }))
}

struct Clipped {
    source: Arc<dyn Recording>,
    layout: Layout,
    /// The source's samples that are kept, and the one that becomes sample 0.
    kept: Range<u64>,
    zero: u64,
}

struct ClippedReader<'a> {
    view: &'a Clipped,
    source: Box<dyn Reader + 'a>,
}

impl Clipped {
    /// The source's samples that are kept among the view's `samples`.
    fn inputs(&self, samples: Range<u64>) -> Range<u64> {
        let input = |sample: u64| (sample + self.zero).clamp(self.kept.start, self.kept.end);
        input(samples.start)..input(samples.end)
    }
}

impl Recording for Clipped {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(ClippedReader {
            view: self,
            source: self.source.reader(),
        })
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let inputs = self.inputs(samples);
        let source = self.source.origin(inputs.clone());
        Origin {
            facts: format!("samples {inputs:?} from {} of {}", self.zero, source.facts),
            ..source
        }
    }
}

impl Reader for ClippedReader<'_> {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> epicycle_data::Result<()> {
        let inputs = self.view.inputs(start..start + block.ncols() as u64);
        if inputs.is_empty() {
            block.fill(f32::NAN);
            return Ok(());
        }
        let [from, to] =
            [inputs.start, inputs.end].map(|input| (input - self.view.zero - start) as usize);
        block.slice_mut(s![.., ..from]).fill(f32::NAN);
        block.slice_mut(s![.., to..]).fill(f32::NAN);
        self.source
            .read(inputs.start, block.slice_mut(s![.., from..to]))
    }
}
