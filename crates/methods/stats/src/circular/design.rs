//! Cross-validation of every candidate, on all that the phases alone decide.
//!
//! The unpenalised baseline is regressed out of the response and the cycles within
//! each fold, which leaves the same solutions (Frisch and Waugh 1933).

use std::f64::consts::SQRT_2;

use ndarray::{Array2, ArrayView2};
use pulp::Arch;

use super::basis::Basis;
use super::fit::{CandidateFit, CircularFit, CycleTerm};
use super::kernels::Matrix;
use super::refit::{Columns, best, squares};
use super::settings::CircularSettings;
use super::solver::{Path, Solver};
use crate::moments::dot;

/// Phases and covariates, ready for any response.
#[derive(Debug)]
pub(super) struct Design {
    settings: CircularSettings,
    lambdas: Vec<f64>,
    pub(super) columns: Columns,
    /// The folds, and last the split that holds nothing out.
    splits: Vec<Split>,
    candidates: Vec<Candidate>,
}

#[derive(Debug)]
struct Candidate {
    cycles: Vec<usize>,
    /// XᵀX/n in each split.
    grams: Vec<Matrix>,
}

/// The observations, with those that are fitted put before those held out.
#[derive(Debug)]
struct Split {
    rows: Vec<usize>,
    training: usize,
    baseline: Basis,
    /// For each cycle, the intercept and its orthonormalised pair.
    pairs: Vec<Basis>,
    /// Two columns for each cycle: that pair with mean square 1, less the baseline.
    x: Vec<Vec<f64>>,
}

/// A response, less its baseline, in one split.
struct Target {
    /// Xᵀy/n.
    correlations: Vec<f64>,
    held_out: Vec<f64>,
}

impl Design {
    pub(super) fn new(
        phases: ArrayView2<'_, f64>,
        covariates: ArrayView2<'_, f64>,
        candidates: &[Vec<usize>],
        settings: &CircularSettings,
    ) -> Self {
        let columns = Columns::new(phases, covariates);
        let folds = settings.deal(phases.nrows());
        let splits: Vec<Split> = (0..=settings.folds)
            .map(|fold| Split::new(&columns, phases.ncols(), &folds, fold))
            .collect();
        let candidate = |cycles: &Vec<usize>| Candidate {
            cycles: cycles.clone(),
            grams: splits.iter().map(|split| split.gram(cycles)).collect(),
        };
        Self {
            settings: settings.clone(),
            lambdas: settings.lambdas(),
            candidates: candidates.iter().map(candidate).collect(),
            columns,
            splits,
        }
    }

    /// Fits every candidate to `y`, and chooses.
    pub(super) fn fit(&self, y: &[f64]) -> CircularFit {
        let targets = self.targets(y);
        let mut candidates: Vec<CandidateFit> = Vec::new();
        for (index, candidate) in self.candidates.iter().enumerate() {
            let earlier = &self.candidates[..index];
            let twin = earlier.iter().position(|c| c.cycles == candidate.cycles);
            candidates.push(match twin {
                Some(twin) if !candidate.cycles.is_empty() => candidates[twin].clone(),
                _ => self.select(index, y, &targets),
            });
        }
        CircularFit {
            best: best(&candidates, self.settings.rmse_margin),
            candidates,
        }
    }

    /// Fits one candidate to `y`.
    pub(super) fn fit_one(&self, index: usize, y: &[f64]) -> CandidateFit {
        self.select(index, y, &self.targets(y))
    }

    fn targets(&self, y: &[f64]) -> Vec<Target> {
        self.splits.iter().map(|split| split.target(y)).collect()
    }

    fn select(&self, index: usize, y: &[f64], targets: &[Target]) -> CandidateFit {
        let Candidate { cycles, grams } = &self.candidates[index];
        if cycles.is_empty() {
            let baseline = index + 1 == self.candidates.len();
            return CandidateFit {
                lambda: None,
                cv_error: None,
                survivors: Vec::new(),
                model: baseline.then(|| self.columns.refit(y, &[])).flatten(),
                converged: true,
            };
        }
        let start = |(gram, target): (_, &Target)| {
            Path::new(gram, pair_columns(cycles).map(|j| target.correlations[j]))
        };
        let mut paths: Vec<Path<'_>> = grams.iter().zip(targets).map(start).collect();
        let mut solver = Solver::new(cycles.len(), &self.settings);
        let unit = if self.settings.relative_lambda {
            SQRT_2 * self.columns.baseline_variance(y).sqrt()
        } else {
            SQRT_2
        };
        let (lambda, error) = self.cross_validate(|fold, lambda| {
            solver.descend(&mut paths[fold], unit * lambda);
            self.splits[fold].error(cycles, &paths[fold], &targets[fold])
        });

        let all = self.settings.folds;
        solver.descend(&mut paths[all], unit * lambda);
        let term = |(group, beta)| self.splits[all].term(cycles[group], beta);
        let mut survivors: Vec<CycleTerm> = paths[all].nonzero().map(term).collect();
        survivors.sort_by_key(|term| term.cycle);
        let kept: Vec<usize> = survivors.iter().map(|term| term.cycle).collect();
        let model = (!kept.is_empty()).then(|| self.columns.refit(y, &kept));
        CandidateFit {
            lambda: Some(lambda),
            cv_error: Some(error / y.len() as f64),
            survivors,
            model: model.flatten(),
            converged: solver.converged,
        }
    }

