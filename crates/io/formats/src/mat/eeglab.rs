//! EEGLAB's data sets: a struct, or since 2021 its fields as variables. The
//! samples are µV, in the struct or in a file of float32 that it names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use epicycle_data::Result;

use super::file::Mat;
use super::node::Node;
use crate::file::{Input, beside, extension, fault, file_name, neighbours, sibling};
use crate::limits;
use crate::matrix::{Matrix, RecentIndexes, Shape, Storage};
use crate::recording::{Annotation, Break, Part, Run, Signal, Source, TimeAlong, plausible_rate};

/// What marks a struct as a data set.
pub(super) const FIELDS: [&str; 4] = ["data", "srate", "nbchan", "pnts"];

#[derive(Clone, Default)]
struct Event {
    label: String,
    /// In samples, counted from 1.
    latency: Option<f64>,
    duration: Option<f64>,
}

/// Whether the file's variables are the fields of a data set.
pub(super) fn is_unpacked(mat: &Mat) -> bool {
    FIELDS
        .iter()
        .all(|name| mat.variables.iter().any(|node| node.name == *name))
}

/// The file that may hold the samples of a `.set`. It is found without
/// reading the set where that can be done, as a rerun reads no recording.
pub(crate) fn eeglab_data_file(set: &Path) -> Option<PathBuf> {
    sibling(set, "fdt").or_else(|| {
        neighbours(set)
            .iter()
            .find(|path| matches!(extension(path).as_str(), "fdt" | "dat"))?;
        let mut mat = Mat::open(set).ok()?;
        let data = mat
            .find(if is_unpacked(&mat) {
                "data"
            } else {
                "EEG.data"
            })
            .ok()?
            .node;
        let name = data.is_char().then(|| mat.label(&data))?.ok()?;
        beside(set, &name).ok()
    })
}

/// `set` is the struct, or none if its fields are the file's variables.
pub(super) fn open(
    mat: &mut Mat,
    set: Option<&Node>,
    indexes: &Arc<RecentIndexes>,
) -> Result<Part> {
    let names = [
        "data", "srate", "nbchan", "pnts", "trials", "chanlocs", "event",
    ];
    let [data, rate, channels, points, trials, places, events] = match set {
        Some(set) => mat.fields(set, names)?,
        None => names.map(|name| mat.variables.iter().find(|node| node.name == name).cloned()),
    };
    let invalid = |mat: &Mat, field: &str| {
        mat.fault(format!("the data set's `{field}` is not valid"))
            .hint("load it in EEGLAB, run `eeg_checkset`, and save it again")
    };
    let mut count = |node: Option<Node>, field: &str, most: f64| match mat.scalar(node.as_ref())? {
        None if field == "trials" => Ok(1),
        Some(count) if count.fract() == 0.0 && (1.0..=most).contains(&count) => Ok(count as u64),
        _ => Err(invalid(mat, field)),
    };
    let channels = count(channels, "nbchan", limits::CHANNELS as f64)?;
    let trials = count(trials, "trials", 1e6)?;
    let points = count(points, "pnts", 1e12 / trials as f64)?;
    let rate = mat
        .scalar(rate.as_ref())?
        .filter(|&rate| plausible_rate(rate));
    let rate = rate.ok_or_else(|| invalid(mat, "srate"))?;
    let mut shape = Shape {
        channels,
        samples: points * trials,
        interleaved: true,
    };
    let mut warnings = Vec::new();
    let source = match data.ok_or_else(|| invalid(mat, "data"))? {
        data if data.is_char() => {
            let name = mat.label(&data)?;
            external(&mat.input.path, &name, &mut shape, &mut warnings)?
        }
        data => {
            let held = data.as_signal(TimeAlong::Columns);
            if !data.is_numeric()
                || data.complex
                || (held.channels, held.samples) != (channels, shape.samples)
            {
                return Err(invalid(mat, "data"));
            }
            mat.source(&data, held, indexes, &mut warnings)?
        }
    };
    let signals = signals(mat, places, channels as usize, rate, &mut warnings)?;
    let events = self::events(mat, events)?;
    mat.verify()?;
    let is_boundary =
        |event: &Event| event.label.eq_ignore_ascii_case("boundary") || event.label == "-99";
    // A boundary lies between two samples, and its duration counts those that were removed.
    let boundaries = events
        .iter()
        .filter(|event| is_boundary(event))
        .filter_map(|event| {
            let lost_s = event
                .duration
                .filter(|_| trials == 1)
                .map(|samples| samples / rate);
            Some(Break {
                sample: (event.latency? - 1.0).ceil() as u64,
                lost_s,
            })
        });
    let cuts = (1..trials).map(|trial| Break {
        sample: trial * points,
        lost_s: None,
    });
    if trials > 1 {
        warnings.push(format!("its {trials} epochs are laid end to end, so its times are not those at which they were recorded"));
    }
    let runs = Run::broken(
        shape.samples,
        rate,
        boundaries.chain(cuts).collect(),
        &mut warnings,
    );
    let annotations = events.into_iter().filter_map(|event| {
        let len = event
            .duration
            .filter(|_| !is_boundary(&event))
            .unwrap_or(0.0);
        Some(Annotation::among(
            &runs,
            rate,
            event.latency? - 1.0,
            len,
            event.label,
        ))
    });
    let annotations = annotations.collect();
    let part = Part::new(
        &mat.input.path,
        &format!("EEGLAB, {}", mat.format()),
        signals,
        runs,
        source,
    );
    Ok(Part {
        warnings,
        ..part.annotated(annotations)
    })
}

