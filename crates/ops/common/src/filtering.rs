//! Filtered views of a recording.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::Recording;
use epicycle_op::{Context, Result};
use epicycle_signal::{BlockFilter, Direction};
use ndarray::Array2;

use crate::grid::{
    Kernel, block_of, check_memory, narrowed, on_grid, stuck_samples, without_stuck,
};

/// A view of `source` through each of `filters`. It agrees with filtering each gap-free stretch
/// whole, to a millionth of the signal's range.
pub fn filtered(
    source: Arc<dyn Recording>,
    filters: Vec<epicycle_signal::Filter>,
    direction: Direction,
) -> Result<Arc<dyn Recording>> {
    keeping(source, filters, direction, None)
}

/// Returns a band's edges, with the upper edge lowered to 45% of `rate` if it reaches the
/// Nyquist frequency. Lowering the edge gives a warning.
pub fn below_nyquist(context: &Context<'_>, [low, high]: [f64; 2], rate: f64) -> [f64; 2] {
    if high < rate / 2.0 {
        return [low, high];
    }
    let lowered = (45.0 * rate).round() / 100.0;
    context.warn(format!("the band-pass ends at {lowered} Hz, not {high} Hz, since the recording has {rate} samples a second"));
    [low, lowered]
}

/// As [`filtered`], but also narrows the view's recorded pass band to `band_hz`.
pub fn keeping(
    source: Arc<dyn Recording>,
    filters: Vec<epicycle_signal::Filter>,
    direction: Direction,
    band_hz: Option<[f64; 2]>,
) -> Result<Arc<dyn Recording>> {
    if filters.is_empty() {
        return Ok(source);
    }
    let mut layout = source.layout().clone();
    layout.pass_band = narrowed(layout.pass_band, band_hz);
    let facts = format!("{direction:?} {filters:?}");
    let causal = matches!(direction, Direction::Causal);
    let source = without_stuck(source, stuck_samples(&layout), causal);
    let filter = BlockFilter::new(filters, direction);
    let [before, after] = filter.margins().map(|margin| margin as u64);
    let kernel = Overlapped {
        filter,
        before,
        after,
        facts,
    };
    check_memory(
        &kernel,
        source.layout(),
        "raise the filter's lowest edge, or `resample` to a lower rate first",
    )?;
    Ok(on_grid(source, layout, kernel))
}

/// A kernel that filters each block with margins on both sides, long enough for the filter's
/// transients to decay.
#[derive(Clone)]
pub struct Overlapped {
    /// The filter that is applied to each block and its margins.
    pub filter: BlockFilter,
    before: u64,
    after: u64,
    facts: String,
}

impl Kernel for Overlapped {
    fn block_around(&self, sample: u64) -> Range<u64> {
        // The margins add at most a third to the work.
        block_of((3 * (self.before + self.after)).max(1 << 13), sample)
    }

    fn inputs(&self, blocks: Range<u64>) -> Range<u64> {
        blocks.start.saturating_sub(self.before)..blocks.end + self.after
    }

    fn facts(&self) -> String {
        self.facts.clone()
    }

    fn compute(
        &mut self,
        _: Range<u64>,
        start: u64,
        samples: &mut Array2<f32>,
    ) -> epicycle_signal::Result<u64> {
        self.filter.apply(samples.view_mut())?;
        Ok(start)
    }
}
