//! Decoding data records.

use std::ops::Range;
use std::path::{Path, PathBuf};

use epicycle_data::{Origin, Result};

use super::header::{Header, IDENTITY_END};

use crate::file::Input;
use crate::recording::{Decoder, Pick, Source};

/// Large enough to make system calls rare, small enough to stay in cache.
const CHUNK_BYTES: u64 = 256 << 10;

pub(super) struct Records {
    path: PathBuf,
    width: u64,
    data_at: u64,
    record_bytes: u64,
    slots: Vec<Slot>,
}

/// A channel's place in each record, and its scale.
struct Slot {
    at: u64,
    samples: u64,
    scale: (f64, f64),
}

impl Records {
    pub(super) fn new(path: &Path, header: &Header) -> Self {
        let slots = header.channels.iter().map(|channel| Slot {
            at: channel.at,
            samples: channel.samples,
            scale: channel.scale.unwrap_or((f64::NAN, f64::NAN)),
        });
        Self {
            path: path.into(),
            width: header.width,
            data_at: header.data_at,
            record_bytes: header.record_bytes,
            slots: slots.collect(),
        }
    }

    fn byte_of(&self, record: u64) -> u64 {
        self.data_at + record * self.record_bytes
    }

    fn decode(&self, pick: &Pick, bytes: &[u8], out: &mut [f32]) {
        let (gain, offset) = self.slots[pick.signal].scale;
        let (gain, offset) = (gain * pick.scale, offset * pick.scale);
        let physical = |digital: i32| (f64::from(digital) * gain + offset) as f32;
        if self.width == 2 {
            for (out, &sample) in out.iter_mut().zip(bytes.as_chunks().0) {
                *out = physical(i16::from_le_bytes(sample).into());
            }
        } else {
            for (out, &[a, b, c]) in out.iter_mut().zip(bytes.as_chunks().0) {
                *out = physical(i32::from_le_bytes([0, a, b, c]) >> 8);
            }
        }
    }
}

impl Source for Records {
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>> {
        Ok(Box::new(Open {
            records: self,
            picks,
            input: Input::open(&self.path)?,
            buffer: Vec::new(),
        }))
    }

    fn origin(&self, picks: &[Pick], samples: Range<u64>) -> Origin {
        let per_record = self.slots[picks[0].signal].samples;
        let data = self.byte_of(samples.start / per_record)
            ..self.byte_of(samples.end.div_ceil(per_record));
        Origin {
            facts: format!("EDF of {} bytes a sample", self.width),
            // Without the identity fields, anonymising a file reruns nothing.
            bytes: vec![
                (self.path.clone(), IDENTITY_END..self.data_at),
                (self.path.clone(), data),
            ],
        }
    }
}

struct Open<'a> {
    records: &'a Records,
    picks: &'a [Pick],
    input: Input,
    buffer: Vec<u8>,
}

impl Open<'_> {
    fn load(&mut self, at: u64, len: u64) -> Result<()> {
        self.buffer.resize(len as usize, 0);
        self.input.fill(at, &mut self.buffer)
    }
}

impl Decoder for Open<'_> {
    fn read(&mut self, start: u64, rows: &mut [&mut [f32]]) -> Result<()> {
        let (records, picks) = (self.records, self.picks);
        let per_record = records.slots[picks[0].signal].samples;
        let end = start + rows[0].len() as u64;
        let last = end.div_ceil(per_record);
        // Some writers put a whole recording in one record, which is never loaded whole.
        let together = CHUNK_BYTES / records.record_bytes;
        let mut loaded = 0..0;
        for record in start / per_record..last {
            if together > 0 && !loaded.contains(&record) {
                loaded = record..last.min(record + together);
                self.load(
                    records.byte_of(record),
                    (loaded.end - record) * records.record_bytes,
                )?;
            }
            let first = record * per_record;
            let (from, to) = (start.max(first), end.min(first + per_record));
            for (pick, row) in picks.iter().zip(rows.iter_mut()) {
                let at = records.slots[pick.signal].at + (from - first) * records.width;
                let bytes = if together > 0 {
                    &self.buffer[((record - loaded.start) * records.record_bytes + at) as usize..]
                } else {
                    self.load(records.byte_of(record) + at, (to - from) * records.width)?;
                    &self.buffer
                };
                records.decode(
                    pick,
                    bytes,
                    &mut row[(from - start) as usize..(to - start) as usize],
                );
            }
        }
        Ok(())
    }
}
