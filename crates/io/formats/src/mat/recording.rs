//! A file of named arrays as part of a recording: its matrix, rate and channel names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use epicycle_data::Result;

use super::address::Found;
use super::file::Mat;
use super::node::Node;
use super::{eeglab, fieldtrip};
use crate::matrix::RecentIndexes;
use crate::names::listed;
use crate::recording::{Part, RecordingOptions, Run, Signal, TimeAlong, plausible_rate};
use crate::swec_names::{Info, role, swec_hour};

const RATES: [&str; 12] = [
    "fs",
    "srate",
    "rate",
    "fsample",
    "sfreq",
    "sampling_rate",
    "sample_rate",
    "samplerate",
    "samplingrate",
    "sampling_frequency",
    "samplingfrequency",
    "ieegsamplingrate",
];
const LABELS: [&str; 6] = [
    "channels",
    "channel_names",
    "ch_names",
    "channel_labels",
    "labels",
    "label",
];

/// Opens the files of one recording. `info_rate` is the rate in a SWEC info file.
pub(crate) fn open_arrays(
    files: &[PathBuf],
    options: &RecordingOptions,
    info_rate: Option<f64>,
) -> Result<Vec<Part>> {
    let mut opener = Opener {
        options,
        info_rate,
        first: None,
        indexes: Arc::default(),
    };
    files.iter().map(|path| opener.open(path)).collect()
}

/// Reads a SWEC info or total file.
pub(crate) fn read_swec_info(path: &Path) -> Result<Info> {
    let mut mat = Mat::open(path)?;
    let mut rates = mat.variables.clone();
    rates.retain(|node| ["fs", "sampling_rate"].contains(&node.name.as_str()));
    let mut shape = |address| mat.find(address).ok().map(|found| found.node.shape);
    Ok(Info {
        samples: shape("data.ieeg").map(|shape| shape[1]),
        parts: shape("info.files").and_then(|shape| shape[0].try_into().ok()),
        rate: rate_in(&mut mat, rates)?,
    })
}

/// Opens all files of a recording in the same way. The first file decides the
/// variable and its orientation, because a short last file could be misjudged.
struct Opener<'a> {
    options: &'a RecordingOptions,
    info_rate: Option<f64>,
    first: Option<(String, TimeAlong, usize)>,
    indexes: Arc<RecentIndexes>,
}

