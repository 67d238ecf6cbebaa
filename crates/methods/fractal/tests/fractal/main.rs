//! Known answers, properties and published values.

mod estimators;
mod real;
mod signals;

use epicycle_fractal::{Estimate, Method, Multifractal, Settings, Spectrum};

#[track_caller]
fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!(
        (found - wanted).abs() <= tolerance,
        "{found} is not within {tolerance} of {wanted}"
    );
}

/// The published settings, with no filter on R².
fn unfiltered(method: Method) -> Settings {
    Settings {
        method,
        r2_min: 0.0,
        ..Settings::default()
    }
}

/// The spectrum of one epoch.
fn spectrum(epoch: &[f64], settings: &Settings) -> Estimate<Spectrum> {
    let estimator = Multifractal::new(epoch.len(), settings).unwrap();
    estimator.spectra(epoch).remove(0)
}
