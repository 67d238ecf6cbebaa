//! Lines across a whole panel.

use crate::canvas::{Canvas, Path, Pen};
use crate::color::Color;
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, PAD, Values, size};

/// Events or thresholds, grey by default, with one legend entry for all.
/// Automatic limits widen to show them.
#[derive(Clone, Debug)]
pub struct Rules {
    at: Vec<f64>,
    vertical: bool,
    series: Series,
    width: f64,
    dashed: bool,
}

impl Rules {
    /// An upright line at each `x`.
    pub fn vertical(x: impl Values) -> Self {
        Self {
            at: x.into_values(),
            vertical: true,
            series: Series::colored(Color::GREY),
            width: 0.7,
            dashed: false,
        }
    }

    /// A level line at each `y`.
    pub fn horizontal(y: impl Values) -> Self {
        Self {
            vertical: false,
            ..Self::vertical(y)
        }
    }

    /// Sets the width in points.
    pub fn width(mut self, points: f64) -> Self {
        self.width = size(points).unwrap_or(self.width);
        self
    }

    /// Draws them in dashes.
    pub fn dashed(mut self) -> Self {
        self.dashed = true;
        self
    }
}

series_mark!(Rules);

impl Draw for Rules {
    fn need(&self, needs: &mut Needs) {
        // Rules between a heat map's cells must not pull its edges off the frame.
        let pad = if needs.boxed { 0.0 } else { PAD };
        if self.vertical {
            &mut needs.x
        } else {
            &mut needs.y
        }
        .cover(self.at.iter().copied(), pad);
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let (area, scale) = (frame.area, if self.vertical { frame.x } else { frame.y });
        let mut path = Path::default();
        for at in self.at.iter().filter_map(|&value| scale.within(value)) {
            path.add(if self.vertical {
                [(at, area.bottom()), (at, area.y)]
            } else {
                [(area.x, at), (area.right(), at)]
            });
        }
        canvas.stroke(
            &path,
            Pen {
                color: frame.palette.color(&self.series),
                width: self.width,
                dashed: self.dashed,
            },
        );
    }

    fn entries(&self) -> Vec<Entry> {
        let dashed = self.dashed;
        match (self.at.is_empty(), self.vertical) {
            (true, _) => Vec::new(),
            (false, true) => self.series.entry(Swatch::Upright { dashed }),
            (false, false) => self.series.entry(Swatch::Line { dashed }),
        }
    }
}
