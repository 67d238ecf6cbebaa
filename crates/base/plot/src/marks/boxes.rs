//! Distributions as boxes and whiskers.

use epicycle_numeric::quantile;

use crate::canvas::{Canvas, PIXEL, Path, Pen, Rect};
use crate::color::Color;
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, PAD, Values, pitch, sorted};

/// For each group: a box over its quartiles, its median, whiskers to the furthest
/// values within 1.5 box lengths, and a dot for each value beyond.
#[derive(Clone, Debug)]
pub struct Boxes {
    x: Vec<f64>,
    groups: Vec<Vec<f64>>,
    series: Series,
    whiskers: f64,
    width: Option<f64>,
}

impl Boxes {
    /// Groups at 0, 1, 2, which suits a category axis.
    pub fn new(groups: impl IntoIterator<Item: Values>) -> Self {
        let finite = |group: Vec<f64>| sorted(group.into_iter().filter(|y| y.is_finite()));
        let groups: Vec<_> = groups
            .into_iter()
            .map(Values::into_values)
            .map(finite)
            .collect();
        Self {
            x: (0..groups.len()).map(|i| i as f64).collect(),
            groups,
            series: Series::default(),
            whiskers: 1.5,
            width: None,
        }
    }

    /// Puts the groups at other places along x.
    pub fn at(mut self, x: impl Values) -> Self {
        self.x = x.into_values();
        self
    }

    /// Sets how many interquartile ranges a whisker may reach.
    pub fn whiskers(mut self, ranges: f64) -> Self {
        self.whiskers = ranges.max(0.0);
        self
    }

    /// Sets the width in x units, as for boxes in pairs.
    pub fn width(mut self, width: f64) -> Self {
        self.width = Some(width).filter(|width| width.is_finite() && *width > 0.0);
        self
    }

    /// The whiskers' ends and the quartiles of sorted values, from the lowest.
    fn summary(&self, group: &[f64]) -> Option<[f64; 5]> {
        group.first()?;
        let [low, median, high] = [0.25, 0.5, 0.75].map(|level| quantile(group, level));
        let reach = self.whiskers * (high - low);
        let foot = group
            .iter()
            .find(|&&y| y >= low - reach)
            .map_or(low, |y| y.min(low));
        let top = group
            .iter()
            .rfind(|&&y| y <= high + reach)
            .map_or(high, |y| y.max(high));
        Some([foot, low, median, high, top])
    }
}

series_mark!(Boxes);

const OPACITY: f64 = 0.35;

impl Draw for Boxes {
    fn need(&self, needs: &mut Needs) {
        let half = self
            .width
            .unwrap_or(pitch(self.x.iter().filter_map(|&x| needs.x.coordinate(x))) / 2.0);
        for (&x, group) in self.x.iter().zip(&self.groups) {
            if let Some(x) = needs.x.coordinate(x).filter(|_| !group.is_empty()) {
                needs.x.stretch(x - half, x + half, 0.0, 0.0);
                needs.y.cover(group.iter().copied(), PAD);
            }
        }
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let color = frame.palette.color(&self.series);
        let width = self
            .width
            .unwrap_or(0.6 * pitch(self.x.iter().filter_map(|&x| frame.x.coordinate(x))));
        let half = (0.5 * frame.area.width * width / (frame.x.high - frame.x.low)).min(14.0);
        for (&x, group) in self.x.iter().zip(&self.groups) {
            let (Some(x), Some(summary)) = (frame.x.within(x), self.summary(group)) else {
                continue;
            };
            let [foot, low, median, high, top] = summary.map(|y| frame.y.at_or_foot(y));
            let (body, pen) = (
                Rect::between((x - half, low), (x + half, high)),
                Pen::solid(color, 0.7),
            );
            canvas.rect(body, color, OPACITY);
            canvas.outline(body, pen);
            let mut whiskers = Path::default();
            for (from, to) in [(low, foot), (high, top)] {
                whiskers.add([(x, from), (x, to)]);
                whiskers.add([(x - half / 2.0, to), (x + half / 2.0, to)]);
            }
            canvas.stroke(&whiskers, pen);
            canvas.segment(
                (x - half, median),
                (x + half, median),
                Pen::solid(Color::BLACK, 1.1),
            );
            let beyond = group
                .iter()
                .filter(|y| !(summary[0]..=summary[4]).contains(y));
            let mut dots: Vec<f64> = beyond.filter_map(|&y| frame.y.within(y)).collect();
            dots.dedup_by_key(|y| (*y / PIXEL) as i64);
            dots.into_iter()
                .for_each(|y| canvas.dot((x, y), 1.5, color, 0.6));
        }
    }

    fn entries(&self) -> Vec<Entry> {
        self.series.entry(Swatch::Patch { opacity: 0.6 })
    }

    fn clipped(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whiskers_end_on_the_furthest_value_in_reach() {
        let boxes = Boxes::new([[30.0, 1.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 14.0, f64::NAN]]);
        assert_eq!(
            boxes.summary(&boxes.groups[0]),
            Some([1.0, 5.0, 7.0, 9.0, 14.0])
        );
        let boxes = boxes.whiskers(0.5);
        assert_eq!(
            boxes.summary(&boxes.groups[0]),
            Some([4.0, 5.0, 7.0, 9.0, 9.0])
        );
    }
}
