use epicycle_modes::nmf::lrc::{Factorisation, Refinement, Settings, factorise};
use ndarray::{Array2, Ix2, arr2};

use crate::support::*;

fn run(x: &Array2<f64>, settings: &Settings) -> Factorisation {
    factorise(x.view(), settings, &quiet).unwrap()
}

fn ranks(min_rank: usize, max_rank: usize) -> Settings {
    Settings {
        min_rank,
        max_rank,
        ..Settings::default()
    }
}

fn refined(rank: usize) -> Settings {
    Settings {
        refine: Some(Refinement {
            min_gain: 0.0,
            max_rounds: 20_000,
        }),
        ..ranks(rank, rank)
    }
}

#[test]
fn equals_numpy_at_every_rank() {
    let result = run(&reference("nmf_x"), &Settings::default());
    let table: Vec<_> = result
        .ranks
        .iter()
        .map(|fit| [fit.rank as f64, fit.error, fit.correlation])
        .collect();
    assert_close(&arr2(&table), &reference("nmf_ranks"), 1e-9);
    assert_close(&result.w, &reference("nmf_w"), 1e-9);
    assert_close(&result.h, &reference("nmf_h"), 1e-9);
    assert!(result.qualified && result.rank == result.w.ncols());
}

#[test]
fn refinement_reaches_the_fit_of_scikit_learn_either_way_round() {
    let (x, theirs) = (reference::<Ix2>("nmf_x"), reference::<Ix2>("nmf_refined"));
    for (x, theirs) in [
        (x.clone(), theirs.clone()),
        (x.reversed_axes(), theirs.reversed_axes()),
    ] {
        let result = run(&x, &refined(3));
        assert_close(&result.w.dot(&result.h), &theirs, 1e-4);
    }
}

#[test]
fn an_outer_product_is_recovered_exactly() {
    let x = arr2(&[[1.0, 2.0, 0.0], [3.0, 6.0, 0.0]]);
    let result = run(&x, &ranks(1, 15));
    assert_eq!((result.ranks.len(), result.ranks[0].correlation), (1, 0.0));
    assert_close(&result.w.dot(&result.h), &x, 1e-13);
}

#[test]
fn factors_are_non_negative_and_have_the_reported_error() {
    for seed in 0..20 {
        let x = planted(8 + seed as usize, 5 + 60 * seed as usize, 7, seed);
        let result = run(&x, &Settings::default());
        assert!(
            result
                .w
                .iter()
                .chain(&result.h)
                .all(|&x| x >= 0.0 && x.is_finite())
        );
        let fit = result
            .ranks
            .iter()
            .find(|fit| fit.rank == result.rank)
            .unwrap();
        assert!(((&x - result.w.dot(&result.h)).abs().mean().unwrap() - fit.error).abs() < 1e-12);
    }
}

#[test]
fn singular_vectors_of_one_sign_break_nothing() {
    let blocks = Array2::from_shape_fn((12, 40), |(i, t)| {
        if i % 4 == t % 4 {
            1.0 + (i % 4) as f64
        } else {
            0.0
        }
    });
    let result = run(&blocks, &Settings::default());
    assert!(
        result
            .ranks
            .iter()
            .all(|fit| fit.error.is_finite() && fit.correlation.is_finite())
    );
    assert!(result.w.iter().chain(&result.h).all(|x| x.is_finite()));
}

#[test]
fn unsupported_ranks_are_left_out_and_the_least_error_is_the_fallback() {
    let tried = |x| {
        run(&x, &Settings::default())
            .ranks
            .iter()
            .map(|fit| fit.rank)
            .collect::<Vec<_>>()
    };
    assert_eq!(tried(noise(5, 99, 1).abs()), [3, 4, 5]);
    assert_eq!(tried(planted(30, 99, 4, 1)), [3, 4, 5, 6]);
    let result = run(&noise(30, 99, 1).abs(), &Settings::default());
    let least = result
        .ranks
        .iter()
        .min_by(|a, b| a.error.total_cmp(&b.error))
        .unwrap();
    assert_eq!((result.qualified, result.rank), (false, least.rank));
}

#[test]
fn limits_are_reported_threads_change_nothing_and_progress_rises() {
    let x = planted(40, 3000, 9, 1);
    assert!(
        !run(
            &x,
            &Settings {
                max_rounds: 1,
                ..ranks(5, 5)
            }
        )
        .ranks[0]
            .converged
    );
    assert_same_for_any_threads(|| run(&x, &Settings::default()));
    assert_progress(|progress| factorise(x.view(), &Settings::default(), progress));
}

#[test]
fn refuses_bad_input() {
    let attempt = |x: Array2<f64>| factorise(x.view(), &Settings::default(), &quiet);
    assert_refused(attempt(noise(0, 9, 1)), "empty");
    assert_refused(attempt(noise(9, 9, 1)), "at least 0");
    assert_refused(attempt(noise(9, 9, 1).sqrt()), "missing");
    assert_refused(attempt(noise(2, 9, 1).abs()), "above the size");
    assert_refused(attempt(noise(9, 9, 1).abs() * 1e200), "rescaling");
    assert_refused(attempt(Array2::zeros((9, 9))), "all zero");
    assert_refused(attempt(Array2::ones((9, 9))), "independent components");
    assert_refused(
        factorise(noise(9, 9, 1).abs().view(), &ranks(0, 3), &quiet),
        "ranks",
    );
}
