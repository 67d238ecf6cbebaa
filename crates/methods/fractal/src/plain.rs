//! The estimators as their formulas read, for one epoch: the specification of the kernels.

use epicycle_numeric::instruction_sets;
use epicycle_random::Stream;

use crate::chhabra_jensen::log_partition;
use crate::epochs::Sigmoid;
use crate::monofractal::{Dfa, Higuchi};
use crate::multifractal::{Method, Multifractal, Settings};
use crate::scales::Scales;
use crate::spectrum::Orders;
use crate::surrogates::white_noise;

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

/// The slope and R² of points.
fn line(points: impl IntoIterator<Item = (f64, f64)>) -> (f64, f64) {
    let (x, y): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
    let covariance = |a: &[f64], b: &[f64]| {
        let (mean_a, mean_b) = (mean(a.to_vec()), mean(b.to_vec()));
        mean(a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)))
    };
    let slope = covariance(&x, &y) / covariance(&x, &x);
    (slope, slope * covariance(&x, &y) / covariance(&y, &y))
}

/// α, f, D and R².
fn chhabra_jensen(y: &[f64], counts: &[usize], q: f64) -> [f64; 4] {
    let total: f64 = y.iter().sum();
    let across = |term: &dyn Fn(f64, f64) -> f64| {
        line(counts.iter().map(|&count| {
            let shares = y.chunks(y.len() / count);
            let p: Vec<f64> = shares.map(|b| b.iter().sum::<f64>() / total).collect();
            let z: f64 = p.iter().map(|p| p.powf(q)).sum();
            let sum = p.iter().map(|&p| term(p, p.powf(q) / z)).sum();
            (-(count as f64).ln(), sum)
        }))
    };
    let (alpha, f) = (across(&|p, mu| mu * p.ln()), across(&|_, mu| mu * mu.ln()));
    let partitions = counts
        .iter()
        .map(|&n| (-(n as f64).ln(), log_partition(y, n, q)));
    let dimension = match q == 1.0 {
        true => alpha.0,
        false => line(partitions).0 / (q - 1.0),
    };
    [alpha.0, f.0, dimension, alpha.1.min(f.1)]
}

fn running_sum(x: &[f64], less: f64) -> Vec<f64> {
    let totals = x.iter().scan(0.0, |total, x| {
        *total += x - less;
        Some(*total)
    });
    totals.collect()
}

fn detrended(x: &[f64], length: usize) -> Vec<f64> {
    let rms = |values: &[f64]| {
        let points = || (0..length).map(|t| (t as f64 - (length - 1) as f64 / 2.0, values[t]));
        let (level, slope) = (mean(values.to_vec()), line(points()).0);
        mean(points().map(|(t, y)| (y - level - slope * t).powi(2))).sqrt()
    };
    let profile = running_sum(x, mean(x.to_vec()));
    profile.chunks_exact(length).map(rms).collect()
}

fn less_moving_average(x: &[f64], length: usize) -> Vec<f64> {
    let squares: Vec<f64> = running_sum(x, 0.0)
        .windows(length)
        .map(|window| (window[length - 1] - mean(window.to_vec())).powi(2))
        .collect();
    let boxes = squares.chunks_exact(length);
    boxes.map(|values| mean(values.to_vec()).sqrt()).collect()
}

/// h(q), from each length's box fluctuations.
fn hurst(boxes: &[(usize, Vec<f64>)], q: f64) -> f64 {
    let log_moment = |f: &[f64]| match q == 0.0 {
        true => mean(f.iter().map(|f| f.ln())),
        false => mean(f.iter().map(|f| f.powf(q))).ln() / q,
    };
    line(boxes.iter().map(|(s, f)| ((*s as f64).ln(), log_moment(f)))).0
}

