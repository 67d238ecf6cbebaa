//! Counts of points in hexagons.

use std::collections::BTreeMap;

use crate::canvas::{Canvas, Path, Pen, Point};
use crate::mark::{Draw, Frame, Needs, PAD, Values};
use crate::scale::{bounds, indistinct};

/// Hexagons coloured by their counts through the panel's colour bar, for which a
/// log axis suits. Empty ones are not drawn. They are regular in a square panel.
#[derive(Clone, Debug)]
pub struct Hexbins {
    x: Vec<f64>,
    y: Vec<f64>,
    bins: usize,
    range: Option<[Point; 2]>,
}

impl Hexbins {
    /// Forty hexagons across the range of the points.
    pub fn new(x: impl Values, y: impl Values) -> Self {
        Self {
            x: x.into_values(),
            y: y.into_values(),
            bins: 40,
            range: None,
        }
    }

    /// Sets the number of hexagons across.
    pub fn bins(mut self, bins: usize) -> Self {
        self.bins = bins.clamp(1, 200);
        self
    }

    /// Lays the hexagons over these ranges, so that panels can share them.
    /// Points outside are left out.
    pub fn range(mut self, x: (f64, f64), y: (f64, f64)) -> Self {
        self.range = Some([x, y]);
        self
    }

    fn count(
        &self,
        x: impl Fn(f64) -> Option<f64>,
        y: impl Fn(f64) -> Option<f64>,
    ) -> Option<Counts> {
        let points = || {
            self.x
                .iter()
                .zip(&self.y)
                .filter_map(|(&a, &b)| x(a).zip(y(b)))
        };
        let ranges = match self.range {
            Some([a, b]) => [x(a.0).zip(x(a.1))?, y(b.0).zip(y(b.1))?],
            None => [
                bounds(points().map(|p| p.0))?,
                bounds(points().map(|p| p.1))?,
            ],
        };
        let [across, up] = ranges.map(|(low, high)| {
            let slack = if indistinct(low, high) {
                0.1 * low.abs().max(1.0)
            } else {
                0.0
            };
            (low - slack, high + slack)
        });
        let bins = self.bins as f64;
        let unit = ((across.1 - across.0) / bins, (up.1 - up.0) / bins);
        let mut cells = BTreeMap::new();
        for (x, y) in
            points().filter(|(x, y)| (across.0..=across.1).contains(x) && (up.0..=up.1).contains(y))
        {
            *cells
                .entry(cell(((x - across.0) / unit.0, (y - up.0) / unit.1)))
                .or_insert(0.0) += 1.0;
        }
        Some(Counts {
            origin: (across.0, up.0),
            unit,
            cells,
        })
    }
}

mark!(Hexbins);

/// The distance between rows of hexagons of width 1.
const ROW: f64 = 0.866_025_403_784_438_6;

/// Hexagons by row and column. `unit` is the width of one, in coordinates along each axis.
struct Counts {
    origin: Point,
    unit: Point,
    cells: BTreeMap<(i64, i64), f64>,
}

impl Counts {
    fn corners(&self, cell: (i64, i64)) -> [Point; 6] {
        let ((x, y), r) = (center(cell), ROW / 3.0);
        [
            (0.0, 2.0),
            (0.5, 1.0),
            (0.5, -1.0),
            (0.0, -2.0),
            (-0.5, -1.0),
            (-0.5, 1.0),
        ]
        .map(|(dx, dy)| {
            (
                self.origin.0 + (x + dx) * self.unit.0,
                self.origin.1 + (y + dy * r) * self.unit.1,
            )
        })
    }
}

fn center((row, column): (i64, i64)) -> Point {
    (column as f64 + 0.5 * (row & 1) as f64, row as f64 * ROW)
}

/// The hexagon whose centre is nearest.
fn cell((x, y): Point) -> (i64, i64) {
    let below = (y / ROW).floor() as i64;
    let [a, b] = [below, below + 1].map(|row| (row, (x - 0.5 * (row & 1) as f64).round() as i64));
    let distance = |cell| (center(cell).0 - x).powi(2) + (center(cell).1 - y).powi(2);
    if distance(a) <= distance(b) { a } else { b }
}

impl Draw for Hexbins {
    fn need(&self, needs: &mut Needs) {
        let Some(counts) = self.count(|x| needs.x.coordinate(x), |y| needs.y.coordinate(y)) else {
            return;
        };
        let bins = self.bins as f64;
        let ends = |origin: f64, unit: f64| (origin - unit, origin + (bins + 1.0) * unit);
        let (x, y) = (
            ends(counts.origin.0, counts.unit.0),
            ends(counts.origin.1, counts.unit.1),
        );
        needs.x.stretch(x.0, x.1, PAD / 2.0, PAD / 2.0);
        needs.y.stretch(y.0, y.1, PAD / 2.0, PAD / 2.0);
        needs.color.cover(counts.cells.into_values(), 0.0);
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let Some(counts) = self.count(|x| frame.x.coordinate(x), |y| frame.y.coordinate(y)) else {
            return;
        };
        let mut levels = BTreeMap::<u8, Path>::new();
        for (&cell, &count) in &counts.cells {
            let corners = counts
                .corners(cell)
                .map(|(x, y)| (frame.x.position(x), frame.y.position(y)));
            levels
                .entry(frame.colors.level(count))
                .or_default()
                .add(corners.into_iter().chain([corners[0]]));
        }
        for (level, path) in levels {
            let color = frame.colors.palette[usize::from(level)];
            canvas.fill(&path, color, 1.0);
            // Without it, the page shows through the seams.
            canvas.stroke(&path, Pen::solid(color, 0.25));
        }
    }

    fn clipped(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_point_is_counted_once_in_the_nearest_hexagon() {
        let mut random = epicycle_random::Stream::new(1, "hexagons", 0);
        let points: Vec<Point> = (0..500)
            .map(|_| (4.0 * random.uniform(), 4.0 * random.uniform()))
            .collect();
        for &(x, y) in &points {
            let distance = |cell| (center(cell).0 - x).hypot(center(cell).1 - y);
            assert!((0..49).all(|i| distance((i / 7 - 1, i % 7 - 1)) >= distance(cell((x, y)))));
        }
        let bins = Hexbins::new(points.iter().map(|p| p.0), points.iter().map(|p| p.1)).bins(5);
        assert_eq!(
            bins.count(Some, Some).unwrap().cells.values().sum::<f64>(),
            500.0
        );
    }
}
