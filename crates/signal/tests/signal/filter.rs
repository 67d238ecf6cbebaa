use std::f64::consts::TAU;

use epicycle_random::Stream;
use epicycle_signal::Filter;

use crate::{assert_close, scipy};

#[test]
fn equals_scipy() {
    let check = |name: &str, filter: Filter, tolerance| {
        let output = filter.forward_backward(&scipy("series")).unwrap();
        assert_close(output.into_iter().step_by(37), &scipy(name), tolerance, 0.0);
    };
    // The series is near 50,000.
    for order in [1, 2, 3, 8] {
        let filter = Filter::band_pass(order, 0.5, 80.0, 256.0).unwrap();
        check(&format!("band_pass_{order}"), filter, 1e-6);
    }
    check(
        "circadian",
        Filter::band_pass(2, 0.8, 1.3, 2880.0).unwrap(),
        1e-5,
    );
    check("notch", Filter::notch(50.0, 35.0, 173.61).unwrap(), 1e-6);
}

/// Asserts that a sine comes out scaled by `gain` and not shifted, away from the ends.
fn check_gain(filter: &Filter, cycles_a_sample: f64, gain: f64) {
    let sine: Vec<f64> = (0..40_000)
        .map(|t| (TAU * cycles_a_sample * f64::from(t)).sin())
        .collect();
    let output = filter.forward_backward(&sine).unwrap();
    let middle = 20_000..20_100;
    assert_close(
        sine[middle.clone()].iter().map(|x| gain * x),
        &output[middle],
        1e-6,
        0.0,
    );
}

#[test]
fn a_notch_removes_its_frequency_and_keeps_a_constant() {
    let notch = Filter::notch(50.0, 30.0, 256.0).unwrap();
    check_gain(&notch, 50.0 / 256.0, 0.0);
    assert_close(
        notch.forward_backward(&[7.0; 10]).unwrap(),
        &[7.0; 10],
        1e-12,
        0.0,
    );
}

#[test]
fn any_band_pass_halves_its_edges() {
    for order in 1..=32 {
        let mut random = Stream::new(1, "edges", order as u64);
        let (low, high) = (0.02 + 0.1 * random.uniform(), 0.2 + 0.25 * random.uniform());
        let filter = Filter::band_pass(order, low, high, 1.0).unwrap();
        check_gain(&filter, low, 0.5);
        check_gain(&filter, high, 0.5);
    }
}

#[test]
fn refuses_what_it_cannot_design_or_filter() {
    for (order, low, high, rate) in [
        (0, 1.0, 2.0, 10.0),
        (usize::MAX, 1.0, 2.0, 10.0),
        (2, 0.0, 2.0, 10.0),
        (2, 2.0, 1.0, 10.0),
        (2, 1.0, 5.0, 10.0),
        (2, f64::NAN, 2.0, 10.0),
        (2, 1.0, 2.0, f64::INFINITY),
        (2, 1e-12, 2.0, 10.0),
    ] {
        assert!(Filter::band_pass(order, low, high, rate).is_err());
    }
    for (frequency, q) in [(100.0, 30.0), (0.0, 30.0), (50.0, 0.0), (50.0, f64::NAN)] {
        assert!(Filter::notch(frequency, q, 200.0).is_err());
    }
    let filter = Filter::band_pass(2, 1.0, 2.0, 10.0).unwrap();
    assert!(filter.forward_backward(&[1.0; 15]).is_err());
    assert!(filter.forward_backward(&[1.0; 16]).is_ok());
    assert!(filter.forward_backward(&[f64::NAN; 16]).is_err());
}
