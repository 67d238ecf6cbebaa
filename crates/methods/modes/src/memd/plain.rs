//! The method with no regard for speed: the specification of the tuned kernels.

use epicycle_random::Stream;
use ndarray::{Array1, Array2, Axis, s};

use super::decompose::memd;
use super::directions::directions;
use super::mirror::{Extrema, Knot};
use super::settings::Settings;
use super::spline::Mesh;

/// Noise whose second half repeats samples, once for longer than a word of steps.
pub(super) fn noise_with_plateaus(length: usize, variables: usize, seed: u64) -> Array2<f64> {
    let mut stream = Stream::new(seed, "noise", 0);
    let mut series = Array2::from_shape_simple_fn((length, variables), || stream.normal());
    for t in length / 2..length {
        if stream.uniform() < 0.3 || (500..650).contains(&t) {
            let previous = series.row(t - 1).to_owned();
            series.row_mut(t).assign(&previous);
        }
    }
    series
}

/// Two splines through a series.
pub(super) struct Envelopes {
    pub(super) series: Array2<f64>,
    pub(super) meshes: [Mesh; 2],
    pub(super) values: [Array2<f64>; 2],
}

impl Envelopes {
    /// So many knots at random times that span the record, the last exactly at its end.
    pub(super) fn random(length: usize, variables: usize, counts: [usize; 2]) -> Self {
        let series = noise_with_plateaus(length, variables, 0);
        let mut stream = Stream::new(1, "knots", variables as u64);
        let meshes = counts.map(|count| {
            let mut times: Vec<i32> = (0..length as i32 - 1).collect();
            stream.shuffle(&mut times);
            times.truncate(count - 2);
            times.extend([-7, length as i32 - 1]);
            times.sort_unstable();
            let mut mesh = Mesh::default();
            mesh.knots.extend(times.into_iter().map(|time| Knot {
                time,
                sample: stream.below(length) as u32,
            }));
            mesh.index(length);
            mesh
        });
        Self {
            values: meshes.each_ref().map(|mesh| spline(&series, &mesh.knots)),
            series,
            meshes,
        }
    }
}

pub(super) fn project(series: &Array2<f64>, direction: &[f64]) -> Vec<f64> {
    series
        .outer_iter()
        .map(|sample| sample.iter().zip(direction).map(|(x, d)| x * d).sum())
        .collect()
}

/// The extrema, and whether the first is a maximum.
pub(super) fn extrema(projection: &[f64]) -> (Vec<u32>, bool) {
    let mut passed = 0;
    let runs: Vec<(usize, f64)> = (projection.chunk_by(|a, b| a == b))
        .map(|run| {
            passed += run.len();
            (passed - 1 - run.len() / 2, run[0])
        })
        .collect();
    let turns = runs
        .windows(3)
        .filter(|run| (run[1].1 > run[0].1) == (run[1].1 > run[2].1));
    (
        turns.map(|run| run[1].0 as u32).collect(),
        runs.len() > 1 && runs[1].1 > runs[0].1,
    )
}

/// The spline at every sample, from its dense system in the second derivatives.
fn spline(series: &Array2<f64>, knots: &[Knot]) -> Array2<f64> {
    let n = knots.len();
    let x = |k: usize| f64::from(knots[k].time);
    let y = |k: usize| series.row(knots[k].sample as usize).to_owned();
    let h = |k: usize| x(k + 1) - x(k);
    let mut system = Array2::zeros((n, n + series.ncols()));
    for k in 1..n - 1 {
        system
            .slice_mut(s![k, k - 1..k + 2])
            .assign(&ndarray::arr1(&[h(k - 1), 2.0 * (h(k - 1) + h(k)), h(k)]));
        system
            .slice_mut(s![k, n..])
            .assign(&(6.0 * ((y(k + 1) - y(k)) / h(k) - (y(k) - y(k - 1)) / h(k - 1))));
    }
    for (row, k, parabola) in [(0, 0, [1.0, -1.0, 0.0]), (n - 1, n - 3, [0.0, 1.0, -1.0])] {
        let condition = if n == 3 {
            parabola
        } else {
            [h(k + 1), -h(k) - h(k + 1), h(k)]
        };
        system
            .slice_mut(s![row, k..k + 3])
            .assign(&ndarray::arr1(&condition));
    }
    let second = solve(system);
    let mut values = Array2::zeros(series.dim());
    for (t, mut value) in values.outer_iter_mut().enumerate() {
        let k = (0..n - 1).rfind(|&k| x(k) <= t as f64).unwrap();
        let b = (t as f64 - x(k)) / h(k);
        let a = 1.0 - b;
        let bend = (a.powi(3) - a) * &second.row(k) + (b.powi(3) - b) * &second.row(k + 1);
        value.assign(&(a * y(k) + b * y(k + 1) + bend * h(k).powi(2) / 6.0));
    }
    values
}

