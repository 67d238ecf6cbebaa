//! The public items of `epicycle_plot`.

use crate::*;

fn _1(x: &plot::Axis) { match x { plot::Axis { .. } => {} } }
fn _2(label: impl Into<String>) -> plot::Axis { plot::Axis::linear(label) }
fn _3(label: impl Into<String>) -> plot::Axis { plot::Axis::log(label) }
fn _4(label: impl Into<String>) -> plot::Axis { plot::Axis::period(label) }
fn _5(label: impl Into<String>) -> plot::Axis { plot::Axis::time(label) }
fn _6(label: impl Into<String>, names: impl IntoIterator<Item: std::string::ToString>) -> plot::Axis { plot::Axis::categories(label, names) }
fn _7() -> plot::Axis { plot::Axis::hidden() }
fn _8(x0: plot::Axis, start_s: impl Into<Option<f64>>) -> plot::Axis { plot::Axis::clock(x0, start_s) }
fn _9(x0: plot::Axis, min: f64, max: f64) -> plot::Axis { plot::Axis::limits(x0, min, max) }
fn _10(x0: plot::Axis, min: f64) -> plot::Axis { plot::Axis::min(x0, min) }
fn _11(x0: plot::Axis, max: f64) -> plot::Axis { plot::Axis::max(x0, max) }
fn _12(x0: plot::Axis) -> plot::Axis { plot::Axis::integer(x0) }
fn _13(x0: plot::Axis) -> plot::Axis { plot::Axis::reversed(x0) }
fn _14(x0: plot::Axis) -> plot::Axis { plot::Axis::hide(x0) }
fn _15(x: &plot::Color) { match x { plot::Color(x0, x1, x2) => { let _: &u8 = x0; let _: &u8 = x1; let _: &u8 = x2; } } }
const _: plot::Color = plot::Color::BLUE;
const _: plot::Color = plot::Color::RED;
const _: plot::Color = plot::Color::GREEN;
const _: plot::Color = plot::Color::ORANGE;
const _: plot::Color = plot::Color::PURPLE;
const _: plot::Color = plot::Color::SKY;
const _: plot::Color = plot::Color::BLACK;
const _: plot::Color = plot::Color::GREY;
const _: plot::Color = plot::Color::LIGHT_GREY;
const _: plot::Color = plot::Color::WHITE;
fn _16(index: usize, count: usize) -> plot::Color { plot::Color::series(index, count) }
fn _17(index: usize, count: usize) -> plot::Color { plot::Color::ordered(index, count) }
fn _18(x: &plot::ColorBar) { match x { plot::ColorBar { .. } => {} } }
fn _19(label: impl Into<String>) -> plot::ColorBar { plot::ColorBar::sequential(label) }
fn _20(label: impl Into<String>, center: f64) -> plot::ColorBar { plot::ColorBar::diverging(label, center) }
fn _21(axis: plot::Axis) -> plot::ColorBar { plot::ColorBar::along(axis) }
fn _22(x0: plot::ColorBar, min: f64, max: f64) -> plot::ColorBar { plot::ColorBar::limits(x0, min, max) }
fn _23(x0: plot::ColorBar) -> plot::ColorBar { plot::ColorBar::hide(x0) }
fn _24(x: &plot::Error) { match x { plot::Error { .. } => {} } }
fn _25(x: &plot::Rendered) { match x { plot::Rendered { svg, png, pdf } => { let _: &String = svg; let _: &Vec<u8> = png; let _: &Vec<u8> = pdf; } } }
fn _26(x: &plot::Figure) { match x { plot::Figure { .. } => {} } }
fn _27(title: impl Into<String>) -> plot::Figure { plot::Figure::new(title) }
fn _28(x0: plot::Figure, panels: impl IntoIterator<Item = plot::Panel>) -> plot::Figure { plot::Figure::row(x0, panels) }
fn _29(x0: plot::Figure, panels: impl IntoIterator<Item = plot::Panel>) -> plot::Figure { plot::Figure::grid(x0, panels) }
fn _30(x0: plot::Figure, millimetres: f64) -> plot::Figure { plot::Figure::height(x0, millimetres) }
fn _31(x0: plot::Figure, columns: usize) -> plot::Figure { plot::Figure::columns(x0, columns) }
fn _32(x0: plot::Figure, text: impl Into<String>) -> plot::Figure { plot::Figure::note(x0, text) }
fn _33(x0: plot::Figure, text: impl Into<String>) -> plot::Figure { plot::Figure::badge(x0, text) }
fn _34(x0: plot::Figure) -> plot::Figure { plot::Figure::no_letters(x0) }
fn _35(x0: &plot::Figure) -> std::result::Result<plot::Rendered, plot::Error> { plot::Figure::render(x0) }
fn _36(value: f64) -> String { plot::format_number(value) }
fn _37(seconds: f64) -> String { plot::format_period(seconds) }
fn _38(x: &plot::Bars) { match x { plot::Bars { .. } => {} } }
fn _39(x: impl plot::Values, heights: impl plot::Values) -> plot::Bars { plot::Bars::new(x, heights) }
fn _40(x: impl plot::Values, layers: impl IntoIterator<Item = (impl std::string::ToString, impl plot::Values)>) -> plot::Bars { plot::Bars::stacked(x, layers) }
fn _41(x0: plot::Bars, color: plot::Color) -> plot::Bars { plot::Bars::color(x0, color) }
fn _42(x0: plot::Bars, colors: impl IntoIterator<Item = plot::Color>) -> plot::Bars { plot::Bars::colors(x0, colors) }
fn _43(x0: plot::Bars, label: impl Into<String>) -> plot::Bars { plot::Bars::label(x0, label) }
fn _44(x0: plot::Bars, texts: impl IntoIterator<Item: std::string::ToString>) -> plot::Bars { plot::Bars::texts(x0, texts) }
fn _45(x0: plot::Bars, width: f64) -> plot::Bars { plot::Bars::width(x0, width) }
fn _46(x: &plot::Boxes) { match x { plot::Boxes { .. } => {} } }
fn _47(groups: impl IntoIterator<Item: plot::Values>) -> plot::Boxes { plot::Boxes::new(groups) }
fn _48(x0: plot::Boxes, x: impl plot::Values) -> plot::Boxes { plot::Boxes::at(x0, x) }
fn _49(x0: plot::Boxes, ranges: f64) -> plot::Boxes { plot::Boxes::whiskers(x0, ranges) }
fn _50(x0: plot::Boxes, width: f64) -> plot::Boxes { plot::Boxes::width(x0, width) }
fn _51(x0: plot::Boxes, color: plot::Color) -> plot::Boxes { plot::Boxes::color(x0, color) }
fn _52(x0: plot::Boxes, label: impl Into<String>) -> plot::Boxes { plot::Boxes::label(x0, label) }
fn _53(x: &plot::Graph) { match x { plot::Graph { .. } => {} } }
fn _54(x: impl plot::Values, y: impl plot::Values) -> plot::Graph { plot::Graph::new(x, y) }
fn _55(x0: plot::Graph, names: impl IntoIterator<Item: std::string::ToString>) -> plot::Graph { plot::Graph::names(x0, names) }
fn _56(x0: plot::Graph, values: impl plot::Values) -> plot::Graph { plot::Graph::values(x0, values) }
fn _57(x0: plot::Graph, colors: impl IntoIterator<Item = plot::Color>) -> plot::Graph { plot::Graph::colors(x0, colors) }
fn _58(x0: plot::Graph, points: f64) -> plot::Graph { plot::Graph::size(x0, points) }
fn _59(x0: plot::Graph, from: usize, to: usize, weight: f64) -> plot::Graph { plot::Graph::edge(x0, from, to, weight) }
fn _60(x0: plot::Graph, color: plot::Color) -> plot::Graph { plot::Graph::color(x0, color) }
fn _61(x0: plot::Graph, label: impl Into<String>) -> plot::Graph { plot::Graph::label(x0, label) }
fn _62(x: &plot::Heatmap) { match x { plot::Heatmap { .. } => {} } }
fn _63<T: Copy + Into<f64>>(values: ndarray::ArrayView2<'_, T>) -> plot::Heatmap { plot::Heatmap::new::<T>(values) }
fn _64(x0: plot::Heatmap, first: f64, last: f64) -> plot::Heatmap { plot::Heatmap::x(x0, first, last) }
fn _65(x0: plot::Heatmap, first: f64, last: f64) -> plot::Heatmap { plot::Heatmap::y(x0, first, last) }
fn _66(x: &plot::Hexbins) { match x { plot::Hexbins { .. } => {} } }
fn _67(x: impl plot::Values, y: impl plot::Values) -> plot::Hexbins { plot::Hexbins::new(x, y) }
fn _68(x0: plot::Hexbins, bins: usize) -> plot::Hexbins { plot::Hexbins::bins(x0, bins) }
fn _69(x0: plot::Hexbins, x: (f64, f64), y: (f64, f64)) -> plot::Hexbins { plot::Hexbins::range(x0, x, y) }
fn _70(x: &plot::Histogram) { match x { plot::Histogram { .. } => {} } }
fn _71(values: impl plot::Values) -> plot::Histogram { plot::Histogram::new(values) }
fn _72(x0: plot::Histogram, bins: usize) -> plot::Histogram { plot::Histogram::bins(x0, bins) }
fn _73(x0: plot::Histogram, color: plot::Color) -> plot::Histogram { plot::Histogram::color(x0, color) }
fn _74(x0: plot::Histogram, label: impl Into<String>) -> plot::Histogram { plot::Histogram::label(x0, label) }
fn _75(x: &plot::Intervals) { match x { plot::Intervals { .. } => {} } }
fn _76(x: impl plot::Values, low: impl plot::Values, high: impl plot::Values) -> plot::Intervals { plot::Intervals::vertical(x, low, high) }
fn _77(y: impl plot::Values, low: impl plot::Values, high: impl plot::Values) -> plot::Intervals { plot::Intervals::horizontal(y, low, high) }
fn _78(x0: plot::Intervals, color: plot::Color) -> plot::Intervals { plot::Intervals::color(x0, color) }
fn _79(x0: plot::Intervals, label: impl Into<String>) -> plot::Intervals { plot::Intervals::label(x0, label) }
fn _80(x: &plot::Line) { match x { plot::Line { .. } => {} } }
fn _81(x: impl plot::Values, y: impl plot::Values) -> plot::Line { plot::Line::new(x, y) }
fn _82(x0: plot::Line, points: f64) -> plot::Line { plot::Line::width(x0, points) }
fn _83(x0: plot::Line) -> plot::Line { plot::Line::steps(x0) }
fn _84(x0: plot::Line) -> plot::Line { plot::Line::dashed(x0) }
fn _85(x0: plot::Line, color: plot::Color) -> plot::Line { plot::Line::color(x0, color) }
fn _86(x0: plot::Line, label: impl Into<String>) -> plot::Line { plot::Line::label(x0, label) }
fn _87(x: &plot::Mark) { match x { plot::Mark { .. } => {} } }
fn _88(x: &plot::Points) { match x { plot::Points { .. } => {} } }
fn _89(x: impl plot::Values, y: impl plot::Values) -> plot::Points { plot::Points::new(x, y) }
fn _90(x0: plot::Points, points: f64) -> plot::Points { plot::Points::size(x0, points) }
fn _91(x0: plot::Points, label: impl Into<String>, values: impl plot::Values) -> plot::Points { plot::Points::sizes(x0, label, values) }
fn _92(x0: plot::Points, values: impl plot::Values) -> plot::Points { plot::Points::values(x0, values) }
fn _93(x0: plot::Points, classes: impl IntoIterator<Item = (impl std::string::ToString, plot::Color)>, class_of_each: impl IntoIterator<Item = usize>) -> plot::Points { plot::Points::classes(x0, classes, class_of_each) }
fn _94(x0: plot::Points) -> plot::Points { plot::Points::hollow(x0) }
fn _95(x0: plot::Points, color: plot::Color) -> plot::Points { plot::Points::color(x0, color) }
fn _96(x0: plot::Points, label: impl Into<String>) -> plot::Points { plot::Points::label(x0, label) }
fn _97(x: &plot::Ribbon) { match x { plot::Ribbon { .. } => {} } }
fn _98(x: impl plot::Values, low: impl plot::Values, high: impl plot::Values) -> plot::Ribbon { plot::Ribbon::new(x, low, high) }
fn _99(x0: plot::Ribbon, color: plot::Color) -> plot::Ribbon { plot::Ribbon::color(x0, color) }
fn _100(x0: plot::Ribbon, label: impl Into<String>) -> plot::Ribbon { plot::Ribbon::label(x0, label) }
fn _101(x: &plot::Rose) { match x { plot::Rose { .. } => {} } }
fn _102(angles: impl plot::Values) -> plot::Rose { plot::Rose::new(angles) }
fn _103(x0: plot::Rose, bins: usize) -> plot::Rose { plot::Rose::bins(x0, bins) }
fn _104(x0: plot::Rose, names: impl IntoIterator<Item: std::string::ToString>) -> plot::Rose { plot::Rose::directions(x0, names) }
fn _105(x0: plot::Rose) -> plot::Rose { plot::Rose::mean_arrow(x0) }
fn _106(x0: plot::Rose, color: plot::Color) -> plot::Rose { plot::Rose::color(x0, color) }
fn _107(x0: plot::Rose, label: impl Into<String>) -> plot::Rose { plot::Rose::label(x0, label) }
fn _108(x: &plot::Rules) { match x { plot::Rules { .. } => {} } }
fn _109(x: impl plot::Values) -> plot::Rules { plot::Rules::vertical(x) }
fn _110(y: impl plot::Values) -> plot::Rules { plot::Rules::horizontal(y) }
fn _111(x0: plot::Rules, points: f64) -> plot::Rules { plot::Rules::width(x0, points) }
fn _112(x0: plot::Rules) -> plot::Rules { plot::Rules::dashed(x0) }
fn _113(x0: plot::Rules, color: plot::Color) -> plot::Rules { plot::Rules::color(x0, color) }
fn _114(x0: plot::Rules, label: impl Into<String>) -> plot::Rules { plot::Rules::label(x0, label) }
fn _115(x: &plot::Spans) { match x { plot::Spans { .. } => {} } }
fn _116(spans: impl IntoIterator<Item = (f64, f64)>) -> plot::Spans { plot::Spans::new(spans) }
fn _117(x0: plot::Spans, color: plot::Color) -> plot::Spans { plot::Spans::color(x0, color) }
fn _118(x0: plot::Spans, label: impl Into<String>) -> plot::Spans { plot::Spans::label(x0, label) }
fn _119(x: &plot::Text) { match x { plot::Text { .. } => {} } }
fn _120(x: f64, y: f64, text: impl Into<String>) -> plot::Text { plot::Text::new(x, y, text) }
fn _121(x0: plot::Text) -> plot::Text { plot::Text::centered(x0) }
fn _122(x0: plot::Text, color: plot::Color) -> plot::Text { plot::Text::color(x0, color) }
fn _123(x: &plot::Traces) { match x { plot::Traces { .. } => {} } }
fn _124(x: impl plot::Values, signals: impl IntoIterator<Item = (impl std::string::ToString, impl plot::Values)>) -> plot::Traces { plot::Traces::new(x, signals) }
fn _125(x0: plot::Traces, unit: impl Into<String>) -> plot::Traces { plot::Traces::shared_scale(x0, unit) }
fn _126(x0: plot::Traces, color: plot::Color) -> plot::Traces { plot::Traces::color(x0, color) }
fn _127(x0: plot::Traces, colors: impl IntoIterator<Item = plot::Color>) -> plot::Traces { plot::Traces::colors(x0, colors) }
fn _128(x: &plot::Tree) { match x { plot::Tree { .. } => {} } }
fn _129(merges: &[([usize; 2], f64)], leaves: &[usize]) -> plot::Tree { plot::Tree::new(merges, leaves) }
fn _130(x0: plot::Tree, colors: impl IntoIterator<Item = plot::Color>) -> plot::Tree { plot::Tree::colors(x0, colors) }
fn _131(x0: plot::Tree, height: f64) -> plot::Tree { plot::Tree::cut(x0, height) }
struct Own132<X>(X);
impl<X> plot::Values for Own132<X> {
    fn into_values(self: Self) -> Vec<f64> { panic!() }
}
fn _133(x: &dyn plot::Values) {}
fn _134(x: &plot::Violins) { match x { plot::Violins { .. } => {} } }
fn _135(groups: impl IntoIterator<Item: plot::Values>) -> plot::Violins { plot::Violins::new(groups) }
fn _136(x0: plot::Violins) -> plot::Violins { plot::Violins::without_points(x0) }
fn _137(x0: plot::Violins, x: impl plot::Values) -> plot::Violins { plot::Violins::at(x0, x) }
fn _138(x0: plot::Violins, color: plot::Color) -> plot::Violins { plot::Violins::color(x0, color) }
fn _139(x0: plot::Violins, label: impl Into<String>) -> plot::Violins { plot::Violins::label(x0, label) }
fn _140(figure: plot::Figure, names: &[String], columns: &[Vec<f64>], text: impl Fn(usize, usize) -> String) -> plot::Figure { plot::scatter_matrix(figure, names, columns, text) }
fn _141(x: &plot::Panel) { match x { plot::Panel { .. } => {} } }
fn _142(title: impl Into<String>) -> plot::Panel { plot::Panel::new(title) }
fn _143(title: impl Into<String>, message: impl Into<String>) -> plot::Panel { plot::Panel::empty(title, message) }
fn _144(x0: plot::Panel, message: impl Into<String>) -> plot::Panel { plot::Panel::if_empty(x0, message) }
fn _145(x0: plot::Panel, axis: plot::Axis) -> plot::Panel { plot::Panel::x(x0, axis) }
fn _146(x0: plot::Panel, axis: plot::Axis) -> plot::Panel { plot::Panel::y(x0, axis) }
fn _147(x0: plot::Panel, colors: plot::ColorBar) -> plot::Panel { plot::Panel::colors(x0, colors) }
fn _148(x0: plot::Panel, mark: impl Into<plot::Mark>) -> plot::Panel { plot::Panel::mark(x0, mark) }
fn _149(x0: plot::Panel, marks: impl IntoIterator<Item: Into<plot::Mark>>) -> plot::Panel { plot::Panel::marks(x0, marks) }
fn _150(x0: plot::Panel, text: impl Into<String>) -> plot::Panel { plot::Panel::annotation(x0, text) }
fn _151(x0: plot::Panel, relative: f64) -> plot::Panel { plot::Panel::width(x0, relative) }
fn _152(x0: plot::Panel) -> plot::Panel { plot::Panel::square(x0) }
fn _153(x: plot::Axis) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _154(x: plot::Bars) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _155(x: plot::Boxes) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _156(x: plot::Color) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display + std::hash::Hash { x }
fn _157(x: plot::ColorBar) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _158(x: plot::Error) -> impl Clone + Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display { x }
fn _159(x: plot::Figure) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _160(x: plot::Graph) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _161(x: plot::Heatmap) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _162(x: plot::Hexbins) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _163(x: plot::Histogram) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _164(x: plot::Intervals) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _165(x: plot::Line) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _166(x: plot::Mark) -> impl Clone + From<plot::Bars> + From<plot::Boxes> + From<plot::Graph> + From<plot::Heatmap> + From<plot::Hexbins> + From<plot::Histogram> + From<plot::Intervals> + From<plot::Line> + From<plot::Points> + From<plot::Ribbon> + From<plot::Rose> + From<plot::Rules> + From<plot::Spans> + From<plot::Text> + From<plot::Traces> + From<plot::Tree> + From<plot::Violins> + Send + Sync + Unpin + std::fmt::Debug { x }
fn _167(x: plot::Panel) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _168(x: plot::Points) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _169(x: plot::Rendered) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _170(x: plot::Ribbon) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _171(x: plot::Rose) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _172(x: plot::Rules) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _173(x: plot::Spans) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _174(x: plot::Text) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _175(x: plot::Traces) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _176(x: plot::Tree) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _177(x: plot::Violins) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _178<T: IntoIterator<Item: std::borrow::Borrow<f64>>>(x: T) -> impl plot::Values { x }
