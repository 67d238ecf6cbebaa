use epicycle_random::Stream;
use epicycle_stats::{
    Mantel, MantelSettings, benjamini_hochberg, condensed, mantel, mean_ranks, spearman,
};
use ndarray::array;

use crate::{assert_close, column, normals, on_threads, reference};

fn test(y: &[f64], x: &[f64], draws: usize) -> Option<Mantel> {
    mantel(
        y,
        column(x).view(),
        &MantelSettings { draws, seed: 1 },
        &|_| (),
    )
    .unwrap()[0]
}

#[test]
fn equal_scipy() {
    let (a, b, want) = (reference("a"), reference("b"), reference("mantel"));
    assert_eq!(mean_ranks(&a).unwrap(), reference("ranks"));
    assert_close(spearman(&a, &b).unwrap(), &want[..1], 1e-11);
    let exact = test(&b, &a, 10_000).unwrap();
    assert_eq!((exact.exact, exact.orders), (true, 720));
    assert_close([exact.rho, exact.p, exact.z], &want, 1e-11);
    assert_close(
        benjamini_hochberg(&reference("p")).unwrap(),
        &reference("q"),
        1e-11,
    );
}

#[test]
fn known_answers() {
    assert_eq!(
        mean_ranks(&[0.0, 5.0, -0.0, -1.0]).unwrap(),
        [2.5, 4.0, 2.5, 1.0]
    );
    assert_eq!(spearman(&[1.0, 1.0], &[1.0, 2.0]), Ok(None));
    let q = benjamini_hochberg(&[0.04, f64::NAN, 0.01, 0.03]).unwrap();
    assert_close([q[0], q[2], q[3]], &[0.04, 0.03, 0.04], 1e-15);
    assert!(q[1].is_nan());

    // Points on a line match themselves in two orders: as they are, and reversed.
    let line: Vec<f64> = condensed::pairs(5).map(|(a, b)| (b - a) as f64).collect();
    assert_eq!(test(&line, &line, 120).unwrap().p, 2.0 / 120.0);
    assert_eq!(
        [test(&line, &[1.0; 10], 120), test(&[1.0; 10], &line, 120)],
        [None; 2]
    );

    let square = array![[0.0, 1.0, 2.0], [1.0, 0.0, 3.0], [2.0, 3.0, 0.0]];
    assert_eq!(
        condensed::from_square(square.view()).unwrap(),
        [1.0, 2.0, 3.0]
    );
    assert_eq!(condensed::to_square(&[1.0, 2.0, 3.0]).unwrap(), square);
}

#[test]
fn random_orders_estimate_the_exact_test_on_any_threads() {
    for case in 0..5 {
        let data = normals(&mut Stream::new(1, "mantel test", case), 2, 21);
        let (y, x) = (data.row(0).to_vec(), data.row(1).to_vec());
        let sampled = on_threads(1, || test(&y, &x, 5000)).unwrap();
        assert_eq!(on_threads(3, || test(&y, &x, 5000)), Some(sampled));
        assert_eq!((sampled.exact, sampled.orders), (false, 5001));
        // Four times the largest standard error.
        assert_close([sampled.p], &[test(&y, &x, 5040).unwrap().p], 0.028);
    }
}

#[test]
fn ranks_ignore_rising_transforms_and_adjustment_keeps_order() {
    let mut random = Stream::new(1, "ranks", 0);
    let p: Vec<f64> = (0..200).map(|_| random.below(50) as f64 / 50.0).collect();
    let cubes: Vec<f64> = p.iter().map(|p| p.powi(3)).collect();
    assert_eq!(mean_ranks(&p), mean_ranks(&cubes));
    let q = benjamini_hochberg(&cubes).unwrap();
    for (a, b) in condensed::pairs(200) {
        assert!((p[a] - p[b]) * (q[a] - q[b]) >= 0.0 && (cubes[a] - 1e-15..=1.0).contains(&q[a]));
    }
}

#[test]
fn refuse_bad_input() {
    assert!(mean_ranks(&[f64::NAN]).is_err());
    assert!(spearman(&[1.0], &[]).is_err());
    assert!(benjamini_hochberg(&[1.5]).is_err());
    assert!(condensed::to_square(&[1.0, 2.0]).is_err());
    assert!(condensed::from_square(column(&[1.0, 2.0]).view()).is_err());
    assert!(
        mantel(
            &[1.0],
            column(&[1.0]).view(),
            &MantelSettings::default(),
            &|_| ()
        )
        .is_err()
    );
}
