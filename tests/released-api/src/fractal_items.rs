//! The public items of `epicycle_fractal`.

use crate::*;

fn _1(measure: &[f64], boxes: usize, q: f64) -> f64 { fractal::log_partition(measure, boxes, q) }
fn _2(x: &fractal::Conventional) { match x { fractal::Conventional { mean, sd, line_length, energy } => { let _: &f64 = mean; let _: &f64 = sd; let _: &f64 = line_length; let _: &f64 = energy; } } }
fn _3(epoch: &[f64]) -> fractal::Estimate<fractal::Conventional> { fractal::Conventional::of(epoch) }
fn _4(epoch: &[f64]) -> f64 { fractal::Conventional::energy(epoch) }
fn _5(x: &fractal::Moments) { match x { fractal::Moments { count, mean, squares } => { let _: &f64 = count; let _: &f64 = mean; let _: &f64 = squares; } } }
fn _6(samples: &[f64]) -> fractal::Moments { fractal::Moments::of(samples) }
fn _7(x0: fractal::Moments, other: fractal::Moments) -> fractal::Moments { fractal::Moments::join(x0, other) }
fn _8(x0: &fractal::Moments) -> (f64, f64) { fractal::Moments::mean_sd(x0) }
fn _9(x: fractal::Error) -> numeric::Error { x }
use fractal::Result as _;
fn _10<T>(x: fractal::Estimate<T>) -> std::result::Result<T, fractal::Missing> { x }
fn _11(x: &fractal::Missing) { match x { fractal::Missing::NotFinite => {} fractal::Missing::Flat => {} fractal::Missing::FlatRun => {} fractal::Missing::NotPositive => {} fractal::Missing::NoFit => {} } }
fn _12(x: &fractal::Sigmoid) { match x { fractal::Sigmoid { slope, fixed } => { let _: &f64 = slope; let _: &Option<(f64, f64)> = fixed; } } }
fn _13(x0: &fractal::Sigmoid, epoch: &[f64]) -> Vec<f64> { fractal::Sigmoid::apply(x0, epoch) }
fn _14(samples: &[f32], wide: &mut Vec<f64>) { fractal::widen(samples, wide) }
fn _15(x: &fractal::Fbm) { match x { fractal::Fbm { hurst, len, variance } => { let _: &f64 = hurst; let _: &usize = len; let _: &fractal::Variance = variance; } } }
fn _16(x0: &fractal::Fbm, amplitudes: &[f64], seed: u64) -> numeric::Result<Vec<f64>> { fractal::Fbm::series(x0, amplitudes, seed) }
fn _17(x: &fractal::Variance) { match x { fractal::Variance::Exact => {} fractal::Variance::Chained => {} } }
fn _18(x: &fractal::Dfa) { match x { fractal::Dfa { .. } => {} } }
fn _19(len: usize, scales: fractal::Scales, sigmoid: Option<fractal::Sigmoid>) -> numeric::Result<fractal::Dfa> { fractal::Dfa::new(len, scales, sigmoid) }
fn _20(x0: &fractal::Dfa, samples: &[f64]) -> Vec<fractal::Estimate<f64>> { fractal::Dfa::exponents(x0, samples) }
fn _21(x: &fractal::Higuchi) { match x { fractal::Higuchi { .. } => {} } }
fn _22(len: usize, k_max: usize, sigmoid: Option<fractal::Sigmoid>) -> numeric::Result<fractal::Higuchi> { fractal::Higuchi::new(len, k_max, sigmoid) }
fn _23(x0: &fractal::Higuchi, samples: &[f64]) -> Vec<fractal::Estimate<f64>> { fractal::Higuchi::dimensions(x0, samples) }
fn _24(x: &fractal::Method) { match x { fractal::Method::ChhabraJensen => {} fractal::Method::MfDfa => {} fractal::Method::MfDfaLegacy => {} fractal::Method::MfDma => {} } }
fn _25(x0: fractal::Method) -> usize { fractal::Method::fewest_orders(x0) }
fn _26(x: &fractal::Multifractal) { match x { fractal::Multifractal { .. } => {} } }
fn _27(len: usize, settings: &fractal::Settings) -> numeric::Result<fractal::Multifractal> { fractal::Multifractal::new(len, settings) }
fn _28(x0: &fractal::Multifractal, samples: &[f64]) -> Vec<f64> { fractal::Multifractal::widths(x0, samples) }
fn _29(x0: &fractal::Multifractal, samples: &[f64]) -> Vec<fractal::Estimate<fractal::Spectrum>> { fractal::Multifractal::spectra(x0, samples) }
fn _30(x: &fractal::Settings) { match x { fractal::Settings { method, sigmoid, orders, scales, r2_min } => { let _: &fractal::Method = method; let _: &Option<fractal::Sigmoid> = sigmoid; let _: &fractal::Orders = orders; let _: &fractal::Scales = scales; let _: &f64 = r2_min; } } }
fn _31(x: &fractal::PModel) { match x { fractal::PModel { p, levels, seed } => { let _: &f64 = p; let _: &u32 = levels; let _: &u32 = seed; } } }
fn _32(x0: &fractal::PModel) -> numeric::Result<Vec<f64>> { fractal::PModel::series(x0) }
fn _33(x0: &fractal::PModel, q: f64) -> (f64, f64) { fractal::PModel::exact(x0, q) }
fn _34(x: &fractal::Scales) { match x { fractal::Scales { least, greatest } => { let _: &usize = least; let _: &usize = greatest; } } }
fn _35(x0: &fractal::Scales) -> bool { fractal::Scales::is_sound(x0) }
fn _36(x0: &fractal::Scales) -> Vec<usize> { fractal::Scales::doubling(x0) }
fn _37(x: &fractal::Orders) { match x { fractal::Orders { greatest, step } => { let _: &f64 = greatest; let _: &f64 = step; } } }
fn _38(x0: &fractal::Orders) -> usize { fractal::Orders::each_side(x0) }
fn _39(x: &fractal::Point) { match x { fractal::Point { q, alpha, f, exponent, r2, kept } => { let _: &f64 = q; let _: &f64 = alpha; let _: &f64 = f; let _: &f64 = exponent; let _: &f64 = r2; let _: &bool = kept; } } }
fn _40(x: &fractal::Spectrum) { match x { fractal::Spectrum(x0) => { let _: &Vec<fractal::Point> = x0; } } }
fn _41(x0: &fractal::Spectrum) -> f64 { fractal::Spectrum::width(x0) }
fn _42(x0: &fractal::Spectrum) -> f64 { fractal::Spectrum::height(x0) }
fn _43<'s>(x0: &'s fractal::Spectrum) -> impl Iterator<Item = &'s fractal::Point> { fractal::Spectrum::kept(x0) }
fn _44(samples: &[f64], random: &mut random::Stream) -> Vec<f64> { fractal::shuffled(samples, random) }
fn _45(len: usize, random: &mut random::Stream) -> Vec<f64> { fractal::white_noise(len, random) }
fn _46(x: fractal::Conventional) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _47(x: fractal::Dfa) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _48(x: fractal::Fbm) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _49(x: fractal::Higuchi) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _50(x: fractal::Method) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _51(x: fractal::Missing) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _52(x: fractal::Moments) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _53(x: fractal::Multifractal) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _54(x: fractal::Orders) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _55(x: fractal::PModel) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _56(x: fractal::Point) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _57(x: fractal::Scales) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _58(x: fractal::Settings) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _59(x: fractal::Sigmoid) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _60(x: fractal::Spectrum) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _61(x: fractal::Variance) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
