//! How many records a file holds, and when each was taken.

use epicycle_data::Result;

use super::header::{Channel, Header};
use crate::file::{Input, fault};
use crate::recording::Run;

const EXPORT_AGAIN: &str = "the times of its records are unknown: export the recording again";

pub(super) struct Timing {
    /// The first record's time after the header's start, where it is stamped.
    pub(super) first_s: Option<f64>,
    pub(super) runs: Vec<Run>,
}

pub(super) fn read(input: &Input, header: &Header, warnings: &mut Vec<String>) -> Result<Timing> {
    let unbroken = |records, first_s| Timing {
        first_s,
        runs: Run::whole(records),
    };
    let Some(fastest) = header.signals().map(|c| header.rate(c)).reduce(f64::max) else {
        return Ok(unbroken(0, None));
    };
    let channel = header.channels.iter().find(|c| c.is_annotations());
    let stamps = channel.map(|channel| Stamps {
        input,
        header,
        channel,
    });
    let records = count(input, header, stamps.as_ref(), warnings);
    let discontinuous = header.plus == Some('D');
    let stamps = match stamps {
        _ if records == 0 => return Ok(unbroken(0, None)),
        Some(stamps) => stamps,
        None if discontinuous => {
            return Err(fault(
                &input.path,
                "it is marked as discontinuous but has no annotation channel",
            )
            .hint(EXPORT_AGAIN));
        }
        None => return Ok(unbroken(records, None)),
    };
    // Writers round stamps to the millisecond. A file marked continuous is
    // believed until its stamps are off by more than any rounding.
    let tolerance_s = if discontinuous {
        (0.5 / fastest).max(1.001e-3).min(header.record_s / 2.0)
    } else {
        header.record_s / 2.0
    };
    match stamps.timing(records, tolerance_s) {
        Ok(timing) => {
            let gaps = timing.runs.len() - 1;
            if gaps > 0 && !discontinuous {
                warnings.push(
                    "it is marked as continuous, but its time stamps show gaps, which are kept"
                        .into(),
                );
            }
            Ok(timing)
        }
        Err(error) if discontinuous => Err(error),
        Err(_) => {
            warnings.push(
                "its time stamps are missing or out of order; it is read as continuous".into(),
            );
            Ok(unbroken(records, stamps.at(0).ok()))
        }
    }
}

fn count(
    input: &Input,
    header: &Header,
    stamps: Option<&Stamps>,
    warnings: &mut Vec<String>,
) -> u64 {
    let bytes = input.len - header.data_at;
    let (held, spare) = (bytes / header.record_bytes, bytes % header.record_bytes);
    let (records, warning) = match header.records {
        None => (
            held,
            "the header does not count its records; all whole records are read".into(),
        ),
        Some(stated) if stated > held => (
            held,
            format!("the file is cut short: {held} of {stated} records are whole, and are read"),
        ),
        Some(stated) if stated == held && spare == 0 => return held,
        // Only a time stamp can show that what follows the last record is signal.
        Some(stated) if stated < held && stamps.is_some_and(|s| s.at(held - 1).is_ok()) => (
            held,
            format!("the header counts {stated} records, but the file holds {held}; all are read"),
        ),
        Some(stated) if stated < held => (
            stated,
            format!(
                "the header counts {stated} records, and only those are read, but the file has room for {held}"
            ),
        ),
        Some(stated) => (
            stated,
            "extra bytes after the last record are ignored".into(),
        ),
    };
    warnings.push(warning);
    records
}

/// The times that open the annotations of each record.
struct Stamps<'a> {
    input: &'a Input,
    header: &'a Header,
    channel: &'a Channel,
}

impl Stamps<'_> {
    fn at(&self, record: u64) -> Result<f64> {
        let at = self.header.data_at + record * self.header.record_bytes + self.channel.at;
        let bytes = self
            .input
            .up_to(at, (self.channel.samples * self.header.width).min(64))?;
        let end = bytes.iter().position(|byte| matches!(byte, 0x14 | 0x15));
        end.and_then(|end| str::from_utf8(&bytes[..end]).ok())
            .filter(|text| text.starts_with(['+', '-']))
            .and_then(|text| text.replace(',', ".").parse().ok())
            .filter(|time_s: &f64| time_s.abs() < 1e9)
            .ok_or_else(|| {
                fault(
                    &self.input.path,
                    format!("record {} has no time stamp", record + 1),
                )
                .hint(EXPORT_AGAIN)
            })
    }

    /// Records never overlap, so one that is on time has no gap before it.
    /// Bisection therefore finds the gaps without a pass over the whole file.
    fn timing(&self, records: u64, tolerance_s: f64) -> Result<Timing> {
        let record_s = self.header.record_s;
        let first_s = self.at(0)?;
        let mut runs = Vec::new();
        let (mut from, mut from_s) = (0, first_s);
        loop {
            let late_s =
                |record: u64| Ok(self.at(record)? - from_s - (record - from) as f64 * record_s);
            let on_time = |record| late_s(record).map(|late: f64| late.abs() <= tolerance_s);
            let (mut good, mut end) = (from, records);
            let mut probe = records - 1;
            while end - good > 1 {
                if on_time(probe)? {
                    good = probe;
                } else {
                    end = probe;
                }
                probe = good + (end - good) / 2;
            }
            runs.push(Run {
                offset_s: from_s - first_s,
                frames: from..end,
            });
            if end == records {
                return Ok(Timing {
                    first_s: Some(first_s),
                    runs,
                });
            }
            if late_s(end)? < -record_s / 2.0 {
                let cause = format!("record {} starts before record {end} ends", end + 1);
                return Err(fault(&self.input.path, cause).hint(EXPORT_AGAIN));
            }
            (from, from_s) = (end, self.at(end)?);
        }
    }
}
