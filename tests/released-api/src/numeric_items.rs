//! The public items of `epicycle_numeric`.

use crate::*;

fn _1(x: &numeric::Error) { match x { numeric::Error(x0) => { let _: &String = x0; } } }
fn _2<T>(x: numeric::Result<T>) -> std::result::Result<T, numeric::Error> { x }
fn _3<'a>(values: impl IntoIterator<Item = &'a f64>, name: &str) -> numeric::Result<()> { numeric::finite(values, name) }
fn _4(settings: &[(&str, f64)]) -> numeric::Result<()> { numeric::non_negative(settings) }
struct Own5<X>(X);
impl<X> numeric::Precision for Own5<X> where Self: rustfft::FftNum {
    fn complex(_: usize, _: rustfft::FftDirection) -> std::sync::Arc<dyn rustfft::Fft<Self>> { panic!() }
    fn real(_: usize) -> std::sync::Arc<dyn realfft::RealToComplex<Self>> { panic!() }
    fn real_inverse(_: usize) -> std::sync::Arc<dyn realfft::ComplexToReal<Self>> { panic!() }
}
fn _6() -> Vec<pulp::Arch> { numeric::instruction_sets() }
fn _7(arch: pulp::Arch, work: impl FnOnce()) { numeric::vectorised(arch, work) }
fn _8<S: pulp::Simd, T>(simd: S, work: impl FnOnce() -> T) -> T { numeric::within::<S, T>(simd, work) }
use numeric::ensure as _;
fn _9(x: f32) -> impl numeric::Precision { x }
fn _10(x: f64) -> impl numeric::Precision { x }
fn _11(x: numeric::Error) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display { x }
