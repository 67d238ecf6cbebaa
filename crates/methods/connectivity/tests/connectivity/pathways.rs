use epicycle_connectivity::{MdsSettings, dissimilarity, embed};
use epicycle_random::Stream;
use ndarray::{Array2, s};

use crate::{assert_close, matrix, noise, on_any_threads, reference};

/// The dissimilarity of two seizures of one feature.
fn warp(a: &[f64], b: &[f64]) -> f64 {
    let n = a.len() + b.len();
    let features = matrix(&[a, b].concat(), n);
    dissimilarity(features.view(), &[0..a.len(), a.len()..n], &|_| ()).unwrap()[(0, 1)]
}

fn points(features: &Array2<f32>, max_landmarks: usize) -> Array2<f64> {
    let settings = MdsSettings {
        max_landmarks,
        ..Default::default()
    };
    let embedding = on_any_threads(|progress| embed(features.view(), &settings, progress)).unwrap();
    assert!(embedding.converged);
    assert_eq!(embedding.landmarks, max_landmarks.min(features.nrows()));
    embedding.points
}

#[test]
fn dissimilarity_equals_dtw_python() {
    let features = matrix(&reference("features"), 90);
    let upper = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
    let run = |seizures: [_; 4]| {
        on_any_threads(|p| dissimilarity(features.view(), &seizures, p)).unwrap()
    };
    let forward = run([0..1, 1..8, 8..20, 20..90]);
    assert_close(upper.map(|pair| forward[pair]), &reference("dtw"), 1e-6);
    assert_eq!(
        run([20..90, 8..20, 1..8, 0..1]),
        forward.slice(s![..;-1, ..;-1])
    );
}

#[test]
fn dissimilarity_is_the_mean_cost_with_ties_to_the_diagonal() {
    assert_eq!(warp(&[0.0], &[1.0, 2.0, 6.0]), 3.0);
    assert_eq!(warp(&[0.0, 1.0], &[1.0, 0.0]), 1.0);
}

#[test]
fn dissimilarity_ignores_pace_and_order_even_with_ties() {
    for case in 0..300 {
        let mut random = Stream::new(1, "ties", case);
        let [a, b]: [Vec<f64>; 2] = [(); 2].map(|()| {
            (0..=random.below(12))
                .map(|_| random.below(3) as f64)
                .collect()
        });
        assert_eq!(warp(&a, &b), warp(&b, &a));
        let slow: Vec<f64> = a
            .iter()
            .flat_map(|&x| vec![x; 1 + random.below(9)])
            .collect();
        assert_eq!(warp(&slow, &a), 0.0);
    }
}

#[test]
fn scaling_equals_scikit_learn() {
    // The coordinates are in the tens of thousands.
    assert_close(
        points(&matrix(&reference("features"), 90), 1000),
        &reference("points"),
        1e-4,
    );
}

#[test]
fn scaling_recovers_simple_shapes() {
    assert_close(points(&matrix(&[3.0], 1), 3), &[0.0; 2], 0.0);
    assert_close(points(&matrix(&[3.0; 9], 9), 3), &[0.0; 18], 0.0);
    assert_close(
        points(&matrix(&[0.0, 1.0, 5.0], 3), 3),
        &[-2.0, 0.0, -1.0, 0.0, 3.0, 0.0],
        1e-9,
    );
    // Landmarks place the other points of a line exactly.
    let line: Vec<f64> = (0..101).map(f64::from).collect();
    let want: Vec<f64> = line.iter().flat_map(|x| [50.0 - x, 0.0]).collect();
    assert_close(points(&matrix(&line, 101), 11), &want, 1e-8);
    // A square's two eigenvalues are equal, and a third is negative.
    let square = points(&matrix(&[0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0], 4), 4);
    assert_close(
        square.outer_iter().map(|point| point.dot(&point)),
        &[1.0; 4],
        1e-9,
    );
}

#[test]
fn scaling_ignores_order_and_repeats_fall_on_their_landmarks() {
    // Noise has no gap between eigenvalues, which is the hardest case.
    let features = noise(150, 200);
    let forward = points(&features, 150);
    let backward = points(&features.slice(s![..;-1, ..]).to_owned(), 150);
    assert_close(
        backward.slice(s![..;-1, ..]).iter().copied(),
        forward.as_slice().unwrap(),
        1e-5,
    );
    let doubled = Array2::from_shape_fn((299, 200), |(i, j)| features[(i / 2, j)]);
    let repeats = points(&doubled, 150).slice(s![1..;2, ..]).to_owned();
    assert_close(repeats, &forward.as_slice().unwrap()[..298], 1e-5);

    let hurried = MdsSettings {
        max_restarts: 0,
        ..Default::default()
    };
    assert!(!embed(features.view(), &hurried, &|_| ()).unwrap().converged);
}

#[test]
fn refuse_bad_input() {
    let mut features = noise(4, 3);
    assert!(dissimilarity(features.view(), &[0..2, 2..2], &|_| ()).is_err());
    assert!(dissimilarity(features.view(), &[0..2, 2..5], &|_| ()).is_err());
    assert!(dissimilarity(features.t(), &[0..1, 1..2], &|_| ()).is_err());
    features[(3, 1)] = f32::NAN;
    assert!(dissimilarity(features.view(), &[0..2, 2..4], &|_| ()).is_err());
    assert!(embed(features.view(), &MdsSettings::default(), &|_| ()).is_err());
    assert!(embed(noise(0, 3).view(), &MdsSettings::default(), &|_| ()).is_err());
}