    /// The λ with the least sum of `error` over the folds, and that sum.
    ///
    /// A λ has lost once some folds' errors add up to the least sum so far, and the
    /// other folds need not be solved. Taking the worst folds first spares most of
    /// the costly fits at small λ, and cannot change the choice.
    fn cross_validate(&self, mut error: impl FnMut(usize, f64) -> f64) -> (f64, f64) {
        let mut errors = vec![0.0; self.settings.folds];
        let mut order: Vec<usize> = (0..errors.len()).collect();
        let mut best = (self.lambdas[0], f64::INFINITY);
        for &lambda in &self.lambdas {
            let mut sum = 0.0;
            // The margin keeps the order of summing from breaking a tie.
            let wins = order.iter().all(|&fold| {
                errors[fold] = error(fold, lambda);
                sum += errors[fold];
                sum < best.1 * (1.0 - 1e-12)
            });
            if wins {
                best = (lambda, sum);
            }
            order.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
        }
        best
    }
}

impl Split {
    fn new(columns: &Columns, cycles: usize, folds: &[usize], held_out: usize) -> Self {
        let mut rows: Vec<usize> = (0..folds.len()).collect();
        rows.sort_by_key(|&i| folds[i] == held_out);
        let training = folds.iter().filter(|&&fold| fold != held_out).count();
        let baseline = columns.baseline_on(&rows, training);
        let intercept = Basis::baseline(training, Array2::zeros((rows.len(), 0)).view());
        let (mut pairs, mut x) = (Vec::new(), Vec::new());
        for cycle in 0..cycles {
            let mut pair = intercept.clone();
            columns.push_cycle(&mut pair, cycle, &rows);
            for k in [1, 2] {
                // A phase with fewer than three values has fewer than two columns.
                let column = pair.columns().get(k).cloned();
                let mut column = column.unwrap_or_else(|| vec![0.0; rows.len()]);
                let scale = (training as f64).sqrt();
                column.iter_mut().for_each(|x| *x *= scale);
                baseline.remove_from(&mut column);
                x.push(column);
            }
            pairs.push(pair);
        }
        Self {
            rows,
            training,
            baseline,
            pairs,
            x,
        }
    }

    fn mean_product(&self, arch: Arch, a: &[f64], b: &[f64]) -> f64 {
        dot(arch, &a[..self.training], &b[..self.training]) / self.training as f64
    }

    fn gram(&self, cycles: &[usize]) -> Matrix {
        let arch = Arch::new();
        let mut gram = Matrix::zeros(2 * cycles.len(), 2 * cycles.len());
        for (i, a) in pair_columns(cycles).enumerate() {
            for (j, b) in pair_columns(cycles).enumerate().take(i + 1) {
                let product = self.mean_product(arch, &self.x[a], &self.x[b]);
                gram.row_mut(i)[j] = product;
                gram.row_mut(j)[i] = product;
            }
        }
        gram
    }

    fn target(&self, y: &[f64]) -> Target {
        let arch = Arch::new();
        let mut y: Vec<f64> = self.rows.iter().map(|&i| y[i]).collect();
        self.baseline.remove_from(&mut y);
        let correlation = |x: &Vec<f64>| self.mean_product(arch, x, &y);
        Target {
            correlations: self.x.iter().map(correlation).collect(),
            held_out: y[self.training..].to_vec(),
        }
    }

    /// The sum of squared errors on the held-out observations.
    fn error(&self, cycles: &[usize], path: &Path<'_>, target: &Target) -> f64 {
        let error = |(row, y): (usize, &f64)| {
            let term = |(group, beta): (usize, [f64; 2])| {
                let j = 2 * cycles[group];
                beta[0] * self.x[j][row] + beta[1] * self.x[j + 1][row]
            };
            y - path.nonzero().map(term).sum::<f64>()
        };
        squares((self.training..).zip(&target.held_out).map(error))
    }

    /// Turns coefficients of the orthonormalised pair into those of cos and sin.
    fn term(&self, cycle: usize, beta: [f64; 2]) -> CycleTerm {
        let (pair, scale) = (&self.pairs[cycle], (self.training as f64).sqrt());
        let coordinates = [0.0, scale * beta[0], scale * beta[1]];
        let coefficients = pair.coefficients(coordinates[..pair.columns().len()].to_vec());
        CycleTerm {
            cycle,
            gamma: coefficients[1],
            delta: coefficients[2],
        }
    }
}

fn pair_columns(cycles: &[usize]) -> impl Iterator<Item = usize> {
    cycles.iter().flat_map(|&cycle| [2 * cycle, 2 * cycle + 1])
}
