//! Where a simulated subject's channels lie, and what is on record about it.

use epicycle_data::Table;

use crate::subject::Subject;

impl Subject {
    /// Each channel's `name`, `region`, `soz`, `resected`, and `x`, `y`, `z` in mm.
    pub fn channels(&self) -> Table {
        let mut random = self.design.stream("places", 0);
        let each = || 0..self.design.channels;
        let flags = |within: fn(&Self, usize) -> bool| {
            each().map(move |channel| if within(self, channel) { "yes" } else { "no" })
        };
        let table = Table::new()
            .with_text("name", each().map(channel_name))
            .with_text(
                "region",
                each().map(|channel| format!("R{}", region(channel) + 1)),
            )
            .with_text("soz", flags(Self::in_onset_zone))
            .with_text("resected", flags(Self::is_resected));
        // Regions wind outwards from the onset zone.
        let places: Vec<[f64; 3]> = each()
            .map(|channel| {
                let turn = region(channel) as f64;
                let (sin, cos) = (2.4 * turn).sin_cos();
                let radius = 12.0 * turn.sqrt();
                [radius * cos - 30.0, radius * sin - 10.0, -10.0]
                    .map(|mm| (mm + 2.0 * random.normal()).round())
            })
            .collect();
        ["x", "y", "z"]
            .iter()
            .enumerate()
            .fold(table, |table, (axis, name)| {
                table.with_numbers(name, places.iter().map(|place| place[axis]))
            })
    }

    /// One row of made-up clinical facts, none of which bears on the signal.
    pub fn metadata(&self) -> Table {
        let mut random = self.design.stream("metadata", 0);
        let age = 18 + random.below(45);
        // By turns, so that even a small cohort has every group.
        let turn = |choices: [&'static str; 2], run: u64| {
            [choices[(self.design.index / run % 2) as usize]]
        };
        Table::new()
            .with_numbers("age", [age as f64])
            .with_numbers("years_of_epilepsy", [(2 + random.below(age - 5)) as f64])
            .with_text("outcome", turn(["good", "poor"], 1))
            .with_text("sex", turn(["female", "male"], 2))
            .with_text("syndrome", turn(["temporal", "extratemporal"], 3))
            .with_text(
                "pathology",
                [["sclerosis", "dysplasia", "other"][(self.design.index % 3) as usize]],
            )
    }

    /// How strongly the cycles show in a channel, against healthy tissue.
    pub(crate) fn cycle_strength(&self, channel: usize) -> f64 {
        match (
            self.design.effect,
            self.in_onset_zone(channel),
            self.is_resected(channel),
        ) {
            (true, true, _) => 0.55,
            (true, _, true) => 0.75,
            _ => 1.0,
        }
    }

    fn in_onset_zone(&self, channel: usize) -> bool {
        region(channel) < (self.regions() / 4).max(1)
    }

    pub(crate) fn is_resected(&self, channel: usize) -> bool {
        region(channel) < (self.regions() * 2).div_ceil(5)
    }

    fn regions(&self) -> usize {
        region(self.design.channels - 1) + 1
    }
}

pub(crate) fn channel_name(channel: usize) -> String {
    format!("ch{}", channel + 1)
}

/// One region in four has two channels.
fn region(channel: usize) -> usize {
    (channel + 1) * 4 / 5
}
