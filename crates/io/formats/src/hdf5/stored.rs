//! Where a dataset's bytes lie, checked against the file before any is read.

use std::path::PathBuf;

use epicycle_data::Result;
use hdf5_pure::{Dataset, Layout};

use super::boxes::{bytes_in, corner, paste};
use super::filters;
use super::filters::Filter;
use super::structure::unreadable;
use crate::file::{Input, fault};
use crate::limits;

/// A chunk this small is believed however well it is compressed.
const SMALL_CHUNK: u64 = 16 << 20;

/// A dataset of at least one dimension, as a grid of chunks. One that is not
/// chunked counts as a single chunk.
pub(crate) struct Stored {
    pub(super) path: PathBuf,
    pub(super) shape: Vec<u64>,
    pub(super) chunk_shape: Vec<u64>,
    /// Bytes in an element.
    pub(crate) width: usize,
    pub(super) filters: Vec<Filter>,
    /// In order of index. One that was never written is absent.
    pub(super) chunks: Vec<Chunk>,
    /// The values of a dataset that is small enough to lie in its own header.
    pub(super) inline: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Chunk {
    /// Its place in the grid, in row-major order.
    pub(super) index: u64,
    pub(super) at: u64,
    pub(super) len: u64,
    /// A bit for each filter that it skipped.
    pub(super) skipped: u32,
}

impl Stored {
    /// `name` is for messages.
    pub(crate) fn new(input: &Input, dataset: &Dataset, name: &str) -> Result<Self> {
        let failed = |error| unreadable(&input.path, error);
        let damaged = || {
            unreadable(
                &input.path,
                format!("`{name}` claims more than the file holds"),
            )
        };
        let mut shape = dataset.shape().map_err(failed)?;
        if shape.is_empty() {
            shape.push(1);
        }
        let width = dataset.element_size().map_err(failed)? as usize;
        let len = bytes_in(&shape, width)
            .filter(|_| width > 0)
            .ok_or_else(damaged)?;
        let mut stored = Self {
            path: input.path.clone(),
            chunk_shape: shape.iter().map(|&size| size.max(1)).collect(),
            shape,
            width,
            filters: Vec::new(),
            chunks: Vec::new(),
            inline: None,
        };
        let whole = |at| Chunk {
            index: 0,
            at,
            len,
            skipped: 0,
        };
        match dataset.layout().map_err(failed)? {
            _ if len == 0 => return Ok(stored),
            Layout::Compact { size } if size == len => {
                let bytes = dataset.read_raw().map_err(failed)?;
                stored.inline = Some(
                    Some(bytes)
                        .filter(|b| b.len() as u64 == len)
                        .ok_or_else(damaged)?,
                );
                return Ok(stored);
            }
            Layout::Contiguous { address, .. } => stored.chunks.extend(address.map(whole)),
            Layout::Chunked { chunk_shape, .. } => {
                if chunk_shape.len() != stored.shape.len() || chunk_shape.contains(&0) {
                    return Err(damaged());
                }
                stored.chunk_shape = chunk_shape;
                stored.list_chunks(dataset, name)?;
            }
            Layout::Virtual => {
                return Err(fault(
                    &input.path,
                    format!("`{name}` only points to data in other files"),
                )
                .hint(
                    "name those files; for SWEC, put the parts, such as ID01_part_1.h5, beside it",
                ));
            }
            _ => return Err(damaged()),
        }
        let largest = stored
            .chunks
            .iter()
            .map(|chunk| chunk.len)
            .max()
            .unwrap_or(0);
        if stored
            .chunks
            .iter()
            .any(|chunk| chunk.at.saturating_add(chunk.len) > input.len)
        {
            return Err(damaged());
        } else if 2 * (stored.chunks.len() as u64) < stored.grid_len() {
            return Err(
                fault(&input.path, format!("most of `{name}` was never written"))
                    .hint("write the file again, with a shape that fits its data"),
            );
        } else if stored.chunk_len() > SMALL_CHUNK.max(largest.saturating_mul(limits::COMPRESSION))
        {
            return Err(damaged());
        }
        Ok(stored)
    }

    /// Whether every chunk was written.
    pub(crate) fn is_complete(&self) -> bool {
        self.inline.is_some() || self.chunks.len() as u64 == self.grid_len()
    }

    /// Where the values start, if they lie in the file as they are and in order.
    pub(crate) fn plain_at(&self) -> Option<u64> {
        let plain = |chunk: &&Chunk| {
            self.filters.is_empty()
                && self.chunk_shape == self.shape
                && chunk.len == self.chunk_len()
        };
        self.chunks.first().filter(plain).map(|chunk| chunk.at)
    }

