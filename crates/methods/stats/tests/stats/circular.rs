use std::f64::consts::{PI, SQRT_2, TAU};

use epicycle_random::Stream;
use epicycle_stats::{
    CandidateFit, CircularFit, CircularRegression, CircularSettings, CycleTerm,
    PermutationSettings, Reordering, Result,
};
use ndarray::{Array1, Array2, Axis};

use crate::{assert_close, column, normals, on_threads, reference, subject};

#[derive(Clone)]
struct Case {
    y: Vec<f64>,
    phases: Array2<f64>,
    z: Array2<f64>,
    candidates: Vec<Vec<usize>>,
    settings: CircularSettings,
}

impl Case {
    fn noise(seed: u64, seizures: usize, modes: usize, covariates: usize) -> Self {
        let mut random = Stream::new(seed, "circular test", 0);
        let (y, phases) = subject::noise(&mut random, seizures, modes);
        Self {
            y,
            phases,
            z: normals(&mut random, seizures, covariates),
            candidates: subject::candidates(modes),
            settings: CircularSettings::default(),
        }
    }

    /// Adds an effect of the first cycle, and of every covariate.
    fn planted(mut self, amplitude: f64) -> Self {
        for (i, y) in self.y.iter_mut().enumerate() {
            *y += amplitude * self.phases[[i, 0]].cos() + 3.0 * self.z.row(i).sum();
        }
        self
    }

    fn rows(&self, rows: &[usize]) -> Self {
        Self {
            y: rows.iter().map(|&i| self.y[i]).collect(),
            phases: self.phases.select(Axis(0), rows),
            z: self.z.select(Axis(0), rows),
            ..self.clone()
        }
    }

    fn at_lambda(mut self, lambda: f64) -> Self {
        (self.settings.lambda_min, self.settings.lambda_max) = (lambda, lambda);
        self
    }

    fn prepare(&self) -> Result<CircularRegression> {
        let (phases, z) = (self.phases.view(), Some(self.z.view()));
        CircularRegression::new(&self.y, phases, z, &self.candidates, &self.settings)
    }

    fn fit(&self) -> CircularFit {
        self.prepare().unwrap().fit()
    }

    /// The largest violation of the optimality conditions, as a share of the
    /// penalty, worked out afresh from the reported γ and δ.
    fn violation(&self, cycles: &[usize], fit: &CandidateFit) -> f64 {
        let n = self.y.len() as f64;
        let centred = |x: Array1<f64>| &x - x.mean().unwrap();
        let unit = |x: Array1<f64>| &x / (x.dot(&x) / n).sqrt();
        let without = |x: Array1<f64>, q: &Array1<f64>| &x - q * (q.dot(&x) / n);
        let effect = |t: &CycleTerm| centred(self.phases.column(t.cycle).mapv(|p| t.at(p)));
        let y = centred(Array1::from(self.y.clone()));
        let mut residual = fit.survivors.iter().fold(y, |y, term| y - effect(term));
        assert!(self.z.ncols() <= 1);
        for z in self.z.columns() {
            residual = without(residual, &unit(centred(z.to_owned())));
        }
        let penalty = SQRT_2 * fit.lambda.unwrap();
        let of_cycle = |&cycle: &usize| {
            let phases = self.phases.column(cycle);
            let cos = unit(centred(phases.cos()));
            let sin = unit(without(centred(phases.sin()), &cos));
            let along = |x: &Array1<f64>| [cos.dot(x) / n, sin.dot(x) / n];
            let [a, b] = along(&residual).map(|c| c / penalty);
            match fit.survivors.iter().find(|term| term.cycle == cycle) {
                Some(term) => {
                    let [u, v] = along(&unit(effect(term)));
                    (a - u).hypot(b - v)
                }
                None => a.hypot(b) - 1.0,
            }
        };
        cycles.iter().map(of_cycle).fold(0.0, f64::max)
    }
}

fn draws(draws: usize) -> PermutationSettings {
    PermutationSettings { draws, seed: 1 }
}

