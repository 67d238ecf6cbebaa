//! Splits long work into cached parts, which are divided among threads or a cluster's jobs.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use epicycle_data::Recording;

use crate::context::Context;
use crate::fault::Result;

/// A pass over a recording, for an op that is `PIECEWISE`.
pub struct Pass<'a> {
    /// The recording to read.
    pub recording: &'a dyn Recording,
    /// The number of epochs in all.
    pub epochs: usize,
    /// The epochs in one cached piece; about an hour's worth.
    pub per_piece: usize,
    /// The number of values that are computed for each epoch.
    pub width: usize,
    /// Whether an epoch is read whole, rather than in small blocks.
    pub holds_epoch: bool,
}

impl Pass<'_> {
    /// Runs the pass, and returns `width` values for each epoch. They are NaN where a whole
    /// piece lies in a gap. `compute` gives the values of a range of epochs. It may use only
    /// the `samples` that those epochs cover, the op's parameters and its stored inputs, and
    /// never another input's file.
    pub fn run(
        &self,
        context: &Context<'_>,
        samples: impl Fn(Range<usize>) -> Range<u64> + Sync,
        compute: impl Fn(Range<usize>) -> Result<Vec<f64>> + Sync,
    ) -> Result<Vec<f64>> {
        let Self {
            recording,
            epochs,
            per_piece,
            width,
            holds_epoch,
        } = *self;
        let layout = recording.layout();
        // Each thread holds two copies of a piece, and a copy of an epoch for each view that
        // the epoch passes through.
        let held = if holds_epoch {
            samples(0..1).count()
        } else {
            1 << 15
        };
        let epoch = held * layout.channels.len();
        let each = 16 * (per_piece * width + epoch);
        context.needs(10 * epochs * width + rayon::current_num_threads() * each)?;
        let mut all = vec![f64::NAN; epochs * width];
        let pieces: Vec<Mutex<&mut [f64]>> = all
            .chunks_mut((per_piece * width).max(1))
            .map(Mutex::new)
            .collect();
        context.spread(pieces.len(), |index| {
            let piece = index * per_piece..epochs.min((index + 1) * per_piece);
            let samples = samples(piece.clone());
            if layout.recorded(samples.clone()).next().is_none() {
                return Ok(());
            }
            let origin = recording.origin(samples);
            let facts = format!(
                "epochs {piece:?} of {width} at {} Hz from {}",
                layout.rate, origin.facts
            );
            let bytes = context.piece(&facts, &origin.bytes, || compute(piece).map(encode))?;
            let mut values = pieces[index].lock().unwrap_or_else(PoisonError::into_inner);
            values.copy_from_slice(&decode(&bytes));
            Ok(())
        })?;
        Ok(all)
    }
}

/// Computes `count` random draws in cached blocks, for an op that is `SPREAD`, and returns
/// their values one draw after another. `purpose` distinguishes an op's sets of draws. Each
/// block should take about a second or more, and there are at most 200 blocks.
pub fn draws(
    context: &Context<'_>,
    purpose: &str,
    count: usize,
    per_block: usize,
    compute: impl Fn(Range<usize>) -> Result<Vec<f64>> + Sync,
) -> Result<Vec<f64>> {
    let per_block = per_block.max(count.div_ceil(200)).max(1);
    let blocks = context.spread(count.div_ceil(per_block), |index| {
        let block = index * per_block..count.min((index + 1) * per_block);
        context.block(&format!("{purpose} {block:?}"), || {
            compute(block.clone()).map(encode)
        })
    })?;
    Ok(blocks.iter().flat_map(|bytes| decode(bytes)).collect())
}

fn encode(values: Vec<f64>) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_le_bytes).collect()
}

fn decode(bytes: &[u8]) -> Vec<f64> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&value| f64::from_le_bytes(value))
        .collect()
}
