//! BrainVision: a header (`.vhdr`) that names a file of samples and one of markers.

mod markers;
mod sections;
mod vectors;

use std::path::{Path, PathBuf};

use epicycle_data::{Error, Result};

use crate::file::{Input, beside, extension, fault, file_name, neighbours, sibling};
use crate::kind::check_fetched;
use crate::limits;
use crate::matrix::{Matrix, Shape, Storage};
use crate::recording::{
    ChannelKind, Part, Run, Signal, Source, Start, microvolts_in, plausible_rate, tidy_rate,
};
use crate::text::recording::{Grammar, Lines, TextRows};
use markers::Markers;
use sections::Sections;

const COMMON: &str = "common infos";
const BINARY: &str = "binary infos";
const ASCII: &str = "ascii infos";

pub(crate) fn open_brainvision(path: &Path) -> Result<Part> {
    if extension(path) == "vmrk" {
        return Err(headless(path));
    }
    let header = Sections::read(path, "header")?;
    let interval = header.get(COMMON, "SamplingInterval").and_then(number);
    let rate = interval
        .map(|micros| tidy_rate(1e6 / micros))
        .filter(|&rate| plausible_rate(rate));
    let rate = rate.ok_or_else(|| header.invalid("SamplingInterval"))?;
    if header.word(COMMON, "DataType", "TIMEDOMAIN") != "TIMEDOMAIN" {
        return Err(fault(
            path,
            "it holds spectra or complex numbers, and not a signal in time",
        )
        .hint("export the raw data"));
    }
    let signals = signals(&header, rate)?;
    let interleaved = match header
        .word(COMMON, "DataOrientation", "MULTIPLEXED")
        .as_str()
    {
        "MULTIPLEXED" => true,
        "VECTORIZED" => false,
        _ => return Err(header.invalid("DataOrientation")),
    };
    let mut warnings = Vec::new();
    let data = named(&header, "DataFile")?.ok_or_else(|| header.invalid("DataFile"))?;
    if sibling(path, &extension(&data)).is_some_and(|own| own != data) {
        warnings.push("its samples are read from the file that it names, although there is another of its own name".into());
    }
    let stated = header
        .count(COMMON, "DataPoints")?
        .filter(|&points| points > 0);
    let mut shape = Shape {
        channels: signals.len() as u64,
        samples: stated.unwrap_or(0),
        interleaved,
    };
    let input = Input::open(&data)?;
    if input.len > 0 {
        check_fetched(&data, &input.up_to(0, 64)?)?;
    }
    let source = match data_format(&header).as_str() {
        "BINARY" => binary(&header, &input, &mut shape, &mut warnings)?,
        "ASCII" => ascii(&header, input, &mut shape)?,
        _ => return Err(header.invalid("DataFormat")),
    };
    if let Some(stated) = stated.filter(|&stated| stated != shape.samples) {
        warnings.push(format!(
            "the header counts {stated} samples, but there are {}, which are read",
            shape.samples
        ));
    }
    let markers = named(&header, "MarkerFile")?
        .map(|path| Markers::read(&path))
        .transpose()?
        .unwrap_or_default();
    let runs = Run::broken(shape.samples, rate, markers.breaks(rate), &mut warnings);
    let start = markers.start().map(Start::at);
    let annotations = markers.annotations(&runs, rate, &signals);
    let part = Part::new(path, "BrainVision", signals, runs, source).annotated(annotations);
    Ok(Part {
        start,
        warnings,
        ..part
    })
}

/// The files that a header names, as far as they exist.
pub(crate) fn brainvision_files(path: &Path) -> Vec<PathBuf> {
    let Ok(header) = Sections::read(path, "header") else {
        return Vec::new();
    };
    ["DataFile", "MarkerFile"]
        .into_iter()
        .filter_map(|key| named(&header, key).ok()?)
        .collect()
}

/// Whether any of `files` is a BrainVision header whose samples are stored as text.
pub fn has_brainvision_text(files: &[PathBuf]) -> bool {
    let mut headers = files.iter().filter(|path| extension(path) == "vhdr");
    headers.any(|path| {
        !Sections::read(path, "header").is_ok_and(|header| data_format(&header) == "BINARY")
    })
}

fn data_format(header: &Sections) -> String {
    header.word(COMMON, "DataFormat", "ASCII")
}

/// Markers count samples, so they mean nothing without the header that names their file.
fn headless(path: &Path) -> Error {
    let names_it = |header: &PathBuf| {
        extension(header) == "vhdr" && brainvision_files(header).iter().any(|file| file == path)
    };
    let hint = match neighbours(path).into_iter().find(names_it) {
        Some(header) => format!("name {} instead", file_name(&header)),
        None => "put the .vhdr file beside it, under the same name".into(),
    };
    fault(
        path,
        "markers count samples, so only their header can say when they are",
    )
    .hint(hint)
}

fn named(header: &Sections, key: &str) -> Result<Option<PathBuf>> {
    // `$b` stands for the header's own name.
    let stem = header
        .path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    header
        .get(COMMON, key)
        .map(|name| beside(&header.path, &name.replace("$b", &stem)))
        .transpose()
}

fn number(text: &str) -> Option<f64> {
    text.replace(',', ".")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_normal())
}

