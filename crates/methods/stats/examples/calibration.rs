//! How often the tests of linear-circular regression reject, in simulated subjects.
//!
//! `cargo run -p epicycle-stats --example calibration [SUBJECTS]`
//!
//! Phases are independent and uniform. The response is standard normal noise, plus
//! A·cos φ of one cycle, which explains A²/(A² + 2) of its variance.

#[path = "../tests/support/subject.rs"]
mod subject;

use std::f64::consts::SQRT_2;
use std::time::Instant;

use epicycle_random::Stream;
use epicycle_stats::{
    CircularRegression, CircularSettings, PermutationSettings, Reordering, Result, median,
};
use rayon::prelude::*;

const SEIZURES: usize = 27;
const MODES: usize = 11;
const DRAWS: usize = 99;

struct Outcome {
    calibrated: bool,
    prediction: bool,
    published: bool,
    adjusted_r2: f64,
    nested_r2: f64,
    unconverged: usize,
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let subjects: u64 = std::env::args().nth(1).map_or(Ok(400), |n| n.parse())?;
    if subjects == 0 {
        return Err("there must be at least 1 subject".into());
    }
    let start = Instant::now();
    println!("{SEIZURES} seizures, {MODES} modes × 5 bands, {DRAWS} draws; 95% Wilson intervals");
    let fewer = subjects.div_ceil(4);
    for (amplitude, subjects) in [(0.0, subjects), (SQRT_2, fewer), (2.0 * SQRT_2, fewer)] {
        let each = (0..subjects).into_par_iter();
        let outcomes = each.map(|seed| simulate(seed, amplitude));
        let outcomes = outcomes.collect::<Result<Vec<_>>>()?;
        let explained = 100.0 * amplitude.powi(2) / (amplitude.powi(2) + 2.0);
        println!("\n{subjects} subjects, one cycle explaining {explained:.0}% of the variance");
        let line = |name: &str, holds: fn(&Outcome) -> bool| {
            let count = outcomes.iter().filter(|outcome| holds(outcome)).count();
            println!("  {name:26}{}", share(count as f64, subjects as f64));
        };
        line("calibrated p ≤ 0.05", |outcome| outcome.calibrated);
        line("  by prediction error", |outcome| outcome.prediction);
        line("published p ≤ 0.05", |outcome| outcome.published);
        line("adjusted R² > 0.6", |outcome| outcome.adjusted_r2 > 0.6);
        let nested: Vec<f64> = outcomes.iter().map(|outcome| outcome.nested_r2).collect();
        println!(
            "  median nested R²          {:.2}",
            median(&nested).unwrap_or(f64::NAN)
        );
        let unconverged: usize = outcomes.iter().map(|outcome| outcome.unconverged).sum();
        println!("  unconverged fits          {unconverged}");
    }
    println!("\n{:.0} s", start.elapsed().as_secs_f64());
    Ok(())
}

fn simulate(seed: u64, amplitude: f64) -> Result<Outcome> {
    let (mut y, phases) = subject::noise(&mut Stream::new(seed, "calibration", 0), SEIZURES, MODES);
    for (y, phase) in y.iter_mut().zip(phases.column(0)) {
        *y += amplitude * phase.cos();
    }
    let (candidates, settings) = (subject::candidates(MODES), CircularSettings::default());
    let regression = CircularRegression::new(&y, phases.view(), None, &candidates, &settings)?;
    let draws = PermutationSettings { draws: DRAWS, seed };
    let tests = regression.calibrated_test(Reordering::Shuffle, &draws, &|_| ())?;
    let calibrated = tests.test;
    let published = regression.published_test(&draws, &|_| ())?;
    let nested = regression.nested(&|_| ())?;
    Ok(Outcome {
        calibrated: calibrated.p <= 0.05,
        prediction: tests.prediction_test.p <= 0.05,
        published: published.as_ref().is_some_and(|test| test.p_larger <= 0.05),
        adjusted_r2: calibrated.observed,
        nested_r2: nested.r2,
        unconverged: calibrated.unconverged
            + published.map_or(0, |test| test.unconverged)
            + nested.unconverged,
    })
}

/// A percentage with Wilson's (1927) interval.
fn share(count: f64, n: f64) -> String {
    let z2 = 1.96f64.powi(2);
    let half = (z2 * (count * (n - count) / n + z2 / 4.0)).sqrt();
    let [low, high] = [-half, half].map(|side| 100.0 * (count + z2 / 2.0 + side) / (n + z2));
    format!("{:.1}% ({low:.1}–{high:.1}%)", 100.0 * count / n)
}
