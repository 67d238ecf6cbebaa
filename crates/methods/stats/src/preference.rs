//! Whether events prefer a phase of a cycle.
//!
//! The phase-locking value of n events is R = |Σ exp(iφ)|/n. Rayleigh's test, in
//! Zar's (1999) approximation p = exp(√(1 + 4n + 4n²(1 − R²)) − (1 + 2n)), takes
//! events as independent and all phases as equally often measured. Seizures
//! cluster and recordings have gaps, so it rejects far too often.
//!
//! The shift test moves each cluster of events, as a block, to a random place.
//! Moving all events together would not do: that only turns a periodic phase, and
//! leaves R as it was. Its statistic is |Σₖ Sₖ|²/Σₖ|Sₖ|², where Sₖ sums
//! exp(iφ) − m over cluster k, and m is the mean of exp(iφ) over measured epochs.
//! R itself would not do either. Gaps cut clusters short, and cut the moved ones
//! again, so that R is not distributed alike in both. Taking out m and the
//! clusters' own spread leaves a statistic that nearly is. The level is therefore
//! approximate, and the example `shift_calibration` measures it.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;
use ndarray::ArrayView2;

use crate::clusters::Clusters;
use crate::{draws, median};

/// What counts as a cluster, and the size and seed of the shift test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PreferenceSettings {
    /// Events at most this many epochs apart are of one cluster: by default 480,
    /// which is 4 hours of 30 s epochs. Too short a gap makes the test reject too
    /// often, and too long a gap costs power.
    pub cluster_gap_epochs: usize,
    /// The number of draws: by default 1,000.
    pub draws: usize,
    /// The seed of their streams.
    pub seed: u64,
}

impl Default for PreferenceSettings {
    fn default() -> Self {
        Self {
            cluster_gap_epochs: 480,
            draws: 1000,
            seed: 1,
        }
    }
}

/// How closely some phases gather.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PhaseLocking {
    /// The phase-locking value, from 0 to 1.
    pub plv: f64,
    /// The mean phase, from −π to π, unless the phases cancel.
    pub mean_phase: Option<f64>,
    /// Rayleigh's p, which ignores clusters and gaps.
    pub rayleigh_p: f64,
}

/// The events that were tested, and their preference in each cycle.
#[derive(Clone, Debug, PartialEq)]
pub struct PhasePreference {
    /// The epochs of the events, rising, without those that fall in gaps.
    pub events: Vec<usize>,
    /// The number of clusters that they form.
    pub clusters: usize,
    /// The share of clusters that a draw moves, on average. Well below 1, clusters
    /// have little room, and the test is weak.
    pub moved: f64,
    /// One for each column of phases.
    pub cycles: Vec<CyclePreference>,
}

/// The preference of events in one cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CyclePreference {
    /// How closely the events' phases gather.
    pub locking: PhaseLocking,
    /// The median phase-locking value of the draws.
    pub chance_plv: f64,
    /// (1 + draws that score at least as high)/(1 + draws). It asks whether events
    /// differ in phase from measured time, so with gaps it need not follow the
    /// phase-locking value. One cluster alone gives 1.
    pub shift_p: f64,
}

/// The locking of phases in radians, unless there are none.
pub fn phase_locking(phases: &[f64]) -> Result<Option<PhaseLocking>> {
    epicycle_numeric::finite(phases, "the list of phases")?;
    Ok((!phases.is_empty()).then(|| locking(phases.iter().copied())))
}

