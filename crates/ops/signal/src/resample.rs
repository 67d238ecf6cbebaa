//! `resample`: a view of a recording at another rate.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::Recording;
use epicycle_op::{Check, Context, Op, Params, Port, Result, Values, handle, params};
use epicycle_ops_common::grid::{
    Kernel, SOURCE, VIEW, block_of, check_memory, narrowed, on_grid, stuck_samples, without_stuck,
};
use epicycle_signal::Resampler;
use ndarray::Array2;

params! {
    pub(crate) struct Resample {
        /// The new rate, or `null` to keep the recording's.
        rate_hz: Option<f64> = None,
        /// Whether a slower recording is raised to that rate. If not, it keeps its own.
        upsample: bool = true,
        /// Then only every so-many-th sample is kept, with no anti-alias filter.
        keep_every: usize = 1,
    }
}

impl Params for Resample {
    fn check(&self, check: &mut Check) {
        self.rate_hz
            .iter()
            .for_each(|&hz| check.positive("rate_hz", hz));
        check.within("keep_every", self.keep_every, 1..=10_000);
    }
}

impl Op for Resample {
    const NAME: &str = "resample";
    const ABOUT: &str = "Changes the rate of a recording, keeping its times and gaps. A polyphase filter interpolates and prevents aliasing: a sinc with ten zeros on each side, under a Kaiser window with β = 5. Each gap-free stretch holds its end values beyond its ends. A channel that stays at one value for a second or more is missing there. Samples can also be dropped with no filter, which aliases.";
    const INPUTS: &[Port] = &[SOURCE];
    const OUTPUTS: &[Port] = &[VIEW];
    const VIEW: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let mut view = context.recording("recording")?;
        let old_hz = view.layout().rate;
        if let Some(rate_hz) = self.rate_hz.filter(|&hz| self.upsample || hz < old_hz) {
            view = resampled(view, rate_hz)?;
        }
        context.output("recording", handle(decimated(view, self.keep_every)?));
        Ok(())
    }
}

/// `source` at `rate_hz`, or at the nearest rate that is a ratio of its own.
pub(crate) fn resampled(source: Arc<dyn Recording>, rate_hz: f64) -> Result<Arc<dyn Recording>> {
    let old_hz = source.layout().rate;
    let resampler = Resampler::between(old_hz, rate_hz)?;
    let [up, down] = resampler.ratio();
    let reached = old_hz * up as f64 / down as f64;
    let only_rounding = (reached / rate_hz - 1.0).abs() < 1e-13;
    if up == down {
        return Ok(source);
    }
    let least = stuck_samples(source.layout());
    through(
        without_stuck(source, least, false),
        resampler,
        if only_rounding { rate_hz } else { reached },
        "resampled",
    )
}

/// Every `step`-th sample of `source`, from its first.
pub(crate) fn decimated(source: Arc<dyn Recording>, step: usize) -> Result<Arc<dyn Recording>> {
    let rate = source.layout().rate / step as f64;
    through(source, Resampler::keeping_every(step)?, rate, "decimated")
}

fn through(
    source: Arc<dyn Recording>,
    resampler: Resampler,
    rate: f64,
    how: &'static str,
) -> Result<Arc<dyn Recording>> {
    if resampler.ratio() == [1, 1] {
        return Ok(source);
    }
    let mut layout = source.layout().clone();
    if rate > layout.rate {
        layout.pass_band = narrowed(layout.pass_band, Some([0.0, layout.rate / 2.0]));
    }
    layout.rate = rate;
    layout.segments.clear();
    // A stretch or a gap can fall between two samples of a lower rate.
    for segment in &source.layout().segments {
        let segment = resampler.outputs(segment.clone());
        match layout.segments.last_mut() {
            _ if segment.is_empty() => {}
            Some(last) if last.end == segment.start => last.end = segment.end,
            _ => layout.segments.push(segment),
        }
    }
    let kernel = Polyphase {
        resampler: Arc::new(resampler),
        how,
    };
    check_memory(&kernel, source.layout(), "lower the rate in two steps")?;
    Ok(on_grid(source, layout, kernel))
}

#[derive(Clone)]
struct Polyphase {
    resampler: Arc<Resampler>,
    how: &'static str,
}

impl Kernel for Polyphase {
    fn block_around(&self, sample: u64) -> Range<u64> {
        let [up, down] = self.resampler.ratio();
        block_of((8192 * up / down).clamp(64, 8192), sample)
    }

    fn inputs(&self, blocks: Range<u64>) -> Range<u64> {
        self.resampler.inputs(blocks)
    }

    fn facts(&self) -> String {
        format!("{} by {:?}", self.how, self.resampler.ratio())
    }

    fn compute(
        &mut self,
        block: Range<u64>,
        start: u64,
        samples: &mut Array2<f32>,
    ) -> epicycle_signal::Result<u64> {
        *samples = self
            .resampler
            .resample_block(samples.view(), start, block.clone())?;
        Ok(block.start)
    }
}
