//! The p-model, fBm and surrogates, and the estimators on them.

use epicycle_fractal::{
    Dfa, Fbm, Higuchi, Method, Moments, Multifractal, Orders, PModel, Scales, Settings, Spectrum,
    Variance, shuffled, white_noise,
};
use epicycle_random::Stream;

use crate::{assert_near, spectrum, unfiltered};

#[test]
fn the_p_model_is_the_published_series() {
    let series = PModel::default().series().unwrap();
    assert_eq!(series.len(), 65_536);
    for (&found, wanted) in series.iter().zip([0.028_147_5, 0.042_221_2, 0.063_331_9]) {
        assert_near(found, wanted, 5e-8);
    }
    assert_near(series.iter().copied().fold(0.0, f64::max), 18.4884, 5e-5);
    assert_near(Moments::of(&series).mean, 1.0, 1e-12);
}

#[test]
fn chhabra_jensen_gives_the_closed_form_of_the_p_model() {
    for (p, greatest, step) in [(0.4, 15.0, 1.0), (0.25, 50.0, 1.0), (0.1, 4.0, 0.25)] {
        let model = PModel {
            p,
            ..PModel::default()
        };
        let settings = Settings {
            sigmoid: None,
            orders: Orders { greatest, step },
            ..unfiltered(Method::ChhabraJensen)
        };
        let found = spectrum(&model.series().unwrap(), &settings).unwrap();
        for point in &found.0 {
            let (alpha, f) = model.exact(point.q);
            assert_near(point.alpha, alpha, 1e-12);
            assert_near(point.f, f, 1e-12);
            if point.q != 1.0 {
                let tau = -(p.powf(point.q) + (1.0 - p).powf(point.q)).log2();
                assert_near(point.exponent, tau / (point.q - 1.0), 1e-12);
            }
        }
        if p == 0.4 {
            assert_near(found.width(), 0.582_297, 5e-7);
            assert_near(found.height(), 0.976_717, 5e-7);
        }
    }
}

/// The mean and variance over the p-model's epochs of the width, then of the height.
fn figure_3_9(method: Method) -> [(f64, f64); 2] {
    let estimator = Multifractal::new(1024, &unfiltered(method)).unwrap();
    let spectra = estimator.spectra(&PModel::default().series().unwrap());
    [Spectrum::width, Spectrum::height].map(|feature| {
        let values: Vec<f64> = spectra.iter().flatten().map(feature).collect();
        assert_eq!(values.len(), 64);
        let (mean, sd) = Moments::of(&values).mean_sd();
        (mean, sd * sd)
    })
}

#[test]
fn figure_3_9_is_reproduced() {
    for (method, wanted) in [
        (Method::ChhabraJensen, [(0.189_203, 0.0), (0.394_629, 0.0)]),
        (
            Method::MfDma,
            [(0.221_145, 4.1743e-4), (0.465_482, 2.8177e-3)],
        ),
        (
            Method::MfDfa,
            [(0.583_688, 4.1286e-3), (0.988_212, 9.4361e-3)],
        ),
    ] {
        for (found, (mean, variance)) in figure_3_9(method).into_iter().zip(wanted) {
            assert_near(found.0, mean, 5e-7);
            assert_near(found.1, variance, 2e-5 * variance + 1e-24);
        }
    }
}

/// It rests on rounding errors, so only its size can be expected.
#[test]
fn the_legacy_mf_dfa_has_about_the_published_variance() {
    let wanted = [(0.5, 0.018), (2.0, 0.18)];
    for (found, (mean, variance)) in figure_3_9(Method::MfDfaLegacy).into_iter().zip(wanted) {
        assert_near((found.0 / mean).log2(), 0.0, 1.0);
        assert_near((found.1 / variance).log2(), 0.0, 1.0);
    }
}

fn fbm(hurst: f64, amplitude: f64) -> Vec<f64> {
    let model = Fbm {
        hurst,
        len: 1024,
        variance: Variance::Exact,
    };
    model.series(&[amplitude; 200], 1).unwrap()
}

#[test]
fn exact_fbm_has_the_autocovariance_of_its_definition() {
    for hurst in [0.3, 0.7] {
        let scale = 3.0 * 1024f64.powf(-hurst);
        let steps: Vec<Vec<f64>> = fbm(hurst, 3.0)
            .chunks(1024)
            .map(|window| window.windows(2).map(|w| (w[1] - w[0]) / scale).collect())
            .collect();
        for lag in [0, 1, 2, 10] {
            let pairs = steps.iter().flat_map(|x| x.iter().zip(&x[lag..]));
            let products: Vec<f64> = pairs.map(|(a, b)| a * b).collect();
            let power = |shift: f64| (lag as f64 + shift).abs().powf(2.0 * hurst);
            let wanted = (power(1.0) - 2.0 * power(0.0) + power(-1.0)) / 2.0;
            assert_near(Moments::of(&products).mean, wanted, 0.015);
        }
    }
}

/// Short boxes move DFA from H + 1 and 0.5 to the values here, which
/// `scripts/reference/multifractal_values.py` derives from the exact covariances.
#[test]
fn fbm_and_white_noise_have_their_known_exponents() {
    let mean = |each: Vec<_>| Moments::of(&each.into_iter().flatten().collect::<Vec<_>>()).mean;
    let higuchi = Higuchi::new(1024, 32, None).unwrap();
    let dfa = Dfa::new(1024, Scales::default(), None).unwrap();
    let noise = white_noise(200 * 1024, &mut Stream::new(1, "test", 0));
    for (x, dimension, exponent) in [
        (fbm(0.3, 1.0), 1.7, 1.277),
        (fbm(0.7, 1.0), 1.3, 1.709),
        (noise, 2.0, 0.515),
    ] {
        assert_near(mean(higuchi.dimensions(&x)), dimension, 0.03);
        assert_near(mean(dfa.exponents(&x)), exponent, 0.03);
    }
}

#[test]
fn the_amplitude_moves_higuchi_only_where_windows_are_chained() {
    let higuchi = Higuchi::new(1024, 256, None).unwrap();
    let change = |variance| {
        let model = Fbm {
            hurst: 0.7,
            len: 1024,
            variance,
        };
        let [quiet, loud] = [1.0, 5.5].map(|amplitude| {
            let dimensions = higuchi.dimensions(&model.series(&[amplitude; 100], 1).unwrap());
            dimensions.into_iter().flatten().sum::<f64>() / 100.0
        });
        loud - quiet
    };
    assert_near(change(Variance::Exact), 0.0, 1e-12);
    assert!(change(Variance::Chained) > 0.08);
}

#[test]
fn a_shuffle_keeps_the_values_and_the_gaps() {
    let mut x: Vec<f64> = (0..100).map(f64::from).collect();
    x[40..50].fill(f64::NAN);
    let mut y = shuffled(&x, &mut Stream::new(1, "test", 0));
    assert!(y[40..50].iter().all(|y| y.is_nan()) && !y[..40].is_sorted());
    y.retain(|y| y.is_finite());
    y.sort_by(f64::total_cmp);
    assert_eq!(y, [&x[..40], &x[50..]].concat());
}