impl Opener<'_> {
    fn open(&mut self, path: &Path) -> Result<Part> {
        let mut mat = Mat::open(path)?;
        let named = self
            .options
            .variable
            .as_ref()
            .map(|address| mat.find(address))
            .transpose()?;
        if named.is_none() && eeglab::is_unpacked(&mat) {
            return eeglab::open(&mut mat, None, &self.indexes);
        }
        let mut structs = Vec::new();
        for node in named
            .as_ref()
            .map_or_else(|| mat.variables.clone(), |found| vec![found.node.clone()])
        {
            let is_eeglab = mat.has_fields(&node, &eeglab::FIELDS)?;
            if is_eeglab || mat.has_fields(&node, &fieldtrip::FIELDS)? {
                structs.push((node, is_eeglab));
            }
        }
        // A workspace that EEGLAB saved has its current set in `EEG`, and copies beside it.
        if let Some(current) = structs.iter().position(|(node, _)| node.name == "EEG") {
            structs = vec![structs.swap_remove(current)];
        }
        let mut part = match &structs[..] {
            [] => return self.open_matrix(&mut mat, named),
            [(node, true)] => eeglab::open(&mut mat, Some(node), &self.indexes)?,
            [(node, false)] => fieldtrip::open(&mut mat, node, self.options.rate, &self.indexes)?,
            several => {
                let names = listed(several.iter().map(|(node, _)| &node.name));
                return Err(mat
                    .fault("it holds several recordings")
                    .hint(format!("set `variable` to one of {names}")));
            }
        };
        if named.is_none()
            && mat
                .variables
                .iter()
                .filter(|node| node.is_struct() || node.len() > 1)
                .count()
                > 1
        {
            part.warnings.push(taken(&structs[0].0));
        }
        Ok(part)
    }

    fn open_matrix(&mut self, mat: &mut Mat, named: Option<Found>) -> Result<Part> {
        let swec = self.options.swec || role(&mat.input.path).is_some();
        let mut warnings = Vec::new();
        let found = match named {
            Some(found) => found,
            None => self.variable(mat, swec, &mut warnings)?,
        };
        let node = &found.node;
        mat.check_matrix(node)?;
        let along = match self
            .options
            .time_along
            .or(self.first.as_ref().map(|first| first.1))
        {
            Some(along) => along,
            None if swec || node.len() == 0 => TimeAlong::Columns,
            None => mat.longer_side(node)?,
        };
        let shape = node.as_signal(along);
        let (channels, samples) = (shape.channels as usize, shape.samples);
        let source = mat.source(node, shape, &self.indexes, &mut warnings)?;
        let rate = self.rate(mat, &found, &mut warnings)?;
        let labels = labels(mat, &found, channels);
        if samples > 0 {
            let expected = self
                .first
                .get_or_insert((node.name.clone(), along, channels))
                .2;
            // Without names, there is no telling which channel is which.
            if channels != expected && labels.is_none() {
                return Err(mat.fault(format!("{} has {channels} channels, but the first file has {expected}", node.summary()))
                    .hint("leave this file out, or set `time_along` if the matrices lie the other way"));
            }
        }
        let unit = if swec && self.options.unit.is_none() {
            "uV"
        } else {
            ""
        };
        let labels = labels.unwrap_or_else(|| vec![String::new(); channels]);
        let signals = Signal::all(
            labels
                .into_iter()
                .map(|label| (label, unit.into(), rate, 1)),
        );
        let part = Part::new(
            &mat.input.path,
            mat.format(),
            signals,
            Run::whole(samples),
            source,
        );
        Ok(Part { warnings, ..part })
    }

    fn variable(&self, mat: &mut Mat, swec: bool, warnings: &mut Vec<String>) -> Result<Found> {
        let first = self.first.as_ref().map(|first| first.0.as_str());
        let usual = [
            first,
            swec.then_some("EEG"),
            (!mat.is_matlab()).then_some("data.ieeg"),
        ];
        if let Some(found) = usual
            .into_iter()
            .flatten()
            .find_map(|address| mat.find(address).ok())
        {
            return Ok(found);
        }
        let (found, has_rivals) = mat.only_matrix()?;
        warnings.extend(has_rivals.then(|| taken(&found.node)));
        Ok(found)
    }

    fn rate(&self, mat: &mut Mat, found: &Found, warnings: &mut Vec<String>) -> Result<f64> {
        let nodes = mat.beside(found, &RATES)?;
        let stored = rate_in(mat, nodes);
        if let Some(given) = self.options.rate {
            if let Some(stored) = stored
                .ok()
                .flatten()
                .or(self.info_rate)
                .filter(|&stored| stored != given)
            {
                warnings.push(format!("`rate` is {given} Hz and is used, although {stored} Hz is stored with the signal"));
            }
            return Ok(given);
        }
        match (stored?, self.info_rate) {
            (Some(own), Some(info)) if own != info => Err(mat
                .fault(format!("its rate is {own} Hz, but the info file says {info} Hz"))
                .hint("set `rate` to the right one")),
            (own, info) => own.or(info).ok_or_else(|| {
                mat.fault("the sampling rate is unknown").hint(match swec_hour(&mat.input.path) {
                    None if !mat.is_matlab() => "set `rate` in Hz",
                    Some(_) => "put the subject's info file, such as ID01_info.mat, beside it, or set `rate`",
                    None => "set `rate` in Hz, or save it in the file as `fs`",
                })
            }),
        }
    }
}

fn taken(node: &Node) -> String {
    format!(
        "{} is taken to be the signal; set `variable` to choose",
        node.summary()
    )
}

/// The rate that `nodes` agree on.
fn rate_in(mat: &mut Mat, nodes: Vec<Node>) -> Result<Option<f64>> {
    let mut found: Option<(f64, &str)> = None;
    for node in nodes
        .iter()
        .filter(|node| node.is_matrix() && node.len() == 1)
    {
        let rate = mat.matrix(node)?[[0, 0]];
        let cause = match found {
            _ if !plausible_rate(rate) => {
                format!("`{}` is {rate}, which is not a sampling rate", node.name)
            }
            Some((other, name)) if other != rate => {
                format!("`{name}` is {other} Hz but `{}` is {rate} Hz", node.name)
            }
            _ => {
                found = Some((rate, &node.name));
                continue;
            }
        };
        return Err(mat.fault(cause).hint("set `rate` to the right one"));
    }
    Ok(found.map(|(rate, _)| rate))
}

/// A variable that is not a name for each channel is just another variable.
fn labels(mat: &mut Mat, found: &Found, channels: usize) -> Option<Vec<String>> {
    let nodes = mat.beside(found, &LABELS).ok()?;
    let fits = |node: &&Node| {
        (node.is_cell() && node.len() == channels) || (node.is_char() && node.shape[0] == channels)
    };
    nodes.iter().filter(fits).find_map(|node| {
        mat.strings(node)
            .ok()
            .filter(|names| names.len() == channels)
    })
}
