//! Words at a data point.

use crate::canvas::{Canvas, Rect};
use crate::color::Color;
use crate::mark::{Draw, Frame, Needs, PAD};
use crate::text::{Align, Font};

/// A short text beside a point, on the first side that is clear of other text.
/// It is left out if no side is.
#[derive(Clone, Debug)]
pub struct Text {
    x: f64,
    y: f64,
    text: String,
    color: Option<Color>,
    centered: bool,
}

impl Text {
    /// Text in black, or in white over a dark cell of a heat map.
    pub fn new(x: f64, y: f64, text: impl Into<String>) -> Self {
        Self {
            x,
            y,
            text: text.into(),
            color: None,
            centered: false,
        }
    }

    /// Puts it on the point itself, as for the value of a cell. A row of heat
    /// maps wraps if their cells would be too narrow for such texts.
    pub fn centered(mut self) -> Self {
        self.centered = true;
        self
    }

    /// Sets the colour.
    pub fn color(mut self, color: Color) -> Self {
        self.color = Some(color);
        self
    }
}

mark!(Text);

impl Draw for Text {
    fn need(&self, needs: &mut Needs) {
        let pad = if needs.boxed { 0.0 } else { PAD + 1.0 };
        needs.cover(&[self.x], &[self.y], (pad, pad));
        if self.centered && needs.boxed {
            let width = Font::SMALL.line(&self.text, f64::INFINITY).width();
            needs.cell_width = needs.cell_width.max(width + 1.0);
        }
    }

    fn draw(&self, _canvas: &mut Canvas, _frame: &Frame<'_>) {}

    fn annotate(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let Some((x, y)) = frame.within(self.x, self.y) else {
            return;
        };
        let backdrop = frame
            .marks
            .iter()
            .rev()
            .find_map(|mark| mark.0.backdrop((x, y), frame));
        let color = self
            .color
            .unwrap_or(backdrop.unwrap_or(Color::WHITE).contrast());
        let text = Font::SMALL
            .colored(color)
            .line(&self.text, 0.6 * frame.area.width);
        let (width, height) = (text.width(), text.height());
        let sides: &[(f64, f64)] = if self.centered {
            &[(0.0, 0.0)]
        } else {
            &[
                (1.0, 0.0),
                (-1.0, 0.0),
                (0.0, -1.0),
                (0.0, 1.0),
                (1.0, -1.0),
                (-1.0, -1.0),
                (1.0, 1.0),
                (-1.0, 1.0),
            ]
        };
        let place = |&(right, down): &(f64, f64)| {
            let center = (
                x + right * (width / 2.0 + 3.0),
                y + down * (height / 2.0 + 2.0),
            );
            Rect::new(
                center.0 - width / 2.0,
                center.1 - height / 2.0,
                width,
                height,
            )
        };
        if let Some(place) = sides
            .iter()
            .map(place)
            .find(|&place| frame.is_free(canvas, place))
        {
            if backdrop.is_none() && !self.centered {
                // Lines behind small text make it hard to read.
                canvas.rect(place, Color::WHITE, 0.75);
            }
            text.draw(canvas, place.x + width / 2.0, place.y, Align::Middle);
        }
    }
}