/// Tests events, given by epoch in any order, against each column of epochs × cycles.
///
/// Phases are in radians, and a gap is a row of NaN. There is no result unless at
/// least 2 events fall on measured epochs.
pub fn phase_preference(
    phases: ArrayView2<'_, f64>,
    events: &[usize],
    settings: &PreferenceSettings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Option<PhasePreference>> {
    let epochs = phases.nrows();
    ensure!(phases.ncols() > 0, "there are no cycles to test");
    let mut measured = Vec::with_capacity(epochs);
    for (epoch, row) in phases.outer_iter().enumerate() {
        let whole = row.iter().all(|phase| phase.is_finite());
        ensure!(
            whole || row.iter().all(|phase| phase.is_nan()),
            "epoch {epoch} must have a finite phase in every cycle or, as a gap, in none"
        );
        measured.push(whole);
    }
    for &event in events {
        ensure!(
            event < epochs,
            "an event is at epoch {event}, and there are only {epochs} epochs"
        );
    }
    let mut events: Vec<usize> = events.iter().copied().filter(|&e| measured[e]).collect();
    events.sort_unstable();
    if events.len() < 2 {
        return Ok(None);
    }

    let clusters = Clusters::new(&events, &measured, settings.cluster_gap_epochs);
    // Every draw leaves from one hub, itself a draw from the real places, so that
    // slow mixing costs power and not validity (Besag and Clifford 1989).
    let real = clusters.places();
    let hub = clusters.scatter(&real, &mut Stream::new(settings.seed, "cluster hub", 0));
    let drawn = draws::run(settings.draws, &|done| progress(done / 2.0), |index| {
        let mut random = Stream::new(settings.seed, "cluster shift", index as u64);
        clusters.scatter(&hub, &mut random)
    })?;
    let test = |cycle: usize| {
        let phases = phases.column(cycle);
        let points: Vec<(f64, f64)> = phases.iter().map(|phase| phase.sin_cos()).collect();
        let centre = mean((0..epochs).filter(|&e| measured[e]).map(|e| points[e])).0;
        let score = |places: &Vec<usize>| score(&clusters, places, &points, centre);
        let (plvs, null): (Vec<f64>, Vec<f64>) = drawn.iter().map(score).unzip();
        CyclePreference {
            locking: locking(events.iter().map(|&e| phases[e])),
            chance_plv: median(&plvs).expect("there is at least one draw"),
            shift_p: draws::p_value(score(&real).1, null),
        }
    };
    let moved = drawn.iter().flat_map(|places| places.iter().zip(&real));
    let moved = moved.filter(|(a, b)| a != b).count();
    Ok(Some(PhasePreference {
        cycles: draws::run(phases.ncols(), &|done| progress(0.5 + done / 2.0), test)?,
        clusters: real.len(),
        moved: moved as f64 / (real.len() * drawn.len()) as f64,
        events,
    }))
}

/// A phase's sine and cosine.
type Point = (f64, f64);

/// The phase-locking value, and the shift test's statistic, of one placing.
fn score(clusters: &Clusters<'_>, places: &[usize], points: &[Point], centre: Point) -> (f64, f64) {
    let (mut sum, mut squares, mut events) = ((0.0, 0.0), 0.0, 0.0);
    for (cluster, &place) in places.iter().enumerate() {
        let (point, count) = mean(clusters.seen(cluster, place).map(|epoch| points[epoch]));
        let pull = (count * (point.0 - centre.0), count * (point.1 - centre.1));
        sum = (sum.0 + pull.0, sum.1 + pull.1);
        squares += pull.0 * pull.0 + pull.1 * pull.1;
        events += count;
    }
    let plv = f64::hypot(centre.0 + sum.0 / events, centre.1 + sum.1 / events);
    // The floor keeps a constant phase from scoring on its rounding errors.
    (
        plv.min(1.0),
        (sum.0 * sum.0 + sum.1 * sum.1) / squares.max(1e-6),
    )
}

/// The mean of some points, and their number.
fn mean(points: impl Iterator<Item = Point>) -> (Point, f64) {
    let add = |(sum, n): (Point, f64), p: Point| ((sum.0 + p.0, sum.1 + p.1), n + 1.0);
    let (sum, n) = points.fold(((0.0, 0.0), 0.0), add);
    ((sum.0 / n, sum.1 / n), n)
}

fn locking(phases: impl Iterator<Item = f64>) -> PhaseLocking {
    let ((sin, cos), n) = mean(phases.map(f64::sin_cos));
    let plv = sin.hypot(cos).min(1.0);
    let root = (1.0 + 4.0 * n + 4.0 * n * n * (1.0 - plv * plv)).sqrt();
    PhaseLocking {
        plv,
        mean_phase: (plv > 1e-12).then(|| sin.atan2(cos)),
        rayleigh_p: (root - (1.0 + 2.0 * n)).exp().min(1.0),
    }
}
