//! Known answers, properties, and values from `scripts/reference/forecasting_values.py`.

mod alarms;
mod classifiers;
mod genetic;
mod kmeans;
mod periods;
mod trend;

use epicycle_learn::Labelled;
use ndarray::Array2;

fn reference(name: &str) -> Vec<f64> {
    let mut lines = include_str!("../data/reference.txt").lines();
    let line = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    line.expect(name)
        .split(' ')
        .map(|x| x.parse().unwrap())
        .collect()
}

/// Some of the reference's 460 rows.
fn rows(range: std::ops::Range<usize>) -> Labelled {
    let x = reference("x")[3 * range.start..3 * range.end].to_vec();
    let x = Array2::from_shape_vec((range.len(), 3), x).unwrap();
    Labelled::new(x, reference("y")[range].iter().map(|&y| y == 1.0).collect()).unwrap()
}

#[track_caller]
fn assert_close(got: &[f64], want: &[f64], tolerance: f64) {
    let close = got
        .iter()
        .zip(want)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close && got.len() == want.len(), "{got:?} is not {want:?}");
}
