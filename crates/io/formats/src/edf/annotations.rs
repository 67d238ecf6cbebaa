//! The time-stamped annotation lists of EDF+ and BDF+.

use std::ops::Range;
use std::path::Path;

use epicycle_data::Result;

use super::header::Header;
use super::timing::Timing;
use crate::file::Input;
use crate::recording::Annotation;
use crate::text::decode_8_bit;

/// Records shorter than this are read many at a time; of longer ones, only the annotations.
const SHORT_RECORD: u64 = 8 << 10;
const CHUNK_BYTES: u64 = 256 << 10;

/// Where a file's annotations lie.
pub(super) struct Notes {
    data_at: u64,
    record_bytes: u64,
    /// None in a file without samples, where all whole records count.
    records: Option<u64>,
    /// The bytes of a record that each annotation channel takes.
    slots: Vec<Range<u64>>,
    first_s: f64,
}

impl Notes {
    pub(super) fn new(header: &Header, timing: &Timing) -> Self {
        let channels = header.channels.iter();
        let slots = channels
            .filter(|c| c.is_annotations() && c.samples > 0)
            .map(|c| c.at..c.at + c.samples * header.width);
        Self {
            data_at: header.data_at,
            record_bytes: header.record_bytes,
            records: timing.runs.last().map(|run| run.frames.end),
            slots: slots.collect(),
            first_s: timing.first_s.unwrap_or(0.0),
        }
    }

    pub(super) fn read(&self, path: &Path) -> Result<Vec<Annotation>> {
        let (Some(first), Some(last)) = (self.slots.first(), self.slots.last()) else {
            return Ok(Vec::new());
        };
        let input = Input::open(path)?;
        let held = input.len.saturating_sub(self.data_at) / self.record_bytes;
        let records = self.records.unwrap_or(held);
        let together = match self.record_bytes {
            bytes @ ..SHORT_RECORD => CHUNK_BYTES / bytes,
            _ => 1,
        };
        let (mut annotations, mut bytes) = (Vec::new(), Vec::new());
        for from in (0..records).step_by(together as usize) {
            let count = together.min(records - from);
            let len = (count - 1) * self.record_bytes + last.end - first.start;
            bytes.resize(len as usize, 0);
            input.fill(
                self.data_at + from * self.record_bytes + first.start,
                &mut bytes,
            )?;
            for record in bytes.chunks(self.record_bytes as usize) {
                for slot in &self.slots {
                    let slot =
                        (slot.start - first.start) as usize..(slot.end - first.start) as usize;
                    let lists = record[slot].split(|&byte| byte == 0);
                    for list in lists.filter(|list| !list.is_empty()) {
                        parse(list, self.first_s, &mut annotations);
                    }
                }
            }
        }
        Ok(annotations)
    }
}

/// One list: `+onset`, perhaps `\x15duration`, and then texts that each follow `\x14`.
fn parse(list: &[u8], first_s: f64, annotations: &mut Vec<Annotation>) {
    let mut fields = list.split(|&byte| byte == 0x14);
    let Some(mut times) = fields.next().and_then(times) else {
        return;
    };
    let mut after_stamp = false;
    for field in fields {
        // Some writers leave out the NUL that ends a record's own time stamp.
        match self::times(field).filter(|_| after_stamp) {
            Some(next) => times = next,
            None if field.is_empty() => {}
            None => annotations.push(Annotation {
                onset_s: times.0 - first_s,
                duration_s: times.1,
                label: decode_8_bit(field)
                    .replace(char::is_control, " ")
                    .trim()
                    .into(),
            }),
        }
        after_stamp = field.is_empty();
    }
}

fn times(field: &[u8]) -> Option<(f64, f64)> {
    let number = |text: &str| {
        let value = text.trim().replace(',', ".").parse().ok();
        value.filter(|value: &f64| value.abs() < 1e9)
    };
    let text = str::from_utf8(field)
        .ok()
        .filter(|text| text.starts_with(['+', '-']))?;
    let (onset, duration) = text.split_once('\x15').unwrap_or((text, ""));
    Some((number(onset)?, number(duration).unwrap_or(0.0).max(0.0)))
}
