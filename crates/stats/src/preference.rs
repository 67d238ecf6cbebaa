//! Whether events prefer a phase of a cycle.
//!
//! The phase-locking value of n events is R = |Σ exp(iφ)|/n. Rayleigh's test, in
//! Zar's (1999) approximation p = exp(√(1 + 4n + 4n²(1 − R²)) − (1 + 2n)), takes
//! events as independent and all phases as equally often measured. Seizures
//! cluster and recordings have gaps, so it rejects far too often.
//!
//! The shift test compares R with its values when each cluster of events is
//! moved, as a block, to a random measured place. Moving all events together
//! would not do: that only turns a periodic phase, and leaves R as it was.

use epicycle_random::Stream;
use ndarray::ArrayView2;

use crate::clusters::Clusters;
use crate::error::ensure;
use crate::{Result, draws, median};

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
    /// have little room, and the test is valid but weak.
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
    /// (1 + draws that lock at least as closely)/(1 + draws).
    pub shift_p: f64,
}

/// The locking of phases in radians, unless there are none.
pub fn phase_locking(phases: &[f64]) -> Result<Option<PhaseLocking>> {
    crate::error::finite(phases, "the list of phases")?;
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

    let lock = |events: &[usize], cycle: usize| locking(events.iter().map(|&e| phases[[e, cycle]]));
    let clusters = Clusters::new(&events, &measured, settings.cluster_gap_epochs);
    // Every draw leaves from one hub, itself a draw from the real places. The real
    // places are then exchangeable with the draws however slowly the chain mixes
    // (Besag and Clifford 1989).
    let real = clusters.starts();
    let hub = clusters.scatter(&real, &mut Stream::new(settings.seed, "cluster hub", 0));
    let null = draws::run(settings.draws, progress, |index| {
        let mut random = Stream::new(settings.seed, "cluster shift", index as u64);
        let starts = clusters.scatter(&hub, &mut random);
        let events = clusters.events(&starts);
        let plvs: Vec<f64> = (0..phases.ncols()).map(|j| lock(&events, j).plv).collect();
        let moved = starts.iter().zip(&real).filter(|(a, b)| a != b).count();
        (plvs, moved)
    })?;
    let test = |cycle: usize| {
        let locking = lock(&events, cycle);
        let null: Vec<f64> = null.iter().map(|(plvs, _)| plvs[cycle]).collect();
        CyclePreference {
            locking,
            chance_plv: median(&null).expect("there is at least one draw"),
            shift_p: draws::p_value(locking.plv, null),
        }
    };
    let moved: usize = null.iter().map(|(_, moved)| moved).sum();
    Ok(Some(PhasePreference {
        cycles: (0..phases.ncols()).map(test).collect(),
        clusters: real.len(),
        moved: moved as f64 / (real.len() * null.len()) as f64,
        events,
    }))
}

fn locking(phases: impl ExactSizeIterator<Item = f64>) -> PhaseLocking {
    let n = phases.len() as f64;
    let (sin, cos) = phases
        .map(f64::sin_cos)
        .fold((0.0, 0.0), |sum, point| (sum.0 + point.0, sum.1 + point.1));
    let plv = (f64::hypot(sin, cos) / n).min(1.0);
    let root = (1.0 + 4.0 * n + 4.0 * n * n * (1.0 - plv * plv)).sqrt();
    PhaseLocking {
        plv,
        mean_phase: (plv > 1e-12).then(|| sin.atan2(cos)),
        rayleigh_p: (root - (1.0 + 2.0 * n)).exp().min(1.0),
    }
}
