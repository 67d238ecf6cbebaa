//! Joined points.

use crate::canvas::{Canvas, PIXEL, Path, Pen, Point};
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, PAD, Values, size};

/// A line through points in the order given, broken at missing values. Of many
/// points in one pixel column only the highest and lowest are drawn.
#[derive(Clone, Debug)]
pub struct Line {
    x: Vec<f64>,
    y: Vec<f64>,
    series: Series,
    width: Option<f64>,
    dashed: bool,
}

impl Line {
    /// A solid line.
    pub fn new(x: impl Values, y: impl Values) -> Self {
        Self {
            x: x.into_values(),
            y: y.into_values(),
            series: Series::default(),
            width: None,
            dashed: false,
        }
    }

    /// Sets the width in points. By default it is 1, or less for a ragged line.
    pub fn width(mut self, points: f64) -> Self {
        self.width = size(points);
        self
    }

    /// Holds each y until the next x, as for a hypnogram.
    pub fn steps(mut self) -> Self {
        let n = self.x.len().min(self.y.len());
        let corners = 1..2 * n;
        self.x = corners.clone().map(|i| self.x[i / 2]).collect();
        self.y = corners.map(|i| self.y[(i - 1) / 2]).collect();
        self
    }

    /// Draws it in dashes.
    pub fn dashed(mut self) -> Self {
        self.dashed = true;
        self
    }
}

series_mark!(Line);

impl Draw for Line {
    fn need(&self, needs: &mut Needs) {
        // A series fills its axis, but a pathway should not touch the frame.
        let wanders =
            self.x.windows(2).any(|x| x[0] < x[1]) && self.x.windows(2).any(|x| x[0] > x[1]);
        needs.cover(&self.x, &self.y, (if wanders { PAD } else { 0.0 }, PAD));
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let runs = runs(self.x.iter().zip(&self.y).map(|(&x, &y)| frame.at(x, y)));
        let width = self
            .width
            .unwrap_or_else(|| legible_width(&runs, frame.area.width, 1.0));
        draw_runs(
            canvas,
            &runs,
            Pen {
                color: frame.palette.color(&self.series),
                width,
                dashed: self.dashed,
            },
        );
    }

    fn entries(&self) -> Vec<Entry> {
        self.series.entry(Swatch::Line {
            dashed: self.dashed,
        })
    }

    fn clipped(&self) -> bool {
        true
    }
}

/// The unbroken runs among points, each without what a pixel cannot show.
pub(super) fn runs(points: impl Iterator<Item = Option<Point>>) -> Vec<Vec<Point>> {
    let points: Vec<Option<Point>> = points.collect();
    let unbroken = points.split(Option::is_none).filter(|run| !run.is_empty());
    unbroken
        .map(|run| decimate(&run.iter().flatten().copied().collect::<Vec<_>>()))
        .collect()
}

pub(super) fn decimate(run: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = run.first().copied().into_iter().collect();
    for column in run.chunk_by(|a, b| (a.0 / PIXEL).floor() == (b.0 / PIXEL).floor()) {
        let by_height = |&a: &usize, &b: &usize| column[a].1.total_cmp(&column[b].1);
        let low = (0..column.len()).min_by(by_height).unwrap_or(0);
        let high = (0..column.len()).max_by(by_height).unwrap_or(0);
        kept.extend([column[low.min(high)], column[low.max(high)]]);
    }
    kept.extend(run.last());
    kept.dedup();
    kept
}

/// `widest`, or less for a line so ragged that it would become a blot. Below a
/// pixel it also rasterises many times faster.
pub(super) fn legible_width(runs: &[Vec<Point>], across: f64, widest: f64) -> f64 {
    let steps = runs.iter().flat_map(|run| run.windows(2));
    let travel: f64 = steps.map(|pair| (pair[1].1 - pair[0].1).abs()).sum();
    let ragged = runs.iter().map(Vec::len).sum::<usize>() as f64 > across;
    match travel / across {
        6.0.. if ragged => 0.35,
        3.0.. if ragged => widest.min(0.6),
        _ => widest,
    }
}

pub(super) fn draw_runs(canvas: &mut Canvas, runs: &[Vec<Point>], pen: Pen) {
    let mut path = Path::default();
    let mut last_dot = None;
    for run in runs {
        match run[..] {
            // A value between two gaps has no length, yet should be seen.
            [alone] => {
                let pixel = Some(((alone.0 / PIXEL).round(), (alone.1 / PIXEL).round()));
                if std::mem::replace(&mut last_dot, pixel) != pixel {
                    canvas.dot(alone, 1.5 * pen.width, pen.color, 1.0);
                }
            }
            _ => path.add(run.iter().copied()),
        }
    }
    canvas.stroke(&path, pen);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_hold_each_value_until_the_next() {
        let line = Line::new([0.0, 1.0, 3.0], [5.0, 7.0, 6.0]).steps();
        assert_eq!(line.x, [0.0, 1.0, 1.0, 3.0, 3.0]);
        assert_eq!(line.y, [5.0, 5.0, 7.0, 7.0, 6.0]);
    }

    #[test]
    fn decimation_keeps_spikes_ends_and_gaps() {
        let point = |i: u32| {
            (i != 20_000).then_some((
                f64::from(i) / 350.0,
                if i == 777 { 9.0 } else { f64::from(i % 3) },
            ))
        };
        let runs = runs((0..35_000).map(point));
        assert_eq!(runs.len(), 2);
        assert!(runs[0].len() + runs[1].len() < 600);
        assert!(runs[0].contains(&point(777).unwrap()));
        assert_eq!(runs[1].last().copied(), point(34_999));
    }
}
