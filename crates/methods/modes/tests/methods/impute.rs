use epicycle_modes::impute::{Settings, impute};
use epicycle_random::Stream;
use ndarray::{Array1, Ix2, arr1, s};

use crate::support::*;

const GAP: f64 = f64::NAN;

fn filled(series: &[f64], noise_factor: f64) -> epicycle_modes::Result<Array1<f64>> {
    let mut series = arr1(series);
    let settings = Settings {
        noise_factor,
        ..Settings::default()
    };
    impute(
        series.view_mut(),
        &settings,
        &mut Stream::new(1, "impute", 0),
    )?;
    Ok(series)
}

#[test]
fn each_kind_of_gap_has_its_level() {
    let check = |series: &[f64], expected: &[f64]| {
        assert_close(&filled(series, 0.0).unwrap(), &arr1(expected), 1e-14)
    };
    check(
        &[1.0, 3.0, GAP, GAP, 9.0, 11.0],
        &[1.0, 3.0, 4.0, 6.0, 9.0, 11.0],
    );
    check(&[1.0, GAP, GAP, 3.0, 5.0], &[1.0, 3.0, 3.0, 3.0, 5.0]);
    check(&[GAP, GAP, 2.0, 4.0, 9.0], &[3.0, 3.0, 2.0, 4.0, 9.0]);
    check(&[9.0, 2.0, 4.0, GAP, GAP], &[9.0, 2.0, 4.0, 3.0, 3.0]);
    assert_eq!(
        filled(&[GAP, 1.0, GAP, 3.0, GAP], 0.6).unwrap(),
        arr1(&[1.0, 1.0, 2.0, 3.0, 3.0])
    );
}

#[test]
fn noise_has_the_stated_share_of_the_pooled_deviation() {
    // Flanks of 0 and 4 have a pooled population SD of 2.
    let series = [0.0, 0.0, GAP, GAP, 4.0, 4.0];
    let mut stream = Stream::new(1, "impute", 0);
    let expected = arr1(&[1.0, 2.0].map(|level| level + 1.2 * stream.normal()));
    assert_close(
        &filled(&series, 0.6).unwrap().slice(s![2..4]),
        &expected,
        1e-14,
    );
}

#[test]
fn measured_samples_stay_and_no_gap_is_left() {
    for seed in 0..50 {
        let series = noise(60, 1, seed)
            .column(0)
            .mapv(|x| if x < 0.5 { GAP } else { x });
        let mut after = series.clone();
        let count = impute(
            after.view_mut(),
            &Settings::default(),
            &mut Stream::new(seed, "", 0),
        )
        .unwrap();
        assert_eq!(count, series.iter().filter(|x| x.is_nan()).count());
        assert!(
            series
                .iter()
                .zip(&after)
                .all(|(a, b)| b.is_finite() && (a.is_nan() || a == b))
        );
    }
}

#[test]
fn equals_numpy() {
    let case = reference::<Ix2>("impute");
    assert_close(
        &filled(&case.row(0).to_vec(), 0.0).unwrap(),
        &case.row(1),
        1e-13,
    );
}

#[test]
fn refuses_bad_input() {
    assert_refused(filled(&[], 0.6), "no measured sample");
    assert_refused(filled(&[GAP, GAP], 0.6), "no measured sample");
    assert_refused(filled(&[1.0, f64::INFINITY], 0.6), "infinite");
    assert_refused(filled(&[1.0], -1.0), "noise factor");
}