fn pairs(terms: &[CycleTerm], cycles: &[usize]) -> Vec<f64> {
    let pair = |&cycle: &usize| {
        let term = terms.iter().find(|term| term.cycle == cycle);
        term.map_or([0.0; 2], |term| [term.gamma, term.delta])
    };
    cycles.iter().flat_map(pair).collect()
}

#[test]
fn equals_skglm_and_statsmodels() {
    for (name, covariates) in [("plain", &[][..]), ("adjusted", &[0, 1])] {
        let table = |name, columns| Array2::from_shape_vec((24, columns), reference(name)).unwrap();
        let case = Case {
            y: reference("response"),
            phases: table("phases", 14),
            z: table("covariates", 2).select(Axis(1), covariates),
            candidates: vec![
                vec![0, 1, 2],
                vec![3, 4],
                vec![0, 2, 4, 6, 8, 10],
                (0..14).collect(),
            ],
            settings: CircularSettings::default(),
        };
        // The reference holds row i out in fold i mod 10.
        let folds = case.prepare().unwrap().folds();
        let row = |i: usize| folds[i] + 10 * folds[..i].iter().filter(|&&f| f == folds[i]).count();
        let rows: Vec<usize> = (0..24).map(row).collect();
        let case = case.rows(&rows);
        let (fit, last) = (case.fit(), case.clone().at_lambda(1e-3).fit());
        assert!(fit.converged() && last.converged());
        for (index, got) in fit.candidates.iter().enumerate() {
            let want = |key: &str| reference(&format!("{name}_{index}_{key}"));
            if let Some(cycles) = case.candidates.get(index) {
                assert_close(
                    [got.lambda.unwrap(), got.cv_error.unwrap()],
                    &want("cv"),
                    1e-7,
                );
                assert_close(pairs(&got.survivors, cycles), &want("lasso"), 1e-7);
                let last = &last.candidates[index].survivors;
                assert_close(pairs(last, cycles), &want("last"), 1e-7);
            }
            let scores = got.model.iter().flat_map(|m| [m.adjusted_r2, m.rmse]);
            assert_close(scores, &want("scores"), 1e-10);
            let Some(model) = &got.model else { continue };
            let terms = model.terms.iter().flat_map(|term| [term.gamma, term.delta]);
            let baseline = [model.intercept]
                .into_iter()
                .chain(model.covariates.clone());
            assert_close(baseline.chain(terms), &want("ols"), 1e-10);
            let fitted = want("fitted");
            assert_close(rows.iter().map(|&i| fitted[i]), &model.fitted, 1e-10);
            let baseline = reference(&format!("{name}_4_scores"))[0];
            let added = 1.0 - (1.0 - want("scores")[0]) / (1.0 - baseline);
            assert_close([model.added_r2], &[added], 1e-10);
        }
    }
}

#[test]
fn orthogonal_cycles_are_soft_thresholded() {
    let mut case = Case::noise(1, 16, 1, 0).at_lambda(0.5);
    case.phases = Array2::from_shape_fn((16, 3), |(i, k)| TAU * (i * (k + 1)) as f64 / 16.0);
    let y =
        |p: ndarray::ArrayView1<f64>| 7.0 + 3.0 * p[0].cos() - 4.0 * p[0].sin() + 0.9 * p[1].cos();
    case.y = case.phases.outer_iter().map(y).collect();
    case.candidates = vec![vec![2, 1, 0, 0], vec![1], vec![]];
    let fit = case.fit();
    // A wave's RMS is its amplitude over √2, so amplitudes shrink by 2λ.
    let shrunken = pairs(&fit.candidates[0].survivors, &[0, 1, 2]);
    assert_close(shrunken, &[2.4, -3.2, 0.0, 0.0, 0.0, 0.0], 1e-12);
    let valid: Vec<bool> = fit.candidates.iter().map(|c| c.model.is_some()).collect();
    assert_eq!((valid, fit.best), (vec![true, false, false, true], 0));
    let model = fit.best_model();
    let rmse = 0.9 / SQRT_2 * 16.0 / 13.0;
    let got = [model.intercept, model.terms[0].importance(), model.rmse];
    assert_close(got, &[7.0, 5.0, rmse], 1e-12);
}

