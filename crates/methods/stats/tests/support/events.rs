//! Simulated seizure times, for tests and calibration.

use std::f64::consts::TAU;

use epicycle_random::Stream;
use epicycle_stats::{PreferenceSettings, phase_preference};
use ndarray::Array2;
use rayon::prelude::*;

/// Epochs of 10 minutes keep the arrays small.
const DAY: usize = 144;
const EPOCHS: usize = 14 * DAY;
pub(crate) const PERIODS_H: [f64; 4] = [5.5, 24.0, 12.0, 80.0];

/// How seizures come about in a recording of two weeks.
#[derive(Clone, Copy)]
pub(crate) struct Scenario {
    /// The number of clusters, before any is lost to a gap.
    pub(crate) clusters: usize,
    /// The most seizures in one, up to 90 minutes apart.
    pub(crate) largest: usize,
    /// The hours that are missing at the same time every day.
    pub(crate) gap_h: usize,
    /// The von Mises concentration of the clusters' starts about one time of day.
    pub(crate) concentration: f64,
}

impl Scenario {
    /// For each period, how many `subjects` the Rayleigh and shift tests reject at 5%.
    pub(crate) fn rejections(self, subjects: u64) -> [[usize; 2]; 4] {
        let phases = Array2::from_shape_fn((EPOCHS, 4), |(epoch, cycle)| {
            let hours = epoch as f64 / 6.0;
            let measured = epoch % DAY >= 6 * self.gap_h;
            if measured {
                TAU * hours / PERIODS_H[cycle]
            } else {
                f64::NAN
            }
        });
        let test = |seed| {
            let settings = PreferenceSettings {
                cluster_gap_epochs: 24,
                draws: 39,
                seed,
            };
            let events = self.events(&mut Stream::new(seed, "events", 0));
            phase_preference(phases.view(), &events, &settings, &|_| ()).expect("input is valid")
        };
        let tests: Vec<_> = (0..subjects).into_par_iter().filter_map(test).collect();
        [0, 1, 2, 3].map(|cycle| {
            let each = || tests.iter().map(|test| test.cycles[cycle]);
            [
                each().filter(|c| c.locking.rayleigh_p <= 0.05).count(),
                each().filter(|c| c.shift_p <= 0.05).count(),
            ]
        })
    }

    fn events(self, random: &mut Stream) -> Vec<usize> {
        let mut events = Vec::new();
        for _ in 0..self.clusters {
            let mut epoch = loop {
                let epoch = random.below(EPOCHS);
                let from_peak = TAU * (epoch as f64 / DAY as f64 - 0.6);
                if random.uniform() < (self.concentration * (from_peak.cos() - 1.0)).exp() {
                    break epoch;
                }
            };
            for _ in 0..=random.below(self.largest) {
                events.extend((epoch < EPOCHS).then_some(epoch));
                epoch += 1 + random.below(9);
            }
        }
        events
    }
}
