//! The public items of `epicycle_learn`.

use crate::*;

use learn::alarms as _;
fn _1(x: &learn::alarms::Truth) { match x { learn::alarms::Truth::Removed => {} learn::alarms::Truth::Interictal => {} learn::alarms::Truth::Late => {} learn::alarms::Truth::Preictal(x0) => { let _: &usize = x0; } } }
fn _2(x: &learn::alarms::Score) { match x { learn::alarms::Score { predicted, seizures, false_alarms, flagged, interictal, length } => { let _: &usize = predicted; let _: &usize = seizures; let _: &usize = false_alarms; let _: &usize = flagged; let _: &usize = interictal; let _: &usize = length; } } }
fn _3(alarms: &[usize], truth: &[learn::alarms::Truth], length: usize) -> learn::alarms::Score { learn::alarms::Score::new(alarms, truth, length) }
fn _4(x0: &learn::alarms::Score) -> f64 { learn::alarms::Score::sensitivity(x0) }
fn _5(x0: &learn::alarms::Score) -> f64 { learn::alarms::Score::time_in_warning(x0) }
fn _6(x0: &learn::alarms::Score) -> f64 { learn::alarms::Score::auc(x0) }
fn _7(x0: &learn::alarms::Score) -> f64 { learn::alarms::Score::p_fisher(x0) }
fn _8(outputs: &[bool], length: usize) -> Vec<f64> { learn::alarms::firing_power(outputs, length) }
fn _9(power: &[f64], threshold: f64, length: usize) -> Vec<usize> { learn::alarms::raise(power, threshold, length) }
use learn::periods as _;
fn _10(x: &learn::periods::Set) { match x { learn::periods::Set::Train => {} learn::periods::Set::Validation => {} learn::periods::Set::Test => {} } }
const _: [learn::periods::Set; 3] = learn::periods::Set::ALL;
fn _11(time_s: f64, starts_s: [f64; 2]) -> learn::periods::Set { learn::periods::Set::at(time_s, starts_s) }
fn _12(x0: learn::periods::Set) -> &'static str { learn::periods::Set::name(x0) }
fn _13(x: &learn::periods::Class) { match x { learn::periods::Class::Interictal => {} learn::periods::Class::Near => {} learn::periods::Class::Unused => {} learn::periods::Class::Preictal => {} learn::periods::Class::Intervention => {} learn::periods::Class::Postictal => {} learn::periods::Class::Ictal => {} } }
const _: [learn::periods::Class; 7] = learn::periods::Class::ALL;
fn _14(x0: learn::periods::Class) -> &'static str { learn::periods::Class::name(x0) }
fn _15(x: &learn::periods::Period) { match x { learn::periods::Period { span_s, set, class, seizure } => { let _: &std::ops::Range<f64> = span_s; let _: &learn::periods::Set = set; let _: &learn::periods::Class = class; let _: &Option<usize> = seizure; } } }
fn _16(x: &learn::periods::Timing) { match x { learn::periods::Timing { preictal_s, intervention_s, postictal_s, distance_s } => { let _: &f64 = preictal_s; let _: &f64 = intervention_s; let _: &f64 = postictal_s; let _: &f64 = distance_s; } } }
fn _17(x0: &learn::periods::Timing, onset_s: f64) -> std::ops::Range<f64> { learn::periods::Timing::preictal(x0, onset_s) }
fn _18(x0: &learn::periods::Timing, seizures: &[learn::periods::Seizure], starts_s: [f64; 2], end_s: f64) -> Vec<learn::periods::Period> { learn::periods::Timing::divide(x0, seizures, starts_s, end_s) }
fn _19(x0: &learn::periods::Timing, periods: &[learn::periods::Period], recorded: impl Fn(&std::ops::Range<f64>) -> bool, seed: u64) -> Vec<learn::periods::Period> { learn::periods::Timing::pair(x0, periods, recorded, seed) }
fn _20(x0: &learn::periods::Timing, periods: &[learn::periods::Period], paired: &[learn::periods::Period], recorded: impl Fn(&std::ops::Range<f64>) -> bool, seed: u64) -> Vec<learn::periods::Period> { learn::periods::Timing::pair_earlier(x0, periods, paired, recorded, seed) }
fn _21(x: &learn::periods::Seizure) { match x { learn::periods::Seizure { span_s, leads, recorded } => { let _: &std::ops::Range<f64> = span_s; let _: &bool = leads; let _: &bool = recorded; } } }
fn _22(x0: &learn::periods::Seizure) -> bool { learn::periods::Seizure::counts(x0) }
fn _23(x: learn::Error) -> numeric::Error { x }
use learn::Result as _;
fn _24(x: &learn::Evolution) { match x { learn::Evolution { best, generations } => { let _: &Vec<bool> = best; let _: &Vec<learn::Generation> = generations; } } }
fn _25(x: &learn::Generation) { match x { learn::Generation { best_cost, mean_cost, best_size, evaluated } => { let _: &f64 = best_cost; let _: &f64 = mean_cost; let _: &usize = best_size; let _: &usize = evaluated; } } }
fn _26(x: &learn::GeneticSettings) { match x { learn::GeneticSettings { population, generations, tournament, crossover, uniform_crossover, mutation, mutate_each_bit, elites, seed } => { let _: &usize = population; let _: &usize = generations; let _: &usize = tournament; let _: &f64 = crossover; let _: &bool = uniform_crossover; let _: &f64 = mutation; let _: &bool = mutate_each_bit; let _: &usize = elites; let _: &u64 = seed; } } }
fn _27<E: From<numeric::Error>>(length: usize, settings: &learn::GeneticSettings, costs: impl FnMut(usize, &[Vec<bool>]) -> std::result::Result<Vec<f64>, E>) -> std::result::Result<learn::Evolution, E> { learn::evolve::<E>(length, settings, costs) }
fn _28(x: &learn::Holdout) { match x { learn::Holdout { scaler, train, validation } => { let _: &learn::Scaler = scaler; let _: &learn::Labelled = train; let _: &learn::Labelled = validation; } } }
fn _29(train: &learn::Labelled, validation: &learn::Labelled) -> numeric::Result<learn::Holdout> { learn::Holdout::new(train, validation) }
fn _30(x0: &learn::Holdout, columns: &[usize]) -> learn::Holdout { learn::Holdout::columns(x0, columns) }
fn _31(x: &learn::Labelled) { match x { learn::Labelled { .. } => {} } }
fn _32(rows: ndarray::Array2<f64>, positive: Vec<bool>) -> numeric::Result<learn::Labelled> { learn::Labelled::new(rows, positive) }
fn _33<'s>(x0: &'s learn::Labelled) -> ndarray::ArrayView2<'s, f64> { learn::Labelled::rows(x0) }
fn _34<'s>(x0: &'s learn::Labelled) -> &'s [bool] { learn::Labelled::positive(x0) }
fn _35(x: &learn::Scaler) { match x { learn::Scaler { mean, sd } => { let _: &Vec<f64> = mean; let _: &Vec<f64> = sd; } } }
fn _36(x0: &learn::Scaler, rows: ndarray::ArrayView2<'_, f64>) -> ndarray::Array2<f64> { learn::Scaler::apply(x0, rows) }
fn _37(x: &learn::Clusters) { match x { learn::Clusters { labels, centroids, inertia } => { let _: &Vec<usize> = labels; let _: &Vec<Vec<f64>> = centroids; let _: &f64 = inertia; } } }
fn _38(points: &[impl AsRef<[f64]>], k: usize, starts: usize, seed: u64) -> numeric::Result<learn::Clusters> { learn::k_means(points, k, starts, seed) }
fn _39(x: &learn::Checkpoint) { match x { learn::Checkpoint { epoch, train_loss, validation_loss } => { let _: &usize = epoch; let _: &f64 = train_loss; let _: &f64 = validation_loss; } } }
fn _40(x: &learn::Mlp) { match x { learn::Mlp { .. } => {} } }
fn _41(sizes: Vec<usize>, parameters: Vec<f64>) -> numeric::Result<learn::Mlp> { learn::Mlp::new(sizes, parameters) }
fn _42<'s>(x0: &'s learn::Mlp) -> &'s [usize] { learn::Mlp::sizes(x0) }
fn _43<'s>(x0: &'s learn::Mlp) -> &'s [f64] { learn::Mlp::parameters(x0) }
fn _44(data: &learn::Holdout, settings: &learn::MlpSettings, on_epoch: &dyn Fn()) -> numeric::Result<learn::Training> { learn::Mlp::train(data, settings, on_epoch) }
fn _45(x0: &learn::Mlp, rows: ndarray::ArrayView2<'_, f64>) -> Vec<f64> { learn::Mlp::probabilities(x0, rows) }
fn _46(x0: &learn::Mlp, data: &learn::Labelled) -> f64 { learn::Mlp::loss(x0, data) }
fn _47(x0: &learn::Mlp, rows: ndarray::Array2<f64>, positive: &[bool]) -> (f64, Vec<f64>) { learn::Mlp::gradient(x0, rows, positive) }
fn _48(x: &learn::MlpSettings) { match x { learn::MlpSettings { hidden, rate, momentum, batch, epochs, checkpoint, stop_at_rise, seed } => { let _: &Vec<usize> = hidden; let _: &f64 = rate; let _: &f64 = momentum; let _: &usize = batch; let _: &usize = epochs; let _: &usize = checkpoint; let _: &bool = stop_at_rise; let _: &u64 = seed; } } }
fn _49(x: &learn::Training) { match x { learn::Training { network, kept, checkpoints } => { let _: &learn::Mlp = network; let _: &usize = kept; let _: &Vec<learn::Checkpoint> = checkpoints; } } }
fn _50(x: &learn::Platt) { match x { learn::Platt { a, b } => { let _: &f64 = a; let _: &f64 = b; } } }
fn _51(decisions: &[f64], positive: &[bool], balanced: bool) -> numeric::Result<learn::Platt> { learn::Platt::fit(decisions, positive, balanced) }
fn _52(x0: learn::Platt, decision: f64) -> f64 { learn::Platt::probability(x0, decision) }
fn _53(scores: &[f64], positive: &[bool]) -> numeric::Result<f64> { learn::average_precision(scores, positive) }
fn _54(x: &learn::Svm) { match x { learn::Svm { gamma, bias, support, coefficients } => { let _: &f64 = gamma; let _: &f64 = bias; let _: &ndarray::Array2<f64> = support; let _: &Vec<f64> = coefficients; } } }
fn _55(data: &learn::Labelled, settings: &learn::SvmSettings) -> numeric::Result<(learn::Svm, bool)> { learn::Svm::fit(data, settings) }
fn _56(data: &learn::Holdout, settings: &learn::SvmSettings) -> numeric::Result<learn::Trial> { learn::Svm::trial(data, settings) }
fn _57(x0: &learn::Svm, rows: ndarray::ArrayView2<'_, f64>) -> Vec<f64> { learn::Svm::decide(x0, rows) }
fn _58(x: &learn::SvmSettings) { match x { learn::SvmSettings { cost, gamma, positive_weight, tolerance, steps_per_row } => { let _: &f64 = cost; let _: &f64 = gamma; let _: &Option<f64> = positive_weight; let _: &f64 = tolerance; let _: &usize = steps_per_row; } } }
fn _59(x: &learn::Trial) { match x { learn::Trial { precision, converged } => { let _: &f64 = precision; let _: &bool = converged; } } }
fn _60(x: &learn::Detrended) { match x { learn::Detrended { differences, p } => { let _: &Vec<f64> = differences; let _: &f64 = p; } } }
fn _61(pairs: &[[(f64, f64); 2]]) -> Option<learn::Detrended> { learn::detrend(pairs) }
fn _62(x: learn::Checkpoint) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _63(x: learn::Clusters) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _64(x: learn::Detrended) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _65(x: learn::Evolution) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _66(x: learn::Generation) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _67(x: learn::GeneticSettings) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _68(x: learn::Holdout) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _69(x: learn::Labelled) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _70(x: learn::Mlp) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _71(x: learn::MlpSettings) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _72(x: learn::Platt) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _73(x: learn::Scaler) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _74(x: learn::Svm) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _75(x: learn::SvmSettings) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _76(x: learn::Training) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _77(x: learn::Trial) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _78(x: learn::alarms::Score) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _79(x: learn::alarms::Truth) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _80(x: learn::periods::Class) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + std::fmt::Debug { x }
fn _81(x: learn::periods::Period) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _82(x: learn::periods::Seizure) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _83(x: learn::periods::Set) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + std::fmt::Debug { x }
fn _84(x: learn::periods::Timing) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
