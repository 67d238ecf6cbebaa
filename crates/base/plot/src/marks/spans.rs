//! Shaded stretches of the x axis.

use crate::canvas::{Canvas, Rect};
use crate::color::Color;
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs};

/// Translucent bands of full height, grey by default. Automatic limits widen to show them.
#[derive(Clone, Debug)]
pub struct Spans {
    spans: Vec<(f64, f64)>,
    series: Series,
}

impl Spans {
    /// A band from each start to its end. However short, it stays visible.
    pub fn new(spans: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            spans: spans.into_iter().collect(),
            series: Series::colored(Color::GREY),
        }
    }
}

series_mark!(Spans);

const OPACITY: f64 = 0.25;

impl Draw for Spans {
    fn need(&self, needs: &mut Needs) {
        needs.x.cover(
            self.spans.iter().flat_map(|&(start, end)| [start, end]),
            0.0,
        );
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        for &(start, end) in &self.spans {
            let Some((a, b)) = frame.x.at(start).zip(frame.x.at(end)) else {
                continue;
            };
            let extra = (0.8 - (a - b).abs()).max(0.0) / 2.0;
            let (left, right) = (
                frame.x.clamp(a.min(b) - extra),
                frame.x.clamp(a.max(b) + extra),
            );
            let band = Rect::between((left, frame.area.y), (right, frame.area.bottom()));
            canvas.rect(band, frame.palette.color(&self.series), OPACITY);
        }
    }

    fn entries(&self) -> Vec<Entry> {
        if self.spans.is_empty() {
            Vec::new()
        } else {
            self.series.entry(Swatch::Patch { opacity: OPACITY })
        }
    }
}
