//! Error bars.

use crate::canvas::{Canvas, Path, Pen};
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, PAD, Values};

/// Capped lines from a low to a high value. Add [`Points`](super::Points) for the estimates.
#[derive(Clone, Debug)]
pub struct Intervals {
    at: Vec<f64>,
    ends: [Vec<f64>; 2],
    vertical: bool,
    series: Series,
}

impl Intervals {
    /// Upright intervals at each `x`.
    pub fn vertical(x: impl Values, low: impl Values, high: impl Values) -> Self {
        Self {
            at: x.into_values(),
            ends: [low.into_values(), high.into_values()],
            vertical: true,
            series: Series::default(),
        }
    }

    /// Level intervals at each `y`.
    pub fn horizontal(y: impl Values, low: impl Values, high: impl Values) -> Self {
        Self {
            vertical: false,
            ..Self::vertical(y, low, high)
        }
    }
}

series_mark!(Intervals);

impl Draw for Intervals {
    fn need(&self, needs: &mut Needs) {
        for ends in &self.ends {
            let (x, y) = if self.vertical {
                (&self.at, ends)
            } else {
                (ends, &self.at)
            };
            needs.cover(x, y, (PAD, PAD));
        }
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let (across, along) = if self.vertical {
            (frame.x, frame.y)
        } else {
            (frame.y, frame.x)
        };
        let point = |at: f64, end: f64| if self.vertical { (at, end) } else { (end, at) };
        let cap = (0.25 * across.length() / self.at.len() as f64).min(1.8);
        let mut path = Path::default();
        for ((&at, &low), &high) in self.at.iter().zip(&self.ends[0]).zip(&self.ends[1]) {
            let (Some(at), Some(to), false) = (across.within(at), along.at(high), low.is_nan())
            else {
                continue;
            };
            // An end beyond the axis runs to its edge and has no cap.
            path.add([point(at, along.at_or_foot(low)), point(at, along.clamp(to))]);
            for end in [low, high].into_iter().filter_map(|end| along.within(end)) {
                path.add([point(at - cap, end), point(at + cap, end)]);
            }
        }
        canvas.stroke(&path, Pen::solid(frame.palette.color(&self.series), 0.7));
    }

    fn entries(&self) -> Vec<Entry> {
        self.series.entry(if self.vertical {
            Swatch::Upright { dashed: false }
        } else {
            Swatch::Line { dashed: false }
        })
    }
}
