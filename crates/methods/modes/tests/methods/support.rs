//! Reference files, generated inputs and comparisons.

use std::fmt::Debug;
use std::path::{Path, PathBuf};

use epicycle_random::Stream;
use ndarray::{Array, Array2, ArrayD, ArrayRef, Dimension};

pub(crate) fn data_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data")
}

pub(crate) fn reference<D: Dimension>(name: &str) -> Array<f64, D> {
    read_npy(&data_folder().join(format!("{name}.npy")))
}

/// Reads C-ordered `float64`, all that the scripts write.
pub(crate) fn read_npy<D: Dimension>(path: &Path) -> Array<f64, D> {
    let bytes = std::fs::read(path).unwrap();
    let (header, body) =
        bytes[10..].split_at(usize::from(u16::from_le_bytes([bytes[8], bytes[9]])));
    let header = str::from_utf8(header).unwrap();
    assert!(header.contains("'<f8', 'fortran_order': False"), "{header}");
    let sizes = header.split(['(', ')']).nth(1).unwrap().split(',');
    let shape: Vec<usize> = sizes.filter_map(|size| size.trim().parse().ok()).collect();
    let values = body
        .as_chunks()
        .0
        .iter()
        .map(|&value| f64::from_le_bytes(value))
        .collect();
    ArrayD::from_shape_vec(shape, values)
        .unwrap()
        .into_dimensionality()
        .unwrap()
}

pub(crate) fn noise(length: usize, variables: usize, seed: u64) -> Array2<f64> {
    let mut stream = Stream::new(seed, "noise", 0);
    Array2::from_shape_simple_fn((length, variables), || stream.normal())
}

/// A product of non-negative factors, half of whose entries are zero.
pub(crate) fn planted(rows: usize, columns: usize, rank: usize, seed: u64) -> Array2<f64> {
    let sparse = |length, seed| noise(length, rank, seed).mapv(|x| x.max(0.0));
    sparse(rows, 2 * seed).dot(&sparse(columns, 2 * seed + 1).t())
}

/// The largest difference, which is infinite if the shapes or the NaNs differ.
pub(crate) fn distance<D: Dimension>(a: &ArrayRef<f64, D>, b: &ArrayRef<f64, D>) -> f64 {
    let gap = |(a, b): (&f64, &f64)| match (a.is_nan(), b.is_nan()) {
        (false, false) => (a - b).abs(),
        (true, true) => 0.0,
        _ => f64::INFINITY,
    };
    if a.shape() == b.shape() {
        a.iter().zip(b).map(gap).fold(0.0, f64::max)
    } else {
        f64::INFINITY
    }
}

#[track_caller]
pub(crate) fn assert_close<D: Dimension>(
    a: &ArrayRef<f64, D>,
    b: &ArrayRef<f64, D>,
    tolerance: f64,
) {
    let distance = distance(a, b);
    println!("{}: {distance:.1e}", std::panic::Location::caller());
    assert!(
        distance <= tolerance,
        "{:?} and {:?} differ by {distance:e}",
        a.shape(),
        b.shape()
    );
}

#[track_caller]
pub(crate) fn assert_refused<T: Debug>(result: epicycle_modes::Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[track_caller]
pub(crate) fn assert_same_for_any_threads<T: PartialEq + Send>(work: impl Fn() -> T + Sync) {
    let [one, others @ ..] = [1, 2, 11].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(&work)
    });
    assert!(others.iter().all(|other| *other == one));
}

pub(crate) fn quiet(_: f64) {}

/// Checks that `work` reports fractions that rise to 1.
#[track_caller]
pub(crate) fn assert_progress<T>(work: impl FnOnce(epicycle_modes::Progress) -> T) {
    let seen = std::sync::Mutex::new(vec![0.0]);
    work(&|fraction| seen.lock().unwrap().push(fraction));
    let seen = seen.into_inner().unwrap();
    assert!(
        seen.len() > 2 && seen.is_sorted() && seen.last() == Some(&1.0),
        "{seen:?}"
    );
}
