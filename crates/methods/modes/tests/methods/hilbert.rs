use std::f64::consts::TAU;

use epicycle_modes::hilbert::analytic;
use epicycle_modes::spectrum::{Peak, Settings, circadian_mode, marginal};
use ndarray::{Array3, Axis, Ix3, Ix4, s};

use crate::support::*;

/// Four days of a 2 h cycle of amplitude 3, a daily one of amplitude 2, and nothing.
fn cycles(epoch_s: f64) -> Array3<f64> {
    Array3::from_shape_fn(
        (3, (4.0 * 86_400.0 / epoch_s) as usize, 2),
        |(mode, t, _)| {
            [3.0, 2.0, 0.0][mode]
                * (TAU * [12.0, 1.0, 1.0][mode] * t as f64 * epoch_s / 86_400.0).cos()
        },
    )
}

#[test]
fn a_cosine_has_its_amplitude_frequency_and_power_at_any_epoch() {
    for epoch_s in [10.0, 30.0, 600.0] {
        let signal = analytic(cycles(epoch_s).view(), epoch_s).unwrap();
        assert!(
            signal
                .amplitude
                .slice(s![1, .., ..])
                .iter()
                .all(|a| (a - 2.0).abs() < 1e-9)
        );
        assert!(
            signal
                .frequency
                .slice(s![0, 1.., ..])
                .iter()
                .all(|f| (f - 12.0).abs() < 1e-8)
        );
        assert!(signal.phase[[1, 0, 0]].abs() < 1e-9 && signal.phase[[1, 1, 0]] > 0.0);

        let peaks = marginal(&signal, None, &Settings::default())
            .unwrap()
            .peaks();
        let (daily, length) = (peaks[1].unwrap(), signal.phase.dim().1 as f64);
        assert!((daily.frequency - 1.0).abs() < 0.01, "{daily:?}");
        assert!(
            (daily.power - 4.0 * (length - 1.0) / (length - 2.0)).abs() < 1e-9,
            "{daily:?}"
        );
        assert_eq!(
            (peaks[2], circadian_mode(&peaks, &Settings::default())),
            (None, Some(1))
        );
    }
}

#[test]
fn the_real_part_is_the_mode() {
    for length in 3..40 {
        let modes = noise(length, 2, length as u64).insert_axis(Axis(0));
        let signal = analytic(modes.view(), 30.0).unwrap();
        assert!(distance(&(signal.amplitude * signal.phase.cos()), &modes) < 1e-12);
    }
}

#[test]
fn equals_scipy_and_numpy_at_even_and_odd_lengths() {
    for length in [300, 301] {
        let case = reference::<Ix4>(&format!("hilbert_{length}"));
        let signal = analytic(case.index_axis(Axis(0), 0), 30.0).unwrap();
        for (ours, theirs) in [&signal.amplitude, &signal.phase, &signal.frequency]
            .into_iter()
            .zip(case.outer_iter().skip(1))
        {
            assert_close(ours, &theirs, 1e-10);
        }
        let mask: Vec<bool> = (0..length).map(|t| t % 7 != 0).collect();
        let spectra = reference::<Ix3>(&format!("marginal_{length}"));
        for (mask, theirs) in [None, Some(&mask[..])]
            .into_iter()
            .zip(spectra.outer_iter())
        {
            let ours = marginal(&signal, mask, &Settings::default()).unwrap();
            assert!(ours.peaks().iter().all(Option::is_some));
            assert_close(&ours.power, &theirs, 1e-12);
        }
    }
}

#[test]
fn the_circadian_mode_is_the_nearest_then_the_strongest_and_within_range() {
    let pick = |peaks: &[(f64, f64)]| {
        let peaks: Vec<_> = peaks
            .iter()
            .map(|&(frequency, power)| Some(Peak { frequency, power }))
            .collect();
        circadian_mode(&peaks, &Settings::default())
    };
    assert_eq!(
        pick(&[(1.2, 9.0), (0.9, 1.0), (0.9, 2.0), (0.9, 1.5)]),
        Some(2)
    );
    assert_eq!(pick(&[(1.4, 1.0), (0.7, 1.0)]), None);
    assert_eq!(pick(&[]), None);
}

#[test]
fn refuses_bad_input() {
    let modes = Array3::ones((1, 4, 1));
    assert_refused(analytic(modes.view(), 0.0), "epoch");
    assert_refused(analytic(modes.slice(s![.., ..2, ..]), 30.0), "at least 3");
    assert_refused(analytic(modes.slice(s![..0, .., ..]), 30.0), "no modes");
    assert_refused(analytic((&modes * f64::NAN).view(), 30.0), "missing");
    let signal = analytic(modes.view(), 30.0).unwrap();
    assert_refused(
        marginal(&signal, Some(&[true]), &Settings::default()),
        "mask",
    );
    assert_refused(
        marginal(&signal, Some(&[false; 4]), &Settings::default()),
        "measured",
    );
    assert_refused(
        marginal(
            &signal,
            None,
            &Settings {
                lowest: 2e3,
                ..Settings::default()
            },
        ),
        "higher",
    );
}
