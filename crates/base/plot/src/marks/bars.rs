//! Upright bars, plain or stacked.

use crate::canvas::{Canvas, Rect};
use crate::color::Color;
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, PAD, Values, pitch};
use crate::scale::{Reach, Scale, bounds, usable};
use crate::text::{Align, Font};

/// Bars from zero, centred on `x`.
#[derive(Clone, Debug, Default)]
pub struct Bars {
    x: Vec<f64>,
    layers: Vec<(Series, Vec<f64>)>,
    colors: Vec<Color>,
    texts: Vec<String>,
    width: Option<f64>,
}

impl Bars {
    /// One bar at each `x`.
    pub fn new(x: impl Values, heights: impl Values) -> Self {
        Self::stacked(x, [("", heights)])
    }

    /// Labelled layers, the first at the bottom. Negative heights stack downwards.
    pub fn stacked(
        x: impl Values,
        layers: impl IntoIterator<Item = (impl ToString, impl Values)>,
    ) -> Self {
        let layers = layers.into_iter().map(|(label, heights)| {
            (
                Series {
                    label: label.to_string(),
                    color: None,
                },
                heights.into_values(),
            )
        });
        Self {
            x: x.into_values(),
            layers: layers.collect(),
            ..Self::default()
        }
    }

    /// Sets the colour of plain bars, or of the first layer.
    pub fn color(mut self, color: Color) -> Self {
        if let Some((series, _)) = self.layers.first_mut() {
            series.color = Some(color);
        }
        self
    }

    /// Sets a colour for each plain bar, or for each layer of stacked ones.
    pub fn colors(mut self, colors: impl IntoIterator<Item = Color>) -> Self {
        if self.layers.len() == 1 && self.layers[0].0.label.is_empty() {
            self.colors = colors.into_iter().take(self.x.len()).collect();
        } else {
            for ((series, _), color) in self.layers.iter_mut().zip(colors) {
                series.color = Some(color);
            }
        }
        self
    }

    /// Names plain bars, or the first layer, in the legend.
    pub fn label(mut self, label: impl Into<String>) -> Self {
        if let Some((series, _)) = self.layers.first_mut() {
            series.label = label.into();
        }
        self
    }

    /// Writes a short text above each bar, turned if the bars are narrow.
    pub fn texts(mut self, texts: impl IntoIterator<Item: ToString>) -> Self {
        self.texts = texts.into_iter().map(|text| text.to_string()).collect();
        self
    }

    /// Sets the width in x units (decades on a log axis), as for bars in
    /// groups. By default it is most of the least distance between bars.
    pub fn width(mut self, width: f64) -> Self {
        self.width = Some(width).filter(|&width| width > 0.0 && usable(width));
        self
    }

    /// The layer, start and end of each piece of bar `i`.
    fn pieces(&self, i: usize) -> impl Iterator<Item = (&Series, f64, f64)> {
        let (mut up, mut down) = (0.0, 0.0);
        self.layers.iter().filter_map(move |(series, heights)| {
            let height = *heights.get(i).filter(|&&height| usable(height))?;
            let end = if height < 0.0 { &mut down } else { &mut up };
            let start = std::mem::replace(end, *end + height);
            Some((series, start, *end))
        })
    }

    /// The distance between bars on the page.
    fn slot(&self, scale: &Scale) -> f64 {
        let pitch = self
            .width
            .unwrap_or_else(|| pitch(self.x.iter().filter_map(|&x| scale.coordinate(x))));
        scale.length() * (pitch / (scale.high - scale.low)).min(1.0)
    }

    fn turns_texts(&self, scale: &Scale) -> bool {
        self.text_width() > (self.slot(scale) - 1.0).max(Font::SMALL.height())
    }

    fn top(&self, i: usize) -> f64 {
        self.pieces(i).map(|(.., end)| end).fold(0.0, f64::max)
    }

    fn text_width(&self) -> f64 {
        self.texts
            .iter()
            .map(|text| Font::SMALL.line(text, LONGEST_TEXT).width())
            .fold(0.0, f64::max)
    }
}

mark!(Bars);

const LONGEST_TEXT: f64 = 36.0;

impl Draw for Bars {
    fn need(&self, needs: &mut Needs) {
        let ends = (0..self.x.len())
            .flat_map(|i| self.pieces(i))
            .filter_map(|(.., end)| needs.y.coordinate(end));
        let x = self.x.iter().filter_map(|&x| needs.x.coordinate(x));
        let (Some((low, high)), Some((left, right))) = (bounds(ends), bounds(x.clone())) else {
            return;
        };
        let half = self.width.unwrap_or_else(|| pitch(x)) / 2.0;
        needs.x.stretch(left - half, right + half, 1.0, 1.0);
        match needs.y.coordinate(0.0) {
            Some(_) if low == 0.0 && high == 0.0 => needs.y.stretch(0.0, 1.0, 0.0, 0.0),
            Some(_) => needs.y.stretch(
                low.min(0.0),
                high.max(0.0),
                if low < 0.0 { PAD } else { 0.0 },
                PAD,
            ),
            None => needs.y.stretch(low - 0.3, high, 0.0, PAD),
        }
    }

    fn need_given(&self, x: &Scale, y: &mut Reach) {
        let tops =
            (0..self.texts.len().min(self.x.len())).filter_map(|i| y.coordinate(self.top(i)));
        if let Some((_, top)) = bounds(tops) {
            let text = if self.turns_texts(x) {
                self.text_width()
            } else {
                Font::SMALL.height()
            };
            y.stretch(top, top, 0.0, text + 2.5);
        }
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let slot = self.slot(&frame.x);
        let half = if self.width.is_some() {
            slot
        } else {
            (0.76 * slot).min(40.0)
        } / 2.0;
        for (i, &x) in self.x.iter().enumerate() {
            let Some(x) = frame.x.at(x) else { continue };
            for (series, start, end) in self.pieces(i) {
                let from = (frame.x.clamp(x - half), frame.y.at_or_foot(start));
                let to = (frame.x.clamp(x + half), frame.y.at_or_foot(end));
                let color = self
                    .colors
                    .get(i)
                    .copied()
                    .unwrap_or_else(|| frame.palette.color(series));
                canvas.rect(Rect::between(from, to), color, 1.0);
            }
        }
    }

    fn annotate(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let turned = self.turns_texts(&frame.x);
        for (i, (&x, text)) in self.x.iter().zip(&self.texts).enumerate() {
            let Some(x) = frame.x.within(x) else { continue };
            let text = Font::SMALL.line(text, LONGEST_TEXT);
            let (width, height) = if turned {
                (text.height(), text.width())
            } else {
                (text.width(), text.height())
            };
            let end = frame.y.at_or_foot(self.top(i));
            // Under a fixed limit there may be no room above, so it moves into the bar.
            let top = (end - height - if turned { 2.0 } else { 0.5 }).max(frame.area.y);
            if !frame.is_free(canvas, Rect::new(x - width / 2.0, top, width, height)) {
                continue;
            }
            if top + height > end {
                canvas.rect(
                    Rect::new(x - width / 2.0, top, width, height),
                    Color::WHITE,
                    0.8,
                );
            }
            if turned {
                text.draw_turned(canvas, x - width / 2.0, top, Align::End);
            } else {
                text.draw(canvas, x, top, Align::Middle);
            }
        }
    }

    fn entries(&self) -> Vec<Entry> {
        self.layers
            .iter()
            .flat_map(|(series, _)| series.entry(Swatch::Patch { opacity: 1.0 }))
            .collect()
    }
}