#[test]
fn solutions_are_optimal_even_for_awkward_phases() {
    for seed in 0..48 {
        let (seizures, kind) = ([15, 27, 60][seed as usize % 3], seed / 3 % 4);
        let mut case = Case::noise(seed, seizures, 11, seed as usize / 24).planted(1.0);
        let original = case.phases.clone();
        for ((i, j), phase) in case.phases.indexed_iter_mut() {
            *phase = match kind {
                // Bands nearly in step; exactly in step; seizures in tight clusters.
                1 => original[[i, j / 5 * 5]] + 0.01 * *phase,
                2 => original[[i, j / 5 * 5]] + j as f64,
                3 => original[[i / 4, j]] + 0.001 * *phase,
                _ => *phase,
            };
        }
        for case in [
            case.clone(),
            case.clone().at_lambda(0.02),
            case.at_lambda(1e-3),
        ] {
            let fit = case.fit();
            assert!(fit.converged(), "{seed}");
            for (cycles, candidate) in case.candidates.iter().zip(&fit.candidates) {
                let violation = case.violation(cycles, candidate);
                assert!(violation < 2e-8, "{violation} at seed {seed}");
            }
        }
    }
}

#[test]
fn converges_when_the_response_dwarfs_the_penalty() {
    for seed in 0..24 {
        let mut case = Case::noise(seed, [16, 40][seed as usize % 2], 11, 0).planted(3.0);
        let scale = [1e2, 1e4, 1e6][seed as usize % 3];
        case.y.iter_mut().for_each(|y| *y *= scale);
        assert!(case.fit().converged(), "{seed}");
    }
}

#[test]
fn skipping_hopeless_folds_leaves_the_least_error_of_the_whole_grid() {
    for seed in 0..4 {
        let case = Case::noise(seed, 20, 6, 0).planted(seed as f64);
        let at = |i| {
            case.clone()
                .at_lambda(10f64.powf(0.08 * f64::from(i) - 3.0))
                .fit()
        };
        let grid: Vec<CircularFit> = (0..50).map(at).collect();
        for (index, got) in case.fit().candidates[..11].iter().enumerate() {
            let errors = grid.iter().filter_map(|fit| fit.candidates[index].cv_error);
            assert_close(got.cv_error, &[errors.fold(f64::MAX, f64::min)], 1e-7);
        }
    }
}

#[test]
fn the_best_model_follows_the_published_rule() {
    let (mut baselines, mut upsets) = (0, 0);
    for seed in 0..60 {
        let fit = Case::noise(seed, 20, 6, 0).fit();
        let models = || fit.candidates.iter().filter_map(|c| c.model.as_ref());
        let least = models().map(|model| model.rmse).fold(f64::MAX, f64::min);
        let best = fit.best_model();
        if models().next_back().unwrap().rmse == least {
            assert!(fit.baseline_is_best() && best.adjusted_r2 == 0.0);
            baselines += 1;
        } else {
            assert!(best.rmse <= 1.2 * least);
            assert!(models().all(|m| m.rmse > 1.2 * least || m.adjusted_r2 <= best.adjusted_r2));
            upsets += usize::from(best.rmse > least);
        }
    }
    assert!(baselines > 0 && upsets > 0, "{baselines} {upsets}");
}

#[test]
fn units_origins_and_covariate_effects_change_nothing() {
    let mut case = Case::noise(1, 25, 3, 2).planted(2.0);
    case.settings.relative_lambda = true;
    let mut other = case.clone().planted(0.0);
    other.y.iter_mut().for_each(|y| *y = 1e-5 * (*y + 100.0));
    other.phases.mapv_inplace(|phase| 9.0 - phase);
    other.z.mapv_inplace(|z| 1e6 * (z + 50.0));
    let scores = |case: &Case| {
        let test = case
            .prepare()
            .unwrap()
            .calibrated_test(Reordering::Shuffle, &draws(9), &|_| ());
        let test = test.unwrap().test;
        [test.null, vec![test.observed]].concat()
    };
    assert_close(scores(&other), &scores(&case), 1e-9);
}

