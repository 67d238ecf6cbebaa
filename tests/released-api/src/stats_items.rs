//! The public items of `epicycle_stats`.

use crate::*;

use stats::condensed as _;
fn _1(items: usize) -> impl Iterator<Item = (usize, usize)> { stats::condensed::pairs(items) }
fn _2(pairs: usize) -> numeric::Result<usize> { stats::condensed::items(pairs) }
fn _3(square: ndarray::ArrayView2<'_, f64>) -> numeric::Result<Vec<f64>> { stats::condensed::from_square(square) }
fn _4(condensed: &[f64]) -> numeric::Result<ndarray::Array2<f64>> { stats::condensed::to_square(condensed) }
fn _5(a: &[f64], b: &[f64]) -> numeric::Result<Option<f64>> { stats::auc(a, b) }
fn _6(values: ndarray::ArrayView2<'_, f64>, in_a: &[bool]) -> numeric::Result<Vec<f64>> { stats::auc_by_row(values, in_a) }
fn _7(x: &stats::CalibratedTest) { match x { stats::CalibratedTest { test, prediction_test, smallest_p, exact } => { let _: &stats::PermutationTest = test; let _: &stats::PermutationTest = prediction_test; let _: &f64 = smallest_p; let _: &bool = exact; } } }
fn _8(x: &stats::CandidateFit) { match x { stats::CandidateFit { lambda, cv_error, survivors, model, converged } => { let _: &Option<f64> = lambda; let _: &Option<f64> = cv_error; let _: &Vec<stats::CycleTerm> = survivors; let _: &Option<stats::CircularModel> = model; let _: &bool = converged; } } }
fn _9(x: &stats::CircularFit) { match x { stats::CircularFit { candidates, best } => { let _: &Vec<stats::CandidateFit> = candidates; let _: &usize = best; } } }
fn _10<'s>(x0: &'s stats::CircularFit) -> &'s stats::CircularModel { stats::CircularFit::best_model(x0) }
fn _11(x0: &stats::CircularFit) -> bool { stats::CircularFit::baseline_is_best(x0) }
fn _12(x0: &stats::CircularFit) -> bool { stats::CircularFit::converged(x0) }
fn _13(x: &stats::CircularModel) { match x { stats::CircularModel { intercept, covariates, terms, adjusted_r2, added_r2, rmse, residual_df, fitted } => { let _: &f64 = intercept; let _: &Vec<f64> = covariates; let _: &Vec<stats::CycleTerm> = terms; let _: &f64 = adjusted_r2; let _: &f64 = added_r2; let _: &f64 = rmse; let _: &usize = residual_df; let _: &Vec<f64> = fitted; } } }
fn _14(x: &stats::CircularRegression) { match x { stats::CircularRegression { .. } => {} } }
fn _15(x0: &stats::CircularRegression, settings: &stats::PermutationSettings, progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<Option<stats::PermutationTest>> { stats::CircularRegression::published_test(x0, settings, progress) }
fn _16(x0: &stats::CircularRegression, reordering: stats::Reordering, settings: &stats::PermutationSettings, runner: &impl stats::Runner) -> numeric::Result<stats::CalibratedTest> { stats::CircularRegression::calibrated_test(x0, reordering, settings, runner) }
fn _17(x0: &stats::CircularRegression, progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<stats::Nested> { stats::CircularRegression::nested(x0, progress) }
fn _18(response: &[f64], phases: ndarray::ArrayView2<'_, f64>, covariates: Option<ndarray::ArrayView2<'_, f64>>, candidates: &[Vec<usize>], settings: &stats::CircularSettings) -> numeric::Result<stats::CircularRegression> { stats::CircularRegression::new(response, phases, covariates, candidates, settings) }
fn _19(x0: &stats::CircularRegression) -> stats::CircularFit { stats::CircularRegression::fit(x0) }
fn _20(x0: &stats::CircularRegression) -> Vec<usize> { stats::CircularRegression::folds(x0) }
fn _21(x: &stats::CircularSettings) { match x { stats::CircularSettings { min_observations, lambda_min, lambda_max, lambda_step_log10, relative_lambda, folds, fold_seed, rmse_margin, tolerance, max_steps } => { let _: &usize = min_observations; let _: &f64 = lambda_min; let _: &f64 = lambda_max; let _: &f64 = lambda_step_log10; let _: &bool = relative_lambda; let _: &usize = folds; let _: &u64 = fold_seed; let _: &f64 = rmse_margin; let _: &f64 = tolerance; let _: &usize = max_steps; } } }
fn _22(x: &stats::CycleTerm) { match x { stats::CycleTerm { cycle, gamma, delta } => { let _: &usize = cycle; let _: &f64 = gamma; let _: &f64 = delta; } } }
fn _23(x0: &stats::CycleTerm) -> f64 { stats::CycleTerm::importance(x0) }
fn _24(x0: &stats::CycleTerm, phase: f64) -> f64 { stats::CycleTerm::at(x0, phase) }
fn _25(x: &stats::Nested) { match x { stats::Nested { predictions, chosen, r2, added_r2, rmse, unconverged } => { let _: &Vec<f64> = predictions; let _: &Vec<usize> = chosen; let _: &f64 = r2; let _: &f64 = added_r2; let _: &f64 = rmse; let _: &usize = unconverged; } } }
fn _26(x: &stats::Reordering) { match x { stats::Reordering::Shuffle => {} stats::Reordering::Shift => {} } }
fn _27(x: &stats::FTest) { match x { stats::FTest { f, df, p } => { let _: &f64 = f; let _: &[usize; 2] = df; let _: &f64 = p; } } }
fn _28(x: &stats::Test) { match x { stats::Test { statistic, df, p } => { let _: &f64 = statistic; let _: &usize = df; let _: &f64 = p; } } }
fn _29(x: &stats::Welch) { match x { stats::Welch { t, df, p } => { let _: &f64 = t; let _: &f64 = df; let _: &f64 = p; } } }
fn _30(groups: &[&[f64]]) -> numeric::Result<Option<stats::FTest>> { stats::anova(groups) }
fn _31(at_least: usize, trials: usize, chance: f64) -> numeric::Result<f64> { stats::binomial_tail(at_least, trials, chance) }
fn _32(counts: ndarray::ArrayView2<'_, usize>) -> Option<stats::Test> { stats::chi_squared(counts) }
fn _33(x: &[f64], y: &[f64]) -> numeric::Result<Option<(f64, f64)>> { stats::line_fit(x, y) }
fn _34(values: &[f64], centre: f64) -> numeric::Result<Option<stats::Test>> { stats::one_sample_t(values, centre) }
fn _35(x: &[f64], y: &[f64]) -> numeric::Result<Option<stats::Test>> { stats::pearson(x, y) }
fn _36(a: &[f64], b: &[f64]) -> numeric::Result<Option<stats::Test>> { stats::pooled_t(a, b) }
fn _37(x: &[f64], y: &[f64]) -> numeric::Result<Option<stats::FTest>> { stats::regression_f(x, y) }
fn _38(a: &[f64], b: &[f64]) -> numeric::Result<Option<stats::Welch>> { stats::welch_t(a, b) }
fn _39(values: &[f64]) -> Option<(f64, f64)> { stats::mean_sd(values) }
fn _40(values: &[f64], levels: &[f64]) -> Option<Vec<f64>> { stats::quantiles(values, levels) }
struct Own41<X>(X);
impl<X> stats::Runner for Own41<X> where Self: Sync {
    fn run(self: &Self, _: usize, _: &(dyn Fn(usize) -> numeric::Result<Vec<f64>> + Sync)) -> numeric::Result<Vec<f64>> { panic!() }
}
fn _42(x: &dyn stats::Runner) {}
fn _43(x: stats::Error) -> numeric::Error { x }
use stats::Result as _;
fn _44(p: &[f64]) -> numeric::Result<Vec<f64>> { stats::benjamini_hochberg(p) }
fn _45(seed: u32, n: u32) -> Vec<usize> { stats::numpy_permutation(seed, n) }
fn _46(x: &[f64], y: &[f64]) -> numeric::Result<Option<f64>> { stats::copula_information(x, y) }
fn _47(x: &stats::Lasso) { match x { stats::Lasso { .. } => {} } }
fn _48(response: &[f64], settings: &stats::LassoSettings) -> numeric::Result<stats::Lasso> { stats::Lasso::new(response, settings) }
fn _49(x0: &stats::Lasso, predictors: ndarray::ArrayView2<'_, f64>) -> numeric::Result<stats::LassoFit> { stats::Lasso::fit(x0, predictors) }
fn _50(x0: &stats::Lasso, predictors: ndarray::ArrayView2<'_, f64>) -> numeric::Result<stats::Score> { stats::Lasso::score(x0, predictors) }
fn _51(x: &stats::LassoFit) { match x { stats::LassoFit { lambdas, cv_mean, cv_se, path, cv_index, accepted_index, model, response, predictors, converged } => { let _: &Vec<f64> = lambdas; let _: &Vec<f64> = cv_mean; let _: &Vec<f64> = cv_se; let _: &ndarray::Array2<f64> = path; let _: &usize = cv_index; let _: &Option<usize> = accepted_index; let _: &stats::Model = model; let _: &Vec<f64> = response; let _: &ndarray::Array2<f64> = predictors; let _: &bool = converged; } } }
fn _52(x: &stats::LassoSettings) { match x { stats::LassoSettings { positive, lambda_min, lambda_max, lambdas, folds, fold_seed, score_decimals, tolerance, max_steps, confidence } => { let _: &bool = positive; let _: &f64 = lambda_min; let _: &f64 = lambda_max; let _: &usize = lambdas; let _: &usize = folds; let _: &u32 = fold_seed; let _: &u8 = score_decimals; let _: &f64 = tolerance; let _: &usize = max_steps; let _: &f64 = confidence; } } }
fn _53(x: &stats::Model) { match x { stats::Model::Fitted(x0) => { let _: &stats::Ols = x0; } stats::Model::NoSurvivor => {} stats::Model::NoResidualFreedom => {} } }
fn _54(x: &stats::Score) { match x { stats::Score { adjusted_r2, converged } => { let _: &Option<f64> = adjusted_r2; let _: &bool = converged; } } }
fn _55(x: &stats::Dendrogram) { match x { stats::Dendrogram { .. } => {} } }
fn _56(distances: &[f64]) -> numeric::Result<stats::Dendrogram> { stats::Dendrogram::complete(distances) }
fn _57<'s>(x0: &'s stats::Dendrogram) -> &'s [([usize; 2], f64)] { stats::Dendrogram::merges(x0) }
fn _58(x0: &stats::Dendrogram) -> Vec<usize> { stats::Dendrogram::leaves(x0) }
fn _59(x0: &stats::Dendrogram, height: f64) -> Vec<usize> { stats::Dendrogram::cut_at(x0, height) }
fn _60(x0: &stats::Dendrogram, count: usize) -> Vec<usize> { stats::Dendrogram::cut_into(x0, count) }
fn _61(distances: &[f64], labels: &[usize]) -> numeric::Result<Option<f64>> { stats::mean_silhouette(distances, labels) }
fn _62(x: &stats::Loess) { match x { stats::Loess { span, degree } => { let _: &f64 = span; let _: &usize = degree; } } }
fn _63(x0: &stats::Loess, x: &[f64], y: &[f64], at: &[f64]) -> numeric::Result<Option<Vec<f64>>> { stats::Loess::fit(x0, x, y, at) }
fn _64(x: &stats::Mantel) { match x { stats::Mantel { rho, p, z, orders, exact } => { let _: &f64 = rho; let _: &f64 = p; let _: &f64 = z; let _: &usize = orders; let _: &bool = exact; } } }
fn _65(x: &stats::MantelSettings) { match x { stats::MantelSettings { draws, seed } => { let _: &usize = draws; let _: &u64 = seed; } } }
fn _66(response: &[f64], predictors: ndarray::ArrayView2<'_, f64>, settings: &stats::MantelSettings, progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<Vec<Option<stats::Mantel>>> { stats::mantel(response, predictors, settings, progress) }
fn _67(x: &stats::Mardia) { match x { stats::Mardia { u, d, p } => { let _: &f64 = u; let _: &f64 = d; let _: &f64 = p; } } }
fn _68(x: &stats::MardiaSettings) { match x { stats::MardiaSettings { draws, seed } => { let _: &usize = draws; let _: &u64 = seed; } } }
fn _69(linear: &[f64], phases: ndarray::ArrayView2<'_, f64>, settings: &stats::MardiaSettings, progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<Vec<Option<stats::Mardia>>> { stats::mardia(linear, phases, settings, progress) }
fn _70(values: &[f64]) -> Option<f64> { stats::median(values) }
fn _71(values: &[f64], window: usize) -> numeric::Result<Vec<f64>> { stats::rolling_median(values, window) }
fn _72(x: &stats::Ols) { match x { stats::Ols { terms, r2, adjusted_r2, residual_df } => { let _: &Vec<stats::Term> = terms; let _: &f64 = r2; let _: &f64 = adjusted_r2; let _: &usize = residual_df; } } }
fn _73(x: &stats::Term) { match x { stats::Term { predictor, coefficient, standard_error, interval } => { let _: &usize = predictor; let _: &f64 = coefficient; let _: &f64 = standard_error; let _: &(f64, f64) = interval; } } }
fn _74(x: &stats::PermutationSettings) { match x { stats::PermutationSettings { draws, seed } => { let _: &usize = draws; let _: &u64 = seed; } } }
fn _75(x: &stats::PermutationTest) { match x { stats::PermutationTest { observed, null, p_larger, p, unconverged } => { let _: &f64 = observed; let _: &Vec<f64> = null; let _: &f64 = p_larger; let _: &f64 = p; let _: &usize = unconverged; } } }
fn _76(lasso: &stats::Lasso, predictors: ndarray::ArrayView2<'_, f64>, fixed: &[usize], settings: &stats::PermutationSettings, runner: &impl stats::Runner) -> numeric::Result<stats::PermutationTest> { stats::order_test(lasso, predictors, fixed, settings, runner) }
fn _77(lasso: &stats::Lasso, predictors: ndarray::ArrayView2<'_, f64>, purpose: &str, draw: impl Fn(&mut random::Stream) -> ndarray::Array2<f64> + Sync, settings: &stats::PermutationSettings, runner: &impl stats::Runner) -> numeric::Result<stats::PermutationTest> { stats::permutation_test(lasso, predictors, purpose, draw, settings, runner) }
fn _78(x: &stats::CyclePreference) { match x { stats::CyclePreference { locking, chance_plv, shift_p } => { let _: &stats::PhaseLocking = locking; let _: &f64 = chance_plv; let _: &f64 = shift_p; } } }
fn _79(x: &stats::PhaseLocking) { match x { stats::PhaseLocking { plv, mean_phase, rayleigh_p } => { let _: &f64 = plv; let _: &Option<f64> = mean_phase; let _: &f64 = rayleigh_p; } } }
fn _80(x: &stats::PhasePreference) { match x { stats::PhasePreference { events, clusters, moved, cycles } => { let _: &Vec<usize> = events; let _: &usize = clusters; let _: &f64 = moved; let _: &Vec<stats::CyclePreference> = cycles; } } }
fn _81(x: &stats::PreferenceSettings) { match x { stats::PreferenceSettings { cluster_gap_epochs, draws, seed } => { let _: &usize = cluster_gap_epochs; let _: &usize = draws; let _: &u64 = seed; } } }
fn _82(phases: &[f64]) -> numeric::Result<Option<stats::PhaseLocking>> { stats::phase_locking(phases) }
fn _83(phases: ndarray::ArrayView2<'_, f64>, events: &[usize], settings: &stats::PreferenceSettings, progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<Option<stats::PhasePreference>> { stats::phase_preference(phases, events, settings, progress) }
fn _84(values: &[f64]) -> numeric::Result<Vec<f64>> { stats::mean_ranks(values) }
fn _85(x: &[f64], y: &[f64]) -> numeric::Result<Option<f64>> { stats::spearman(x, y) }
fn _86(x: &stats::TsneSettings) { match x { stats::TsneSettings { perplexity, iterations, theta, rate, seed } => { let _: &f64 = perplexity; let _: &usize = iterations; let _: &f64 = theta; let _: &f64 = rate; let _: &u64 = seed; } } }
fn _87(points: ndarray::ArrayView2<'_, f64>, settings: &stats::TsneSettings, on_iteration: &(dyn Fn() + Sync)) -> numeric::Result<ndarray::Array2<f64>> { stats::tsne(points, settings, on_iteration) }
fn _88(x: &stats::RankSum) { match x { stats::RankSum { u, z, p } => { let _: &f64 = u; let _: &f64 = z; let _: &f64 = p; } } }
fn _89(x: &stats::SignedRank) { match x { stats::SignedRank { n, w, p_greater, p_less, p_two_sided } => { let _: &usize = n; let _: &f64 = w; let _: &f64 = p_greater; let _: &f64 = p_less; let _: &f64 = p_two_sided; } } }
fn _90(a: &[f64], b: &[f64]) -> numeric::Result<Option<stats::RankSum>> { stats::rank_sum(a, b) }
fn _91(values: &[f64], centre: f64) -> numeric::Result<Option<stats::SignedRank>> { stats::signed_rank(values, centre) }
fn _92(x: stats::CalibratedTest) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _93(x: stats::CandidateFit) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _94(x: stats::CircularFit) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _95(x: stats::CircularModel) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _96(x: stats::CircularRegression) -> impl Send + Sync + Unpin + std::fmt::Debug { x }
fn _97(x: stats::CircularSettings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _98(x: stats::CyclePreference) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _99(x: stats::CycleTerm) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _100(x: stats::Dendrogram) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _101(x: stats::FTest) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _102(x: stats::Lasso) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _103(x: stats::LassoFit) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _104(x: stats::LassoSettings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _105(x: stats::Loess) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _106(x: stats::Mantel) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _107(x: stats::MantelSettings) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _108(x: stats::Mardia) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _109(x: stats::MardiaSettings) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _110(x: stats::Model) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _111(x: stats::Nested) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _112(x: stats::Ols) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _113(x: stats::PermutationSettings) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _114(x: stats::PermutationTest) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _115(x: stats::PhaseLocking) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _116(x: stats::PhasePreference) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _117(x: stats::PreferenceSettings) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _118(x: stats::RankSum) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _119(x: stats::Reordering) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _120(x: stats::Score) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _121(x: stats::SignedRank) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _122(x: stats::Term) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _123(x: stats::Test) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _124(x: stats::TsneSettings) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _125(x: stats::Welch) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _126<F: Fn(f64) + Sync>(x: F) -> impl stats::Runner { x }
