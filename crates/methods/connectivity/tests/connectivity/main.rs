//! Known answers, properties, and values from `scripts/reference/connectivity_*.py`.

mod coherence;
mod directed;
mod families;
mod pathways;

use epicycle_random::Stream;
use ndarray::Array2;

fn reference(name: &str) -> Vec<f64> {
    let mut lines = concat!(
        include_str!("../data/reference.txt"),
        include_str!("../data/directed.txt"),
        include_str!("../data/families.txt")
    )
    .lines();
    let line = lines.find(|line| line.split(' ').next() == Some(name));
    line.expect(name)
        .split(' ')
        .skip(1)
        .map(|x| x.parse().unwrap())
        .collect()
}

fn matrix(values: &[f64], rows: usize) -> Array2<f32> {
    let values: Vec<f32> = values.iter().map(|&x| x as f32).collect();
    Array2::from_shape_vec((rows, values.len() / rows), values).unwrap()
}

fn noise(rows: usize, columns: usize) -> Array2<f32> {
    let mut random = Stream::new(1, "noise", 0);
    Array2::from_shape_simple_fn((rows, columns), || random.normal() as f32)
}

/// Asserts that one thread and three give the same result, with progress rising to 1.
fn on_any_threads<T: Send + PartialEq>(work: impl Fn(&(dyn Fn(f64) + Sync)) -> T + Sync) -> T {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let reports = std::sync::Mutex::new(Vec::new());
        let result = pool.install(|| work(&|done| reports.lock().unwrap().push(done)));
        let reports = reports.into_inner().unwrap();
        assert!(reports.is_sorted() && reports.last() == Some(&1.0));
        result
    });
    assert!(one == three);
    one
}

#[track_caller]
fn assert_close(got: impl IntoIterator<Item: Into<f64>>, want: &[f64], tolerance: f64) {
    let got: Vec<f64> = got.into_iter().map(Into::into).collect();
    assert_eq!(got.len(), want.len());
    for (i, (got, want)) in got.iter().zip(want).enumerate() {
        assert!(
            (got - want).abs() <= tolerance,
            "{got} is not {want}, at {i}"
        );
    }
}
