use epicycle_random::Stream;
use epicycle_stats::{Lasso, LassoFit, LassoSettings, Model, numpy_permutation};
use ndarray::{Array1, Array2, s};

use crate::{assert_close, column, normals, reference};

fn fit(x: &Array2<f64>, y: &[f64], positive: bool) -> LassoFit {
    let lasso = Lasso::new(
        y,
        &LassoSettings {
            positive,
            ..Default::default()
        },
    )
    .unwrap();
    let fit = lasso.fit(x.view()).unwrap();
    let adjusted_r2 = match &fit.model {
        Model::Fitted(ols) => Some(ols.adjusted_r2),
        _ => None,
    };
    assert_eq!(lasso.score(x.view()).unwrap().adjusted_r2, adjusted_r2);
    assert!(fit.converged);
    fit
}

#[test]
fn the_fold_order_equals_numpy() {
    let order = numpy_permutation(7, 3000).into_iter().step_by(100);
    assert_close(order.map(|i| i as f64), &reference("order"), 0.0);
}

#[test]
fn equals_scikit_learn_and_statsmodels() {
    let x = Array2::from_shape_vec((45, 6), reference("x")).unwrap();
    for (name, y, positive) in [
        ("positive", "y", true),
        ("free", "y", false),
        ("noise", "noise", false),
    ] {
        let want = |key| reference(&format!("{name}_{key}"));
        let fit = fit(&x, &reference(y), positive);
        assert_close(fit.cv_mean, &want("cv_mean"), 1e-10);
        assert_close(fit.cv_se, &want("cv_se"), 1e-10);
        assert_close(
            fit.path.slice(s![..;5, ..]).iter().copied(),
            &want("path"),
            1e-10,
        );
        assert_close(
            [fit.cv_index, fit.accepted_index.unwrap()].map(|i| i as f64),
            &want("indices"),
            0.0,
        );
        let Model::Fitted(ols) = fit.model else {
            panic!("no model")
        };
        let terms = ols.terms.iter().flat_map(|t| {
            [
                t.predictor as f64,
                t.coefficient,
                t.standard_error,
                t.interval.0,
                t.interval.1,
            ]
        });
        assert_close(terms, &want("terms"), 1e-10);
        assert_close([ols.r2, ols.adjusted_r2], &want("r2"), 1e-10);
    }
}

#[test]
fn one_perfect_predictor_is_soft_thresholded_in_any_unit() {
    let y: Vec<f64> = (0..20).map(f64::from).collect();
    for unit in [1e-200, 1.0, 1e200] {
        let fit = fit(&(column(&y) * unit), &y, true);
        let want: Vec<f64> = fit
            .lambdas
            .iter()
            .map(|l| (1.0 - l * 20.0 / 19.0).max(0.0))
            .collect();
        assert_close(fit.path, &want, 1e-13);
        assert_close(fit.predictors, &fit.response, 1e-13);
        assert_close([fit.response[0]], &[-9.5 / 35f64.sqrt()], 1e-13);
    }
}

#[test]
fn the_path_is_optimal_however_collinear_the_predictors() {
    for case in 0..300 {
        let mut random = Stream::new(1, "optimal", case);
        let (n, p, positive) = (10 + random.below(40), 6 + random.below(25), case % 2 == 0);
        let rank = 1 + random.below(p);
        let blur = [0.0, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 1.0][random.below(7)];
        let mut x = normals(&mut random, n, rank).dot(&normals(&mut random, rank, p));
        x.scaled_add(blur, &normals(&mut random, n, p));
        for mut row in x.rows_mut() {
            (row[1], row[2], row[3]) = (row[0], 0.1, 0.0);
        }
        // Constant in one training set only.
        x[(0, 3)] = 1.0;
        let y: Vec<f64> = x
            .outer_iter()
            .map(|row| row[0] + row[4] + random.normal())
            .collect();
        let fit = fit(&x, &y, positive);
        for (beta, lambda) in fit.path.outer_iter().zip(&fit.lambdas) {
            let residual = Array1::from(fit.response.clone()) - fit.predictors.dot(&beta);
            assert_eq!(beta[2], 0.0);
            for (&b, g) in beta
                .iter()
                .zip(fit.predictors.t().dot(&residual) / n as f64)
            {
                let violation = match (b == 0.0, positive) {
                    (true, true) => g - lambda,
                    (true, false) => g.abs() - lambda,
                    (false, _) => (g - lambda * b.signum()).abs(),
                };
                assert!(
                    violation < 1.001e-10 && (b >= 0.0 || !positive),
                    "case {case}: {violation}"
                );
            }
        }
    }
}

#[test]
fn says_when_there_is_no_model() {
    let y: Vec<f64> = (0..10).map(f64::from).collect();
    let none = fit(&-column(&y), &y, true);
    assert_eq!((none.model, none.accepted_index), (Model::NoSurvivor, None));

    let settings = LassoSettings {
        positive: false,
        lambda_max: 1e-3,
        lambdas: 1,
        ..Default::default()
    };
    let x = normals(&mut Stream::new(1, "wide", 0), 10, 40);
    let saturated = Lasso::new(&y, &settings).unwrap().fit(x.view()).unwrap();
    assert_eq!(saturated.model, Model::NoResidualFreedom);

    let hurried = Lasso::new(
        &y,
        &LassoSettings {
            max_steps: 1,
            ..settings
        },
    )
    .unwrap();
    assert!(!hurried.fit(x.view()).unwrap().converged);
}

#[test]
fn refuses_bad_input() {
    let y: Vec<f64> = (0..10).map(f64::from).collect();
    let default = LassoSettings::default;
    for response in [&y[..9], &[0.1; 10], &[f64::NAN; 10], &[]] {
        assert!(Lasso::new(response, &default()).is_err());
    }
    for settings in [
        LassoSettings {
            folds: 1,
            ..default()
        },
        LassoSettings {
            lambdas: 0,
            ..default()
        },
        LassoSettings {
            lambda_min: 0.0,
            ..default()
        },
        LassoSettings {
            tolerance: f64::NAN,
            ..default()
        },
        LassoSettings {
            confidence: 95.0,
            ..default()
        },
    ] {
        assert!(Lasso::new(&y, &settings).is_err());
    }
    let lasso = Lasso::new(&y, &default()).unwrap();
    for x in [
        column(&y[..9]),
        column(&[f64::INFINITY; 10]),
        Array2::zeros((10, 0)),
    ] {
        assert!(lasso.fit(x.view()).is_err());
    }
}
