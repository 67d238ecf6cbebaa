//! What every kind of mark provides to a panel, and what it gets from the panel.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::sync::Arc;

use crate::axis::Axis;
use crate::canvas::{Canvas, Point, Rect};
use crate::color::Color;
use crate::color_bar::ColorMap;
use crate::legend::{Entry, Palette};
use crate::scale::{Reach, Scale};

/// Any kind of mark. Each converts with `into`, and clones share their data.
#[derive(Clone, Debug)]
pub struct Mark(pub(crate) Arc<dyn Draw>);

/// A column of numbers: a vector, slice, array view or iterator of `f64`.
pub trait Values {
    /// The numbers in order.
    fn into_values(self) -> Vec<f64>;
}

impl<T: IntoIterator<Item: Borrow<f64>>> Values for T {
    fn into_values(self) -> Vec<f64> {
        self.into_iter().map(|value| *value.borrow()).collect()
    }
}

pub(crate) trait Draw: Debug + Send + Sync {
    /// Says what the panel must make room for.
    fn need(&self, needs: &mut Needs);

    /// Asks for room along y that depends on how wide things are along x.
    fn need_given(&self, _x: &Scale, _y: &mut Reach) {}

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>);

    /// Draws text, after all marks so that none covers it.
    fn annotate(&self, _canvas: &mut Canvas, _frame: &Frame<'_>) {}

    fn entries(&self) -> Vec<Entry> {
        Vec::new()
    }

    /// Whether it relies on a clip to stay in the plot area.
    fn clipped(&self) -> bool {
        false
    }

    /// The colour that it paints behind a position, if it is a background.
    fn backdrop(&self, _at: Point, _frame: &Frame<'_>) -> Option<Color> {
        None
    }
}

/// What a panel's marks ask of it.
pub(crate) struct Needs {
    pub(crate) x: Reach,
    pub(crate) y: Reach,
    pub(crate) color: Reach,
    pub(crate) x_axis: Axis,
    pub(crate) y_axis: Axis,
    /// Room to the right of the plot area.
    pub(crate) right: f64,
    /// Whether the plot area has a line all round.
    pub(crate) boxed: bool,
    /// The width that a heat map's cell needs for the text in it.
    pub(crate) cell_width: f64,
}

impl Needs {
    /// Makes room for the pairs that are whole, with clearances along x and y.
    pub(crate) fn cover(&mut self, x: &[f64], y: &[f64], pads: (f64, f64)) {
        let whole =
            |&(&x, &y): &(&f64, &f64)| self.x.coordinate(x).and(self.y.coordinate(y)).is_some();
        let (x, y): (Vec<f64>, Vec<f64>) = x.iter().zip(y).filter(whole).unzip();
        self.x.cover(x, pads.0);
        self.y.cover(y, pads.1);
    }
}

/// A panel as its marks see it.
pub(crate) struct Frame<'a> {
    pub(crate) area: Rect,
    pub(crate) x: Scale,
    pub(crate) y: Scale,
    pub(crate) palette: &'a Palette,
    pub(crate) colors: &'a ColorMap,
    pub(crate) marks: &'a [Mark],
}

impl Frame<'_> {
    pub(crate) fn at(&self, x: f64, y: f64) -> Option<Point> {
        self.x.at(x).zip(self.y.at(y))
    }

    pub(crate) fn within(&self, x: f64, y: f64) -> Option<Point> {
        self.x.within(x).zip(self.y.within(y))
    }

    /// Whether text here would be in the plot area and clear of other text.
    pub(crate) fn is_free(&self, canvas: &Canvas, place: Rect) -> bool {
        self.area.grown(0.01).contains(place)
            && !canvas.texts.iter().any(|text| text.overlaps(place))
    }
}

/// The clearance between data and the edge of the plot area.
pub(crate) const PAD: f64 = 4.0;

/// The least distance between distinct coordinates, or 1 if there is none.
pub(crate) fn pitch(coordinates: impl Iterator<Item = f64>) -> f64 {
    let sorted = sorted(coordinates);
    let gaps = sorted.windows(2).map(|pair| pair[1] - pair[0]);
    gaps.filter(|&gap| gap > 0.0)
        .reduce(f64::min)
        .unwrap_or(1.0)
}

pub(crate) fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// A caller's size in points, unless it is no size at all.
pub(crate) fn size(points: f64) -> Option<f64> {
    (points > 0.0).then(|| points.clamp(0.1, 20.0))
}
