//! Streaming a matrix as channels, whichever way it lies.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use epicycle_data::{Origin, Result};

use super::number::{Kernel, Storage, Strided};
use super::stream::{Element, Index, Stream};
use super::tiles::{SIDE, deinterleave};
use crate::file::Input;
use crate::recording::{Decoder, Pick, Source};

/// Large enough to make system calls rare, small enough to stay in cache.
const CHUNK_BYTES: usize = 256 << 10;
/// Samples transposed at a time. A cache line of each then serves 16 channels
/// before it is evicted, even at a stride that is a power of two.
const TILE: usize = 32;

pub(crate) struct Matrix {
    pub(crate) path: PathBuf,
    pub(crate) element: Element,
    pub(crate) storage: Storage,
    /// The first value, among the element's inflated bytes.
    pub(crate) at: u64,
    pub(crate) shape: Shape,
    pub(crate) indexes: Arc<RecentIndexes>,
}

/// How numbers make channels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) channels: u64,
    pub(crate) samples: u64,
    /// Whether the channels of each sample lie together, or the samples of each channel.
    pub(crate) interleaved: bool,
}

/// The indexes of the compressed files that a recording used last.
#[derive(Default)]
pub(crate) struct RecentIndexes(Mutex<VecDeque<(PathBuf, Arc<Index>)>>);

impl Matrix {
    /// An uncompressed matrix from byte `at` on, which the file is known to hold.
    pub(crate) fn plain(path: &Path, storage: Storage, at: u64, shape: Shape) -> Self {
        let len = shape.channels * shape.samples * storage.width as u64;
        Self {
            path: path.into(),
            element: Element::plain(at..at + len),
            storage,
            at: 0,
            shape,
            indexes: Arc::default(),
        }
    }

    fn index(&self) -> Arc<Index> {
        // Channels that lie one after another need many places to resume at. The
        // indexes of a few files outlive their readers, so memory does not grow with files.
        let (checkpoints, files) = if self.shape.interleaved {
            (32, 3)
        } else {
            (256, 1)
        };
        let mut recent = self
            .indexes
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let known = recent.iter().position(|(path, _)| *path == self.path);
        let index = match known.and_then(|i| recent.remove(i)) {
            Some((_, index)) => index,
            None => Arc::new(Index::new(&self.element, checkpoints)),
        };
        recent.push_front((self.path.clone(), Arc::clone(&index)));
        recent.truncate(files);
        index
    }

    fn byte_of(&self, channel: usize, sample: u64) -> u64 {
        let cell = if self.shape.interleaved {
            sample * self.shape.channels + channel as u64
        } else {
            channel as u64 * self.shape.samples + sample
        };
        self.at + cell * self.storage.width as u64
    }
}

impl Source for Matrix {
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>> {
        let index = self.index();
        // Channels that lie one after another each need their own place in the stream.
        let streams = if self.element.compressed && !self.shape.interleaved {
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
        let ranges = if self.element.compressed {
            vec![self.element.bytes.clone()]
        } else if self.shape.interleaved {
            vec![span(0)]
        } else {
            picks.iter().map(|pick| span(pick.signal)).collect()
        };
        // Samples appended to an interleaved matrix move no earlier one.
        let steps = (self.byte_of(1, 0) - self.at, self.byte_of(0, 1) - self.at);
        Origin {
            facts: format!("{:?} at {} in steps of {steps:?}", self.storage, self.at),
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
        if matrix.shape.interleaved {
            let channels = matrix.shape.channels as usize;
            let frame = channels * storage.width;
            for columns in chunks(frame) {
                let at = matrix.byte_of(0, start + columns.start as u64);
                let bytes = streams[0].read(input, at, columns.len() * frame)?;
                transpose(storage, bytes, channels, picks, rows, columns);
            }
        } else {
            for (i, (pick, row)) in picks.iter().zip(rows).enumerate() {
                for columns in chunks(storage.width) {
                    let at = matrix.byte_of(pick.signal, start + columns.start as u64);
                    let bytes =
                        streams[i.min(last)].read(input, at, columns.len() * storage.width)?;
                    storage.decode(
                        bytes,
                        Strided {
                            stride: 1,
                            scale: pick.scale,
                            out: &mut row[columns],
                        },
                    );
                }
            }
        }
        // Damage can inflate to plausible numbers, and only the checksum tells.
        // A pass may stop short of the end, so it is checked when the end is near.
        if start + 2 * len as u64 >= matrix.shape.samples {
            let furthest = (0..picks.len())
                .max_by_key(|&i| picks[i].signal)
                .unwrap_or(0);
            streams[furthest.min(last)].verify(input)?;
        }
        Ok(())
    }
}

/// Fills `columns` of the rows from interleaved `bytes`.
fn transpose(
    storage: Storage,
    bytes: &[u8],
    channels: usize,
    picks: &[Pick],
    rows: &mut [&mut [f32]],
    columns: Range<usize>,
) {
    let (frame, mut first) = (channels * storage.width, 0);
    let is_tile = |picks: &[Pick]| {
        picks
            .first_chunk::<SIDE>()
            .is_some_and(|picks| (1..SIDE).all(|i| picks[i].signal == picks[0].signal + i))
    };
    while first < picks.len() {
        let (mut end, mut done) = (picks.len(), 0);
        if storage == Storage::SINGLE && is_tile(&picks[first..]) {
            end = first + SIDE;
            let tile: &mut [_; SIDE] = (&mut rows[first..end])
                .try_into()
                .expect("a row for each pick");
            let cells = &bytes[picks[first].signal * storage.width..];
            done = deinterleave(
                cells,
                frame,
                tile.each_mut().map(|row| &mut row[columns.clone()]),
            );
            for (row, pick) in tile
                .iter_mut()
                .zip(&picks[first..])
                .filter(|(_, pick)| pick.scale != 1.0)
            {
                let scaled = |x: &mut f32| *x = (f64::from(*x) * pick.scale) as f32;
                row[columns.start..][..done].iter_mut().for_each(scaled);
            }
        } else if storage == Storage::SINGLE {
            end = (first..end)
                .find(|&next| is_tile(&picks[next..]))
                .unwrap_or(end);
        }
        let rest = Transpose {
            picks: &picks[first..end],
            channels,
            rows: &mut rows[first..end],
            from: columns.start + done,
        };
        storage.decode(&bytes[done * frame..], rest);
        first = end;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_and_plain_loops_put_each_sample_in_its_place() {
        let (channels, samples) = (29, 21);
        let cells = (0..channels * samples).flat_map(|cell| (cell as f32).to_le_bytes());
        let bytes: Vec<u8> = cells.collect();
        let signals = (0..channels).filter(|signal| ![2, 19].contains(signal));
        let pick = |(row, signal)| Pick {
            signal,
            row,
            scale: 1.0 + (signal % 3) as f64,
        };
        let picks: Vec<Pick> = signals.enumerate().map(pick).collect();
        let mut values = vec![-1.0; picks.len() * (samples + 3)];
        let mut rows: Vec<&mut [f32]> = values.chunks_mut(samples + 3).collect();
        transpose(
            Storage::SINGLE,
            &bytes,
            channels,
            &picks,
            &mut rows,
            3..samples + 3,
        );
        for (pick, row) in picks.iter().zip(rows) {
            let expected =
                (0..samples).map(|t| (t * channels + pick.signal) as f32 * pick.scale as f32);
            assert_eq!(row, Vec::from_iter([-1.0; 3].into_iter().chain(expected)));
        }
    }
}
