//! The public items of `epicycle_data`.

use crate::*;

fn _1<T>(x: &data::Array<T>) { match x { data::Array { name, unit, tags, .. } => { let _: &String = name; let _: &String = unit; let _: &Vec<String> = tags; } } }
fn _2<T: Copy + Into<f64>, D: ndarray::Dimension>(name: &str, axes: Vec<data::Axis>, values: ndarray::Array<T, D>) -> data::Array<T> { data::Array::new::<D>(name, axes, values) }
fn _3<T: Copy + Into<f64>>(x0: data::Array<T>, unit: &str) -> data::Array<T> { data::Array::in_unit(x0, unit) }
fn _4<T: Copy + Into<f64>>(x0: &data::Array<T>) -> bool { data::Array::is_raw(x0) }
fn _5<'s, T: Copy + Into<f64>>(x0: &'s data::Array<T>) -> &'s [data::Axis] { data::Array::axes(x0) }
fn _6<'s, T: Copy + Into<f64>>(x0: &'s data::Array<T>) -> &'s ndarray::ArrayD<T> { data::Array::values(x0) }
fn _7<'s, T: Copy + Into<f64>>(x0: &'s data::Array<T>) -> data::Result<&'s data::Time> { data::Array::time(x0) }
fn _8<'s, T: Copy + Into<f64>>(x0: &'s data::Array<T>) -> ndarray::ArrayView2<'s, T> { data::Array::flat(x0) }
fn _9<T: Copy + Into<f64>>(x0: &data::Array<T>) -> Vec<String> { data::Array::variables(x0) }
fn _10<'s, T: Copy + Into<f64>>(x0: &'s data::Array<T>) -> data::Result<ndarray::ArrayView2<'s, T>> { data::Array::two(x0) }
fn _11<'s, T: Copy + Into<f64>>(x0: &'s data::Array<T>) -> data::Result<ndarray::ArrayView3<'s, T>> { data::Array::three(x0) }
fn _12<T: Copy + Into<f64>>(x0: &data::Array<T>) -> data::Table { data::Array::to_table(x0) }
fn _13(x: &data::Axis) { match x { data::Axis { name, ticks } => { let _: &String = name; let _: &data::Ticks = ticks; } } }
fn _14(time: data::Time) -> data::Axis { data::Axis::time(time) }
fn _15<S: std::string::ToString>(name: &str, labels: impl IntoIterator<Item = S>) -> data::Axis { data::Axis::labels::<S>(name, labels) }
fn _16(name: &str, values: impl IntoIterator<Item = f64>) -> data::Axis { data::Axis::numbers(name, values) }
fn _17(name: &str, len: usize) -> data::Axis { data::Axis::counted(name, len) }
fn _18(x0: &data::Axis) -> Vec<String> { data::Axis::text(x0) }
fn _19(x0: &data::Axis) -> Vec<f64> { data::Axis::values(x0) }
const _: &str = data::IMPUTED;
const _: &str = data::SPREAD;
fn _20(x: &data::Ticks) { match x { data::Ticks::Labels(x0) => { let _: &Vec<String> = x0; } data::Ticks::Numbers(x0) => { let _: &Vec<f64> = x0; } data::Ticks::Time(x0) => { let _: &data::Time = x0; } } }
fn _21(x: &data::Time) { match x { data::Time { start_s, step_s, len, clock_s, imputed } => { let _: &f64 = start_s; let _: &f64 = step_s; let _: &usize = len; let _: &Option<f64> = clock_s; let _: &Vec<std::ops::Range<usize>> = imputed; } } }
fn _22(step_s: f64, len: usize) -> data::Time { data::Time::new(step_s, len) }
fn _23(x0: &data::Time, epoch: usize) -> f64 { data::Time::at(x0, epoch) }
fn _24(x0: &data::Time, time_s: f64) -> Option<usize> { data::Time::epoch_of(x0, time_s) }
fn _25(x0: data::Time, measured: &[bool]) -> data::Time { data::Time::with_measured(x0, measured) }
fn _26(x0: &data::Time) -> Vec<bool> { data::Time::measured(x0) }
const _: &str = data::WIDE;
struct Own27<X>(X);
impl<X> data::Stored for Own27<X> where Self: Into<data::Value> {
    fn from_value(_: data::Value) -> data::Result<Self> { panic!() }
}
fn _28(x: &data::Value) { match x { data::Value::Table(x0) => { let _: &data::Table = x0; } data::Value::Array(x0) => { let _: &data::Array = x0; } data::Value::Compact(x0) => { let _: &data::Array<f32> = x0; } data::Value::Figure(x0) => { let _: &data::Rendered = x0; } } }
fn _29(x0: data::Value) -> Vec<u8> { data::Value::encode(x0) }
fn _30(bytes: Vec<u8>) -> data::Result<data::Value> { data::Value::decode(bytes) }
fn _31(x0: &data::Value) -> bool { data::Value::is_raw(x0) }
fn _32(x0: &data::Value) -> usize { data::Value::size(x0) }
fn _33(x0: data::Value) -> Option<data::Table> { data::Value::into_table(x0) }
fn _34(x0: &data::Value, wanted: std::ops::Range<usize>) -> (data::Table, usize) { data::Value::table_rows(x0, wanted) }
fn _35(x: &data::Error) { match x { data::Error { message, hint } => { let _: &String = message; let _: &Option<String> = hint; } } }
fn _36(message: impl Into<String>) -> data::Error { data::Error::new(message) }
fn _37(x0: data::Error, hint: impl Into<String>) -> data::Error { data::Error::hint(x0, hint) }
fn _38<T>(x: data::Result<T>) -> std::result::Result<T, data::Error> { x }
fn _39(x: &data::Rendered) { match x { data::Rendered { svg, png, pdf, numbers } => { let _: &Vec<u8> = svg; let _: &Vec<u8> = png; let _: &Vec<u8> = pdf; let _: &Vec<(String, data::Table)> = numbers; } } }
fn _40(x: &data::Layout) { match x { data::Layout { rate, channels, microvolts, segments, clock_s, preprocessed, pass_band, mains_hz } => { let _: &f64 = rate; let _: &Vec<String> = channels; let _: &bool = microvolts; let _: &Vec<std::ops::Range<u64>> = segments; let _: &Option<f64> = clock_s; let _: &bool = preprocessed; let _: &Option<[f64; 2]> = pass_band; let _: &Option<f64> = mains_hz; } } }
fn _41(x0: &data::Layout) -> u64 { data::Layout::samples(x0) }
fn _42(x0: &data::Layout) -> f64 { data::Layout::duration_s(x0) }
fn _43(x0: &data::Layout, time_s: f64) -> u64 { data::Layout::sample_at(x0, time_s) }
fn _44<'s>(x0: &'s data::Layout, samples: std::ops::Range<u64>) -> impl Iterator<Item = std::ops::Range<u64>> + 's { data::Layout::recorded(x0, samples) }
fn _45(x: &data::Origin) { match x { data::Origin { facts, bytes } => { let _: &String = facts; let _: &Vec<(std::path::PathBuf, std::ops::Range<u64>)> = bytes; } } }
struct Own46<X>(X);
impl<X> data::Reader for Own46<X> {
    fn read(self: &mut Self, _: u64, _: ndarray::ArrayViewMut2<'_, f32>) -> data::Result<()> { panic!() }
}
fn _47(x: &dyn data::Reader) {}
struct Own48<X>(X);
impl<X> data::Recording for Own48<X> where Self: Send + Sync {
    fn layout(self: &Self) -> &data::Layout { panic!() }
    fn reader(self: &Self) -> Box<dyn data::Reader + '_> { panic!() }
    fn origin(self: &Self, _: std::ops::Range<u64>) -> data::Origin { panic!() }
}
struct Own49<X>(X);
impl<X> data::Recording for Own49<X> where Self: Send + Sync {
    fn layout(self: &Self) -> &data::Layout { panic!() }
    fn reader(self: &Self) -> Box<dyn data::Reader + '_> { panic!() }
    fn origin(self: &Self, _: std::ops::Range<u64>) -> data::Origin { panic!() }
    fn stretch(self: &Self, _: std::ops::Range<u64>) -> data::Result<ndarray::Array2<f32>> { panic!() }
}
fn _50(x: &dyn data::Recording) {}
fn _51(x: &data::Cells) { match x { data::Cells::Numbers(x0) => { let _: &Vec<f64> = x0; } data::Cells::Text(x0) => { let _: &Vec<String> = x0; } } }
fn _52(x0: &data::Cells) -> bool { data::Cells::is_empty(x0) }
fn _53(x0: &data::Cells) -> usize { data::Cells::len(x0) }
fn _54(x0: &data::Cells, row: usize) -> String { data::Cells::text(x0, row) }
fn _55(x: &data::Column) { match x { data::Column { name, cells } => { let _: &String = name; let _: &data::Cells = cells; } } }
fn _56(x: &data::Table) { match x { data::Table { .. } => {} } }
fn _57() -> data::Table { data::Table::new() }
fn _58(x0: data::Table, name: &str, values: impl IntoIterator<Item = f64>) -> data::Table { data::Table::with_numbers(x0, name, values) }
fn _59<S: std::string::ToString>(x0: data::Table, name: &str, values: impl IntoIterator<Item = S>) -> data::Table { data::Table::with_text::<S>(x0, name, values) }
fn _60(x0: data::Table, name: &str, cells: data::Cells) -> data::Table { data::Table::with(x0, name, cells) }
fn _61(x0: data::Table) -> data::Table { data::Table::raw(x0) }
fn _62(x0: &data::Table) -> bool { data::Table::is_raw(x0) }
fn _63(x0: &data::Table) -> usize { data::Table::rows(x0) }
fn _64<'s>(x0: &'s data::Table) -> &'s [data::Column] { data::Table::columns(x0) }
fn _65<'s>(x0: &'s data::Table, name: &str) -> data::Result<&'s data::Cells> { data::Table::cells(x0, name) }
fn _66<'s>(x0: &'s data::Table, name: &str) -> data::Result<&'s [f64]> { data::Table::numbers(x0, name) }
fn _67(x0: &data::Table, name: &str) -> data::Result<Vec<String>> { data::Table::text(x0, name) }
fn _68(x0: &data::Table, rows: &[usize]) -> data::Table { data::Table::select(x0, rows) }
fn _69<'a>(key: &str, parts: impl IntoIterator<Item = (&'a str, &'a data::Table)>) -> data::Table { data::Table::stack(key, parts) }
fn _70(value: f64) -> String { data::number_text(value) }
const _: f64 = data::DAY_S;
const _: &str = data::RAW;
fn _71(x: data::Array) -> impl data::Stored { x }
fn _72(x: data::Array<f32>) -> impl data::Stored { x }
fn _73<'a>(x: data::Axis) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _74<'a>(x: data::Cells) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _75<'a>(x: data::Column) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _76(x: data::Error) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display { x }
fn _77(x: data::Layout) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _78(x: data::Origin) -> impl Clone + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _79(x: data::Rendered) -> impl Clone + PartialEq + Send + Sync + Unpin + data::Stored + std::fmt::Debug { x }
fn _80<'a>(x: data::Table) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + data::Stored + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _81<'a>(x: data::Ticks) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _82<'a>(x: data::Time) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _83(x: data::Value) -> impl Clone + From<data::Array<f32>> + From<data::Array> + From<data::Rendered> + From<data::Table> + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _84<T>(x: data::Array<T>) -> impl Unpin { x }
fn _85<T>(x: data::Array<T>) -> impl Send where T: Send { x }
fn _86<T>(x: data::Array<T>) -> impl Sync where T: Sync { x }
fn _87<T: Clone>(x: data::Array<T>) -> impl Clone { x }
fn _88<T: PartialEq>(x: data::Array<T>) -> impl PartialEq { x }
fn _89<T: std::fmt::Debug>(x: data::Array<T>) -> impl std::fmt::Debug { x }
