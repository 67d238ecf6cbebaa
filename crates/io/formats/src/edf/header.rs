//! The header. Its patient and recording fields are never decoded, and no
//! message quotes a field: in a damaged header, any of them could hold a name.

use epicycle_data::Result;
use jiff::civil::Date;

use crate::file::{Input, fault};
use crate::recording::{Start, plausible_rate, tidy_rate};
use crate::text::decode_8_bit;

/// Where the fields that identify a patient end.
pub(super) const IDENTITY_END: u64 = 168;

pub(super) struct Header {
    /// Bytes in a sample: 2 for EDF, 3 for BDF.
    pub(super) width: u64,
    /// `C` for continuous or `D` for discontinuous, in EDF+ and BDF+.
    pub(super) plus: Option<char>,
    pub(super) start: Option<Start>,
    pub(super) data_at: u64,
    /// None where the recorder never filled it in.
    pub(super) records: Option<u64>,
    pub(super) record_s: f64,
    pub(super) record_bytes: u64,
    pub(super) channels: Vec<Channel>,
}

pub(super) struct Channel {
    pub(super) label: String,
    pub(super) unit: String,
    /// The gain and offset from digital to physical, if the ranges give one.
    pub(super) scale: Option<(f64, f64)>,
    pub(super) out_of_range: bool,
    /// Samples in a record, and the byte of a record at which they start.
    pub(super) samples: u64,
    pub(super) at: u64,
}

impl Channel {
    pub(super) fn is_annotations(&self) -> bool {
        ["EDF Annotations", "BDF Annotations"]
            .iter()
            .any(|a| a.eq_ignore_ascii_case(&self.label))
    }
}

impl Header {
    pub(super) fn read(input: &Input) -> Result<Self> {
        let damaged = |cause: &str| {
            fault(&input.path, cause).hint("the file is damaged: copy or export it again")
        };
        let unreadable = |field: &str, at: usize| {
            damaged(&format!("the header's {field}, at byte {at}, is not valid"))
        };
        let fixed = input.up_to(0, 256)?;
        if fixed.len() < 256 {
            return Err(damaged("the file ends within its header"));
        }
        let count = whole(&fixed[252..256]).filter(|n| (1..10_000).contains(n));
        let count = count.ok_or_else(|| unreadable("number of signals", 252))? as usize;
        let fields = input.up_to(256, 256 * count as u64)?;
        if fields.len() < 256 * count {
            return Err(damaged(&format!(
                "the file ends within the header of its {count} signals"
            )));
        }
        let width = if fixed[0] == 0xff { 3 } else { 2 };
        let limit = f64::from(1 << (8 * width - 1));
        let mut channels = Vec::new();
        let mut record_bytes = 0;
        for i in 0..count {
            let field = |before: usize, len: usize| &fields[before * count + i * len..][..len];
            let samples = whole(field(216, 8));
            let samples = samples.ok_or_else(|| {
                unreadable("number of samples in a record", 256 + 216 * count + 8 * i)
            })?;
            let ranges = [104, 112, 120, 128].map(|before| number(field(before, 8)));
            let scale = match ranges {
                [Some(low), Some(high), Some(min), Some(max)] => {
                    let gain = (high - low) / (max - min);
                    gain.is_normal().then_some((gain, low - gain * min))
                }
                _ => None,
            };
            channels.push(Channel {
                label: text(field(0, 16)),
                unit: text(field(96, 8)),
                scale,
                out_of_range: ranges[2..].iter().flatten().any(|d| d.abs() > limit),
                samples,
                at: record_bytes,
            });
            record_bytes += samples * width;
        }
        let records = match number(&fixed[236..244]) {
            Some(-1.0 | 0.0) => None,
            _ if text(&fixed[236..244]).is_empty() => None,
            _ => Some(whole(&fixed[236..244]).ok_or_else(|| unreadable("number of records", 236))?),
        };
        // Where the stated length is not the standard one, only the size of the file can decide.
        let standard = 256 * (count as u64 + 1);
        let fits = |at: u64| {
            records
                .and_then(|n| n.checked_mul(record_bytes))
                .is_some_and(|n| input.len.checked_sub(at) == Some(n))
        };
        let data_at = match whole(&fixed[184..192]) {
            Some(stated) if stated == standard => standard,
            _ if fits(standard) => standard,
            Some(stated) if stated > standard && fits(stated) => stated,
            _ => return Err(unreadable("length", 184)),
        };
        let header = Self {
            width,
            plus: match &fixed[192..197] {
                [b'E' | b'B', b'D', b'F', b'+', kind @ (b'C' | b'D')] => Some(char::from(*kind)),
                _ => None,
            },
            start: start(&fixed[168..176], &fixed[176..184]),
            data_at,
            records,
            record_s: number(&fixed[244..252]).unwrap_or(f64::NAN),
            record_bytes,
            channels,
        };
        if !header
            .signals()
            .all(|channel| plausible_rate(header.rate(channel)))
        {
            return Err(unreadable("duration of a record", 244));
        }
        Ok(header)
    }

    /// The channels that hold samples.
    pub(super) fn signals(&self) -> impl Iterator<Item = &Channel> {
        self.channels
            .iter()
            .filter(|c| c.samples > 0 && !c.is_annotations())
    }

    pub(super) fn rate(&self, channel: &Channel) -> f64 {
        tidy_rate(channel.samples as f64 / self.record_s)
    }

    pub(super) fn format(&self) -> String {
        let base = if self.width == 3 { "BDF" } else { "EDF" };
        self.plus
            .map_or(base.into(), |kind| format!("{base}+{kind}"))
    }
}

fn text(field: &[u8]) -> String {
    // What follows a NUL is whatever the writer had in memory.
    let field = field.split(|&byte| byte == 0).next().unwrap_or_default();
    decode_8_bit(field)
        .replace(char::is_control, " ")
        .trim()
        .into()
}

fn number(field: &[u8]) -> Option<f64> {
    text(field)
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|n: &f64| n.is_finite())
}

fn whole(field: &[u8]) -> Option<u64> {
    number(field)
        .filter(|n| n.fract() == 0.0 && (0.0..1e8).contains(n))
        .map(|n| n as u64)
}

fn start(date: &[u8], time: &[u8]) -> Option<Start> {
    let three = |field: &[u8]| -> Option<[u8; 3]> {
        let text = text(field);
        let numbers = text
            .split(|c: char| !c.is_ascii_digit())
            .filter(|n| !n.is_empty());
        numbers
            .map(|n| n.parse().ok())
            .collect::<Option<Vec<u8>>>()?
            .try_into()
            .ok()
    };
    let [h, m, s] = three(time)
        .filter(|&[h, m, s]| h <= 24 && m < 60 && s <= 60)?
        .map(f64::from);
    let clock_s = 3600.0 * h + 60.0 * m + s;
    let date = three(date);
    let blanked = matches!(date, None | Some([1, 1, 85 | 0] | [0, 0, 0]));
    Some(Start {
        day: date.and_then(day_number),
        clock_s,
        clock_known: !blanked || clock_s > 0.0,
        blanked,
        whole_seconds: true,
    })
}

/// EDF's two-digit years run from 1985 to 2084.
fn day_number([day, month, year]: [u8; 3]) -> Option<i64> {
    let year = Some(i16::from(year)).filter(|&year| year < 100)?;
    let (month, day) = (month.try_into().ok()?, day.try_into().ok()?);
    let date = Date::new(1985 + (year + 15) % 100, month, day).ok()?;
    Some(Start::day_of(date))
}
