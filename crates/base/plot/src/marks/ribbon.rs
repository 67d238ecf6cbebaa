//! The area between two lines.

use super::line::decimate;
use crate::canvas::{Canvas, Path, Point};
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, PAD, Values};

/// A translucent band, broken at missing values.
#[derive(Clone, Debug)]
pub struct Ribbon {
    x: Vec<f64>,
    low: Vec<f64>,
    high: Vec<f64>,
    series: Series,
}

impl Ribbon {
    /// The band from `low` to `high` along `x`.
    pub fn new(x: impl Values, low: impl Values, high: impl Values) -> Self {
        Self {
            x: x.into_values(),
            low: low.into_values(),
            high: high.into_values(),
            series: Series::default(),
        }
    }
}

series_mark!(Ribbon);

const OPACITY: f64 = 0.22;

impl Draw for Ribbon {
    fn need(&self, needs: &mut Needs) {
        needs.cover(&self.x, &self.low, (0.0, PAD));
        needs.cover(&self.x, &self.high, (0.0, PAD));
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let pair = |((&x, &low), &high): ((&f64, &f64), &f64)| {
            let upper = frame.at(x, high).filter(|_| low.is_finite())?;
            // On a log axis, a band that reaches zero runs off the foot.
            Some((
                (
                    upper.0,
                    frame.y.at(low).unwrap_or_else(|| frame.y.at_or_foot(low)),
                ),
                upper,
            ))
        };
        let pairs: Vec<_> = self
            .x
            .iter()
            .zip(&self.low)
            .zip(&self.high)
            .map(pair)
            .collect();
        let mut path = Path::default();
        for run in pairs.split(Option::is_none).filter(|run| run.len() > 1) {
            let (lower, upper): (Vec<Point>, Vec<Point>) = run.iter().flatten().copied().unzip();
            path.add(
                decimate(&upper)
                    .into_iter()
                    .chain(decimate(&lower).into_iter().rev()),
            );
        }
        canvas.fill(&path, frame.palette.color(&self.series), OPACITY);
    }

    fn entries(&self) -> Vec<Entry> {
        self.series.entry(Swatch::Patch { opacity: OPACITY })
    }

    fn clipped(&self) -> bool {
        true
    }
}
