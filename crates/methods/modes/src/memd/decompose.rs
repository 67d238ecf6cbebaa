//! Taking modes from a series until only a trend is left.

use epicycle_numeric::Result;
use ndarray::{Array3, ArrayView2};

use super::decomposition::{Decomposition, finite, unit};
use super::settings::{Flat, Settings, check};
use super::sift::Sifter;
use super::signal::Signal;
use crate::Progress;

/// Decomposes `series`, time × variables.
pub fn memd(
    series: ArrayView2<f64>,
    settings: &Settings,
    progress: Progress,
) -> Result<Decomposition> {
    check(series, settings)?;
    // Entering the pool once spares each parallel step of each sift a hand-over.
    finite(rayon::scope(|_| decompose(series, settings, progress)))
}

fn decompose(series: ArrayView2<f64>, settings: &Settings, progress: Progress) -> Decomposition {
    let (length, variables) = series.dim();
    let largest = series.fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let unit = unit(largest);
    let negligible = settings.negligible * (largest / unit);
    let floor = match settings.flat {
        Flat::Relative => negligible,
        Flat::Reference => settings.reference_floor / unit,
    };

    let mut residue = Signal::new(series, unit);
    let mut mode = residue.clone();
    let mut sifter = Sifter::new(&residue, settings, floor);
    let (mut values, mut sifts, mut unconverged_modes) = (Vec::new(), Vec::new(), Vec::new());
    let (mut mode_limit_reached, mut done) = (false, 0.0);
    loop {
        // The last mode is put away while the next is begun.
        let begin = || {
            residue
                .has_any_from(negligible)
                .then(|| sifter.measure(&residue))
        };
        let (verdict, ()) = rayon::join(begin, || {
            if !sifts.is_empty() {
                mode.append_to(&mut values, unit);
            }
        });
        let Some(mut verdict) = verdict.filter(|verdict| verdict.extrema > 0) else {
            break;
        };
        if sifts.len() == settings.max_modes {
            mode_limit_reached = true;
            break;
        }
        // Each mode takes a similar time, and thins the extrema by a similar factor.
        done = f64::max(
            done,
            1.0 - (verdict.extrema as f64).ln() / (length as f64).ln(),
        );
        progress(done);
        if verdict.is_mode {
            mode.rows.copy_from_slice(&residue.rows);
        }
        let mut count = 0;
        while !verdict.is_mode && count < settings.max_sifts {
            sifter.take_sifted(&mut mode);
            verdict = sifter.measure(&mode);
            count += 1;
        }
        if !verdict.is_mode {
            unconverged_modes.push(sifts.len());
        }
        sifts.push(count);
        residue.subtract(&mode);
    }
    residue.append_to(&mut values, unit);
    progress(1.0);
    let modes = Array3::from_shape_vec((sifts.len() + 1, length, variables), values)
        .expect("each mode adds one value per sample and variable");
    Decomposition {
        modes,
        sifts,
        unconverged_modes,
        mode_limit_reached,
    }
}
