//! What the figures of directed flow share.

use epicycle_data::Table;
use epicycle_op::Result;
use epicycle_ops_common::columns::flags;
use epicycle_ops_drawing::axes::{extent, places};
use epicycle_ops_drawing::colors::{ORDINARY, RESULT, SEIZURE, SEIZURE_RESECTED};
use epicycle_plot::{Axis, Bars, Color, Panel};

use crate::contacts::ZONES;

/// The values scaled to a maximum of 1, unless all are 0.
fn relative(values: &[f64]) -> Vec<f64> {
    let most = extent(values).1.max(f64::MIN_POSITIVE);
    values.iter().map(|value| value / most).collect()
}

/// Each contact's legend entry and colour, which depend on the zones that it lies in.
pub(crate) struct Classes(Vec<(&'static str, Color)>);

impl Classes {
    pub(crate) fn of(contacts: &Table) -> Result<Self> {
        let [onset, resected] = ZONES.map(|(_, headings)| match contacts.cells(headings[0]) {
            Ok(_) => flags(contacts, headings[0]),
            Err(_) => Ok(vec![false; contacts.rows()]),
        });
        let marks: Vec<(bool, bool)> = onset?.into_iter().zip(resected?).collect();
        let unmarked = marks.iter().all(|marks| *marks == (false, false));
        let class = |marks| match marks {
            (true, true) => ("Onset zone, resected", SEIZURE_RESECTED),
            (true, false) => ("Onset zone", SEIZURE),
            (false, true) => ("Resected", Color::PURPLE),
            (false, false) if unmarked => ("", RESULT),
            (false, false) => ("Elsewhere", ORDINARY),
        };
        Ok(Self(marks.into_iter().map(class).collect()))
    }

    /// A bar for each contact, scaled to a maximum of 1.
    pub(crate) fn bars(&self, title: &str, x: Axis, label: &str, values: &[f64]) -> Panel {
        let (heights, mut classes) = (relative(values), self.0.clone());
        classes.sort_by_key(|class| std::cmp::Reverse(class.0));
        classes.dedup();
        let bars = classes.into_iter().map(|class| {
            let own = heights
                .iter()
                .zip(&self.0)
                .map(|(&height, own)| if *own == class { height } else { f64::NAN });
            let bars = Bars::new(places(values.len()), own)
                .width(0.8)
                .color(class.1);
            if class.0.is_empty() {
                bars
            } else {
                bars.label(class.0)
            }
        });
        Panel::new(title)
            .x(x)
            .y(Axis::linear(label).limits(0.0, 1.05))
            .marks(bars)
    }
}
