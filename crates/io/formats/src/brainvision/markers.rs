//! Marker files. A `New Segment` marker follows each pause, and may carry the date and time.

use std::path::Path;

use epicycle_data::Result;
use jiff::civil::DateTime;

use super::sections::Sections;
use crate::recording::{Annotation, Break, Run, Signal};

#[derive(Default)]
pub(super) struct Markers(Vec<Marker>);

struct Marker {
    label: String,
    /// Counted from 0.
    sample: u64,
    len: u64,
    /// Counted from 1; 0 for all.
    channel: usize,
    starts_segment: bool,
    moment: Option<DateTime>,
}

impl Markers {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let file = Sections::read(path, "marker")?;
        let mut markers = Vec::new();
        for (number, fields) in file.numbered("marker infos", "mk") {
            let field = |index: usize| fields.get(index).map_or("", String::as_str);
            let count = |index| {
                field(index)
                    .parse::<f64>()
                    .ok()
                    .filter(|count| count.abs() < 1e15)
            };
            let position = count(2).ok_or_else(|| file.invalid(&format!("Mk{number}")))?;
            markers.push(Marker {
                label: match (field(0), field(1)) {
                    (kind, "") => kind.into(),
                    ("Comment" | "", text) => text.into(),
                    (kind, text) => format!("{kind}/{text}"),
                },
                sample: (position - 1.0).round() as u64,
                // An instant is written as one sample.
                len: count(3)
                    .filter(|&len| len > 1.0)
                    .map_or(0, |len| len as u64),
                channel: field(4).parse().unwrap_or(0),
                starts_segment: field(0).eq_ignore_ascii_case("New Segment"),
                moment: moment(field(5)),
            });
        }
        markers.sort_by_key(|marker| marker.sample);
        Ok(Self(markers))
    }

    /// When the first sample was taken.
    pub(super) fn start(&self) -> Option<DateTime> {
        self.segments()
            .take_while(|marker| marker.sample == 0)
            .find_map(|marker| marker.moment)
    }

    pub(super) fn breaks(&self, rate: f64) -> Vec<Break> {
        let mut breaks = Vec::new();
        // The last marker with a date that was believed.
        let mut last: Option<(u64, DateTime)> = None;
        for marker in self.segments() {
            let lost_s = last.zip(marker.moment).map(|((sample, before), now)| {
                now.duration_since(before).as_secs_f64() - (marker.sample - sample) as f64 / rate
            });
            // A segment that starts within about a sample of the last one's end goes on from it.
            if lost_s.is_none_or(|lost_s| !(-1.5..0.999).contains(&(lost_s * rate))) {
                breaks.push(Break {
                    sample: marker.sample,
                    lost_s,
                });
            }
            last = marker.moment.map(|moment| (marker.sample, moment)).or(last);
        }
        breaks
    }

    /// A bad interval of one channel is labelled as MNE would: `Bad Interval@@C3`.
    pub(super) fn annotations(
        mut self,
        runs: &[Run],
        rate: f64,
        signals: &[Signal],
    ) -> Vec<Annotation> {
        for marker in self
            .0
            .iter_mut()
            .filter(|marker| marker.label.to_lowercase().starts_with("bad"))
        {
            if let Some(signal) = signals.get(marker.channel.wrapping_sub(1)) {
                marker.label += &format!("@@{}", signal.name);
            }
        }
        let marks = self
            .0
            .into_iter()
            .filter(|marker| !(marker.starts_segment && marker.sample == 0));
        marks
            .map(|marker| {
                Annotation::among(
                    runs,
                    rate,
                    marker.sample as f64,
                    marker.len as f64,
                    marker.label,
                )
            })
            .collect()
    }

    fn segments(&self) -> impl Iterator<Item = &Marker> {
        self.0.iter().filter(|marker| marker.starts_segment)
    }
}

/// From `YYYYMMDDhhmmssuuuuuu`, which is all zeros where it is unknown.
fn moment(text: &str) -> Option<DateTime> {
    let (seconds, micros) = text.split_at_checked(14)?;
    let micros: i32 = micros
        .parse()
        .ok()
        .filter(|_| micros.len() == 6)
        .unwrap_or(0);
    DateTime::strptime("%Y%m%d%H%M%S", seconds)
        .ok()?
        .with()
        .subsec_nanosecond(1000 * micros)
        .build()
        .ok()
}
