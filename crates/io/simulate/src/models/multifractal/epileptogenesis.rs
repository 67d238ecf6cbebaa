//! `epileptogenesis`: an animal whose insult comes halfway through the recording.
//!
//! All have rare bursts of a rhythm. In those with the effect, which are the group
//! that later has seizures, bursts become steadily more frequent after the insult.

use epicycle_data::{Result, Table};
use epicycle_random::Stream;

use super::texture::Textured;
use crate::models::scenario::Scenario;
use crate::subject::Design;

/// The mean share of the time in bursts.
const BASELINE_SHARE: f64 = 0.004;
/// Its mean gain by the end of the recording.
const RISE: f64 = 0.05;
const BURST_S: u64 = 40;
/// The rhythm's waves in 1024 samples, so that it shows at any sampling rate.
const WAVES: [f64; 2] = [6.0, 12.0];

pub(super) fn subject(design: Design) -> Result<Box<dyn Scenario>> {
    let mut random = design.stream("animal", 0);
    let baseline = BASELINE_SHARE * (0.5 + random.uniform());
    let rise = RISE * (0.5 + random.uniform());
    let (rise, group) = match design.effect {
        true => (rise, "seizures"),
        false => (0.0, "no seizures"),
    };
    let insult_s = design.duration_s / 2.0;
    let planted = Table::new()
        .with_numbers("insult_s", [insult_s])
        .with_numbers("baseline_share", [baseline])
        .with_numbers("final_share", [baseline + rise]);
    let seed = random.bits();
    let texture = move |second: u64| {
        let slot = second / BURST_S;
        let share = baseline + rise * ((slot * BURST_S) as f64 / insult_s - 1.0).max(0.0);
        let bursting = Stream::new(seed, "", slot).uniform() < share;
        [25.0, 40.0, if bursting { 120.0 } else { 0.0 }]
    };
    Ok(Box::new(Textured {
        model: "epileptogenesis",
        rhythm_hz: WAVES.map(|waves| waves * design.rate / 1024.0),
        design,
        texture: Box::new(texture),
        clock_s: None,
        seizures: None,
        tables: vec![
            ("planted", planted),
            ("metadata", Table::new().with_text("group", [group])),
        ],
    }))
}
