//! A matrix as an image.

use std::ops::Range;

use ndarray::ArrayView2;

use crate::canvas::{Canvas, PIXEL, Point, Rect};
use crate::color::Color;
use crate::mark::{Draw, Frame, Needs};
use crate::scale::{Reach, Scale, usable};

/// A matrix coloured through the panel's colour bar, with missing cells grey.
///
/// Cells are centred on 0, 1, 2 with the first row on top, which suits
/// category axes. Cells smaller than a pixel are averaged.
#[derive(Clone, Debug)]
pub struct Heatmap {
    /// Row by row.
    values: Vec<f64>,
    x: Cells,
    y: Cells,
}

impl Heatmap {
    /// A matrix of `f32` or `f64`, whose rows run along x.
    pub fn new<T: Copy + Into<f64>>(values: ArrayView2<'_, T>) -> Self {
        let cells = |count| Cells { count, edges: None };
        Self {
            x: cells(values.ncols()),
            y: cells(values.nrows()),
            values: values.iter().map(|&v| v.into()).collect(),
        }
    }

    /// Sets the outer edges of the first and last columns. Cells are equally
    /// wide on the page, also on a log axis.
    pub fn x(mut self, first: f64, last: f64) -> Self {
        self.x.edges = Some((first, last));
        self
    }

    /// Sets the outer edges of the first and last rows. The y axis then runs
    /// upwards unless it is reversed.
    pub fn y(mut self, first: f64, last: f64) -> Self {
        self.y.edges = Some((first, last));
        self
    }

    fn mean(&self, rows: &Range<usize>, columns: &Range<usize>) -> f64 {
        let (mut sum, mut count) = (0.0, 0u32);
        for row in rows.clone() {
            for &value in &self.values[row * self.x.count..][columns.clone()] {
                if usable(value) {
                    (sum, count) = (sum + value, count + 1);
                }
            }
        }
        sum / f64::from(count)
    }
}

mark!(Heatmap);

impl Draw for Heatmap {
    fn need(&self, needs: &mut Needs) {
        if self.values.is_empty() {
            return;
        }
        self.x.need(&mut needs.x);
        self.y.need(&mut needs.y);
        needs.color.cover(self.values.iter().copied(), 0.0);
        needs.x_axis.integer |= self.x.edges.is_none();
        needs.y_axis.integer |= self.y.edges.is_none();
        needs.y_axis.reversed |= self.y.edges.is_none();
        needs.boxed = true;
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let (Some((left, columns)), Some((top, rows))) =
            (self.x.pixels(&frame.x), self.y.pixels(&frame.y))
        else {
            return;
        };
        let mut levels = Vec::with_capacity(rows.len() * columns.len());
        for same_rows in rows.chunk_by(PartialEq::eq) {
            let start = levels.len();
            for same in columns.chunk_by(PartialEq::eq) {
                let level = frame.colors.level(self.mean(&same_rows[0], &same[0]));
                levels.resize(levels.len() + same.len(), level);
            }
            for _ in 1..same_rows.len() {
                levels.extend_from_within(start..start + columns.len());
            }
        }
        // Even large cells are drawn pixel by pixel, because some PDF viewers
        // blur any image that they enlarge.
        let place = Rect::new(
            left,
            top,
            columns.len() as f64 * PIXEL,
            rows.len() as f64 * PIXEL,
        );
        canvas.image(place, columns.len(), &levels, &frame.colors.palette);
    }

    fn backdrop(&self, (x, y): Point, frame: &Frame<'_>) -> Option<Color> {
        let cell = |cells: &Cells, scale: &Scale, at: f64| {
            let index = cells.index(scale, at)?;
            (0.0..cells.count as f64)
                .contains(&index)
                .then(|| index as usize..index as usize + 1)
        };
        Some(
            frame
                .colors
                .color(self.mean(&cell(&self.y, &frame.y, y)?, &cell(&self.x, &frame.x, x)?)),
        )
    }
}

/// The rows or the columns.
#[derive(Clone, Debug)]
struct Cells {
    count: usize,
    edges: Option<(f64, f64)>,
}

impl Cells {
    fn edges(&self) -> (f64, f64) {
        self.edges.unwrap_or((-0.5, self.count as f64 - 0.5))
    }

    fn need(&self, reach: &mut Reach) {
        reach.cover(<[f64; 2]>::from(self.edges()), 0.0);
    }

    /// How many cells lie before a position, with a fraction.
    fn index(&self, scale: &Scale, position: f64) -> Option<f64> {
        let (first, last) = (
            scale.coordinate(self.edges().0)?,
            scale.coordinate(self.edges().1)?,
        );
        Some((scale.coordinate_at(position) - first) / (last - first) * self.count as f64)
    }

    /// Where the image starts, and the cells that each of its pixels shows:
    /// those centred in it, or else the one under its centre.
    fn pixels(&self, scale: &Scale) -> Option<(f64, Vec<Range<usize>>)> {
        let last_cell = self.count.checked_sub(1)?;
        let pixel = |edge: f64| {
            scale
                .at(edge)
                .map(|at| (scale.clamp(at) / PIXEL).round() as i64)
        };
        let (a, b) = (pixel(self.edges().0)?, pixel(self.edges().1)?);
        let cells = |pixel: i64| {
            let from = self.index(scale, pixel as f64 * PIXEL)?;
            let to = self.index(scale, (pixel + 1) as f64 * PIXEL)?;
            let centred =
                from.min(to).round() as usize..(from.max(to).round() as usize).min(self.count);
            let under = (((from + to) / 2.0) as usize).min(last_cell);
            Some(if centred.is_empty() {
                under..under + 1
            } else {
                centred
            })
        };
        let cells: Vec<_> = (a.min(b)..a.max(b)).map(cells).collect::<Option<_>>()?;
        (!cells.is_empty()).then_some((a.min(b) as f64 * PIXEL, cells))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Axis;

    fn pixels(count: usize, pixels: f64) -> Vec<Range<usize>> {
        let (cells, axis) = (Cells { count, edges: None }, Axis::default());
        let mut reach = Reach::new(&axis);
        cells.need(&mut reach);
        cells
            .pixels(&Scale::new(&axis, &reach, pixels * PIXEL))
            .unwrap()
            .1
    }

    #[test]
    fn large_cells_are_never_blended_and_small_ones_all_count() {
        assert_eq!(pixels(2, 4.0), [0..1, 0..1, 1..2, 1..2]);
        assert!(pixels(7, 100.0).iter().all(|cells| cells.len() == 1));
        assert!(pixels(1000, 33.0).into_iter().flatten().eq(0..1000));
    }
}
