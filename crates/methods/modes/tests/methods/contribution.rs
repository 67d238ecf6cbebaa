use epicycle_modes::contribution::{contributions, energy, gini};
use epicycle_modes::hilbert::analytic;
use ndarray::{Array3, Axis, Ix3, Ix4, arr1, arr2, s};

use crate::support::*;

#[test]
fn energy_equals_numpy() {
    let signal = analytic(reference::<Ix4>("hilbert_301").index_axis(Axis(0), 0), 30.0).unwrap();
    let (ours, theirs) = (
        energy(&signal, None).unwrap(),
        reference::<Ix3>("energy_301"),
    );
    assert_close(&ours.mean, &theirs.index_axis(Axis(0), 0), 1e-12);
    assert_close(&ours.share, &theirs.index_axis(Axis(0), 1), 1e-12);
}

#[test]
fn energy_leaves_out_imputed_samples_and_shares_nothing_of_nothing() {
    let mut signal = analytic(Array3::zeros((2, 4, 2)).view(), 30.0).unwrap();
    signal.amplitude.slice_mut(s![0, .., ..]).assign(&arr2(&[
        [9.0, 9.0],
        [1.0, 3.0],
        [9.0, 9.0],
        [1.0, 3.0],
    ]));
    let ours = energy(&signal, Some(&[true, true, false, true])).unwrap();
    assert_eq!(ours.mean, arr2(&[[1.0, 9.0], [0.0, 0.0]]));
    assert_eq!(ours.share, arr2(&[[0.1, 0.9], [0.0, 0.0]]));
}

#[test]
fn contributions_weigh_the_components() {
    let (share, w) = (
        arr2(&[[0.25, 0.75]]),
        arr2(&[[4.0, 0.0], [0.0, 4.0], [8.0, 4.0]]),
    );
    assert_eq!(
        contributions(share.view(), w.view()).unwrap(),
        arr2(&[[1.0, 3.0, 5.0]])
    );
    assert_refused(contributions(share.view(), w.t()), "components");
    assert_refused(contributions(share.view(), (-w).view()), "at least 0");
}

#[test]
fn gini_has_its_known_values() {
    let of = |values: &[f64]| gini(arr1(values).view());
    assert_eq!(of(&[2.0; 4]), Ok(Some(0.0)));
    assert_eq!(of(&[0.0, 5.0, 0.0, 0.0]), Ok(Some(0.75)));
    assert_eq!(of(&[0.0; 4]), Ok(None));
    for bad in [&[][..], &[1.0, -1.0], &[1.0, f64::NAN]] {
        assert_refused(of(bad), "Gini");
    }
}

#[test]
fn gini_is_half_the_relative_mean_difference() {
    for n in 1..40 {
        let values = noise(n, 1, n as u64).column(0).abs();
        let differences: f64 = values.iter().map(|&x| (&values - x).abs().sum()).sum();
        let expected = differences / (2.0 * n as f64 * values.sum());
        assert!((gini(values.view()).unwrap().unwrap() - expected).abs() < 1e-13);
    }
}
