//! EDF, EDF+, BDF and BDF+ (Kemp et al. 1992; Kemp and Olivan 2003).

mod annotations;
mod header;
mod samples;
mod timing;
mod write;

use std::path::Path;

use epicycle_data::Result;

use crate::file::Input;
use crate::recording::{ChannelKind, Part, Signal};
use header::Header;
pub use write::write_edf;

pub(crate) fn open_edf(path: &Path) -> Result<Part> {
    let input = Input::open(path)?;
    let header = Header::read(&input)?;
    let mut warnings = Vec::new();
    let timing = timing::read(&input, &header, &mut warnings)?;
    let mut signals = Signal::all(header.channels.iter().map(|channel| {
        let (label, unit) = (channel.label.clone(), channel.unit.clone());
        (label, unit, header.rate(channel), channel.samples)
    }));
    for (signal, channel) in signals.iter_mut().zip(&header.channels) {
        if channel.is_annotations() {
            signal.kind = ChannelKind::Annotations;
        } else if channel.scale.is_none() || channel.samples == 0 {
            signal.kind = ChannelKind::Placeholder;
        }
    }
    if header
        .channels
        .iter()
        .any(|c| c.out_of_range && !c.is_annotations())
    {
        warnings.push(format!(
            "a digital range in the header exceeds what {} signed bits hold; check that the signal looks right",
            8 * header.width
        ));
    }
    let mut start = header.start;
    if let Some((start, first_s)) = start.as_mut().zip(timing.first_s) {
        start.clock_s += first_s;
        start.whole_seconds = false;
    }
    let (notes, own) = (annotations::Notes::new(&header, &timing), path.to_owned());
    let source = Box::new(samples::Records::new(path, &header));
    Ok(Part {
        start,
        annotations: Box::new(move || notes.read(&own)),
        warnings,
        ..Part::new(path, &header.format(), signals, timing.runs, source)
    })
}
