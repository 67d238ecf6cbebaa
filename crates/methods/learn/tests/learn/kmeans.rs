use epicycle_learn::k_means;
use epicycle_random::Stream;

use crate::{assert_close, reference};

#[test]
fn finds_the_best_of_all_partitions_in_any_unit() {
    for seed in 0..20 {
        let mut random = Stream::new(seed, "points", 0);
        let unit = 10f64.powi(seed as i32 - 14);
        let points = [(); 7].map(|()| [unit * random.normal(), unit * random.normal()]);
        let inertia = |code: usize| -> f64 {
            let within = |cluster| {
                let members = (0..7).filter(|&i| code / 3usize.pow(i) % 3 == cluster);
                let members: Vec<_> = members.map(|i| points[i as usize]).collect();
                let pairs = (members.iter()).flat_map(|a| members.iter().map(move |b| (a, b)));
                let squares = pairs.map(|(a, b)| (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2));
                squares.sum::<f64>() / (2 * members.len().max(1)) as f64
            };
            (0..3).map(within).sum()
        };
        let least = (0..3usize.pow(7)).map(inertia).fold(f64::MAX, f64::min);
        let found = k_means(&points, 3, 50, seed).unwrap();
        assert!((found.inertia / least - 1.0).abs() < 1e-9, "{seed}");
    }
}

#[test]
fn needs_as_many_distinct_points_as_clusters() {
    let mut points = vec![[0.0, 0.0], [1.0, 0.5], [0.0, 0.0], [1.0 + 2e-16, 0.5]];
    let error = k_means(&points, 3, 50, 1).unwrap_err();
    assert!(error.0.ends_with("and there are 2"), "{error}");
    assert!(k_means(&points[..0], 3, 50, 1).is_err());
    points.push([0.0, 0.1]);
    assert_eq!(k_means(&points, 3, 50, 1).unwrap().labels, [0, 1, 0, 1, 2]);
}

#[test]
fn agrees_with_scikit_learn() {
    let x = reference("x");
    let points: Vec<&[f64]> = x.chunks(3).take(30).map(|row| &row[..2]).collect();
    let found = k_means(&points, 3, 50, 1).unwrap();
    assert_close(&[found.inertia], &reference("kmeans_inertia"), 1e-10);
    let labels = reference("kmeans_labels");
    for (a, b) in (0..30).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert_eq!(found.labels[a] == found.labels[b], labels[a] == labels[b]);
    }
}
