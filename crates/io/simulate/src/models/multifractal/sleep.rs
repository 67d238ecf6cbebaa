//! `sleep`: a night of cycles through the stages, scored every 30 s.
//!
//! In a subject with the effect, deeper sleep has more slow waves, and waking has
//! an alpha rhythm. Without it, the signal is that of S1 throughout.

use epicycle_data::{Result, Table};

use super::texture::{Texture, Textured};
use crate::models::scenario::Scenario;
use crate::subject::Design;

const SCORED_S: f64 = 30.0;
const ALPHA_HZ: [f64; 2] = [8.0, 12.0];
const STAGES: [(&str, Texture); 6] = [
    ("wake", [5.0, 14.0, 8.0]),
    ("REM", [8.0, 12.0, 0.0]),
    ("S1", [10.0, 11.0, 0.0]),
    ("S2", [15.0, 11.0, 0.0]),
    ("S3", [22.0, 10.0, 0.0]),
    ("S4", [45.0, 9.0, 0.0]),
];
/// One cycle: places in `STAGES`, with their mean minutes.
const CYCLE: [(usize, f64); 8] = [
    (0, 8.0),
    (2, 7.0),
    (3, 18.0),
    (4, 8.0),
    (5, 15.0),
    (4, 4.0),
    (3, 12.0),
    (1, 18.0),
];

pub(super) fn subject(design: Design) -> Result<Box<dyn Scenario>> {
    let mut random = design.stream("hypnogram", 0);
    let (mut edges_s, mut stages) = (vec![0.0], Vec::new());
    for &(stage, minutes) in CYCLE.iter().cycle() {
        let onset_s = edges_s[stages.len()];
        if onset_s >= design.duration_s {
            break;
        }
        let scored = (60.0 * minutes * (0.5 + random.uniform()) / SCORED_S).ceil();
        edges_s.push(design.duration_s.min(onset_s + scored * SCORED_S));
        stages.push(stage);
    }
    let hypnogram = Table::new()
        .with_numbers("onset_s", edges_s[..stages.len()].iter().copied())
        .with_numbers(
            "duration_s",
            edges_s.windows(2).map(|pair| pair[1] - pair[0]),
        )
        .with_text("stage", stages.iter().map(|&stage| STAGES[stage].0));
    let effect = design.effect;
    let planted =
        Table::new().with_text("signal_follows_stage", [if effect { "yes" } else { "no" }]);
    // People differ in how much slow activity they have.
    let slowness = (0.8 + 0.4 * random.uniform()) as f32;
    let texture = move |second: u64| {
        let begun = edges_s[..stages.len()].partition_point(|&onset| onset <= second as f64);
        let [slow, fast, alpha] = STAGES[if effect { stages[begun - 1] } else { 2 }].1;
        [slowness * slow, fast, alpha]
    };
    Ok(Box::new(Textured {
        model: "sleep",
        design,
        texture: Box::new(texture),
        rhythm_hz: ALPHA_HZ,
        clock_s: Some(23.0 * 3600.0),
        seizures: None,
        tables: vec![("planted", planted), ("hypnogram", hypnogram)],
    }))
}
