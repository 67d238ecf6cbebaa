use std::f64::consts::TAU;

use epicycle_random::Stream;
use epicycle_signal::{BlockFilter, Direction, Filter, Result};
use ndarray::{Array2, s};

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

#[test]
fn low_and_high_passes_equal_scipy() {
    let series = scipy("series");
    let check = |name: String, output: Result<Vec<f64>>| {
        assert_close(
            output.unwrap().into_iter().step_by(111),
            &scipy(&name),
            1e-6,
            0.0,
        );
    };
    for order in [1, 2, 3, 4, 7] {
        let low = Filter::low_pass(order, 30.0, 256.0).unwrap();
        let high = Filter::high_pass(order, 4.0, 256.0).unwrap();
        for (kind, filter) in [("lowpass", low), ("highpass", high)] {
            check(format!("{kind}_{order}"), filter.forward_backward(&series));
            check(format!("{kind}_{order}_causal"), filter.forward(&series));
            let padded = filter.with_padding(3 * order);
            check(
                format!("{kind}_{order}_padded"),
                padded.forward_backward(&series),
            );
        }
    }
}

#[test]
fn a_block_with_its_margins_equals_the_whole_record() {
    for case in 0..60 {
        let mut random = Stream::new(1, "margins", case);
        let (order, low) = (1 + random.below(10), 0.003 + 0.1 * random.uniform());
        let filters = match case % 4 {
            0 => vec![Filter::low_pass(order, low, 1.0)],
            1 => vec![Filter::high_pass(order, low, 1.0)],
            2 => vec![Filter::band_pass(order, low, low + 0.01, 1.0)],
            _ => vec![
                Filter::notch(low, 30.0, 1.0),
                Filter::band_pass(order, low, 0.49, 1.0),
            ],
        };
        let filters = filters.into_iter().map(Result::unwrap).collect();
        let direction = [Direction::ZeroPhase, Direction::Causal][random.below(2)];
        let mut filter = BlockFilter::new(filters, direction);
        let [before, after] = filter.margins();
        // A tone at the edge rings longest. The range is 2.
        let tone = |(_, t): (usize, usize)| (TAU * low * t as f64).sin() as f32;
        let mut whole = Array2::from_shape_fn((1, 2 * before + 100 + 2 * after), tone);
        let mut part = whole
            .slice(s![.., before..2 * before + 100 + after])
            .to_owned();
        filter.apply(whole.view_mut()).unwrap();
        filter.apply(part.view_mut()).unwrap();
        for t in before..before + 100 {
            assert!(
                (part[[0, t]] - whole[[0, before + t]]).abs() < 2e-6,
                "{case}"
            );
        }
    }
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
    for (order, edge) in [(0, 1.0), (2, 0.0), (2, 5.0), (2, f64::NAN), (2, 1e-12)] {
        assert!(Filter::low_pass(order, edge, 10.0).is_err());
        assert!(Filter::high_pass(order, edge, 10.0).is_err());
    }
    for (frequency, q) in [(100.0, 30.0), (0.0, 30.0), (50.0, 0.0), (50.0, f64::NAN)] {
        assert!(Filter::notch(frequency, q, 200.0).is_err());
    }
    let filter = Filter::band_pass(2, 1.0, 2.0, 10.0).unwrap();
    assert!(filter.forward_backward(&[1.0; 15]).is_err());
    assert!(filter.forward_backward(&[1.0; 16]).is_ok());
    assert!(filter.forward_backward(&[f64::NAN; 16]).is_err());
}
