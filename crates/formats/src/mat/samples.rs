//! Streaming a matrix as channels, whichever way it lies.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use epicycle_data::{Origin, Result};

use super::TimeAlong;
use super::number::{Kernel, Storage};
use super::stream::{Element, Index, Stream};
use crate::file::Input;
use crate::recording::{Decoder, Pick, Source};

/// Large enough to make system calls rare, small enough to stay in cache.
const CHUNK_BYTES: usize = 256 << 10;
/// Samples transposed at a time. A cache line of each then serves 16 channels
/// before it is evicted, even at a stride that is a power of two.
const TILE: usize = 32;
/// Files whose index outlives their readers, so memory does not grow with files.
const RECENT: usize = 3;

pub(super) struct Matrix {
    pub(super) path: PathBuf,
    pub(super) element: Element,
    pub(super) storage: Storage,
    /// The values, among the element's inflated bytes.
    pub(super) data: Range<u64>,
    pub(super) along: TimeAlong,
    pub(super) channels: u64,
    pub(super) samples: u64,
    pub(super) indexes: Arc<RecentIndexes>,
}

/// The indexes of the compressed files that a recording used last.
#[derive(Default)]
pub(super) struct RecentIndexes(Mutex<VecDeque<(PathBuf, Arc<Index>)>>);

impl Matrix {
    fn index(&self) -> Arc<Index> {
        let mut recent = self
            .indexes
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let known = recent.iter().position(|(path, _)| *path == self.path);
        let index = match known.and_then(|i| recent.remove(i)) {
            Some((_, index)) => index,
            None => Arc::new(Index::new(self.data.end)),
        };
        recent.push_front((self.path.clone(), Arc::clone(&index)));
        recent.truncate(RECENT);
        index
    }

    fn byte_of(&self, channel: usize, sample: u64) -> u64 {
        let cell = match self.along {
            TimeAlong::Rows => channel as u64 * self.samples + sample,
            TimeAlong::Columns => sample * self.channels + channel as u64,
        };
        self.data.start + cell * self.storage.width as u64
    }
}

impl Source for Matrix {
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>> {
        let index = self.element.compressed.then(|| self.index());
        // Channels that lie one after another each need their own place in the stream.
        let streams = if self.element.compressed && self.along == TimeAlong::Rows {
            picks.len()
        } else {
            1
        };
        Ok(Box::new(Open {
            matrix: self,
            picks,
            input: Input::open(&self.path)?,
            streams: (0..streams)
                .map(|_| Stream::new(self.element.clone(), index.clone()))
                .collect(),
        }))
    }

    /// The rate and the names are among the timeline's facts, by value.
    fn origin(&self, picks: &[Pick], samples: Range<u64>) -> Origin {
        let at = self.element.bytes.start;
        let span = |channel| {
            at + self.byte_of(channel, samples.start)..at + self.byte_of(channel, samples.end)
        };
        let mut ranges = Vec::new();
        if self.element.compressed {
            ranges.push(self.element.bytes.clone());
        } else {
            // The flags, shape, name and type; of a nested matrix, just what leads up to its values.
            ranges.push(at + self.data.start.saturating_sub(128)..at + self.data.start);
            match self.along {
                TimeAlong::Rows => ranges.extend(picks.iter().map(|pick| span(pick.signal))),
                TimeAlong::Columns => ranges.push(span(0)),
            }
        }
        Origin {
            facts: format!(
                "MAT {:?} at {}, {} by {}, time along {:?}",
                self.storage, self.data.start, self.channels, self.samples, self.along
            ),
            bytes: ranges
                .into_iter()
                .map(|range| (self.path.clone(), range))
                .collect(),
        }
    }
}

struct Open<'a> {
    matrix: &'a Matrix,
    picks: &'a [Pick],
    input: Input,
    streams: Vec<Stream>,
}

impl Decoder for Open<'_> {
    fn read(&mut self, start: u64, rows: &mut [&mut [f32]]) -> Result<()> {
        let Self {
            matrix,
            picks,
            input,
            streams,
        } = self;
        let (storage, len, last) = (matrix.storage, rows[0].len(), streams.len() - 1);
        let chunks = |frame: usize| {
            let step = (CHUNK_BYTES / frame).max(TILE);
            (0..len)
                .step_by(step)
                .map(move |from| from..len.min(from + step))
        };
        match matrix.along {
            TimeAlong::Columns => {
                let channels = matrix.channels as usize;
                let frame = channels * storage.width;
                for columns in chunks(frame) {
                    let at = matrix.byte_of(0, start + columns.start as u64);
                    let bytes = streams[0].read(input, at, columns.len() * frame)?;
                    storage.decode(
                        bytes,
                        Transpose {
                            picks,
                            channels,
                            rows,
                            from: columns.start,
                        },
                    );
                }
            }
            TimeAlong::Rows => {
                for (i, (pick, row)) in picks.iter().zip(rows).enumerate() {
                    for columns in chunks(storage.width) {
                        let at = matrix.byte_of(pick.signal, start + columns.start as u64);
                        let bytes =
                            streams[i.min(last)].read(input, at, columns.len() * storage.width)?;
                        storage.decode(bytes, Scale(pick.scale, &mut row[columns]));
                    }
                }
            }
        }
        // Damage can inflate to plausible numbers, and only the checksum tells.
        // A pass may stop short of the end, so it is checked when the end is near.
        if start + 2 * len as u64 >= matrix.samples {
            let furthest = (0..picks.len())
                .max_by_key(|&i| picks[i].signal)
                .unwrap_or(0);
            streams[furthest.min(last)].verify(input)?;
        }
        Ok(())
    }
}

struct Scale<'a>(f64, &'a mut [f32]);

impl Kernel for Scale<'_> {
    fn run<const WIDTH: usize>(self, cells: &[[u8; WIDTH]], value: impl Fn([u8; WIDTH]) -> f64) {
        for (out, &cell) in self.1.iter_mut().zip(cells) {
            *out = (value(cell) * self.0) as f32;
        }
    }
}

struct Transpose<'a, 'b> {
    picks: &'a [Pick],
    channels: usize,
    rows: &'a mut [&'b mut [f32]],
    from: usize,
}

impl Kernel for Transpose<'_, '_> {
    fn run<const WIDTH: usize>(self, cells: &[[u8; WIDTH]], value: impl Fn([u8; WIDTH]) -> f64) {
        for (t, tile) in cells.chunks(TILE * self.channels).enumerate() {
            let len = tile.len() / self.channels;
            for (pick, row) in self.picks.iter().zip(self.rows.iter_mut()) {
                let out = &mut row[self.from + t * TILE..][..len];
                for (i, out) in out.iter_mut().enumerate() {
                    *out = (value(tile[i * self.channels + pick.signal]) * pick.scale) as f32;
                }
            }
        }
    }
}