/// Gauss-Jordan elimination of an augmented matrix, with partial pivoting.
fn solve(mut system: Array2<f64>) -> Array2<f64> {
    let n = system.nrows();
    for k in 0..n {
        let best = (k..n)
            .max_by(|&a, &b| system[[a, k]].abs().total_cmp(&system[[b, k]].abs()))
            .unwrap();
        (0..system.ncols()).for_each(|column| system.swap([k, column], [best, column]));
        let pivot = &system.row(k) / system[[k, k]];
        for mut row in system.outer_iter_mut() {
            let factor = row[k];
            row.scaled_add(-factor, &pivot);
        }
        system.row_mut(k).assign(&pivot);
    }
    system.slice(s![.., n..]).to_owned()
}

/// m(t) and a(t), if any direction has envelopes.
fn mean_envelope(series: &Array2<f64>, settings: &Settings) -> Option<(Array2<f64>, Array1<f64>)> {
    let (mut mean, mut amplitude) = (
        Array2::<f64>::zeros(series.dim()),
        Array1::<f64>::zeros(series.nrows()),
    );
    let mut usable = 0.0;
    for direction in directions(series.ncols(), settings.directions) {
        let values = project(series, &direction);
        let (samples, first_is_maximum) = extrema(&values);
        if samples.len() >= 3 {
            let found = Extrema {
                samples: &samples,
                first_is_maximum,
                length: values.len(),
                projection: &|t| values[t as usize],
            };
            let [one, other] = [0, 1].map(|first| {
                let mut knots = Vec::new();
                found.knots(first, settings.mirrored_extrema, &mut knots);
                spline(series, &knots)
            });
            mean += &((&one + &other) / 2.0);
            amplitude += &((one - other).pow2().sum_axis(Axis(1)).sqrt() / 2.0);
            usable += 1.0;
        }
    }
    (usable > 0.0).then(|| (mean / usable, amplitude / usable))
}

fn decompose(series: &Array2<f64>, settings: &Settings) -> Vec<Array2<f64>> {
    let (mut modes, mut residue) = (Vec::new(), series.clone());
    while mean_envelope(&residue, settings).is_some() {
        let mut mode = residue.clone();
        while let Some((mean, amplitude)) = mean_envelope(&mode, settings) {
            let ratio = mean.pow2().sum_axis(Axis(1)).sqrt() / amplitude;
            let share = |limit: f64| {
                ratio.iter().filter(|&&s| s > limit).count() as f64 / ratio.len() as f64
            };
            if share(settings.threshold) <= settings.tolerance
                && share(settings.peak_threshold) == 0.0
            {
                break;
            }
            mode -= &mean;
        }
        residue -= &mode;
        modes.push(mode);
    }
    modes.push(residue);
    modes
}

#[test]
fn the_tuned_decomposition_equals_the_plain_one() {
    // The longest has several stretches, of which later ones may skip the stopping rule.
    for (length, variables, directions) in [
        (140, 1, 64),
        (140, 2, 7),
        (140, 4, 19),
        (140, 9, 8),
        (560, 2, 3),
    ] {
        let series = noise_with_plateaus(length, variables, 1);
        let settings = Settings {
            directions,
            ..Settings::default()
        };
        let tuned = memd(series.view(), &settings, &|_| {}).unwrap().modes;
        let plain = decompose(&series, &settings);
        assert_eq!(tuned.dim().0, plain.len(), "{variables} variables");
        for (tuned, plain) in tuned.outer_iter().zip(plain) {
            assert!(
                (plain - tuned).iter().all(|x| x.abs() < 1e-9),
                "{variables} variables"
            );
        }
    }
}
