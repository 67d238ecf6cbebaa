//! Streaming a chunked dataset as channels.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use epicycle_data::{Origin, Result};

use super::stored::Stored;
use super::structure::unreadable;
use crate::file::Input;
use crate::limits;
use crate::matrix::{Matrix, Shape, Storage, Strided};
use crate::recording::{Decoder, Pick, Source};

/// Chunks closer than this are hashed as one range.
const NEAR: u64 = 1 << 20;

/// A dataset as trials × samples × channels if interleaved, and else as
/// trials × channels × samples.
struct Chunked {
    stored: Stored,
    storage: Storage,
    interleaved: bool,
}

/// The samples of one trial that lie in one column of chunks.
struct Column {
    trial: u64,
    /// Counted within the trial.
    samples: Range<u64>,
}

impl Stored {
    /// The dataset as channels, whose samples run on through any third axis.
    pub(crate) fn into_source(mut self, storage: Storage, shape: Shape) -> Result<Box<dyn Source>> {
        if let Some(at) = self.plain_at() {
            return Ok(Box::new(Matrix::plain(&self.path, storage, at, shape)));
        }
        let extra = self.shape.len().saturating_sub(3);
        if self.chunk_shape[..extra].iter().any(|&size| size != 1) {
            return Err(unreadable(
                &self.path,
                "the signal has more than three dimensions",
            ));
        }
        for sizes in [&mut self.shape, &mut self.chunk_shape] {
            let missing = 3_usize.saturating_sub(sizes.len());
            sizes.splice(..extra, vec![1; missing]);
        }
        Ok(Box::new(Chunked {
            stored: self,
            storage,
            interleaved: shape.interleaved,
        }))
    }
}

impl Chunked {
    /// The axes of samples and of channels.
    fn axes(&self) -> (usize, usize) {
        if self.interleaved { (1, 2) } else { (2, 1) }
    }

    fn columns(&self, samples: Range<u64>) -> impl Iterator<Item = Column> {
        let (time, _) = self.axes();
        let (len, step) = (self.stored.shape[time], self.stored.chunk_shape[time]);
        let mut at = samples.start;
        std::iter::from_fn(move || {
            (at < samples.end).then(|| {
                let (trial, from) = (at / len, at % len);
                let count = (step - from % step).min(len - from).min(samples.end - at);
                at += count;
                Column {
                    trial,
                    samples: from..from + count,
                }
            })
        })
    }

    /// The chunk in which a channel's part of a column starts, and at which element of it.
    fn locate(&self, column: &Column, pick: &Pick) -> (u64, usize) {
        let (time, channel) = self.axes();
        let mut place = [column.trial; 3];
        (place[time], place[channel]) = (column.samples.start, pick.signal as u64);
        let within = place
            .iter()
            .zip(&self.stored.chunk_shape)
            .fold(0, |i, (at, size)| i * size + at % size);
        (self.stored.index_of(&place), within as usize)
    }

    /// The indexes of the chunks that hold `samples` of `picks`, in order.
    fn needed(&self, picks: &[Pick], samples: Range<u64>) -> Vec<u64> {
        let mut indexes = Vec::new();
        for column in self.columns(samples) {
            for pick in picks {
                let index = self.locate(&column, pick).0;
                indexes.extend((indexes.last() != Some(&index)).then_some(index));
            }
        }
        indexes.sort_unstable();
        indexes.dedup();
        indexes
    }
}

impl Source for Chunked {
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>> {
        Ok(Box::new(Open {
            source: self,
            picks,
            input: Input::open(&self.stored.path)?,
            held: BTreeMap::new(),
        }))
    }

    fn origin(&self, picks: &[Pick], samples: Range<u64>) -> Origin {
        let stored = &self.stored;
        let mut facts = format!(
            "HDF5 {:?} of {:?} in {:?} through {:?}, {} {:?}",
            self.storage,
            stored.shape,
            stored.chunk_shape,
            stored.filters,
            self.interleaved,
            stored.inline
        );
        let mut ranges = Vec::new();
        for chunk in self
            .needed(picks, samples)
            .into_iter()
            .filter_map(|index| stored.find(index))
        {
            // Writing to a string cannot fail.
            let _ = write!(
                facts,
                " {}:{}+{}/{}",
                chunk.index, chunk.at, chunk.len, chunk.skipped
            );
            ranges.push(chunk.at..chunk.at + chunk.len);
        }
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let near = next.start <= last.end + NEAR;
            last.end = if near {
                last.end.max(next.end)
            } else {
                last.end
            };
            near
        });
        let bytes = ranges
            .into_iter()
            .map(|range| (stored.path.clone(), range))
            .collect();
        Origin { facts, bytes }
    }
}

struct Open<'a> {
    source: &'a Chunked,
    picks: &'a [Pick],
    input: Input,
    /// The chunks of the last block. The next may overlap it, as the blocks of filters do.
    held: BTreeMap<u64, Option<Vec<u8>>>,
}

impl Decoder for Open<'_> {
    fn read(&mut self, start: u64, rows: &mut [&mut [f32]]) -> Result<()> {
        let Self {
            source,
            picks,
            input,
            held,
        } = self;
        let (stored, samples) = (&source.stored, start..start + rows[0].len() as u64);
        let stride = if source.interleaved {
            stored.chunk_shape[2] as usize
        } else {
            1
        };
        let needed = source.needed(picks, samples.clone());
        held.retain(|index, _| needed.binary_search(index).is_ok());
        let mut done = 0;
        for column in source.columns(samples) {
            let len = (column.samples.end - column.samples.start) as usize;
            for (pick, row) in picks.iter().zip(rows.iter_mut()) {
                let (index, within) = source.locate(&column, pick);
                if !held.contains_key(&index) {
                    if (held.len() as u64 + 1) * stored.chunk_len() > limits::WHOLE_BYTES {
                        held.clear();
                    }
                    held.insert(index, stored.chunk_at(input, index)?);
                }
                let out = &mut row[done..done + len];
                match &held[&index] {
                    Some(bytes) => {
                        let kernel = Strided {
                            stride,
                            scale: pick.scale,
                            out,
                        };
                        source
                            .storage
                            .decode(&bytes[within * stored.width..], kernel);
                    }
                    None => out.fill(f32::NAN),
                }
            }
            done += len;
        }
        Ok(())
    }
}
