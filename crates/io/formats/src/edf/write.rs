//! Writing plain EDF, as a clinical system would export it.

use std::fs;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use epicycle_data::{Layout, Recording, Result};
use jiff::ToSpan;
use ndarray::Array2;

use crate::file::{fault, io_fault};

/// The µV of one digital step, so that the range is ±8 mV.
const STEP: f32 = 0.25;

/// Writes a recording in µV, at a whole number of samples a second, as `NAME_1.edf`,
/// `NAME_2.edf` and so on. A file ends at each hour and at each gap, and holds whole seconds.
/// The first is dated 1 January 1985, which in EDF stands for no date.
pub fn write_edf(folder: &Path, name: &str, recording: &dyn Recording) -> Result<()> {
    let layout = recording.layout();
    if !layout.microvolts || layout.rate.fract() != 0.0 {
        return Err(fault(folder, format!("{name} does not fit plain EDF"))
            .hint("it must be in µV, at a whole number of samples a second"));
    }
    fs::create_dir_all(folder).map_err(|error| io_fault(folder, &error))?;
    let rate = layout.rate as u64;
    let hours = (0..layout.samples().div_ceil(3600 * rate))
        .map(|hour| hour * 3600 * rate..(hour + 1) * 3600 * rate);
    let files = hours
        .flat_map(|hour| layout.recorded(hour))
        .map(|samples| samples.start.div_ceil(rate)..samples.end / rate)
        .filter(|seconds| !seconds.is_empty());
    for (index, seconds) in files.enumerate() {
        let path = folder.join(format!("{name}_{}.edf", index + 1));
        // It appears under its name only once it is complete.
        let partial = path.with_extension("edf.partial");
        write_file(&partial, name, recording, seconds)?;
        fs::rename(&partial, &path).map_err(|error| io_fault(&path, &error))?;
    }
    Ok(())
}

fn write_file(
    path: &Path,
    name: &str,
    recording: &dyn Recording,
    seconds: Range<u64>,
) -> Result<()> {
    let (layout, failed) = (recording.layout(), |error| io_fault(path, &error));
    let rate = layout.rate as usize;
    let mut file = BufWriter::new(fs::File::create(path).map_err(failed)?);
    file.write_all(header(name, layout, &seconds).as_bytes())
        .map_err(failed)?;
    let mut reader = recording.reader();
    let mut record = Array2::zeros((layout.channels.len(), rate));
    let mut bytes = Vec::new();
    for second in seconds {
        reader.read(second * rate as u64, record.view_mut())?;
        if !record
            .iter()
            .all(|value| (value / STEP).abs() <= f32::from(i16::MAX))
        {
            return Err(fault(
                path,
                format!("a sample at {second} s is missing, or beyond ±8 mV"),
            )
            .hint("write another format"));
        }
        bytes.clear();
        bytes.extend(
            record
                .iter()
                .flat_map(|value| ((value / STEP).round() as i16).to_le_bytes()),
        );
        file.write_all(&bytes).map_err(failed)?;
    }
    file.flush().map_err(failed)
}

fn header(name: &str, layout: &Layout, seconds: &Range<u64>) -> String {
    let field = |text: &str, width: usize| {
        let ascii = text.replace(|c: char| !c.is_ascii(), "?");
        format!("{ascii:width$.width$}")
    };
    let since_midnight = layout.clock_s.unwrap_or(0.0) as i64 + seconds.start as i64;
    let start = jiff::civil::datetime(1985, 1, 1, 0, 0, 0, 0) + since_midnight.seconds();
    let count = layout.channels.len();
    let mut header = [
        field("0", 8),
        field(name, 80),
        field("Written by Epicycle", 80),
        field(&start.strftime("%d.%m.%y%H.%M.%S").to_string(), 16),
        field(&(256 * (count + 1)).to_string(), 8),
        field("", 44),
        field(&(seconds.end - seconds.start).to_string(), 8),
        field("1", 8),
        field(&count.to_string(), 4),
    ]
    .concat();
    header.extend(layout.channels.iter().map(|label| field(label, 16)));
    let limits = [i16::MIN, i16::MAX];
    let [low, high] = limits.map(|limit| (f32::from(limit) * STEP).to_string());
    let [least, most] = limits.map(|limit| limit.to_string());
    let rate = layout.rate.to_string();
    for (text, width) in [
        ("", 80),
        ("uV", 8),
        (&low, 8),
        (&high, 8),
        (&least, 8),
        (&most, 8),
        ("", 80),
        (&rate, 8),
        ("", 32),
    ] {
        header += &field(text, width).repeat(count);
    }
    header
}
