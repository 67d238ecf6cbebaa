//! Known answers, properties, and values from `scripts/reference/stats_*.py`.

mod circular;
#[path = "../support/events.rs"]
mod events;
mod general;
mod groups;
mod lasso;
mod permutation;
mod phases;
mod ranks;
#[path = "../support/subject.rs"]
mod subject;
mod thesis;

use epicycle_random::Stream;
use ndarray::Array2;

fn reference(name: &str) -> Vec<f64> {
    let files = [
        include_str!("../data/reference.txt"),
        include_str!("../data/cycles.txt"),
        include_str!("../data/general.txt"),
    ];
    let mut lines = files.into_iter().flat_map(str::lines);
    let line = lines.find(|line| line.split(' ').next() == Some(name));
    line.expect(name)
        .split(' ')
        .skip(1)
        .map(|x| x.parse().unwrap())
        .collect()
}

fn normals(random: &mut Stream, rows: usize, columns: usize) -> Array2<f64> {
    Array2::from_shape_simple_fn((rows, columns), || random.normal())
}

fn column(values: &[f64]) -> Array2<f64> {
    Array2::from_shape_vec((values.len(), 1), values.to_vec()).unwrap()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}

#[track_caller]
fn assert_close(got: impl IntoIterator<Item = f64>, want: &[f64], tolerance: f64) {
    let got: Vec<f64> = got.into_iter().collect();
    assert_eq!(got.len(), want.len());
    for (i, (got, want)) in got.iter().zip(want).enumerate() {
        assert!(
            (got - want).abs() <= tolerance,
            "{got} is not {want}, at {i}"
        );
    }
}