#[test]
fn degenerate_columns_are_fitted() {
    let mut case = Case::noise(1, 20, 1, 1);
    case.phases.column_mut(1).fill(PI);
    case.phases
        .column_mut(2)
        .mapv_inplace(|phase| PI * (phase / PI).floor());
    (0..20).for_each(|i| case.y[i] += 4.0 * case.phases[[i, 2]].cos());
    // One seizure alone sets this covariate's coefficient.
    case.z = Array2::from_shape_fn((20, 1), |(i, _)| f64::from(i == 3));
    let fit = case.fit();
    assert!(fit.converged() && fit.candidates[1].model.is_none());
    let model = fit.candidates[2].model.as_ref().unwrap();
    assert_eq!((model.residual_df, model.terms[0].delta), (17, 0.0));
    assert!((0.5..2.0).contains(&model.rmse), "{model:?}");
    assert!(case.prepare().unwrap().nested(&|_| ()).unwrap().r2 > 0.7);
}

#[test]
fn each_shift_is_a_whole_new_choice_and_is_used_once() {
    let case = Case::noise(1, 16, 3, 1).planted(3.0);
    let regression = case.prepare().unwrap();
    let baseline = regression
        .fit()
        .candidates
        .pop()
        .unwrap()
        .model
        .unwrap()
        .fitted;
    let shifted = |by: usize| {
        let y = |i: usize| baseline[i] + case.y[(i + 16 - by) % 16] - baseline[(i + 16 - by) % 16];
        let y = (0..16).map(y).collect();
        Case { y, ..case.clone() }.fit().best_model().added_r2
    };
    let test = |count| regression.calibrated_test(Reordering::Shift, &draws(count), &|_| ());
    let (all, some) = (test(500).unwrap(), test(7).unwrap());
    assert_close((1..16).map(shifted), &all.test.null, 1e-9);
    let as_high = (0..16).filter(|&by| shifted(by) >= shifted(0)).count();
    assert_eq!(all.test.p, as_high as f64 / 16.0);
    assert_eq!((all.exact, all.smallest_p), (true, 1.0 / 16.0));
    assert_eq!((some.exact, some.smallest_p), (false, 1.0 / 8.0));
    assert!(some.test.null.iter().all(|x| all.test.null.contains(x)));
}

#[test]
fn the_published_test_is_the_calibrated_test_of_the_winner_alone() {
    let mut case = Case::noise(1, 24, 3, 0).planted(3.0);
    let regression = case.prepare().unwrap();
    let published = regression
        .published_test(&draws(60), &|_| ())
        .unwrap()
        .unwrap();
    case.candidates = vec![case.candidates[regression.fit().best].clone()];
    let alone = case
        .prepare()
        .unwrap()
        .calibrated_test(Reordering::Shuffle, &draws(60), &|_| ());
    let alone = alone.unwrap().test;
    assert_eq!(published.observed, alone.observed);
    // Only the calibrated test lets the baseline, which scores 0, win a draw.
    let both = || published.null.iter().zip(&alone.null);
    assert!(both().all(|(p, a)| p == a || *a == 0.0) && both().any(|(_, a)| *a > 0.0));

    case.candidates.clear();
    let regression = case.prepare().unwrap();
    assert_eq!(regression.published_test(&draws(9), &|_| ()), Ok(None));
    let test = regression.calibrated_test(Reordering::Shuffle, &draws(9), &|_| ());
    let test = test.unwrap();
    assert_eq!([test.test.p, test.prediction_test.p], [1.0; 2]);
    let nested = regression.nested(&|_| ()).unwrap();
    let want = [1.0 - (24.0f64 / 23.0).powi(2), 0.0];
    assert_close([nested.r2, nested.added_r2], &want, 1e-12);
}

