//! The public items of `epicycle_modes`.

use crate::*;

use modes::contribution as _;
fn _1(x: &modes::contribution::Energy) { match x { modes::contribution::Energy { mean, share } => { let _: &ndarray::Array2<f64> = mean; let _: &ndarray::Array2<f64> = share; } } }
fn _2(analytic: &modes::hilbert::Analytic, measured: Option<&[bool]>) -> numeric::Result<modes::contribution::Energy> { modes::contribution::energy(analytic, measured) }
fn _3(share: ndarray::ArrayView2<'_, f64>, w: ndarray::ArrayView2<'_, f64>) -> numeric::Result<ndarray::Array2<f64>> { modes::contribution::contributions(share, w) }
fn _4(values: ndarray::ArrayView1<'_, f64>) -> numeric::Result<Option<f64>> { modes::contribution::gini(values) }
use modes::emd as _;
fn _5(series: ndarray::ArrayView2<'_, f64>, settings: &modes::memd::Settings, ensemble: &modes::emd::Ensemble, seed: u64, progress: modes::Progress<'_>) -> numeric::Result<modes::memd::Decomposition> { modes::emd::ceemdan(series, settings, ensemble, seed, progress) }
fn _6(series: ndarray::ArrayView2<'_, f64>, settings: &modes::memd::Settings, ensemble: &modes::emd::Ensemble, seed: u64, progress: modes::Progress<'_>) -> numeric::Result<modes::memd::Decomposition> { modes::emd::eemd(series, settings, ensemble, seed, progress) }
fn _7(x: &modes::emd::Ensemble) { match x { modes::emd::Ensemble { trials, noise } => { let _: &usize = trials; let _: &f64 = noise; } } }
fn _8(series: ndarray::ArrayView2<'_, f64>, settings: &modes::memd::Settings, progress: modes::Progress<'_>) -> numeric::Result<modes::memd::Decomposition> { modes::emd::emd(series, settings, progress) }
use modes::hilbert as _;
fn _9(x: &modes::hilbert::Analytic) { match x { modes::hilbert::Analytic { amplitude, phase, frequency, samples_per_day } => { let _: &ndarray::Array3<f64> = amplitude; let _: &ndarray::Array3<f64> = phase; let _: &ndarray::Array3<f64> = frequency; let _: &f64 = samples_per_day; } } }
fn _10(modes: ndarray::ArrayView3<'_, f64>, epoch_s: f64) -> numeric::Result<modes::hilbert::Analytic> { modes::hilbert::analytic(modes, epoch_s) }
use modes::impute as _;
fn _11(x: &modes::impute::Settings) { match x { modes::impute::Settings { noise_factor, extra_ramp_steps } => { let _: &f64 = noise_factor; let _: &usize = extra_ramp_steps; } } }
fn _12(series: ndarray::ArrayViewMut1<'_, f64>, settings: &modes::impute::Settings, stream: &mut random::Stream) -> numeric::Result<usize> { modes::impute::impute(series, settings, stream) }
use modes::memd as _;
fn _13(x: &modes::memd::NoiseChannels) { match x { modes::memd::NoiseChannels { channels, noise } => { let _: &usize = channels; let _: &f64 = noise; } } }
fn _14(series: ndarray::ArrayView2<'_, f64>, settings: &modes::memd::Settings, noise: &modes::memd::NoiseChannels, seed: u64, progress: modes::Progress<'_>) -> numeric::Result<modes::memd::Decomposition> { modes::memd::noise_assisted_memd(series, settings, noise, seed, progress) }
fn _15(x: &modes::memd::Settings) { match x { modes::memd::Settings { directions, flat, reference_floor, mirrored_extrema, threshold, tolerance, peak_threshold, max_sifts, negligible, max_modes } => { let _: &usize = directions; let _: &modes::memd::Flat = flat; let _: &f64 = reference_floor; let _: &usize = mirrored_extrema; let _: &f64 = threshold; let _: &f64 = tolerance; let _: &f64 = peak_threshold; let _: &usize = max_sifts; let _: &f64 = negligible; let _: &usize = max_modes; } } }
fn _16(x: &modes::memd::Flat) { match x { modes::memd::Flat::Relative => {} modes::memd::Flat::Reference => {} } }
fn _17(x: &modes::memd::Decomposition) { match x { modes::memd::Decomposition { modes, sifts, unconverged_modes, mode_limit_reached } => { let _: &ndarray::Array3<f64> = modes; let _: &Vec<usize> = sifts; let _: &Vec<usize> = unconverged_modes; let _: &bool = mode_limit_reached; } } }
fn _18(x0: &modes::memd::Decomposition) -> bool { modes::memd::Decomposition::converged(x0) }
fn _19(series: ndarray::ArrayView2<'_, f64>, settings: &modes::memd::Settings, progress: modes::Progress<'_>) -> numeric::Result<modes::memd::Decomposition> { modes::memd::memd(series, settings, progress) }
use modes::nmf as _;
use modes::nmf::denoise as _;
fn _20(x: &modes::nmf::denoise::Settings) { match x { modes::nmf::denoise::Settings { fixed_rank, max_rank, starts, max_instability, extra_pairs, tolerance, max_rounds, patience } => { let _: &Option<usize> = fixed_rank; let _: &usize = max_rank; let _: &usize = starts; let _: &f64 = max_instability; let _: &usize = extra_pairs; let _: &f64 = tolerance; let _: &usize = max_rounds; let _: &usize = patience; } } }
fn _21(x: &modes::nmf::denoise::Denoised) { match x { modes::nmf::denoise::Denoised { ranks, rank, stable, reconstruction } => { let _: &Vec<modes::nmf::denoise::RankStability> = ranks; let _: &usize = rank; let _: &bool = stable; let _: &ndarray::Array2<f32> = reconstruction; } } }
fn _22(x: &modes::nmf::denoise::RankStability) { match x { modes::nmf::denoise::RankStability { rank, instability, unconverged_starts, abandoned } => { let _: &usize = rank; let _: &f64 = instability; let _: &usize = unconverged_starts; let _: &bool = abandoned; } } }
fn _23(x: ndarray::ArrayView2<'_, f32>, settings: &modes::nmf::denoise::Settings, seed: u64, progress: modes::Progress<'_>) -> numeric::Result<modes::nmf::denoise::Denoised> { modes::nmf::denoise::denoise(x, settings, seed, progress) }
use modes::nmf::lrc as _;
fn _24(x: &modes::nmf::lrc::Settings) { match x { modes::nmf::lrc::Settings { min_rank, max_rank, max_error, min_gain, max_rounds, sweep_tolerance, sweep_budget, reset, refine } => { let _: &usize = min_rank; let _: &usize = max_rank; let _: &f64 = max_error; let _: &f64 = min_gain; let _: &usize = max_rounds; let _: &f64 = sweep_tolerance; let _: &f64 = sweep_budget; let _: &f64 = reset; let _: &Option<modes::nmf::lrc::Refinement> = refine; } } }
fn _25(x: &modes::nmf::lrc::Refinement) { match x { modes::nmf::lrc::Refinement { min_gain, max_rounds } => { let _: &f64 = min_gain; let _: &usize = max_rounds; } } }
fn _26(x: &modes::nmf::lrc::Factorisation) { match x { modes::nmf::lrc::Factorisation { ranks, rank, qualified, w, h } => { let _: &Vec<modes::nmf::lrc::RankFit> = ranks; let _: &usize = rank; let _: &bool = qualified; let _: &ndarray::Array2<f64> = w; let _: &ndarray::Array2<f64> = h; } } }
fn _27(x: &modes::nmf::lrc::RankFit) { match x { modes::nmf::lrc::RankFit { rank, error, correlation, converged } => { let _: &usize = rank; let _: &f64 = error; let _: &f64 = correlation; let _: &bool = converged; } } }
fn _28(x: ndarray::ArrayView2<'_, f64>, settings: &modes::nmf::lrc::Settings, progress: modes::Progress<'_>) -> numeric::Result<modes::nmf::lrc::Factorisation> { modes::nmf::lrc::factorise(x, settings, progress) }
use modes::overlap as _;
fn _29(x: &modes::overlap::Settings) { match x { modes::overlap::Settings { shuffles, frequency, amplitude, spectrum } => { let _: &usize = shuffles; let _: &modes::overlap::LogAxis = frequency; let _: &modes::overlap::LogAxis = amplitude; let _: &modes::spectrum::Settings = spectrum; } } }
fn _30(x: &modes::overlap::LogAxis) { match x { modes::overlap::LogAxis { bins, low, high } => { let _: &usize = bins; let _: &f64 = low; let _: &f64 = high; } } }
fn _31(x: &modes::overlap::Overlap) { match x { modes::overlap::Overlap { spectra, modes, unconverged_shuffles } => { let _: &modes::spectrum::Spectra = spectra; let _: &Vec<modes::overlap::ModeOverlap> = modes; let _: &usize = unconverged_shuffles; } } }
fn _32(x: &modes::overlap::ModeOverlap) { match x { modes::overlap::ModeOverlap { share, samples, beyond_grid, shuffles } => { let _: &Option<f64> = share; let _: &usize = samples; let _: &usize = beyond_grid; let _: &usize = shuffles; } } }
fn _33<'a>(x: modes::overlap::Decompose<'a>) -> &'a (dyn Fn(ndarray::ArrayView2<'_, f64>) -> numeric::Result<modes::memd::Decomposition> + Sync) { x }
fn _34(modes: ndarray::ArrayView3<'_, f64>, epoch_s: f64, measured: Option<&[bool]>, decompose: modes::overlap::Decompose<'_>, settings: &modes::overlap::Settings, seed: u64, progress: modes::Progress<'_>) -> numeric::Result<modes::overlap::Overlap> { modes::overlap::noise_overlap(modes, epoch_s, measured, decompose, settings, seed, progress) }
use modes::spectrum as _;
fn _35(x: &modes::spectrum::Settings) { match x { modes::spectrum::Settings { edges, lowest, highest, min_samples, circadian, circadian_range } => { let _: &usize = edges; let _: &f64 = lowest; let _: &Option<f64> = highest; let _: &usize = min_samples; let _: &f64 = circadian; let _: &[f64; 2] = circadian_range; } } }
fn _36(x: &modes::spectrum::Spectra) { match x { modes::spectrum::Spectra { frequency, power } => { let _: &Vec<f64> = frequency; let _: &ndarray::Array2<f64> = power; } } }
fn _37(x0: &modes::spectrum::Spectra) -> Vec<Option<f64>> { modes::spectrum::Spectra::medians(x0) }
fn _38(x0: &modes::spectrum::Spectra) -> Vec<Option<modes::spectrum::Peak>> { modes::spectrum::Spectra::peaks(x0) }
fn _39(x: &modes::spectrum::Peak) { match x { modes::spectrum::Peak { frequency, power } => { let _: &f64 = frequency; let _: &f64 = power; } } }
fn _40(analytic: &modes::hilbert::Analytic, measured: Option<&[bool]>, settings: &modes::spectrum::Settings) -> numeric::Result<modes::spectrum::Spectra> { modes::spectrum::marginal(analytic, measured, settings) }
fn _41(peaks: &[Option<modes::spectrum::Peak>], settings: &modes::spectrum::Settings) -> Option<usize> { modes::spectrum::circadian_mode(peaks, settings) }
fn _42(x: modes::Error) -> numeric::Error { x }
use modes::Result as _;
fn _43<'a>(x: modes::Progress<'a>) -> &'a (dyn Fn(f64) + Sync) { x }
fn _44(x: modes::contribution::Energy) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _45(x: modes::emd::Ensemble) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _46(x: modes::hilbert::Analytic) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _47(x: modes::impute::Settings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _48(x: modes::memd::Decomposition) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _49(x: modes::memd::Flat) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _50(x: modes::memd::NoiseChannels) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _51(x: modes::memd::Settings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _52(x: modes::nmf::denoise::Denoised) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _53(x: modes::nmf::denoise::RankStability) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _54(x: modes::nmf::denoise::Settings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _55(x: modes::nmf::lrc::Factorisation) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _56(x: modes::nmf::lrc::RankFit) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _57(x: modes::nmf::lrc::Refinement) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _58(x: modes::nmf::lrc::Settings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _59(x: modes::overlap::LogAxis) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _60(x: modes::overlap::ModeOverlap) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _61(x: modes::overlap::Overlap) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _62(x: modes::overlap::Settings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _63(x: modes::spectrum::Peak) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _64(x: modes::spectrum::Settings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _65(x: modes::spectrum::Spectra) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
