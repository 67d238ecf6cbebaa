use epicycle_learn::detrend;
use epicycle_random::Stream;

#[test]
fn the_regression_equals_that_of_statsmodels() {
    // `OLS(value, [1, time, class])` gives this slope, and this p for the class.
    let (slope, p): (f64, f64) = (0.440_684_133_916, 0.012_987_261_612);
    let fit = detrend(&[
        [(1.0, 2.0), (4.0, 4.5)],
        [(6.0, 3.0), (9.0, 7.0)],
        [(15.0, 8.5), (12.0, 8.0)],
        [(17.0, 7.5), (22.0, 13.0)],
    ])
    .unwrap();
    assert!((fit.p - p).abs() < 1e-9, "{fit:?}");
    assert!((fit.differences[0] - (2.5 - 3.0 * slope)).abs() < 1e-9);
    assert_eq!(detrend(&[[(0.0, 1.0), (1.0, 2.0)]]), None);
    assert_eq!(detrend(&[]), None);
}

#[test]
fn drift_does_not_pass_for_a_difference() {
    let passed = |drift: fn(f64) -> f64, noise: f64, effect: f64| {
        let passes = |&seed: &u64| {
            let mut random = Stream::new(seed, "periods", 0);
            let pair = |seizure: i32| {
                let onset = (f64::from(seizure) + 0.7 + 0.3 * random.uniform()) / 12.0;
                let before = onset - (0.1 + 0.5 * random.uniform()) / 12.0;
                [(before, 0.0), (onset, effect)]
                    .map(|(t, shift)| (t, drift(t) + shift + noise * random.normal()))
            };
            let pairs: Vec<_> = (0..12).map(pair).collect();
            detrend(&pairs).unwrap().p < 0.05
        };
        (0..1000_u64).filter(passes).count()
    };
    // 50 are expected, with an SD of 7.
    assert!((29..=71).contains(&passed(|t| 300.0 * t, 1.0, 0.0)));
    assert_eq!(passed(|t| 300.0 * t, 0.0, 0.0), 0);
    assert!(passed(|t| 300.0 * (-5.0 * t).exp(), 1.0, 0.0) <= 71);
    assert!(passed(|t| 50.0 * f64::from(t > 0.5), 1.0, 0.0) <= 71);
    assert!(passed(|t| -300.0 * t, 1.0, 2.0) > 950);
}
