//! K-means: the partition with the least sum of squared Euclidean distances to the means.
//!
//! Each start is smartcore's k-means++ (Arthur and Vassilvitskii 2007) and Lloyd
//! iteration. The best start is kept.

use epicycle_numeric::{Error, Result, ensure, finite};
use epicycle_random::Stream;
use smartcore::cluster::kmeans::{KMeans, KMeansParameters};
use smartcore::linalg::basic::matrix::DenseMatrix;

/// Points are clustered on a grid with this many steps across their widest coordinate.
/// smartcore's tree merges points closer than 1e-10 whatever their unit, and cannot
/// split neighbouring floats; whole numbers avoid both.
const STEPS: f64 = (1u64 << 32) as f64;

/// A partition. Clusters are numbered in the order of their first points.
#[derive(Clone, Debug, PartialEq)]
pub struct Clusters {
    /// The cluster of each point.
    pub labels: Vec<usize>,
    /// The mean of each cluster.
    pub centroids: Vec<Vec<f64>>,
    /// The sum of squared distances from points to their centroids.
    pub inertia: f64,
}

/// The best of `starts` partitions of `points` into `k` clusters, none of them empty.
pub fn k_means(
    points: &[impl AsRef<[f64]>],
    k: usize,
    starts: usize,
    seed: u64,
) -> Result<Clusters> {
    let points: Vec<&[f64]> = points.iter().map(AsRef::as_ref).collect();
    ensure!(k >= 2, "k-means needs at least 2 clusters, not {k}");
    ensure!(starts >= 1, "k-means needs at least 1 start");
    ensure!(
        points.iter().all(|p| p.len() == points[0].len()),
        "the points to cluster differ in their number of coordinates"
    );
    finite(points.iter().copied().flatten(), "a point to cluster")?;
    let grid = on_grid(&points);
    let mut distinct = grid.clone();
    distinct.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    distinct.dedup();
    ensure!(
        distinct.len() >= k,
        "{k} clusters need at least {k} distinct points, and there are {}",
        distinct.len()
    );

    let failed = |error| Error(format!("k-means failed: {error}"));
    let matrix = DenseMatrix::from_2d_vec(&grid).map_err(failed)?;
    let mut best: Option<Clusters> = None;
    for start in 0..starts {
        let parameters = KMeansParameters {
            k,
            max_iter: 300,
            seed: Some(Stream::new(seed, "k-means", start as u64).bits()),
        };
        let model = KMeans::<f64, u32, _, Vec<u32>>::fit(&matrix, parameters).map_err(failed)?;
        let found = describe(&points, &model.predict(&matrix).map_err(failed)?);
        if found.centroids.len() == k && best.as_ref().is_none_or(|b| found.inertia < b.inertia) {
            best = Some(found);
        }
    }
    best.ok_or_else(|| Error("every start of k-means left a cluster empty; use more starts".into()))
}

fn on_grid(points: &[&[f64]]) -> Vec<Vec<f64>> {
    let offsets = |point: &&[f64]| -> Vec<f64> {
        (point.iter().zip(points[0]).map(|(x, origin)| x - origin)).collect()
    };
    let mut grid: Vec<Vec<f64>> = points.iter().map(offsets).collect();
    let reach = (grid.iter().flatten()).fold(f64::MIN_POSITIVE, |reach, x| x.abs().max(reach));
    for x in grid.iter_mut().flatten() {
        *x = (*x / reach * STEPS).round();
    }
    grid
}

fn describe(points: &[&[f64]], found: &[u32]) -> Clusters {
    let mut order = Vec::new();
    let mut number = |label: &u32| {
        order.iter().position(|l| l == label).unwrap_or_else(|| {
            order.push(*label);
            order.len() - 1
        })
    };
    let labels: Vec<usize> = found.iter().map(&mut number).collect();
    let members = |cluster| (points.iter().zip(&labels)).filter(move |(_, l)| **l == cluster);
    let mean = |cluster, axis: usize| {
        members(cluster).map(|(p, _)| p[axis]).sum::<f64>() / members(cluster).count() as f64
    };
    let centroids: Vec<Vec<f64>> = (0..order.len())
        .map(|cluster| (0..points[0].len()).map(|a| mean(cluster, a)).collect())
        .collect();
    let pairs = (points.iter().zip(&labels)).flat_map(|(p, &l)| p.iter().zip(&centroids[l]));
    Clusters {
        inertia: pairs.map(|(x, c)| (x - c).powi(2)).sum(),
        labels,
        centroids,
    }
}
