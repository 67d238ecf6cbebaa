//! The SWEC-ETHZ layout: `ID01_info.mat` beside `ID01_1h.mat`, `ID01_2h.mat`, …

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use epicycle_data::{Recording, Result, Table};
use ndarray::{Array2, s};

use crate::file::{fault, io_fault};
use crate::mat::{Class, file_header, matrix_header};
use crate::names::natural_order;

/// The files of one subject.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SwecSubject {
    /// Such as `ID01`.
    pub id: String,
    /// The hourly files, in order of hour; there may be none.
    pub hours: Vec<PathBuf>,
    /// The file of seizures and rate.
    pub info: Option<PathBuf>,
}

/// The subjects in `dir`, or in its folders, in natural order.
pub fn find_swec(dir: &Path) -> Result<Vec<SwecSubject>> {
    let mut files = Vec::new();
    for entry in entries(dir)? {
        if !entry.is_dir() {
            files.push(entry);
            continue;
        }
        // `lost+found` may be unreadable, but a subject must not vanish for that reason.
        match entries(&entry) {
            Ok(inside) => files.extend(inside),
            Err(error) if is_id(&crate::file::file_name(&entry)) => return Err(error),
            Err(_) => {}
        }
    }
    // Hour None is the info file.
    let mut found: BTreeMap<(String, Option<u32>), PathBuf> = BTreeMap::new();
    for file in files {
        if let Some((id, hour)) = parse_name(&file)
            && let Some(other) = found.insert((id.to_uppercase(), hour), file.clone())
        {
            return Err(fault(
                &file,
                format!("it stands for the same thing as {}", other.display()),
            )
            .hint("move one of them out of the folder"));
        }
    }
    let mut subjects: Vec<SwecSubject> = Vec::new();
    for ((id, hour), file) in found {
        let mut subject = subjects
            .pop_if(|last| last.id == id)
            .unwrap_or(SwecSubject {
                id,
                ..SwecSubject::default()
            });
        match hour {
            Some(_) => subject.hours.push(file),
            None => subject.info = Some(file),
        }
        subjects.push(subject);
    }
    if subjects.is_empty() {
        return Err(fault(dir, "the folder holds no SWEC files")
            .hint("they are named like ID01_info.mat and ID01_1h.mat, and lie in it or in a folder for each subject"));
    }
    subjects.sort_by(|a, b| natural_order(&a.id, &b.id));
    Ok(subjects)
}

/// The N of a file named `IDxx_Nh.mat`. Hour 1 starts at 0 s.
pub fn swec_hour(file: &Path) -> Option<u32> {
    parse_name(file)?.1
}

/// Where the info file of an hourly file would be; it may not exist.
pub fn swec_sidecar(file: &Path) -> Option<PathBuf> {
    let (id, hour) = parse_name(file)?;
    hour.map(|_| file.with_file_name(format!("{id}_info.mat")))
}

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
        matches!(parse_name(file), Some((other, Some(_))) if other == id)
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

/// The subject of a file named `IDxx_info.mat`.
pub(crate) fn info_subject(file: &Path) -> Option<&str> {
    parse_name(file)
        .filter(|(_, hour)| hour.is_none())
        .map(|(id, _)| id)
}

pub(crate) fn check_one_subject<'a>(files: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
    let mut named = files.filter_map(|file| Some((file, parse_name(file)?.0)));
    let Some((_, first)) = named.next() else {
        return Ok(());
    };
    match named.find(|(_, id)| !id.eq_ignore_ascii_case(first)) {
        Some((file, id)) => Err(fault(
            file,
            format!("it is {id}'s, but the recording is {first}'s"),
        )
        .hint(format!(
            "narrow the pattern to one subject, as in `{first}_*h.mat`"
        ))),
        None => Ok(()),
    }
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
    matrix_header(name, class, rows, columns).ok_or_else(|| {
        fault(
            path,
            format!("`{name}` would exceed the 4 GB that a MAT variable can hold"),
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

fn entries(dir: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(dir).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(|e| io_fault(dir, &e))?;
    entries.sort();
    Ok(entries)
}

/// The subject, and the hour of any but an info file.
fn parse_name(file: &Path) -> Option<(&str, Option<u32>)> {
    let (id, rest) = file
        .file_name()?
        .to_str()?
        .split_once('_')
        .filter(|(id, _)| is_id(id))?;
    match rest.to_lowercase().strip_suffix(".mat")? {
        "info" => Some((id, None)),
        hour => Some((
            id,
            Some(
                hour.strip_suffix('h')
                    .filter(|n| is_digits(n))?
                    .parse()
                    .ok()?,
            ),
        )),
    }
}

/// Strict, so that a file such as `rat1_24h.mat` is not moved to hour 24.
fn is_id(id: &str) -> bool {
    id.split_at_checked(2)
        .is_some_and(|(letters, number)| letters.eq_ignore_ascii_case("ID") && is_digits(number))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
