//! Properties of the estimators, and bad input.

use epicycle_fractal::{
    Conventional, Dfa, Higuchi, Method, Missing, Moments, Multifractal, Orders, Scales, Settings,
    white_noise,
};
use epicycle_random::Stream;

use crate::{assert_near, spectrum, unfiltered};

const METHODS: [Method; 3] = [Method::ChhabraJensen, Method::MfDfa, Method::MfDma];

fn noise(epochs: usize, index: u64) -> Vec<f64> {
    white_noise(epochs * 1024, &mut Stream::new(1, "test", index))
}

#[test]
fn the_unit_and_offset_of_a_signal_do_not_matter() {
    for (index, (gain, offset)) in [(1e-6, 0.0), (1e9, 0.0), (3.0, 32_768.0)]
        .iter()
        .enumerate()
    {
        let x = noise(1, index as u64);
        let y: Vec<f64> = x.iter().map(|x| gain * x + offset).collect();
        for settings in METHODS.map(unfiltered) {
            let [a, b] = [&x, &y].map(|x| spectrum(x, &settings).unwrap());
            assert_near(a.width(), b.width(), 1e-8);
            assert_near(a.height(), b.height(), 1e-8);
        }
    }
}

#[test]
fn a_bad_epoch_is_missing_and_leaves_its_neighbours_alone() {
    let good = noise(10, 0);
    let mut x = good.clone();
    x[1024 + 5] = f64::NAN;
    x[3 * 1024] = f64::INFINITY;
    x[5 * 1024..6 * 1024].fill(0.1);
    x.push(1.0);
    for settings in METHODS.map(unfiltered) {
        let estimator = Multifractal::new(1024, &settings).unwrap();
        let mut wanted = estimator.spectra(&good);
        (wanted[1], wanted[3]) = (Err(Missing::NotFinite), Err(Missing::NotFinite));
        wanted[5] = Err(Missing::Flat);
        let text = |spectra| format!("{spectra:?}");
        assert_eq!(text(estimator.spectra(&x)), text(wanted));
        assert!(estimator.spectra(&x[..1023]).is_empty());
    }
    assert_eq!(Conventional::of(&x[1024..2048]), Err(Missing::NotFinite));
    assert_eq!(Conventional::of(&x[5120..6144]), Err(Missing::Flat));
}

#[test]
fn a_flat_run_is_flagged_rather_than_given_a_huge_width() {
    for start in [0, 301, 1000] {
        let mut x = noise(1, 0);
        x[start..start + 7].fill(0.3);
        let found = spectrum(&x, &unfiltered(Method::MfDfa));
        assert_eq!(found, Err(Missing::FlatRun));
        let longer_boxes = Settings {
            scales: Scales {
                least: 16,
                greatest: 256,
            },
            ..unfiltered(Method::MfDfa)
        };
        assert!(spectrum(&x, &longer_boxes).unwrap().width() < 1.0);
    }
    let mut x = noise(1, 0);
    x[300..340].fill(0.0);
    let raw = Settings {
        sigmoid: None,
        ..unfiltered(Method::MfDma)
    };
    assert_eq!(spectrum(&x, &raw), Err(Missing::FlatRun));
}

#[test]
fn the_moment_of_order_zero_is_the_limit_of_its_neighbours() {
    for method in [Method::MfDfa, Method::MfDma] {
        let settings = Settings {
            orders: Orders {
                greatest: 0.004,
                step: 0.001,
            },
            ..unfiltered(method)
        };
        let points = spectrum(&noise(1, 0), &settings).unwrap().0;
        assert_eq!(points[4].q, 0.0);
        let between = points[3].exponent.midpoint(points[5].exponent);
        assert_near(points[4].exponent, between, 1e-7);
    }
}

#[test]
fn what_is_not_a_measure_is_refused() {
    let raw = Settings {
        sigmoid: None,
        ..Settings::default()
    };
    let mut x: Vec<f64> = noise(1, 0).iter().map(|x| x.abs()).collect();
    x[9] = 0.0;
    assert!(spectrum(&x, &raw).is_ok());
    x[9] = -1e-9;
    assert_eq!(spectrum(&x, &raw), Err(Missing::NotPositive));
    x[8..12].fill(0.0);
    assert_eq!(spectrum(&x, &raw), Err(Missing::NotPositive));
}

#[test]
fn a_huge_spike_overflows_nothing() {
    let mut x = noise(16, 0);
    x[700] = -1e12;
    let found = spectrum(&x, &unfiltered(Method::ChhabraJensen)).unwrap();
    assert!(found.0.iter().all(|p| (p.alpha + p.f).is_finite()));
}

#[test]
fn an_epoch_that_the_scales_do_not_fit_is_an_error_that_suggests_one() {
    let error = |len, method| Multifractal::new(len, &unfiltered(method)).unwrap_err().0;
    assert!(error(1000, Method::ChhabraJensen).contains("use 768 or 1024 samples"));
    assert!(error(0, Method::ChhabraJensen).contains("use 256 samples"));
    assert!(error(300, Method::MfDma).contains("at least 512"));
    assert!(Dfa::new(511, Scales::default(), None).is_err());
    assert!(Higuchi::new(511, 256, None).is_err());
}

#[test]
fn a_line_has_dimension_one_and_its_own_statistics() {
    let x: Vec<f64> = (0..1001).map(|t| 2.0 * f64::from(t)).collect();
    let dimensions = Higuchi::new(1001, 250, None).unwrap().dimensions(&x);
    assert_near(dimensions[0].unwrap(), 1.0, 1e-12);
    let found = Conventional::of(&x).unwrap();
    assert_eq!((found.mean, found.line_length), (1000.0, 2000.0));
    assert_near(found.sd, (1001.0 * 1002.0 / 3f64).sqrt(), 1e-10);
    assert_eq!(found.energy, 4.0 * 333_833_500.0);
}

#[test]
fn moments_of_parts_join_into_those_of_the_whole() {
    let mut x: Vec<f64> = noise(1, 0).iter().map(|x| x + 1e6).collect();
    x[..200].fill(f64::NAN);
    let parts = x.chunks(77).map(Moments::of);
    let (joined, whole) = (
        parts.fold(Moments::default(), Moments::join),
        Moments::of(&x[200..]),
    );
    assert_eq!(joined.count, 824.0);
    assert_near(joined.mean, whole.mean, 1e-8);
    assert_near(joined.mean_sd().1, whole.mean_sd().1, 1e-9);
}