fn signals(header: &Sections, rate: f64) -> Result<Vec<Signal>> {
    let count = header
        .count(COMMON, "NumberOfChannels")?
        .filter(|count| (1..=limits::CHANNELS as u64).contains(count));
    let mut entries = vec![None; count.ok_or_else(|| header.invalid("NumberOfChannels"))? as usize];
    for (number, fields) in header.numbered("channel infos", "ch") {
        // A channel too many or too few means that every sample would go to the wrong one.
        let entry = entries
            .get_mut(number.wrapping_sub(1))
            .ok_or_else(|| header.invalid("NumberOfChannels"))?;
        if entry.replace(fields).is_some() {
            return Err(header.invalid(&format!("Ch{number}")));
        }
    }
    if let Some(absent) = entries
        .iter()
        .position(Option::is_none)
        .filter(|_| entries.iter().any(Option::is_some))
    {
        return Err(header.invalid(&format!("Ch{}", absent + 1)));
    }
    let field = |channel: usize, index: usize, default: &str| {
        let found = entries[channel]
            .as_ref()
            .and_then(|fields: &Vec<String>| fields.get(index));
        found
            .filter(|text| !text.is_empty())
            .map_or(default.into(), String::clone)
    };
    let mut signals =
        Signal::all((0..entries.len()).map(|c| (field(c, 0, ""), field(c, 3, "µV"), rate, 1)));
    let any_voltage = signals
        .iter()
        .any(|signal| microvolts_in(&signal.unit).is_some());
    for (c, signal) in signals.iter_mut().enumerate() {
        let resolution = field(c, 2, "1");
        // A decimal comma makes two fields of the resolution, and the second is taken for the unit.
        let split = signal.unit.bytes().all(|byte| byte.is_ascii_digit())
            && entries[c].as_ref().is_some_and(|fields| fields.len() > 4);
        match number(&resolution) {
            Some(gain) if !split => signal.gain = gain,
            None if !split && resolution.parse() == Ok(0.0) => {
                signal.kind = ChannelKind::Placeholder
            }
            _ => return Err(header.invalid(&format!("Ch{}", c + 1))),
        }
        if any_voltage && signal.kind.is_brain() && microvolts_in(&signal.unit).is_none() {
            signal.kind = ChannelKind::Other;
        }
    }
    Ok(signals)
}

/// Sets the samples of `shape` to those that the file holds.
fn binary(
    header: &Sections,
    data: &Input,
    shape: &mut Shape,
    warnings: &mut Vec<String>,
) -> Result<Box<dyn Source>> {
    let big_endian = header.word(BINARY, "UseBigEndianOrder", "NO") == "YES";
    let storage = match header.word(BINARY, "BinaryFormat", "INT_16").as_str() {
        "INT_16" => Storage::of('i', 2, big_endian),
        "UINT_16" => Storage::of('u', 2, big_endian),
        "INT_32" => Storage::of('i', 4, big_endian),
        // The byte order applies to integers only.
        "IEEE_FLOAT_32" => Some(Storage::SINGLE),
        "IEEE_FLOAT_64" => Storage::of('f', 8, false),
        _ => None,
    };
    let storage = storage.ok_or_else(|| header.invalid("BinaryFormat"))?;
    let bytes = |key| header.count(BINARY, key).map(Option::unwrap_or_default);
    for key in ["ChannelOffset", "SegmentHeaderSize"] {
        if bytes(key)? > 0 {
            return Err(fault(
                &header.path,
                format!("its `{key}` puts other bytes among the samples"),
            )
            .hint("export the recording again, as plain binary"));
        }
    }
    let at = bytes("DataOffset")?.min(data.len);
    let len = (data.len - at).saturating_sub(bytes("TrailerSize")?);
    let frame = shape.channels * storage.width as u64;
    let (held, spare) = (len / frame, len % frame);
    if !shape.interleaved && (spare > 0 || ![0, held].contains(&shape.samples)) {
        let cause = format!(
            "the {len} bytes of {} do not fit it, so it is not known where each channel starts",
            file_name(&data.path)
        );
        return Err(fault(&header.path, cause).hint("copy or export the recording again"));
    } else if spare > 0 {
        warnings.push("its last sample is cut short, and is left out".into());
    }
    shape.samples = held;
    Ok(Box::new(Matrix::plain(&data.path, storage, at, *shape)))
}

/// Sets the samples of `shape` to those that the file holds.
fn ascii(header: &Sections, data: Input, shape: &mut Shape) -> Result<Box<dyn Source>> {
    let skip = |key| {
        header
            .count(ASCII, key)
            .map(|count| count.unwrap_or(0) as usize)
    };
    let (lines, columns) = (skip("SkipLines")?, skip("SkipColumns")?);
    let comma = Some(header.get(ASCII, "DecimalSymbol") == Some(",")).filter(|&comma| comma);
    if !shape.interleaved {
        return vectors::scan(data, [lines, columns], comma, shape);
    } else if columns > limits::CHANNELS {
        return Err(header.invalid("SkipColumns"));
    }
    let mut text = Lines::new(data)?;
    text.skip(lines)?;
    let start = text.place();
    let first = text.next()?.unwrap_or_default();
    let delimiter = match first
        .bytes()
        .find(|&byte| byte == b';' || (byte == b',' && comma.is_none()))
    {
        Some(delimiter)
            if shape.channels > 1 && first.split_whitespace().count() < shape.channels as usize =>
        {
            delimiter
        }
        _ => b' ',
    };
    text.seek(start);
    let width = columns + shape.channels as usize;
    let columns = (columns..width).map(|column| (column, comma)).collect();
    let grammar = Grammar {
        delimiter,
        cells: width..=width,
        columns,
        header: None,
    };
    let rows = TextRows::scan(text, grammar, |_, _| Ok(()))?;
    shape.samples = rows.len();
    Ok(Box::new(rows))
}