    /// Every element, in row-major order. What was never written is zero, as in MATLAB.
    pub(crate) fn all(&self, input: &Input) -> Result<Vec<u8>> {
        let len = bytes_in(&self.shape, self.width).filter(|&len| len <= limits::WHOLE_BYTES);
        let len = len
            .ok_or_else(|| unreadable(&self.path, "a dataset that is read whole exceeds 1 GiB"))?;
        if let Some(bytes) = &self.inline {
            return Ok(bytes.clone());
        }
        let mut all = vec![0; len as usize];
        for chunk in &self.chunks {
            let corner = corner(chunk.index, &self.shape, &self.chunk_shape);
            let bytes = self.decode(input, chunk)?;
            paste(
                (&mut all, &self.shape),
                (&bytes, &self.chunk_shape),
                &corner,
                self.width,
            );
        }
        Ok(all)
    }

    /// The element that is `index`th in row-major order.
    pub(crate) fn element(&self, input: &Input, index: u64) -> Result<Vec<u8>> {
        if let Some(at) = self.plain_at() {
            return input.up_to(at + index * self.width as u64, self.width as u64);
        }
        let place = corner(index, &self.shape, &vec![1; self.shape.len()]);
        let within = place
            .iter()
            .zip(&self.chunk_shape)
            .fold(0, |i, (at, size)| i * size + at % size);
        let bytes = self.chunk_at(input, self.index_of(&place))?;
        Ok(bytes.map_or(vec![0; self.width], |b| {
            b[within as usize * self.width..][..self.width].into()
        }))
    }

    /// The decoded chunk at `index`, unless it was never written.
    pub(super) fn chunk_at(&self, input: &Input, index: u64) -> Result<Option<Vec<u8>>> {
        match self.find(index) {
            Some(chunk) => self.decode(input, chunk).map(Some),
            None => Ok(self.inline.clone()),
        }
    }

    pub(super) fn find(&self, index: u64) -> Option<&Chunk> {
        let found = self
            .chunks
            .binary_search_by_key(&index, |chunk| chunk.index);
        found.ok().map(|i| &self.chunks[i])
    }

    /// The index of the chunk that holds the element at `place`.
    pub(super) fn index_of(&self, place: &[u64]) -> u64 {
        let axes = place.iter().zip(&self.shape).zip(&self.chunk_shape);
        axes.fold(0, |index, ((at, size), step)| {
            index * size.div_ceil(*step) + at / step
        })
    }

    pub(super) fn chunk_len(&self) -> u64 {
        bytes_in(&self.chunk_shape, self.width).unwrap_or(u64::MAX)
    }

    fn grid_len(&self) -> u64 {
        let axes = self.shape.iter().zip(&self.chunk_shape);
        axes.map(|(size, step)| size.div_ceil(*step)).product()
    }

    fn list_chunks(&mut self, dataset: &Dataset, name: &str) -> Result<()> {
        for id in dataset.filters() {
            self.filters.push(Filter::new(id).ok_or_else(|| {
                fault(
                    &self.path,
                    format!("`{name}` needs HDF5 filter {id}, which Epicycle does not have"),
                )
                .hint(format!("write it again with one of {}", filters::READ))
            })?);
        }
        if self.chunk_len() > limits::WHOLE_BYTES || self.filters.len() > 32 {
            return Err(unreadable(
                &self.path,
                format!("a chunk of `{name}` exceeds 1 GiB"),
            ));
        }
        let chunks = dataset
            .chunks()
            .map_err(|error| unreadable(&self.path, error))?;
        // A dataset that was shrunk may keep chunks beyond its end.
        let within = |offset: &[u64]| offset.iter().zip(&self.shape).all(|(at, size)| at < size);
        let chunks = chunks.into_iter().filter(|chunk| within(&chunk.offset));
        let mut chunks: Vec<Chunk> = chunks
            .map(|chunk| Chunk {
                index: self.index_of(&chunk.offset),
                at: chunk.address,
                len: chunk.storage_size,
                skipped: chunk.filter_mask,
            })
            .collect();
        chunks.sort_unstable_by_key(|chunk| chunk.index);
        chunks.shrink_to_fit();
        if chunks.windows(2).any(|pair| pair[0].index == pair[1].index) {
            return Err(unreadable(
                &self.path,
                format!("a chunk of `{name}` is listed twice"),
            ));
        }
        self.chunks = chunks;
        Ok(())
    }

    fn decode(&self, input: &Input, chunk: &Chunk) -> Result<Vec<u8>> {
        let len = self.chunk_len() as usize;
        let mut applied = self
            .filters
            .iter()
            .enumerate()
            .rev()
            .filter(|(i, _)| chunk.skipped >> i & 1 == 0);
        let stored = input.up_to(chunk.at, chunk.len)?;
        // A checksum may lie inside the compression.
        let bytes = applied.try_fold(stored, |bytes, (_, filter)| {
            filter.undo(bytes, self.width, len + 4)
        });
        bytes.filter(|bytes| bytes.len() == len).ok_or_else(|| {
            let cause = format!(
                "the chunk at byte {} is damaged, or uses a rare Blosc codec",
                chunk.at
            );
            unreadable(&self.path, cause)
        })
    }
}
