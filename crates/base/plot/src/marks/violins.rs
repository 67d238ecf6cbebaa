//! Distributions as mirrored densities.

use epicycle_numeric::quantile;

use crate::canvas::{Canvas, Path, Pen};
use crate::color::Color;
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, PAD, Values, pitch, sorted};
use crate::scale::bounds;

/// For each group: a kernel density cut at its range, its points and its
/// median. Fewer than three values, or equal ones, get no density.
#[derive(Clone, Debug)]
pub struct Violins {
    x: Vec<f64>,
    groups: Vec<Vec<f64>>,
    series: Series,
    points: bool,
}

impl Violins {
    /// Groups at 0, 1, 2, which suits a category axis.
    pub fn new(groups: impl IntoIterator<Item: Values>) -> Self {
        let groups: Vec<_> = groups.into_iter().map(Values::into_values).collect();
        Self {
            x: (0..groups.len()).map(|i| i as f64).collect(),
            groups,
            series: Series::default(),
            points: true,
        }
    }

    /// Leaves out the points.
    pub fn without_points(mut self) -> Self {
        self.points = false;
        self
    }

    /// Puts the groups at other places along x.
    pub fn at(mut self, x: impl Values) -> Self {
        self.x = x.into_values();
        self
    }
}

series_mark!(Violins);

const OPACITY: f64 = 0.28;
const STEPS: usize = 96;
/// More points than this only blacken a violin, so evenly ranked ones stand for all.
const MOST_POINTS: usize = 400;

impl Draw for Violins {
    fn need(&self, needs: &mut Needs) {
        let values = self
            .groups
            .iter()
            .take(self.x.len())
            .flatten()
            .filter_map(|&y| needs.y.coordinate(y));
        let x = self.x.iter().filter_map(|&x| needs.x.coordinate(x));
        if let (Some((low, high)), Some((left, right))) = (bounds(values), bounds(x.clone())) {
            let half = pitch(x) / 2.0;
            needs.x.stretch(left - half, right + half, 0.0, 0.0);
            needs.y.stretch(low, high, PAD, PAD);
        }
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let color = frame.palette.color(&self.series);
        let pitch = pitch(self.x.iter().filter_map(|&x| frame.x.coordinate(x)));
        let half = (0.42 * frame.area.width * pitch / (frame.x.high - frame.x.low)).min(20.0);
        for (&x, group) in self.x.iter().zip(&self.groups) {
            // On the page, values are bounded and a log axis is already applied.
            let heights = sorted(group.iter().filter_map(|&y| frame.y.at(y)));
            let (Some(x), Some(&top), Some(&bottom)) =
                (frame.x.within(x), heights.first(), heights.last())
            else {
                continue;
            };
            let level = |step: usize| top + (bottom - top) * step as f64 / STEPS as f64;
            let widths = (heights.len() >= 3 && bottom - top > 0.5)
                .then(|| density(&heights, (0..=STEPS).map(level)));
            if let Some(widths) = &widths {
                let side = |sign: f64| {
                    widths
                        .iter()
                        .enumerate()
                        .map(move |(i, width)| (x + sign * half * width, level(i)))
                };
                canvas.fill(
                    &Path::through(side(1.0).chain(side(-1.0).rev())),
                    color,
                    OPACITY,
                );
            }
            let shown = heights.len().min(if self.points { MOST_POINTS } else { 0 });
            let opacity = if heights.len() > MOST_POINTS {
                0.3
            } else {
                0.8
            };
            let diameter = (7.0 / (shown as f64).powf(0.3))
                .clamp(1.1, 2.6)
                .min(half.max(1.1));
            for i in 0..shown {
                let y = heights[i * (heights.len() - 1) / (shown - 1).max(1)];
                let width = widths.as_ref().map_or(0.5, |w| {
                    w[((y - top) / (bottom - top) * STEPS as f64) as usize]
                });
                // Steps of the golden ratio spread neighbours evenly, without chance.
                let jitter = 2.0 * (0.5 + i as f64 * 0.618_034).fract() - 1.0;
                canvas.dot(
                    (x + 0.7 * jitter * half * width, y),
                    diameter,
                    color,
                    opacity,
                );
            }
            let median = quantile(&heights, 0.5);
            canvas.segment(
                (x - 0.7 * half, median),
                (x + 0.7 * half, median),
                Pen::solid(Color::BLACK, 1.1),
            );
        }
    }

    fn entries(&self) -> Vec<Entry> {
        self.series.entry(Swatch::Patch { opacity: 0.6 })
    }

    fn clipped(&self) -> bool {
        true
    }
}

/// Silverman's rule for sorted values, as R's `bw.nrd0`.
fn bandwidth(sample: &[f64]) -> f64 {
    let n = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / n;
    let sd = (sample.iter().map(|v| (v - mean).powi(2)).sum::<f64>() / (n - 1.0)).sqrt();
    let spread = (quantile(sample, 0.75) - quantile(sample, 0.25)) / 1.34;
    0.9 * if spread > 0.0 { sd.min(spread) } else { sd } * n.powf(-0.2)
}

/// A Gaussian kernel density of sorted values, scaled to peak at 1.
fn density(sample: &[f64], at: impl Iterator<Item = f64>) -> Vec<f64> {
    // A narrower kernel could fall between the steps of the outline.
    let bandwidth =
        bandwidth(sample).max((sample[sample.len() - 1] - sample[0]) / (2 * STEPS) as f64);
    let kernel = |distance: f64| (-0.5 * (distance / bandwidth).powi(2)).exp();
    let sums: Vec<f64> = at
        .map(|y| sample.iter().map(|v| kernel(v - y)).sum())
        .collect();
    let peak = sums.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    sums.iter().map(|sum| sum / peak).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bandwidth_takes_the_smaller_of_two_spreads() {
        let scale = 0.9 * 5_f64.powf(-0.2);
        assert!((bandwidth(&[1.0, 2.0, 3.0, 4.0, 99.0]) - scale * 2.0 / 1.34).abs() < 1e-12);
        assert!((bandwidth(&[-1.0, -1.0, 0.0, 1.0, 1.0]) - scale).abs() < 1e-12);
    }
}
