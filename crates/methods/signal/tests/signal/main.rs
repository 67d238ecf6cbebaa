//! Known answers, properties, and values from `scripts/reference/signal_values.py`.

mod band_power;
mod clean;
mod filter;
mod recordings;
mod resample;

use epicycle_random::Stream;
use ndarray::Array2;

fn lookup(file: &str, name: &str) -> Vec<f64> {
    let line = file
        .lines()
        .find(|line| line.split(' ').next() == Some(name));
    line.expect(name)
        .split(' ')
        .skip(1)
        .map(|x| x.parse().unwrap())
        .collect()
}

fn scipy(name: &str) -> Vec<f64> {
    lookup(include_str!("../data/scipy.txt"), name)
}

fn block(values: &[f64], channels: usize) -> Array2<f32> {
    let values: Vec<f32> = values.iter().map(|&x| x as f32).collect();
    Array2::from_shape_vec((channels, values.len() / channels), values).unwrap()
}

fn noise(channels: usize, samples: usize) -> Array2<f32> {
    let mut random = Stream::new(1, "noise", 0);
    Array2::from_shape_simple_fn((channels, samples), || random.normal() as f32)
}

/// Asserts that values differ by at most `absolute + relative·|want|`, or are both NaN.
#[track_caller]
fn assert_close(got: impl IntoIterator<Item = f64>, want: &[f64], absolute: f64, relative: f64) {
    let got: Vec<f64> = got.into_iter().collect();
    assert_eq!(got.len(), want.len());
    for (i, (got, want)) in got.iter().zip(want).enumerate() {
        let close = (got - want).abs() <= absolute + relative * want.abs();
        assert!(
            close || got.is_nan() && want.is_nan(),
            "{got} is not {want}, at {i}"
        );
    }
}
