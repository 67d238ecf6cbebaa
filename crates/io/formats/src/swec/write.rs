//! Writing a recording as hourly files.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

use epicycle_data::{Recording, Result, Table};
use ndarray::{Array2, s};

use crate::file::{fault, io_fault};
use crate::folder::entries;
use crate::mat::{Class, file_header, matrix_header};
use crate::swec_names::{Role, is_id, parse_name};

/// Writes a recording in µV as hourly float32 files, and its seizures
/// (`onset_s`, `offset_s`) as the info file. An hour that lies wholly in a gap
/// has no file; other gaps are NaN.
pub fn write_swec(dir: &Path, id: &str, recording: &dyn Recording, seizures: &Table) -> Result<()> {
    let layout = recording.layout();
    if !is_id(id) {
        return Err(fault(dir, format!("`{id}` cannot name SWEC files"))
            .hint("use ID and a number, such as ID01"));
    }
    if !layout.microvolts {
        return Err(fault(
            dir,
            format!("SWEC files are in µV, but the unit of {id} is unknown"),
        )
        .hint("set the recording's `unit`"));
    }
    let times = [
        ("seizure_begin", seizures.numbers("onset_s")?),
        ("seizure_end", seizures.numbers("offset_s")?),
    ];
    let edge = |hour: u32| {
        layout
            .sample_at(f64::from(hour) * 3600.0)
            .min(layout.samples())
    };
    let hours: BTreeMap<PathBuf, Range<u64>> = (1..)
        .take_while(|&hour| edge(hour - 1) < layout.samples())
        .map(|hour| {
            (
                dir.join(format!("{id}_{hour}h.mat")),
                edge(hour - 1)..edge(hour),
            )
        })
        .filter(|(_, samples)| layout.recorded(samples.clone()).next().is_some())
        .collect();
    fs::create_dir_all(dir).map_err(|e| io_fault(dir, &e))?;
    let stale = |file: &&PathBuf| {
        matches!(parse_name(file), Some((other, Role::Hour(_))) if other == id)
            && !hours.contains_key(*file)
    };
    if let Some(stale) = entries(dir)?.iter().find(stale) {
        return Err(fault(
            stale,
            "this file would be read as an hour of the new recording",
        )
        .hint("remove it, or write to another folder"));
    }
    for (path, samples) in hours {
        write_hour(&path, recording, samples)?;
    }
    let path = dir.join(format!("{id}_info.mat"));
    let mut bytes = file_header();
    for (name, values) in times {
        bytes.extend(header(&path, name, Class::Double, values.len() as u64, 1)?);
        bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }
    let (class, fs) = match layout.rate {
        rate if rate.fract() == 0.0 => (Class::Int64, (rate as i64).to_le_bytes()),
        rate => (Class::Double, rate.to_le_bytes()),
    };
    bytes.extend(header(&path, "fs", class, 1, 1)?);
    bytes.extend(fs);
    write_whole(&path, |write| write(&bytes))
}

fn write_hour(path: &Path, recording: &dyn Recording, samples: Range<u64>) -> Result<()> {
    // Views filter with margins, which short blocks would pay for again and again.
    let (channels, step) = (
        recording.layout().channels.len(),
        recording.layout().sample_at(30.0).max(1),
    );
    let len = samples.end - samples.start;
    let header = header(path, "EEG", Class::Single, channels as u64, len)?;
    let mut reader = recording.reader();
    let mut block = Array2::zeros((channels, step as usize));
    let mut bytes = Vec::new();
    write_whole(path, |write| {
        write(&[file_header(), header].concat())?;
        for start in samples.clone().step_by(step as usize) {
            let mut block = block.slice_mut(s![.., ..step.min(samples.end - start) as usize]);
            reader.read(start, block.view_mut())?;
            bytes.clear();
            block
                .t()
                .iter()
                .for_each(|value| bytes.extend_from_slice(&value.to_le_bytes()));
            write(&bytes)?;
        }
        write(&[0; 4][..(channels as u64 * len % 2 * 4) as usize])
    })
}

fn header(path: &Path, name: &str, class: Class, rows: u64, columns: u64) -> Result<Vec<u8>> {
    matrix_header(name, class, &[rows, columns]).ok_or_else(|| {
        fault(
            path,
            format!("`{name}` would exceed the 2 GB that a MAT variable can hold"),
        )
        .hint("use fewer channels or a lower rate")
    })
}

/// The file appears under its name only once it is complete.
fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>,
) -> Result<()> {
    let partial = path.with_extension("mat.partial");
    let failed = |error: io::Error| io_fault(path, &error);
    let mut file = File::create(&partial).map_err(failed)?;
    let written = fill(&mut |bytes| file.write_all(bytes).map_err(failed));
    drop(file);
    let written = written.and_then(|()| fs::rename(&partial, path).map_err(failed));
    if written.is_err() {
        // The first error is the one to report.
        let _ = fs::remove_file(&partial);
    }
    written
}
