//! The public items of `epicycle_connectivity`.

use crate::*;

fn _1(x: &connectivity::CoherenceSettings) { match x { connectivity::CoherenceSettings { window_s, step_s, segment_s, overlap_s, taper, bands, pass_band_hz, max_share_of_rate } => { let _: &f64 = window_s; let _: &f64 = step_s; let _: &f64 = segment_s; let _: &f64 = overlap_s; let _: &signal::Taper = taper; let _: &Vec<signal::Band> = bands; let _: &(f64, f64) = pass_band_hz; let _: &f64 = max_share_of_rate; } } }
fn _2(x0: &connectivity::CoherenceSettings, rate_hz: f64) -> usize { connectivity::CoherenceSettings::window_samples(x0, rate_hz) }
fn _3(x: &connectivity::Networks) { match x { connectivity::Networks { features, bands } => { let _: &ndarray::Array2<f32> = features; let _: &Vec<signal::Band> = bands; } } }
fn _4(stretch: ndarray::ArrayView2<'_, f32>, rate_hz: f64, settings: &connectivity::CoherenceSettings, progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<connectivity::Networks> { connectivity::coherence_networks(stretch, rate_hz, settings, progress) }
fn _5(stretch: ndarray::ArrayView2<'_, f32>) -> Vec<usize> { connectivity::unusable_channels(stretch) }
fn _6(features: ndarray::ArrayView2<'_, f32>, seizures: &[std::ops::Range<usize>], progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<ndarray::Array2<f64>> { connectivity::dissimilarity(features, seizures, progress) }
fn _7(x: connectivity::Error) -> numeric::Error { x }
use connectivity::Result as _;
fn _8(x: connectivity::Band) -> signal::Band { x }
fn _9(x: connectivity::Taper) -> signal::Taper { x }
fn _10(x: &connectivity::Flows) { match x { connectivity::Flows { outflow, inflow } => { let _: &Vec<f64> = outflow; let _: &Vec<f64> = inflow; } } }
fn _11(matrix: ndarray::ArrayView2<'_, f64>) -> connectivity::Flows { connectivity::Flows::of(matrix) }
fn _12(x0: &connectivity::Flows) -> Option<usize> { connectivity::Flows::generator(x0) }
fn _13(x0: &connectivity::Flows, share: f64) -> Vec<bool> { connectivity::Flows::sinks(x0, share) }
fn _14(x: &connectivity::KalmanForm) { match x { connectivity::KalmanForm::Shared => {} connectivity::KalmanForm::Full => {} } }
fn _15(x0: connectivity::KalmanForm, channels: usize, order: usize) -> f64 { connectivity::KalmanForm::bytes(x0, channels, order) }
fn _16(x: &connectivity::Embedding) { match x { connectivity::Embedding { points, landmarks, converged } => { let _: &ndarray::Array2<f64> = points; let _: &usize = landmarks; let _: &bool = converged; } } }
fn _17(x: &connectivity::MdsSettings) { match x { connectivity::MdsSettings { max_landmarks, max_restarts } => { let _: &usize = max_landmarks; let _: &usize = max_restarts; } } }
fn _18(features: ndarray::ArrayView2<'_, f32>, settings: &connectivity::MdsSettings, progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<connectivity::Embedding> { connectivity::embed(features, settings, progress) }
fn _19(signal: ndarray::ArrayView2<'_, f64>, rate_hz: f64, frequencies_hz: &[f64], cycles: f64) -> numeric::Result<ndarray::Array2<f64>> { connectivity::morlet_power(signal, rate_hz, frequencies_hz, cycles) }
fn _20(power: &[f64], share: f64) -> Option<(usize, std::ops::RangeInclusive<usize>)> { connectivity::peak_run(power, share) }
fn _21(x: &connectivity::Covariances) { match x { connectivity::Covariances { .. } => {} } }
fn _22(signal: ndarray::ArrayView2<'_, f64>, max_lag: usize) -> numeric::Result<connectivity::Covariances> { connectivity::Covariances::of(signal, max_lag) }
fn _23(block: ndarray::ArrayView2<'_, f64>, history: usize, max_lag: usize) -> connectivity::Covariances { connectivity::Covariances::of_block(block, history, max_lag) }
fn _24(block: ndarray::ArrayView2<'_, f64>, history: usize, max_lag: usize) -> connectivity::Covariances { connectivity::Covariances::of_broken_block(block, history, max_lag) }
fn _25(x0: &mut connectivity::Covariances, other: &connectivity::Covariances) { connectivity::Covariances::add(x0, other) }
fn _26(x0: &connectivity::Covariances) -> usize { connectivity::Covariances::samples(x0) }
fn _27(x0: &connectivity::Covariances, ridge: f64) -> (usize, f64) { connectivity::Covariances::most_redundant(x0, ridge) }
fn _28(x0: &connectivity::Covariances, order: usize, ridge: f64) -> numeric::Result<connectivity::Mvar> { connectivity::Covariances::fit(x0, order, ridge) }
fn _29(x: &connectivity::Mvar) { match x { connectivity::Mvar { coefficients, noise, bic } => { let _: &ndarray::Array2<f64> = coefficients; let _: &ndarray::Array2<f64> = noise; let _: &Vec<f64> = bic; } } }
fn _30(x0: &connectivity::Mvar) -> usize { connectivity::Mvar::best_order(x0) }
fn _31(x0: &connectivity::Mvar, frequencies_hz: &[f64], rate_hz: f64) -> numeric::Result<ndarray::Array2<f64>> { connectivity::Mvar::dtf(x0, frequencies_hz, rate_hz) }
const _: f64 = connectivity::SINGULAR;
fn _32(signal: ndarray::ArrayView2<'_, f64>) -> numeric::Result<ndarray::Array2<f64>> { connectivity::standardised(signal) }
fn _33(x: &connectivity::NineNodes) { match x { connectivity::NineNodes { rate_hz, samples, rhythm_hz, radius, delays, own_noise } => { let _: &f64 = rate_hz; let _: &usize = samples; let _: &f64 = rhythm_hz; let _: &f64 = radius; let _: &[usize; 2] = delays; let _: &f64 = own_noise; } } }
const _: usize = connectivity::NineNodes::SOURCE;
fn _34(x0: &connectivity::NineNodes, node: usize) -> usize { connectivity::NineNodes::delay(x0, node) }
fn _35(x0: &connectivity::NineNodes, snr_db: f64, random: &mut random::Stream) -> ndarray::Array2<f64> { connectivity::NineNodes::draw(x0, snr_db, random) }
fn _36(x: &connectivity::Pca) { match x { connectivity::Pca { shares, loadings, scores } => { let _: &Vec<f64> = shares; let _: &ndarray::Array2<f64> = loadings; let _: &ndarray::Array2<f64> = scores; } } }
fn _37(x: ndarray::ArrayView2<'_, f64>, count: usize) -> numeric::Result<connectivity::Pca> { connectivity::pca(x, count) }
fn _38(x: &connectivity::PhaseSurrogates) { match x { connectivity::PhaseSurrogates { .. } => {} } }
fn _39(signal: ndarray::ArrayView2<'_, f64>, taper: f64) -> numeric::Result<connectivity::PhaseSurrogates> { connectivity::PhaseSurrogates::new(signal, taper) }
fn _40(x0: &connectivity::PhaseSurrogates, random: &mut random::Stream) -> ndarray::Array2<f64> { connectivity::PhaseSurrogates::draw(x0, random) }
fn _41(x0: &connectivity::PhaseSurrogates, observed: ndarray::ArrayView2<'_, f64>, seed: u64, draws: std::ops::Range<usize>, measure: impl Fn(ndarray::ArrayView2<'_, f64>) -> numeric::Result<ndarray::Array2<f64>>) -> numeric::Result<ndarray::Array2<f64>> { connectivity::PhaseSurrogates::count_reaching(x0, observed, seed, draws, measure) }
fn _42(x: &connectivity::Swadtf) { match x { connectivity::Swadtf { order, form, update, rate_hz, frequencies_hz, warm_up, step } => { let _: &usize = order; let _: &connectivity::KalmanForm = form; let _: &f64 = update; let _: &f64 = rate_hz; let _: &Vec<f64> = frequencies_hz; let _: &usize = warm_up; let _: &usize = step; } } }
fn _43(x0: &connectivity::Swadtf, signal: ndarray::ArrayView2<'_, f64>) -> numeric::Result<ndarray::Array2<f64>> { connectivity::Swadtf::mean(x0, signal) }
fn _44(x0: &connectivity::Swadtf, signal: ndarray::ArrayView2<'_, f64>, visit: &mut dyn FnMut(usize, ndarray::ArrayView2<'_, f64>)) -> numeric::Result<()> { connectivity::Swadtf::each(x0, signal, visit) }
fn _45(x0: [f64; 2], step_hz: f64) -> Vec<f64> { connectivity::frequency_grid(x0, step_hz) }
fn _46(x: &connectivity::StepPattern) { match x { connectivity::StepPattern::Symmetric1 => {} connectivity::StepPattern::Symmetric2 => {} } }
fn _47(x: &connectivity::Warping) { match x { connectivity::Warping { steps, band } => { let _: &connectivity::StepPattern = steps; let _: &Option<f64> = band; } } }
fn _48(x0: &connectivity::Warping, series: &[&[f64]], progress: &(dyn Fn(f64) + Sync)) -> numeric::Result<ndarray::Array2<f64>> { connectivity::Warping::distances(x0, series, progress) }
fn _49(x0: &connectivity::Warping, a: &[f64], b: &[f64]) -> numeric::Result<Vec<(usize, usize)>> { connectivity::Warping::path(x0, a, b) }
fn _50(x0: &connectivity::Warping, series: &[f64], reference: &[f64]) -> numeric::Result<Vec<f64>> { connectivity::Warping::onto(x0, series, reference) }
fn _51(x: connectivity::CoherenceSettings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _52(x: connectivity::Covariances) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _53(x: connectivity::Embedding) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _54(x: connectivity::Flows) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _55(x: connectivity::KalmanForm) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _56(x: connectivity::MdsSettings) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _57(x: connectivity::Mvar) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _58(x: connectivity::Networks) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _59(x: connectivity::NineNodes) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _60(x: connectivity::Pca) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _61(x: connectivity::PhaseSurrogates) -> impl Send + Sync + Unpin { x }
fn _62(x: connectivity::StepPattern) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _63(x: connectivity::Swadtf) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _64(x: connectivity::Warping) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