fn higuchi(x: &[f64], k_max: usize) -> f64 {
    let length = |d: usize, m: usize| {
        let curve: Vec<f64> = x[m..].iter().step_by(d).copied().collect();
        let step = mean(curve.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
        step * (x.len() - 1) as f64 / (d * d) as f64
    };
    line((1..=k_max).map(|d| (-(d as f64).ln(), mean((0..d).map(|m| length(d, m))).ln()))).0
}

/// Eleven epochs, which fill no set of lanes, of noise with a memory and an offset.
fn signal(len: usize) -> Vec<f64> {
    let mut x = white_noise(11 * len, &mut Stream::new(1, "plain", len as u64));
    (1..x.len()).for_each(|t| x[t] += 0.9 * x[t - 1]);
    x.iter().map(|x| 300.0 + 20.0 * x).collect()
}

fn prepared(epoch: &[f64], sigmoid: Option<Sigmoid>) -> Vec<f64> {
    sigmoid.map_or(epoch.to_vec(), |sigmoid| sigmoid.apply(epoch))
}

/// The one result that all instruction sets must give.
fn on_each_set<T: std::fmt::Debug>(mut run: impl FnMut(pulp::Arch) -> T) -> T {
    let mut results: Vec<T> = instruction_sets().into_iter().map(&mut run).collect();
    results.dedup_by_key(|result| format!("{result:?}"));
    assert_eq!(results.len(), 1);
    results.remove(0)
}

#[track_caller]
fn assert_close(found: f64, wanted: f64) {
    assert!((found - wanted).abs() < 1e-9, "{found} is not {wanted}");
}

fn cases() -> [(usize, Settings); 3] {
    let other = |greatest, step, least, sigmoid| Settings {
        orders: Orders { greatest, step },
        scales: Scales {
            least,
            greatest: 64,
        },
        sigmoid,
        ..Settings::default()
    };
    let fixed = Sigmoid {
        slope: 0.7,
        fixed: Some((310.0, 30.0)),
    };
    [
        (1024, Settings::default()),
        (192, other(3.2, 0.5, 8, Some(fixed))),
        (320, other(10.0, 2.0, 4, None)),
    ]
}

#[test]
fn the_multifractal_kernels_follow_the_formulas() {
    for method in [Method::ChhabraJensen, Method::MfDfa, Method::MfDma] {
        for (len, settings) in cases() {
            let (x, Settings { scales, orders, .. }) = (signal(len), settings);
            let mut estimator = Multifractal::new(len, &Settings { method, ..settings }).unwrap();
            let spectra = on_each_set(|arch| {
                estimator.epochs.arch = arch;
                estimator.spectra(&x)
            });
            assert_eq!(spectra.len(), 11);
            for (spectrum, epoch) in spectra.into_iter().zip(x.chunks(len)).step_by(5) {
                let (spectrum, y) = (spectrum.unwrap(), prepared(epoch, settings.sigmoid));
                let (lengths, reach, cut): (_, _, fn(&[f64], usize) -> _) = match method {
                    Method::MfDma => (scales.spaced(30), -3..=3, less_moving_average),
                    _ => (scales.doubling(), 0..=1, detrended),
                };
                let boxes: Vec<_> = lengths.iter().map(|&s| (s, cut(&y, s))).collect();
                for point in spectrum.kept() {
                    let (q, tau) = (point.q, |q| q * hurst(&boxes, q) - 1.0);
                    let wanted = if method == Method::ChhabraJensen {
                        chhabra_jensen(&y, &lengths, q)
                    } else {
                        let near = reach.clone().map(|k| q + f64::from(k) * orders.step);
                        let alpha = line(near.map(|q| (q, tau(q)))).0;
                        [alpha, q * alpha - tau(q), hurst(&boxes, q), point.r2]
                    };
                    let found = [point.alpha, point.f, point.exponent, point.r2];
                    found
                        .iter()
                        .zip(wanted)
                        .for_each(|(&a, b)| assert_close(a, b));
                }
            }
        }
    }
}

#[test]
fn the_monofractal_kernels_follow_the_formulas() {
    for (
        len,
        Settings {
            scales, sigmoid, ..
        },
    ) in cases()
    {
        let (len, x) = (len + 1, signal(len + 1));
        let mut fast = (
            Higuchi::new(len, len / 2, sigmoid).unwrap(),
            Dfa::new(len, scales, sigmoid).unwrap(),
        );
        let (dimensions, exponents) = on_each_set(|arch| {
            (fast.0.epochs.arch, fast.1.epochs.arch) = (arch, arch);
            (fast.0.dimensions(&x), fast.1.exponents(&x))
        });
        for (index, epoch) in x.chunks(len).enumerate() {
            let y = prepared(epoch, sigmoid);
            let lengths = scales.spaced(8 * scales.octaves()).into_iter();
            let boxes: Vec<_> = lengths.map(|s| (s, detrended(&y, s))).collect();
            assert_close(dimensions[index].unwrap(), higuchi(&y, len / 2));
            assert_close(exponents[index].unwrap(), hurst(&boxes, 2.0));
        }
    }
}

#[test]
fn the_default_scales_are_the_published_ones() {
    let scales = Scales::default();
    assert_eq!(scales.doubling(), [4, 8, 16, 32, 64, 128, 256]);
    assert_eq!([scales.spaced(48).len(), scales.spaced(30).len()], [44, 30]);
}
