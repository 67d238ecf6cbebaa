//! Random access to the bytes of a variable, compressed or not.
//!
//! Deflate cannot seek, but its state can be copied. Streams leave copies in a
//! shared [`Index`] as they go, and a seek resumes from the nearest one.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use epicycle_data::{Error, Result};
use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus};

use crate::file::{Input, fault};

const LEAST_STRIDE: u64 = 64 << 10;
const BUFFER: u64 = 32 << 10;

/// The bytes of a file that hold one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub(crate) bytes: Range<u64>,
    pub(crate) compressed: bool,
    /// Its length once inflated, by its own header.
    pub(crate) inflated: u64,
}

pub(crate) struct Index {
    stride: u64,
    len: u64,
    checkpoints: Mutex<BTreeMap<u64, Inflater>>,
    /// Whether any stream has reached the checksum.
    verified: AtomicBool,
}

pub(crate) struct Stream {
    pub(crate) element: Element,
    index: Arc<Index>,
    inflater: Option<Inflater>,
    /// Compressed bytes, and where in the file they start.
    input: (Vec<u8>, u64),
    /// The bytes last inflated. Filters read overlapping blocks, and keeping
    /// these spares them a seek backwards.
    window: Vec<u8>,
}

#[derive(Clone)]
struct Inflater {
    state: Box<InflateState>,
    consumed: u64,
    produced: u64,
    ended: bool,
}

impl Element {
    pub(crate) fn plain(bytes: Range<u64>) -> Self {
        Self {
            inflated: bytes.end - bytes.start,
            bytes,
            compressed: false,
        }
    }
}

impl Index {
    /// An empty index of at most `checkpoints` copies, which take 43 kB each.
    pub(crate) fn new(element: &Element, checkpoints: u64) -> Self {
        Self {
            stride: element.inflated.div_ceil(checkpoints).max(LEAST_STRIDE),
            len: element.inflated,
            checkpoints: Mutex::default(),
            verified: AtomicBool::new(false),
        }
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<u64, Inflater>> {
        self.checkpoints
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl Stream {
    pub(crate) fn new(element: Element, index: Arc<Index>) -> Self {
        Self {
            element,
            index,
            inflater: None,
            input: (Vec::new(), 0),
            window: Vec::new(),
        }
    }

    /// `len` bytes of the variable from `at` on. Callers keep `len` small.
    pub(crate) fn read(&mut self, file: &Input, at: u64, len: usize) -> Result<&[u8]> {
        if !self.element.compressed {
            let at = self.element.bytes.start + at;
            if at + len as u64 > self.element.bytes.end {
                return Err(self.damaged(file));
            }
            self.window.resize(len, 0);
            file.fill(at, &mut self.window)?;
            return Ok(&self.window);
        }
        let end = self
            .inflater
            .as_ref()
            .map_or(0, |inflater| inflater.produced);
        let start = end - self.window.len() as u64;
        if start <= at && at + len as u64 <= end {
            return Ok(&self.window[(at - start) as usize..][..len]);
        }
        let mut window = std::mem::take(&mut self.window);
        let (mut inflater, kept) = match self.inflater.take() {
            Some(inflater) if (start..=end).contains(&at) => {
                window.copy_within((at - start) as usize.., 0);
                (inflater, (end - at) as usize)
            }
            inflater => (self.seek(file, inflater, at)?, 0),
        };
        window.resize(len, 0);
        if self.inflate(file, &mut inflater, &mut window[kept..])? < len - kept {
            return Err(self.damaged(file));
        }
        (self.inflater, self.window) = (Some(inflater), window);
        Ok(&self.window)
    }

    /// Inflates to the end, which is where zlib keeps its checksum.
    pub(crate) fn verify(&mut self, file: &Input) -> Result<()> {
        if !self.index.verified.load(Ordering::Relaxed)
            && let Some(mut inflater) = self.inflater.clone()
        {
            let mut scratch = vec![0; BUFFER as usize];
            while !inflater.ended {
                self.inflate(file, &mut inflater, &mut scratch)?;
            }
            self.index.verified.store(true, Ordering::Relaxed);
        }
        Ok(())
    }

    fn seek(&mut self, file: &Input, current: Option<Inflater>, to: u64) -> Result<Inflater> {
        let current = current.filter(|inflater| inflater.produced <= to);
        let reached = current.as_ref().map_or(0, |inflater| inflater.produced);
        let nearer = self
            .index
            .lock()
            .range(reached..=to)
            .next_back()
            .map(|(_, inflater)| inflater.clone());
        let mut inflater = nearer.or(current).unwrap_or_else(|| Inflater {
            state: InflateState::new_boxed(DataFormat::Zlib),
            consumed: 0,
            produced: 0,
            ended: false,
        });
        let mut scratch = vec![0; BUFFER.min(to - inflater.produced) as usize];
        while inflater.produced < to {
            let len = BUFFER.min(to - inflater.produced) as usize;
            if self.inflate(file, &mut inflater, &mut scratch[..len])? < len {
                return Err(self.damaged(file));
            }
        }
        Ok(inflater)
    }

    /// Fills `out`, or as much of it as the stream holds.
    fn inflate(&mut self, file: &Input, inflater: &mut Inflater, out: &mut [u8]) -> Result<usize> {
        let mut done = 0;
        while done < out.len() && !inflater.ended {
            let at = self.element.bytes.start + inflater.consumed;
            let (input, input_at) = &mut self.input;
            if !(*input_at..*input_at + input.len() as u64).contains(&at) {
                // A header needs only the first few hundred bytes.
                let len = if inflater.consumed == 0 { 512 } else { BUFFER };
                input.resize(len.min(self.element.bytes.end - at) as usize, 0);
                *input_at = at;
                file.fill(at, input)?;
            }
            let stride = self.index.stride;
            let room =
                ((out.len() - done) as u64).min(stride - inflater.produced % stride) as usize;
            let input = &input[(at - *input_at) as usize..];
            let step = inflate(
                &mut inflater.state,
                input,
                &mut out[done..done + room],
                MZFlush::None,
            );
            match step.status {
                Ok(MZStatus::StreamEnd) => inflater.ended = true,
                Ok(MZStatus::Ok) | Err(MZError::Buf)
                    if step.bytes_consumed + step.bytes_written > 0 => {}
                _ => return Err(self.damaged(file)),
            }
            inflater.consumed += step.bytes_consumed as u64;
            inflater.produced += step.bytes_written as u64;
            done += step.bytes_written;
            if inflater.produced.is_multiple_of(stride) && inflater.produced <= self.index.len {
                self.index
                    .lock()
                    .entry(inflater.produced)
                    .or_insert_with(|| inflater.clone());
            }
        }
        Ok(done)
    }

    fn damaged(&self, file: &Input) -> Error {
        damaged(file, &self.element)
    }
}

pub(crate) fn damaged(file: &Input, element: &Element) -> Error {
    let cause = format!(
        "the variable stored from byte {} on is damaged",
        element.bytes.start
    );
    fault(&file.path, cause).hint("copy or save the file again")
}
