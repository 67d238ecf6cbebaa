//! Reading across the files of a recording.

use std::collections::HashSet;
use std::ops::Range;

use epicycle_data::{Error, Layout, Origin, Reader, Recording, Result};
use ndarray::ArrayViewMut2;

use crate::recording::{Decoder, Pick, Source};

pub(super) struct Timeline {
    pub(super) layout: Layout,
    pub(super) sources: Vec<(Box<dyn Source>, Vec<Pick>)>,
    /// Ascending, and never overlapping.
    pub(super) pieces: Vec<Piece>,
    pub(super) masks: Vec<Mask>,
}

/// A stretch in which one channel is missing.
#[derive(Debug)]
pub(super) struct Mask {
    pub(super) row: usize,
    pub(super) samples: Range<u64>,
}

/// An unbroken stretch of one file.
pub(super) struct Piece {
    pub(super) samples: Range<u64>,
    pub(super) source: usize,
    /// The sample of the file that it starts with.
    pub(super) from: u64,
}

/// The recorded stretches, in which the cuts between files do not show.
pub(super) fn segments(pieces: &[Piece]) -> Vec<Range<u64>> {
    pieces
        .chunk_by(|a, b| a.samples.end == b.samples.start)
        .map(|run| run[0].samples.start..run[run.len() - 1].samples.end)
        .collect()
}

impl Timeline {
    /// The masks within `samples`, cut to it.
    fn masks(&self, samples: Range<u64>) -> impl Iterator<Item = Mask> + '_ {
        let cut = move |mask: &Mask| Mask {
            row: mask.row,
            samples: mask.samples.start.max(samples.start)..mask.samples.end.min(samples.end),
        };
        self.masks
            .iter()
            .map(cut)
            .filter(|mask| !mask.samples.is_empty())
    }

    /// The pieces within `samples`, cut to it.
    fn within(&self, samples: Range<u64>) -> impl Iterator<Item = Piece> + '_ {
        let first = self
            .pieces
            .partition_point(|piece| piece.samples.end <= samples.start);
        self.pieces[first..]
            .iter()
            .map(move |piece| Piece {
                samples: piece.samples.start.max(samples.start)..piece.samples.end.min(samples.end),
                source: piece.source,
                from: piece.from + samples.start.saturating_sub(piece.samples.start),
            })
            .take_while(|piece| !piece.samples.is_empty())
    }
}

impl Recording for Timeline {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(Cursor {
            timeline: self,
            open: None,
        })
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let mut origin = Origin {
            facts: format!("{:?} Hz {:?}", self.layout.rate, self.layout.channels),
            bytes: Vec::new(),
        };
        let (mut described, mut seen) = (None, HashSet::new());
        for mask in self.masks(samples.clone()) {
            origin.facts += &format!("\n{mask:?}");
        }
        for piece in self.within(samples) {
            let (source, picks) = &self.sources[piece.source];
            let part = source.origin(
                picks,
                piece.from..piece.from + piece.samples.end - piece.samples.start,
            );
            let source = Some((piece.source, part.facts.clone()));
            if std::mem::replace(&mut described, source) != described {
                let picks: Vec<_> = picks.iter().map(|p| (p.signal, p.row, p.scale)).collect();
                origin.facts += &format!("\n{} {picks:?}", part.facts);
            }
            origin.facts += &format!("\n{:?} from {}", piece.samples, piece.from);
            origin.bytes.extend(
                part.bytes
                    .into_iter()
                    .filter(|bytes| seen.insert(bytes.clone())),
            );
        }
        origin
    }
}

struct Cursor<'a> {
    timeline: &'a Timeline,
    /// The source last read, which is the only file that a reader keeps open.
    open: Option<(usize, Box<dyn Decoder + 'a>)>,
}

impl Reader for Cursor<'_> {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> Result<()> {
        let timeline = self.timeline;
        let len = block.ncols();
        if len == 0 {
            return Ok(());
        }
        let rows: Option<Vec<&mut [f32]>> =
            block.outer_iter_mut().map(|row| row.into_slice()).collect();
        let mut rows = rows
            .filter(|rows| rows.len() == timeline.layout.channels.len())
            .ok_or_else(|| Error::new("a block must have one contiguous row for each channel"))?;
        let mut done = 0;
        for piece in timeline.within(start..start.saturating_add(len as u64)) {
            let (source, picks) = &timeline.sources[piece.source];
            let columns =
                (piece.samples.start - start) as usize..(piece.samples.end - start) as usize;
            let mut picked = Vec::with_capacity(picks.len());
            for (index, row) in rows.iter_mut().enumerate() {
                row[done..columns.start].fill(f32::NAN);
                if picks
                    .get(picked.len())
                    .is_some_and(|pick| pick.row == index)
                {
                    picked.push(&mut row[columns.clone()]);
                } else {
                    row[columns.clone()].fill(f32::NAN);
                }
            }
            // A decoder that fails is dropped, so that no half-read state is used again.
            let mut decoder = match self.open.take() {
                Some((open, decoder)) if open == piece.source => decoder,
                _ => source.decoder(picks)?,
            };
            decoder.read(piece.from, &mut picked)?;
            self.open = Some((piece.source, decoder));
            done = columns.end;
        }
        for Mask { row, samples } in timeline.masks(start..start.saturating_add(len as u64)) {
            rows[row][(samples.start - start) as usize..(samples.end - start) as usize]
                .fill(f32::NAN);
        }
        for row in rows {
            row[done..].fill(f32::NAN);
        }
        Ok(())
    }
}
