//! Known answers, properties, and values from `scripts/reference/forecasting_values.py`.

use std::f64::consts::{PI, TAU};

use epicycle_features::{
    Bispectrum, BispectrumSettings, CausalCycle, Complex, Linear, LinearSettings,
};
use epicycle_random::Stream;
use epicycle_signal::Taper;

fn reference(name: &str) -> Vec<f64> {
    let mut lines = include_str!("../data/reference.txt").lines();
    let line = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    line.expect(name)
        .split(' ')
        .map(|x| x.parse().unwrap())
        .collect()
}

fn signal() -> Vec<f32> {
    reference("x").into_iter().map(|x| x as f32).collect()
}

#[track_caller]
fn assert_ratio(got: &[f64], want: &[f64], tolerance: f64) {
    let close = got
        .iter()
        .zip(want)
        .all(|(a, b)| (a / b - 1.0).abs() <= tolerance);
    assert!(close && got.len() == want.len(), "{got:?} is not {want:?}");
}

fn linear(window: &[f32], taper: Taper) -> Option<Vec<f64>> {
    let edges = [
        0.5, 4.0, 4.0, 8.0, 8.0, 13.0, 13.0, 30.0, 30.0, 47.0, 53.0, 75.0, 75.0, 97.0, 103.0, 128.0,
    ];
    let settings = LinearSettings {
        bands_hz: edges.as_chunks().0.to_vec(),
        total_hz: [0.5, 180.0],
        edge_hz: [0.5, 40.0],
        edge_share: 0.5,
        taper,
        moments: true,
    };
    Linear::new(&settings, window.len(), 400.0)
        .unwrap()
        .compute(window)
}

fn bispectrum() -> Bispectrum {
    let settings = BispectrumSettings {
        segment: 256,
        overlap: 0.5,
        taper: Taper::Boxcar,
        band_hz: [0.5, 180.0],
    };
    Bispectrum::new(&settings, 256, 400.0).unwrap()
}

#[test]
fn linear_features_agree_with_scipy_and_antropy() {
    for (name, samples, taper) in [
        ("boxcar", 1600, Taper::Boxcar),
        ("hann", 1600, Taper::Hann),
        ("odd", 1501, Taper::Boxcar),
    ] {
        assert_ratio(
            &linear(&signal()[..samples], taper).unwrap(),
            &reference(name),
            1e-10,
        );
    }
}

#[test]
fn a_sine_has_the_closed_forms() {
    for (hz, band) in [(1.1, 0), (4.0, 1), (13.0, 3), (39.0, 4)] {
        let sine = |i| (7.0 + 3.0 * (TAU * hz * f64::from(i) / 400.0).sin()) as f32;
        let got = linear(&(0..24_000).map(sine).collect::<Vec<_>>(), Taper::Boxcar).unwrap();
        assert_ratio(&[got[band]], &[1.0], 1e-9);
        let want = [4.5, 2.0 * (PI * hz / 400.0).sin(), 1.0, hz, 4.5];
        assert_ratio(&got[8..13], &want, 1e-4);
        assert!(
            (got[13] - 0.25 / hz).abs() < 1.5 / 400.0,
            "{hz}: {}",
            got[13]
        );
    }
}

#[test]
fn flat_and_broken_windows_have_no_features() {
    let broken = |value| [&signal()[1..], &[value]].concat();
    for window in [
        vec![0.0; 1600],
        vec![0.1; 1600],
        broken(f32::NAN),
        broken(f32::INFINITY),
    ] {
        assert_eq!(linear(&window, Taper::Boxcar), None);
        assert_eq!(bispectrum().compute(&window), None);
    }
}

#[test]
fn coupled_cosines_give_one_eighth() {
    let wave = |i| [40.0, 15.0, 55.0].map(|bin| (TAU * bin * f64::from(i) / 256.0).cos());
    let window: Vec<f32> = (0..12_000)
        .map(|i| wave(i).iter().sum::<f64>() as f32)
        .collect();
    let mut kernel = bispectrum();
    assert_eq!(kernel.region().count(), 3306);
    let peak = kernel.region().position(|bin| bin == [40, 15]).unwrap();
    assert_ratio(&[kernel.magnitudes(&window).unwrap()[peak]], &[0.125], 1e-5);
    let [mean, p1, p2] = kernel.compute(&window).unwrap();
    assert_ratio(&[mean], &[0.125 / 3306.0], 1e-4);
    assert!(p1.abs() < 1e-4 && p2.abs() < 1e-9, "{p1} {p2}");
}

#[test]
fn bispectral_features_agree_with_numpy_in_any_unit() {
    let (mut kernel, want) = (bispectrum(), reference("bispectral"));
    for unit in [1.0, -3.0, 1e-20, 1e20] {
        let window: Vec<f32> = signal().iter().map(|x| x * unit).collect();
        let [mean, p1, p2] = kernel.compute(&window).unwrap();
        assert_ratio(&[mean / f64::from(unit).abs().powi(3), p1, p2], &want, 1e-6);
    }
    for seed in 0..30 {
        let mut random = Stream::new(seed, "window", 0);
        let window: Vec<f32> = (0..256 + random.below(3000))
            .map(|_| random.normal().powi(3) as f32)
            .collect();
        let [_, p1, p2] = kernel.compute(&window).unwrap();
        assert!(0.0 < p2 && p2 <= p1 && p1 <= 3306f64.ln());
    }
}

#[test]
fn a_causal_phase_follows_a_cycle_through_a_gap() {
    let cycle = CausalCycle::new([0.8 / 200.0, 1.25 / 200.0], 2.0).unwrap();
    let angle = |epoch: usize| TAU * epoch as f64 / 200.0 + 1.0;
    let missing = |epoch| (1500..1560).contains(&epoch) || (2000..2500).contains(&epoch);
    let series = (0..3000).map(|e| {
        if missing(e) {
            f64::NAN
        } else {
            100.0 + 3.0 * angle(e).cos()
        }
    });
    let found = cycle.follow(series);
    for (epoch, value) in found.iter().enumerate().take(2000).skip(800) {
        let ratio = value.unwrap() / Complex::from_polar(3.0, angle(epoch));
        assert!((ratio - 1.0).norm() < 0.1, "{epoch}: {ratio}");
    }
    assert!(
        found[..399]
            .iter()
            .chain(&found[2410..2899])
            .all(Option::is_none)
    );
    assert!(found[402].is_some() && found[2902].is_some());
}

#[test]
fn the_future_cannot_change_a_causal_phase() {
    let cycle = CausalCycle::new([0.02, 0.04], 1.0).unwrap();
    for seed in 0..20 {
        let mut random = Stream::new(seed, "series", 0);
        let value = |_| {
            if random.uniform() < 0.1 {
                f64::NAN
            } else {
                random.normal()
            }
        };
        let series: Vec<f64> = (0..300).map(value).collect();
        let now = 60 + random.below(200);
        let past = cycle.follow(series[..now].iter().copied());
        assert!(past[now - 1].is_some() && past == cycle.follow(series)[..now]);
    }
}
