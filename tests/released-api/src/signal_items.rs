//! The public items of `epicycle_signal`.

use crate::*;

fn _1(x: &signal::BandPower) { match x { signal::BandPower { .. } => {} } }
fn _2(settings: &signal::BandPowerSettings, rate_hz: f64) -> numeric::Result<signal::BandPower> { signal::BandPower::new(settings, rate_hz) }
fn _3(x0: &signal::BandPower) -> usize { signal::BandPower::window_samples(x0) }
fn _4(x0: &mut signal::BandPower, epoch: ndarray::ArrayView2<'_, f32>) -> numeric::Result<ndarray::Array2<f64>> { signal::BandPower::compute(x0, epoch) }
fn _5(x: &signal::BandPowerSettings) { match x { signal::BandPowerSettings { window_s, overlap, taper, detrend, bands, gaps } => { let _: &f64 = window_s; let _: &f64 = overlap; let _: &signal::Taper = taper; let _: &signal::Detrend = detrend; let _: &Vec<signal::Band> = bands; let _: &signal::Gaps = gaps; } } }
fn _6(x: &signal::Gaps) { match x { signal::Gaps::LongestStretch { min_s } => { let _: &f64 = min_s; } signal::Gaps::NoneTolerated => {} } }
fn _7(x: &signal::Band) { match x { signal::Band { name, ranges_hz } => { let _: &String = name; let _: &Vec<(f64, f64)> = ranges_hz; } } }
fn _8(name: &str, low_hz: f64, high_hz: f64) -> signal::Band { signal::Band::new(name, low_hz, high_hz) }
fn _9() -> Vec<signal::Band> { signal::Band::classical() }
fn _10(x0: &signal::Band, window: usize, rate_hz: f64) -> numeric::Result<Vec<std::ops::Range<usize>>> { signal::Band::bins(x0, window, rate_hz) }
fn _11(x: &signal::BlockFilter) { match x { signal::BlockFilter { .. } => {} } }
fn _12(filters: Vec<signal::Filter>, direction: signal::Direction) -> signal::BlockFilter { signal::BlockFilter::new(filters, direction) }
fn _13(x0: &signal::BlockFilter) -> [usize; 2] { signal::BlockFilter::margins(x0) }
fn _14(x0: &mut signal::BlockFilter, block: ndarray::ArrayViewMut2<'_, f32>) -> numeric::Result<()> { signal::BlockFilter::apply(x0, block) }
fn _15(x: &signal::Direction) { match x { signal::Direction::ZeroPhase => {} signal::Direction::Causal => {} } }
fn _16(x: &signal::BandPass) { match x { signal::BandPass { low_hz, high_hz, order } => { let _: &f64 = low_hz; let _: &f64 = high_hz; let _: &usize = order; } } }
fn _17(x: &signal::CleanSettings) { match x { signal::CleanSettings { outliers, reference, notches, band_pass } => { let _: &Option<signal::OutlierRule> = outliers; let _: &signal::Reference = reference; let _: &Vec<signal::Notch> = notches; let _: &Option<signal::BandPass> = band_pass; } } }
fn _18(x: &signal::Cleaner) { match x { signal::Cleaner { .. } => {} } }
fn _19(settings: &signal::CleanSettings, rate_hz: f64) -> numeric::Result<signal::Cleaner> { signal::Cleaner::new(settings, rate_hz) }
fn _20(x0: &mut signal::Cleaner, block: &mut ndarray::Array2<f32>) -> numeric::Result<signal::Findings> { signal::Cleaner::clean(x0, block) }
fn _21(x: &signal::Findings) { match x { signal::Findings { outliers, flat } => { let _: &Vec<usize> = outliers; let _: &Vec<usize> = flat; } } }
fn _22(x: &signal::Notch) { match x { signal::Notch { frequency_hz, q } => { let _: &f64 = frequency_hz; let _: &f64 = q; } } }
fn _23(x: &signal::OutlierRule) { match x { signal::OutlierRule { z, min_channels } => { let _: &f64 = z; let _: &usize = min_channels; } } }
fn _24(x: &signal::Reference) { match x { signal::Reference::Average => {} signal::Reference::Median => {} signal::Reference::Bipolar(x0) => { let _: &Vec<(usize, usize)> = x0; } signal::Reference::None => {} } }
fn _25(x: signal::Error) -> numeric::Error { x }
use signal::Result as _;
fn _26(x: &signal::Filter) { match x { signal::Filter { .. } => {} } }
fn _27(order: usize, edge: f64, rate: f64) -> numeric::Result<signal::Filter> { signal::Filter::low_pass(order, edge, rate) }
fn _28(order: usize, edge: f64, rate: f64) -> numeric::Result<signal::Filter> { signal::Filter::high_pass(order, edge, rate) }
fn _29(order: usize, low: f64, high: f64, rate: f64) -> numeric::Result<signal::Filter> { signal::Filter::band_pass(order, low, high, rate) }
fn _30(frequency: f64, q: f64, rate: f64) -> numeric::Result<signal::Filter> { signal::Filter::notch(frequency, q, rate) }
fn _31<'s>(x0: &'s signal::Filter) -> &'s [signal::Section] { signal::Filter::sections(x0) }
fn _32(x0: &signal::Filter) -> usize { signal::Filter::padding(x0) }
fn _33(x0: signal::Filter, padding: usize) -> signal::Filter { signal::Filter::with_padding(x0, padding) }
fn _34(x0: &signal::Filter) -> usize { signal::Filter::reach(x0) }
fn _35(x0: &signal::Filter, series: &[f64]) -> numeric::Result<Vec<f64>> { signal::Filter::forward(x0, series) }
fn _36(x0: &signal::Filter, series: &[f64]) -> numeric::Result<Vec<f64>> { signal::Filter::forward_backward(x0, series) }
fn _37(x: &signal::Section) { match x { signal::Section { b, a } => { let _: &[f64; 3] = b; let _: &[f64; 2] = a; } } }
fn _38(block: ndarray::ArrayView2<'_, f32>, pairs: &[(usize, usize)]) -> numeric::Result<ndarray::Array2<f32>> { signal::bipolar(block, pairs) }
fn _39(x: &signal::Resampler) { match x { signal::Resampler { .. } => {} } }
fn _40(up: usize, down: usize) -> numeric::Result<signal::Resampler> { signal::Resampler::new(up, down) }
fn _41(from_hz: f64, to_hz: f64) -> numeric::Result<signal::Resampler> { signal::Resampler::between(from_hz, to_hz) }
fn _42(step: usize) -> numeric::Result<signal::Resampler> { signal::Resampler::keeping_every(step) }
fn _43(x0: &signal::Resampler) -> [u64; 2] { signal::Resampler::ratio(x0) }
fn _44(x0: &signal::Resampler, inputs: std::ops::Range<u64>) -> std::ops::Range<u64> { signal::Resampler::outputs(x0, inputs) }
fn _45(x0: &signal::Resampler, outputs: std::ops::Range<u64>) -> std::ops::Range<u64> { signal::Resampler::inputs(x0, outputs) }
fn _46(x0: &signal::Resampler, series: &[f64]) -> Vec<f64> { signal::Resampler::resample(x0, series) }
fn _47(x0: &signal::Resampler, block: ndarray::ArrayView2<'_, f32>, start: u64, outputs: std::ops::Range<u64>) -> numeric::Result<ndarray::Array2<f32>> { signal::Resampler::resample_block(x0, block, start, outputs) }
fn _48(x: &signal::Detrend) { match x { signal::Detrend::None => {} signal::Detrend::Constant => {} signal::Detrend::Linear => {} } }
fn _49(x: &signal::Taper) { match x { signal::Taper::Hann => {} signal::Taper::Hamming => {} signal::Taper::Boxcar => {} } }
fn _50(x0: signal::Taper, samples: usize) -> Vec<f64> { signal::Taper::weights(x0, samples) }
fn _51(x: signal::Band) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _52(x: signal::BandPass) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _53(x: signal::BandPower) -> impl Clone + Send + Sync + Unpin { x }
fn _54(x: signal::BandPowerSettings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _55(x: signal::BlockFilter) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _56(x: signal::CleanSettings) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _57(x: signal::Cleaner) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _58(x: signal::Detrend) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _59(x: signal::Direction) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _60(x: signal::Filter) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _61(x: signal::Findings) -> impl Clone + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _62(x: signal::Gaps) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _63(x: signal::Notch) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _64(x: signal::OutlierRule) -> impl Clone + Copy + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _65(x: signal::Reference) -> impl Clone + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _66(x: signal::Resampler) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _67(x: signal::Section) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _68(x: signal::Taper) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
