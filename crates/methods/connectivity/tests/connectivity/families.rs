//! Warping of single values and PCA, with values from `scripts/reference/families_values.py`.

use epicycle_connectivity::{StepPattern, Warping, pca};
use epicycle_random::Stream;
use ndarray::Array2;

use crate::{assert_close, reference};

const PATTERNS: [StepPattern; 2] = [StepPattern::Symmetric1, StepPattern::Symmetric2];

#[track_caller]
fn check(name: &str, got: impl IntoIterator<Item = f64>) {
    assert_close(got, &reference(name), 1e-8);
}

fn distance(warping: Warping, a: &[f64], b: &[f64]) -> f64 {
    warping.distances(&[a, b], &|_| ()).unwrap()[(0, 1)]
}

#[test]
fn a_small_case_has_its_known_costs() {
    let (a, b) = ([1.0, 3.0, 4.0, 9.0], [2.0, 4.0, 7.0]);
    let [first, second] = PATTERNS.map(|steps| Warping { steps, band: None });
    assert_eq!(
        [first, second].map(|warping| distance(warping, &a, &b)),
        [4.0, 6.0]
    );
    assert_eq!(second.onto(&a, &b).unwrap(), [2.0, 4.0, 9.0]);
    assert!(second.path(&a, &[]).is_err() && second.path(&a, &[f64::NAN]).is_err());
}

#[test]
fn costs_and_paths_equal_dtw_python() {
    let (a, b) = (reference("a"), reference("b"));
    for steps in PATTERNS {
        for (kind, band) in [("free", None), ("banded", Some(0.1))] {
            let warping = Warping { steps, band };
            check(&format!("{steps:?}_{kind}"), [distance(warping, &a, &b)]);
            let path = warping.path(&a, &b).unwrap().into_iter();
            check(
                &format!("{steps:?}_{kind}_path"),
                path.flat_map(|(i, j)| [i as f64, j as f64]),
            );
        }
    }
}

#[test]
fn any_band_reaches_the_corner_and_is_symmetric() {
    let lengths = (1..9).flat_map(|n| (1..9).map(move |m| (n, m)));
    for (case, (n, m)) in lengths.chain([(40, 410)]).enumerate() {
        let mut random = Stream::new(1, "band", case as u64);
        let [a, b] = [n, m].map(|n| (0..n).map(|_| random.normal()).collect::<Vec<_>>());
        for steps in PATTERNS {
            let costs = [Some(0.0), Some(0.05), Some(0.3), Some(1.0), None].map(|band| {
                let warping = Warping { steps, band };
                let (cost, path) = (distance(warping, &a, &b), warping.path(&a, &b).unwrap());
                assert_eq!(cost, distance(warping, &b, &a));
                assert_eq!((path[0], path[path.len() - 1]), ((0, 0), (n - 1, m - 1)));
                let step = |cells: &[(usize, usize)]| {
                    let ((h, k), (i, j)) = (cells[0], cells[1]);
                    let twice = steps == StepPattern::Symmetric2 && h < i && k < j;
                    (a[i] - b[j]).abs() * if twice { 2.0 } else { 1.0 }
                };
                let along: f64 = path.windows(2).map(step).sum();
                assert!((along + (a[0] - b[0]).abs() - cost).abs() < 1e-9);
                cost
            });
            assert!(costs.is_sorted_by(|a, b| a >= b) && costs[3] == costs[4]);
        }
    }
}

#[test]
fn pca_equals_scikit_learn() {
    let x = Array2::from_shape_vec((20, 5), reference("x")).unwrap();
    let found = pca(x.view(), 3).unwrap();
    check("shares", found.shares);
    check("loadings", found.loadings.iter().copied());
    check("scores", found.scores.iter().copied());
    assert!(pca(Array2::ones((4, 3)).view(), 1).is_err());
    assert!(pca(Array2::ones((0, 3)).view(), 1).is_err());
}
