//! `ictal-rhythm`: a loudness that drifts, and loud seizures.
//!
//! In a subject with the effect, seizures also have a fast rhythm. It shows best
//! in epochs of about a second, whatever the sampling rate.

use std::f64::consts::TAU;

use epicycle_data::{Error, Result, Table};

use super::texture::Textured;
use crate::models::scenario::Scenario;
use crate::subject::Design;

const SEIZURE_S: f64 = 70.0;
const RHYTHM_HZ: [f64; 2] = [12.0, 24.0];
const RHYTHM_UV: f64 = 60.0;
/// How much louder a seizure is.
const ICTAL_GAIN: f64 = 2.0;

pub(super) fn subject(design: Design) -> Result<Box<dyn Scenario>> {
    let apart_s = design.duration_s / design.seizures as f64;
    if apart_s < 30.0 {
        return Err(Error::new("the seizures do not fit into the recording")
            .hint("allow at least 30s of `duration` for each of the `seizures`"));
    }
    let length_s = SEIZURE_S.min((apart_s / 4.0).floor());
    let onsets: Vec<f64> = (0..design.seizures)
        .map(|k| ((k as f64 + 0.6) * apart_s).floor())
        .collect();
    let seizures = Table::new()
        .with_numbers("onset_s", onsets.iter().copied())
        .with_numbers("offset_s", onsets.iter().map(|onset| onset + length_s));
    let rhythm_uv = if design.effect { RHYTHM_UV } else { 0.0 };
    let planted = Table::new()
        .with_numbers("ictal_gain", [ICTAL_GAIN])
        .with_numbers("ictal_rhythm_uv", [ICTAL_GAIN * rhythm_uv]);
    let mut random = design.stream("drift", 0);
    let drifts = [170.0, 430.0, 1100.0].map(|period_s| (period_s, random.uniform()));
    let texture = move |second: u64| {
        let time_s = second as f64;
        let begun = onsets.partition_point(|&onset| onset <= time_s);
        let ictal = onsets[..begun]
            .last()
            .is_some_and(|onset| time_s < onset + length_s);
        let waves = drifts.map(|(period_s, phase)| (TAU * (time_s / period_s + phase)).sin());
        let gain = (0.25 * waves.iter().sum::<f64>()).exp() * if ictal { ICTAL_GAIN } else { 1.0 };
        [15.0, 30.0, if ictal { rhythm_uv } else { 0.0 }].map(|sd| (gain * sd) as f32)
    };
    Ok(Box::new(Textured {
        model: "ictal-rhythm",
        design,
        texture: Box::new(texture),
        rhythm_hz: RHYTHM_HZ,
        clock_s: None,
        seizures: Some(seizures),
        tables: vec![("planted", planted)],
    }))
}
