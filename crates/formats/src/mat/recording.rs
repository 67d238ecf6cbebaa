//! A MAT file as part of a recording: its matrix, rate and channel names.

use std::path::Path;
use std::sync::Arc;

use epicycle_data::Result;

use super::address::Found;
use super::samples::{Matrix, RecentIndexes};
use super::{Mat, Node, TimeAlong};
use crate::recording::{Part, Run, Signal, plausible_rate};
use crate::{RecordingOptions, swec_hour};

const RATES: [&str; 6] = ["fs", "srate", "rate", "fsample", "sfreq", "sampling_rate"];
const LABELS: [&str; 6] = [
    "channels",
    "channel_names",
    "ch_names",
    "channel_labels",
    "labels",
    "label",
];
/// More than any implant has, so the matrix lies the other way.
const MOST_CHANNELS: usize = 4096;

/// Opens the files of one recording alike. The first settles the variable and
/// its orientation, as a short last file could not.
pub(crate) struct Opener<'a> {
    options: &'a RecordingOptions,
    info_rate: Option<f64>,
    first: Option<(String, TimeAlong, usize)>,
    indexes: Arc<RecentIndexes>,
}

impl<'a> Opener<'a> {
    pub(crate) fn new(options: &'a RecordingOptions, info: Option<&Path>) -> Result<Self> {
        let mut info_rate = None;
        if let Some(info) = info {
            let mut mat = Mat::open(info)?;
            let fs = mat
                .variables
                .iter()
                .filter(|node| node.name == "fs")
                .cloned()
                .collect();
            info_rate = rate_in(&mut mat, fs)?;
        }
        Ok(Self {
            options,
            info_rate,
            first: None,
            indexes: Arc::default(),
        })
    }

    pub(crate) fn open(&mut self, path: &Path) -> Result<Part> {
        let mut mat = Mat::open(path)?;
        let swec = self.options.swec || swec_hour(path).is_some();
        let mut warnings = Vec::new();
        let found = self.variable(&mut mat, swec, &mut warnings)?;
        let node = &found.node;
        let (storage, data) = mat.numbers(node)?;
        let along = match self
            .options
            .time_along
            .or(self.first.as_ref().map(|first| first.1))
        {
            Some(along) => along,
            None if swec || node.len() == 0 => TimeAlong::Columns,
            None => mat.longer_side(node)?,
        };
        let (channels, samples) = match along {
            _ if node.len() == 0 => (0, 0),
            TimeAlong::Rows => (node.shape[1], node.shape[0]),
            TimeAlong::Columns => (node.shape[0], node.shape[1]),
        };
        if channels > MOST_CHANNELS {
            return Err(mat.fault(format!("{} would have {channels} channels", node.summary()))
                .hint("set `time_along` to `rows` for samples × channels, or to `columns` for channels × samples"));
        }
        let rate = self.rate(&mut mat, &found, &mut warnings)?;
        let labels = labels(&mut mat, &found, channels);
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
        Ok(Part {
            path: path.into(),
            format: "MAT v5".into(),
            signals: Signal::all(
                labels
                    .into_iter()
                    .map(|label| (label, unit.into(), rate, 1)),
            ),
            start: None,
            runs: Run::whole(samples as u64),
            source: Box::new(Matrix {
                path: path.into(),
                element: node.element.clone(),
                storage,
                data,
                along,
                channels: channels as u64,
                samples: samples as u64,
                indexes: Arc::clone(&self.indexes),
            }),
            warnings,
        })
    }

    fn variable(&self, mat: &mut Mat, swec: bool, warnings: &mut Vec<String>) -> Result<Found> {
        if let Some(address) = &self.options.variable {
            return mat.find(address);
        }
        let usual = self
            .first
            .as_ref()
            .map(|first| first.0.as_str())
            .or(swec.then_some("EEG"));
        if let Some(node) = mat
            .variables
            .iter()
            .find(|node| Some(node.name.as_str()) == usual)
        {
            return Ok(node.clone().into());
        }
        let node = mat.only_matrix()?;
        if mat
            .variables
            .iter()
            .any(|other| other.name != node.name && other.is_matrix() && other.len() > 1)
        {
            warnings.push(format!(
                "{} is taken to be the signal; set `variable` to choose",
                node.summary()
            ));
        }
        Ok(node.into())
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
                    Some(_) => "put the subject's info file, such as ID01_info.mat, beside it, or set `rate`",
                    None => "set `rate` in Hz, or save it in the file as `fs`",
                })
            }),
        }
    }
}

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
