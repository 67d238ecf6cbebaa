use epicycle_modes::nmf::denoise::{Denoised, Settings, denoise};
use ndarray::{Array2, Ix1};

use crate::support::*;

fn attempt(x: &Array2<f64>, settings: &Settings) -> epicycle_modes::Result<Denoised> {
    denoise(x.mapv(|x| x as f32).view(), settings, 1, &quiet)
}

fn up_to(max_rank: usize) -> Settings {
    Settings {
        max_rank,
        ..Settings::default()
    }
}

fn fixed(rank: usize) -> Settings {
    Settings {
        fixed_rank: Some(rank),
        ..Settings::default()
    }
}

#[test]
fn agrees_with_scikit_learn_on_the_whole_matrix() {
    let result = attempt(&reference("denoise_x"), &up_to(7)).unwrap();
    for (ours, theirs) in result
        .ranks
        .iter()
        .zip(reference::<Ix1>("denoise_instability"))
    {
        println!("{ours:?} against {theirs}");
        // The starts differ, so only the verdict and the size can agree.
        assert_eq!(
            ours.instability <= 0.005,
            theirs <= 0.005,
            "{ours:?} against {theirs}"
        );
        assert!(
            (ours.instability - theirs).abs() < 0.005 + 0.5 * theirs,
            "{ours:?} against {theirs}"
        );
    }
    assert_eq!((result.rank, result.stable), (4, true));
    // A tenth of the noise, whose range is 0.05.
    assert_close(
        &result.reconstruction.mapv(f64::from),
        &reference("denoise_fit"),
        5e-3,
    );
}

#[test]
fn an_exact_product_is_recovered_and_bounds_the_search() {
    let x = planted(70, 45, 3, 1);
    let result = attempt(&x, &Settings::default()).unwrap();
    assert_eq!((result.rank, result.ranks.len()), (3, 3));
    assert_close(&result.reconstruction.mapv(f64::from), &x, 1e-3);
}

#[test]
fn the_result_is_nearer_the_truth_than_the_input() {
    for seed in 0..4 {
        let truth = planted(120, 60, 2 + seed as usize, seed) + 0.3;
        let x = (&truth + 0.05 * noise(120, 60, 99 + seed)).abs();
        let result = attempt(&x, &fixed(3 + seed as usize))
            .unwrap()
            .reconstruction
            .mapv(f64::from);
        assert!(result.iter().all(|&x| x >= 0.0));
        assert!((result - &truth).pow2().sum() < 0.25 * (x - truth).pow2().sum());
    }
}

#[test]
fn stopping_much_later_changes_no_verdict() {
    let x = planted(150, 80, 5, 7) + 0.1 * noise(150, 80, 7).abs();
    let usual = Settings {
        starts: 10,
        ..up_to(8)
    };
    let patient = Settings {
        tolerance: 1e-11,
        max_rounds: 10_000,
        patience: 10_000,
        ..usual.clone()
    };
    let [usual, patient] = [usual, patient].map(|settings| attempt(&x, &settings).unwrap().ranks);
    for (usual, patient) in usual.iter().zip(patient) {
        assert_eq!(
            usual.instability <= 0.005,
            patient.instability <= 0.005,
            "{usual:?} against {patient:?}"
        );
    }
}

#[test]
fn a_constant_matrix_is_its_own_reconstruction() {
    for shape in [(1, 1), (1, 6), (30, 1), (30, 6)] {
        let x = Array2::ones(shape);
        for settings in [Settings::default(), fixed(shape.0.min(shape.1))] {
            assert_close(
                &attempt(&x, &settings)
                    .unwrap()
                    .reconstruction
                    .mapv(f64::from),
                &x,
                1e-3,
            );
        }
    }
}

#[test]
fn limits_are_reported_threads_change_nothing_and_progress_rises() {
    let x = planted(50, 600, 4, 2);
    assert_eq!(
        attempt(
            &x,
            &Settings {
                max_rounds: 2,
                ..fixed(4)
            }
        )
        .unwrap()
        .ranks[0]
            .unconverged_starts,
        25
    );
    assert_same_for_any_threads(|| attempt(&x, &up_to(4)));
    assert_progress(|progress| denoise(x.mapv(|x| x as f32).view(), &up_to(3), 1, progress));
}

#[test]
fn refuses_bad_input() {
    let x = noise(6, 9, 1);
    assert_refused(attempt(&x, &up_to(3)), "at least 0");
    assert_refused(attempt(&x.sqrt(), &up_to(3)), "missing");
    assert_refused(attempt(&x.abs(), &fixed(7)), "above the size");
    assert_refused(attempt(&x.abs(), &up_to(0)), "at least 1");
    assert_refused(
        attempt(
            &x.abs(),
            &Settings {
                starts: 1,
                ..up_to(3)
            },
        ),
        "starts",
    );
}

#[test]
fn a_stable_rank_above_unstable_ones_is_found_and_only_higher_ones_are_abandoned() {
    // Like seizures, which pass through the same states in turn.
    let weights = Array2::from_shape_fn((192, 10), |(t, state)| {
        let offset = ((t % 64) as f64 / 6.4 - state as f64 - 0.5) / 0.6;
        (-offset * offset).exp()
    });
    let x = weights.dot(&noise(10, 120, 1).mapv(|x| x.max(0.0))) * (0.1 * noise(192, 120, 2)).exp();
    let result = attempt(
        &x,
        &Settings {
            starts: 8,
            ..up_to(13)
        },
    )
    .unwrap();
    assert_eq!(result.rank, 10, "{:?}", result.ranks);
    assert!(
        result.ranks[..9]
            .iter()
            .any(|rank| rank.instability > 0.005)
    );
    assert!(result.ranks[12].abandoned && !result.ranks[10].abandoned);
}
