//! The public items of `epicycle_features`.

use crate::*;

fn _1(x: &features::Bispectrum) { match x { features::Bispectrum { .. } => {} } }
const _: [&str; 3] = features::Bispectrum::NAMES;
fn _2(settings: &features::BispectrumSettings, samples: usize, rate: f64) -> numeric::Result<features::Bispectrum> { features::Bispectrum::new(settings, samples, rate) }
fn _3(x0: &features::Bispectrum) -> impl Iterator<Item = [usize; 2]> + use<> { features::Bispectrum::region(x0) }
fn _4<'s>(x0: &'s mut features::Bispectrum, window: &[f32]) -> Option<&'s [f64]> { features::Bispectrum::magnitudes(x0, window) }
fn _5(x0: &mut features::Bispectrum, window: &[f32]) -> Option<[f64; 3]> { features::Bispectrum::compute(x0, window) }
fn _6(x: &features::BispectrumSettings) { match x { features::BispectrumSettings { segment, overlap, taper, band_hz } => { let _: &usize = segment; let _: &f64 = overlap; let _: &signal::Taper = taper; let _: &[f64; 2] = band_hz; } } }
fn _7(x: features::Error) -> numeric::Error { x }
use features::Result as _;
fn _8(x: &features::Linear) { match x { features::Linear { .. } => {} } }
const _: [&str; 6] = features::Linear::NAMES;
const _: [&str; 3] = features::Linear::MOMENTS;
fn _9(settings: &features::LinearSettings, samples: usize, rate: f64) -> numeric::Result<features::Linear> { features::Linear::new(settings, samples, rate) }
fn _10(x0: &mut features::Linear, window: &[f32]) -> Option<Vec<f64>> { features::Linear::compute(x0, window) }
fn _11(x: &features::LinearSettings) { match x { features::LinearSettings { bands_hz, total_hz, edge_hz, edge_share, taper, moments } => { let _: &Vec<[f64; 2]> = bands_hz; let _: &[f64; 2] = total_hz; let _: &[f64; 2] = edge_hz; let _: &f64 = edge_share; let _: &signal::Taper = taper; let _: &bool = moments; } } }
fn _12(x: &features::CausalCycle) { match x { features::CausalCycle { .. } => {} } }
fn _13(x0: [f64; 2], warm_up: f64) -> numeric::Result<features::CausalCycle> { features::CausalCycle::new(x0, warm_up) }
fn _14(x0: &features::CausalCycle, series: impl IntoIterator<Item = f64>) -> Vec<Option<rustfft::num_complex::Complex<f64>>> { features::CausalCycle::follow(x0, series) }
use features::Complex as _;
fn _15(x: features::Bispectrum) -> impl Send + Sync + Unpin { x }
fn _16(x: features::BispectrumSettings) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _17(x: features::CausalCycle) -> impl Clone + Copy + Send + Sync + Unpin + std::fmt::Debug { x }
fn _18(x: features::Linear) -> impl Send + Sync + Unpin { x }
fn _19(x: features::LinearSettings) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
