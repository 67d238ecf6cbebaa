use std::f64::consts::TAU;
use std::sync::Mutex;

use epicycle_modes::hilbert::analytic;
use epicycle_modes::memd::{self, Decomposition};
use epicycle_modes::overlap::{Overlap, Settings, noise_overlap};
use epicycle_modes::{Result, spectrum};
use ndarray::{Array3, ArrayView2, Axis, Ix2, Ix4, s};

use crate::support::*;

fn settings(shuffles: usize) -> Settings {
    Settings {
        shuffles,
        ..Settings::default()
    }
}

fn given(modes: Array3<f64>) -> Result<Decomposition> {
    Ok(Decomposition {
        modes,
        sifts: vec![],
        unconverged_modes: vec![],
        mode_limit_reached: false,
    })
}

fn sift(series: ArrayView2<f64>) -> Result<Decomposition> {
    memd::memd(
        series,
        &memd::Settings {
            directions: 8,
            ..Default::default()
        },
        &quiet,
    )
}

/// Three tones, of amplitudes below, inside and above the grid.
fn tones() -> Array3<f64> {
    Array3::from_shape_fn((3, 240, 2), |(mode, t, _)| {
        [2e-6, 0.3, 50.0][mode] * (TAU * t as f64 / [8.0, 24.0, 60.0][mode]).cos()
    })
}

fn against(noise: &Array3<f64>) -> Overlap {
    noise_overlap(
        tones().view(),
        30.0,
        None,
        &|_| given(noise.clone()),
        &settings(2),
        1,
        &quiet,
    )
    .unwrap()
}

#[test]
fn noise_equal_to_the_modes_covers_them_even_beyond_the_grid() {
    let result = against(&tones());
    let summary: Vec<_> = result
        .modes
        .iter()
        .map(|mode| (mode.share, mode.samples, mode.beyond_grid))
        .collect();
    assert_eq!(
        summary,
        [
            (Some(1.0), 478, 478),
            (Some(1.0), 478, 0),
            (Some(1.0), 478, 478)
        ]
    );
    assert_eq!(result.spectra.power.sum(), 0.0);
}

#[test]
fn noise_of_another_amplitude_leaves_the_spectra_whole() {
    let result = against(&(tones() * 2.0));
    assert!(result.modes.iter().all(|mode| mode.share == Some(0.0)));
    let whole = spectrum::marginal(
        &analytic(tones().view(), 30.0).unwrap(),
        None,
        &Default::default(),
    );
    assert_eq!(Ok(result.spectra), whole);
}

#[test]
fn residues_are_matched_and_a_mode_without_a_match_is_untested() {
    let summary = |order: &[usize]| -> Vec<_> {
        against(&tones().select(Axis(0), order))
            .modes
            .iter()
            .map(|mode| (mode.share, mode.shuffles))
            .collect()
    };
    assert_eq!(
        summary(&[0, 2]),
        [(Some(1.0), 2), (None, 0), (Some(1.0), 2)]
    );
    assert_eq!(summary(&[0, 1, 0, 0, 2]), [(Some(1.0), 2); 3]);
}

#[test]
fn equals_numpy() {
    let real = reference::<Ix4>("hilbert_300").index_axis_move(Axis(0), 0);
    let noise = reference::<Ix4>("hilbert_301").slice_move(s![0, .., ..300, ..]);
    let mut settings = settings(1);
    settings.amplitude.high = 10.0;
    let result = noise_overlap(
        real.view(),
        30.0,
        None,
        &|_| given(noise.clone()),
        &settings,
        1,
        &quiet,
    )
    .unwrap();
    let shares = result
        .modes
        .iter()
        .map(|mode| mode.share.unwrap())
        .collect::<ndarray::Array1<f64>>();
    let theirs = reference::<Ix2>("overlap");
    assert!(
        shares.iter().all(|&share| 0.0 < share && share < 1.0),
        "{shares}"
    );
    assert_close(&shares, &theirs.column(0), 1e-15);
    assert_close(&result.spectra.power, &theirs.slice(s![.., 1..]), 1e-12);
}

#[test]
fn each_shuffle_is_another_order_of_whole_samples() {
    let modes = Array3::from_shape_fn((1, 50, 2), |(_, t, v)| (t + 100 * v) as f64);
    let orders = Mutex::new(std::collections::BTreeSet::new());
    let record = |series: ArrayView2<f64>| {
        assert!(
            series
                .outer_iter()
                .all(|sample| sample[1] == sample[0] + 100.0)
        );
        assert_eq!(series.sum(), modes.sum());
        orders
            .lock()
            .unwrap()
            .insert(series.column(0).mapv(|t| t as usize).to_vec());
        given(modes.clone())
    };
    noise_overlap(modes.view(), 30.0, None, &record, &settings(5), 1, &quiet).unwrap();
    assert_eq!(orders.into_inner().unwrap().len(), 5);
}

#[test]
fn more_shuffles_only_add_overlap_for_any_threads() {
    let modes = sift(noise(400, 3, 1).view()).unwrap().modes;
    let mask: Vec<bool> = (0..400).map(|t| t < 300).collect();
    let run = |shuffles| {
        noise_overlap(
            modes.view(),
            30.0,
            Some(&mask),
            &sift,
            &settings(shuffles),
            1,
            &quiet,
        )
        .unwrap()
    };
    let (few, many) = (run(2), run(6));
    assert!(
        few.modes
            .iter()
            .zip(&many.modes)
            .all(|(few, many)| few.share <= many.share && few.samples <= 3 * 299)
    );
    assert!(few.modes[0].share < many.modes[0].share);
    assert_same_for_any_threads(|| run(3));
    assert_progress(|progress| {
        noise_overlap(modes.view(), 30.0, None, &sift, &settings(3), 1, progress)
    });
}

#[test]
fn refuses_bad_input_and_passes_on_a_failure() {
    let run = |decompose, shuffles| {
        noise_overlap(
            tones().view(),
            30.0,
            None,
            decompose,
            &settings(shuffles),
            1,
            &quiet,
        )
    };
    assert_refused(run(&sift, 0), "at least 1 shuffle");
    assert_refused(
        run(&|series| sift(series.slice(s![..2, ..])), 3),
        "at least 5 samples",
    );
    assert_refused(run(&|series| sift(series.slice(s![..9, ..])), 3), "shape");
}
