//! Counts of raw values in equal bins.

use crate::canvas::{Canvas, Path};
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, PAD, Values};
use crate::scale::{bounds, indistinct};

/// How many values fall in each bin along x. It is translucent, so that two can overlap.
#[derive(Clone, Debug)]
pub struct Histogram {
    values: Vec<f64>,
    bins: Option<usize>,
    series: Series,
}

impl Histogram {
    /// Bins over the values' range, as many as Rice's rule gives.
    pub fn new(values: impl Values) -> Self {
        Self {
            values: values.into_values(),
            bins: None,
            series: Series::default(),
        }
    }

    /// Sets the number of bins.
    pub fn bins(mut self, bins: usize) -> Self {
        self.bins = Some(bins.clamp(1, 1000));
        self
    }

    /// The first edge and the bin width as coordinates, and the counts.
    fn count(&self, coordinate: impl Fn(f64) -> Option<f64>) -> Option<(f64, f64, Vec<f64>)> {
        let values: Vec<f64> = self
            .values
            .iter()
            .filter_map(|&value| coordinate(value))
            .collect();
        let (low, high) = bounds(values.iter().copied())?;
        if indistinct(low, high) {
            let width = if low.abs() < 1e-280 {
                0.05
            } else {
                0.05 * low.abs()
            };
            return Some((
                low - 2.5 * width,
                width,
                vec![0.0, 0.0, values.len() as f64, 0.0, 0.0],
            ));
        }
        let bins = self
            .bins
            .unwrap_or(((2.0 * (values.len() as f64).cbrt()).ceil() as usize).min(60));
        let (mut first, mut width, mut bins) = (low, (high - low) / bins as f64, bins);
        // Bins that hold unequal numbers of integers would show a false comb.
        if self.bins.is_none()
            && high - low < 1e9
            && values.iter().all(|value| value.fract() == 0.0)
        {
            (first, width) = (low - 0.5, width.ceil());
            bins = ((high - low) / width) as usize + 1;
        }
        let mut counts = vec![0.0; bins];
        for value in values {
            counts[(((value - first) / width) as usize).min(bins - 1)] += 1.0;
        }
        Some((first, width, counts))
    }
}

series_mark!(Histogram);

const OPACITY: f64 = 0.65;

impl Draw for Histogram {
    fn need(&self, needs: &mut Needs) {
        let Some((first, width, counts)) = self.count(|value| needs.x.coordinate(value)) else {
            return;
        };
        needs
            .x
            .stretch(first, first + width * counts.len() as f64, PAD, PAD);
        needs
            .y
            .cover([if needs.y_axis.is_log() { 0.5 } else { 0.0 }], 0.0);
        if let Some(tallest) = needs.y.coordinate(counts.into_iter().fold(0.0, f64::max)) {
            needs.y.stretch(tallest, tallest, 0.0, PAD);
        }
        needs.y_axis.integer = true;
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let Some((first, width, counts)) = self.count(|value| frame.x.coordinate(value)) else {
            return;
        };
        let corner = |edge: usize, count: f64| {
            (
                frame.x.clamp(frame.x.position(first + edge as f64 * width)),
                frame.y.at_or_foot(count),
            )
        };
        let tops = counts
            .iter()
            .enumerate()
            .flat_map(|(i, &count)| [corner(i, count), corner(i + 1, count)]);
        let outline = Path::through(tops.chain([corner(counts.len(), 0.0), corner(0, 0.0)]));
        canvas.fill(&outline, frame.palette.color(&self.series), OPACITY);
    }

    fn entries(&self) -> Vec<Entry> {
        self.series.entry(Swatch::Patch { opacity: OPACITY })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_is_counted_once() {
        let count = |histogram: Histogram| histogram.count(|v| v.is_finite().then_some(v)).unwrap();
        assert_eq!(
            count(Histogram::new([0.0, 0.1, 0.6, 1.0, f64::NAN]).bins(2)),
            (0.0, 0.5, vec![2.0, 2.0])
        );
        assert_eq!(
            count(Histogram::new([1.0, 2.0, 2.0, 3.0])),
            (0.5, 1.0, vec![1.0, 2.0, 1.0])
        );
    }
}