#[test]
fn the_calibrated_test_holds_its_level_with_a_confounder_and_has_power() {
    let rejected = |amplitude, subjects: u64| {
        let rejects = |seed: u64| {
            let mut case = Case::noise(seed, 20, 1, 1);
            case.candidates = vec![vec![0], vec![1, 2], vec![0, 3]];
            (0..20).for_each(|i| case.z[[i, 0]] += case.phases[[i, 0]].cos());
            let settings = PermutationSettings { draws: 19, seed };
            let regression = case.planted(amplitude).prepare().unwrap();
            let test = regression.calibrated_test(Reordering::Shuffle, &settings, &|_| ());
            let test = test.unwrap();
            [test.test.p <= 0.05, test.prediction_test.p <= 0.05]
        };
        let all: Vec<[bool; 2]> = (0..subjects).map(rejects).collect();
        [0, 1].map(|test| all.iter().filter(|rejects| rejects[test]).count())
    };
    // 20 are expected, with an SD of 4.4.
    let false_alarms = rejected(0.0, 400);
    assert!(
        false_alarms.iter().all(|n| (7..=33).contains(n)),
        "{false_alarms:?}"
    );
    assert!(rejected(3.0, 20).iter().all(|&n| n >= 15));
}

#[test]
fn a_nested_prediction_never_sees_its_own_response() {
    let mut case = Case::noise(1, 18, 3, 1).planted(2.0);
    let nested = case.prepare().unwrap().nested(&|_| ()).unwrap();
    let fit = case.rows(&(1..18).collect::<Vec<_>>()).fit();
    let model = fit.best_model();
    let cycles: f64 = model
        .terms
        .iter()
        .map(|t| t.at(case.phases[[0, t.cycle]]))
        .sum();
    let want = model.intercept + model.covariates[0] * case.z[[0, 0]] + cycles;
    assert_eq!((nested.predictions[0], nested.chosen[0]), (want, fit.best));
    case.y[5] += 100.0;
    let moved = case.prepare().unwrap().nested(&|_| ()).unwrap();
    assert_eq!(moved.predictions[5], nested.predictions[5]);
}

#[test]
fn threads_change_nothing_and_the_step_limit_shows() {
    let mut case = Case::noise(1, 20, 4, 1).planted(2.0);
    let all = |case: &Case| {
        let regression = case.prepare().unwrap();
        let test = regression.calibrated_test(Reordering::Shuffle, &draws(12), &|_| ());
        let published = regression.published_test(&draws(12), &|_| ());
        (
            test.unwrap(),
            regression.nested(&|_| ()).unwrap(),
            published,
        )
    };
    assert_eq!(on_threads(1, || all(&case)), on_threads(3, || all(&case)));
    case.settings.max_steps = 1;
    let (calibrated, nested, _) = all(&case);
    assert_eq!((calibrated.test.unconverged, nested.unconverged), (13, 20));
}

#[test]
fn refuses_bad_input() {
    let check = |spoil: fn(&mut Case), message: &str| {
        let mut case = Case::noise(1, 16, 1, 0);
        spoil(&mut case);
        let error = case.prepare().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    };
    check(|c| *c = c.rows(&[0, 1, 2]), "at least 15 observations");
    check(|c| c.y.push(1.0), "17 responses, and phases for 16");
    check(|c| c.y[0] = f64::NAN, "the response has missing");
    check(|c| c.y[0] = 1e200, "too large");
    check(|c| c.y.fill(0.1), "the response is constant");
    check(|c| c.phases[[0, 0]] = f64::NAN, "phases has missing");
    check(|c| c.z = column(&[0.3; 16]), "covariate 1 is constant");
    check(|c| c.z = column(&c.y), "explain the response exactly");
    check(|c| c.candidates.push(vec![5]), "not among the 5 given");
    check(|c| c.settings.folds = 1, "at least 2 folds");
    check(|c| c.settings.folds = usize::MAX, "observations");
    check(|c| c.settings.lambda_min = 0.0, "λ must rise");
    check(|c| c.settings.lambda_step_log10 = 1e-9, "the step of λ");
    check(|c| c.settings.rmse_margin = f64::NAN, "margin");
    check(|c| c.settings.tolerance = 0.0, "tolerance");
    let regression = Case::noise(1, 16, 1, 0).prepare().unwrap();
    for reordering in [Reordering::Shuffle, Reordering::Shift] {
        assert!(
            regression
                .calibrated_test(reordering, &draws(0), &|_| ())
                .is_err()
        );
    }
}