/// Cuts `shape` to what the file holds.
fn external(
    set: &Path,
    name: &str,
    shape: &mut Shape,
    warnings: &mut Vec<String>,
) -> Result<Box<dyn Source>> {
    if extension(set) != "set" {
        return Err(fault(
            set,
            "its EEGLAB struct only names the file that holds its samples",
        )
        .hint("name the .set file that lies beside that one"));
    }
    // A pair that was copied or renamed still holds the old name.
    let path = sibling(set, "fdt").map_or_else(|| beside(set, name), Ok)?;
    if !name
        .to_lowercase()
        .ends_with(&file_name(&path).to_lowercase())
    {
        warnings.push(
            "it names another file for its samples, but the .fdt file of its own name is read"
                .into(),
        );
    }
    // The old .dat files hold one channel after another.
    shape.interleaved = extension(&path) != "dat";
    let input = Input::open(&path)?;
    crate::kind::check_fetched(&path, &input.up_to(0, 64)?)?;
    let (len, stated) = (input.len, shape.samples);
    let held = len / (4 * shape.channels);
    if len > 4 * shape.channels * stated || (held < stated && !shape.interleaved) {
        let cause = format!(
            "it has {} channels of {stated} samples, which does not fit the {len} bytes of {}",
            shape.channels,
            file_name(&path)
        );
        return Err(fault(set, cause).hint("copy both files again, from one folder"));
    } else if held < stated {
        warnings.push(format!(
            "its .fdt file is cut short: {held} of {stated} samples are whole, and are read"
        ));
        shape.samples = held;
    }
    Ok(Box::new(Matrix::plain(&path, Storage::SINGLE, 0, *shape)))
}

fn signals(
    mat: &mut Mat,
    places: Option<Node>,
    channels: usize,
    rate: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<Signal>> {
    let mut described = vec![[String::new(), String::new()]; channels];
    match places.filter(|places| places.len() > 0) {
        Some(places) if places.len() == channels => {
            mat.each_field(
                &places,
                &["labels", "type"],
                &mut |mat, channel, field, node| {
                    described[channel][field] = mat.label(&node)?;
                    Ok(())
                },
            )?;
        }
        Some(_) => warnings.push(
            "its `chanlocs` does not fit its number of channels, so they have no names".into(),
        ),
        None => {}
    }
    let mut signals = Signal::all(
        described
            .iter()
            .map(|[label, _]| (label.clone(), "uV".into(), rate, 1)),
    );
    for (signal, [_, kind]) in signals.iter_mut().zip(&described) {
        signal.state_type(kind);
    }
    Ok(signals)
}

fn events(mat: &mut Mat, node: Option<Node>) -> Result<Vec<Event>> {
    let mut events: Vec<Event> = Vec::new();
    if let Some(node) = node {
        mat.each_field(
            &node,
            &["type", "latency", "duration"],
            &mut |mat, index, field, node| {
                events.resize(index + 1, Event::default());
                let mut number = || {
                    Ok(mat
                        .scalar(Some(&node))?
                        .filter(|samples| samples.abs() < 1e15))
                };
                match field {
                    1 => events[index].latency = number()?,
                    2 => events[index].duration = number()?,
                    _ => events[index].label = mat.label(&node)?,
                }
                Ok(())
            },
        )?;
    }
    Ok(events)
}
