use epicycle_random::Stream;
use epicycle_stats::{
    Lasso, LassoSettings, PermutationSettings, condensed, order_test, permutation_test,
};
use ndarray::Array2;

use crate::{column, normals, on_threads};

fn lasso(y: &[f64]) -> Lasso {
    Lasso::new(y, &LassoSettings::default()).unwrap()
}

#[test]
fn a_draw_is_the_fit_of_reordered_matrices_on_any_threads() {
    let x = normals(&mut Stream::new(1, "order test", 0), 28, 3);
    let y: Vec<f64> = x.outer_iter().map(|row| row.sum()).collect();
    let settings = PermutationSettings { draws: 40, seed: 5 };
    let run = |threads| {
        on_threads(threads, || {
            order_test(&lasso(&y), x.view(), &[1], &settings, &|_| ()).unwrap()
        })
    };
    let by_hand = |random: &mut Stream| {
        let mut order: Vec<usize> = (0..8).collect();
        random.shuffle(&mut order);
        let mut drawn = x.clone();
        for j in [0, 2] {
            let square = condensed::to_square(&x.column(j).to_vec()).unwrap();
            for (i, (a, b)) in condensed::pairs(8).enumerate() {
                drawn[(i, j)] = square[(order[a], order[b])];
            }
        }
        drawn
    };
    let want =
        permutation_test(&lasso(&y), x.view(), "order", by_hand, &settings, &|_| ()).unwrap();
    assert_eq!(
        (want.p_larger, want.p, want.unconverged),
        (0.0, 1.0 / 41.0, 0)
    );
    assert_eq!([run(1), run(3)], [want.clone(), want]);
}

#[test]
fn rounding_does_not_break_ties_and_no_model_scores_zero() {
    let x = normals(&mut Stream::new(1, "ties", 0), 21, 4);
    let y: Vec<f64> = x.outer_iter().map(|row| row[0] + row[1] * row[2]).collect();
    let settings = PermutationSettings { draws: 30, seed: 1 };
    let test = |x: &Array2<f64>| {
        let rescaled = |random: &mut Stream| x * (1.0 + random.uniform()) + random.normal();
        permutation_test(&lasso(&y), x.view(), "same", rescaled, &settings, &|_| ()).unwrap()
    };
    let tied = test(&x);
    assert_eq!((tied.p_larger, tied.p), (0.0, 1.0));
    let none = test(&-column(&y));
    assert_eq!(
        (none.observed, none.null, none.p),
        (0.0, vec![0.0; 30], 1.0)
    );
}

#[test]
fn p_is_calibrated_without_an_effect() {
    let rejects = |&case: &u64| {
        let mut random = Stream::new(1, "calibration", case);
        let (x, y) = (normals(&mut random, 21, 3), normals(&mut random, 21, 1));
        let settings = PermutationSettings {
            draws: 9,
            seed: case,
        };
        order_test(
            &lasso(y.as_slice().unwrap()),
            x.view(),
            &[],
            &settings,
            &|_| (),
        )
        .unwrap()
        .p <= 0.2
    };
    // 60 are expected, with an SD of 7.
    let rejected = (0..300).filter(rejects).count();
    assert!((39..=81).contains(&rejected), "{rejected}");
}

#[test]
fn refuses_bad_input() {
    let y: Vec<f64> = (0..15).map(f64::from).collect();
    let run = |y: &[f64], fixed: &[usize], draws| {
        order_test(
            &lasso(y),
            column(y).view(),
            fixed,
            &PermutationSettings { draws, seed: 1 },
            &|_| (),
        )
    };
    assert!(run(&y, &[], 1).is_ok());
    for result in [
        run(&y[..14], &[], 1),
        run(&y, &[0], 1),
        run(&y, &[1], 1),
        run(&y, &[], 0),
    ] {
        assert!(result.is_err());
    }
}
