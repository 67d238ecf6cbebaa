//! Scatter plots and bubbles.

use crate::canvas::Canvas;
use crate::color::Color;
use crate::format::format_number;
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, Values, size};
use crate::scale::usable;

/// Dots. By default they get smaller and fainter as they get more numerous.
#[derive(Clone, Debug, Default)]
pub struct Points {
    x: Vec<f64>,
    y: Vec<f64>,
    series: Series,
    diameter: Option<f64>,
    areas: Option<Vec<f64>>,
    area_label: String,
    values: Option<Vec<f64>>,
    classes: Vec<Series>,
    class_of_each: Vec<usize>,
    hollow: bool,
}

impl Points {
    /// Filled dots of one size and colour.
    pub fn new(x: impl Values, y: impl Values) -> Self {
        Self {
            x: x.into_values(),
            y: y.into_values(),
            ..Self::default()
        }
    }

    /// Sets the diameter in points; with [`Points::sizes`], that of the largest.
    pub fn size(mut self, points: f64) -> Self {
        self.diameter = size(points);
        self
    }

    /// Makes each dot's area proportional to a value. Unless `label` is empty,
    /// the legend gets a key to the sizes.
    pub fn sizes(mut self, label: impl Into<String>, values: impl Values) -> Self {
        (self.area_label, self.areas) = (label.into(), Some(values.into_values()));
        self
    }

    /// Colours each dot by a value, through the panel's colour bar.
    pub fn values(mut self, values: impl Values) -> Self {
        self.values = Some(values.into_values());
        self
    }

    /// Colours each dot by its class, as an index into labelled colours. Unlike
    /// a mark for each class, this lets no class hide the others.
    pub fn classes(
        mut self,
        classes: impl IntoIterator<Item = (impl ToString, Color)>,
        class_of_each: impl IntoIterator<Item = usize>,
    ) -> Self {
        self.classes = classes
            .into_iter()
            .map(|(label, color)| Series {
                label: label.to_string(),
                color: Some(color),
            })
            .collect();
        self.class_of_each = class_of_each.into_iter().collect();
        self
    }

    /// Draws rings.
    pub fn hollow(mut self) -> Self {
        self.hollow = true;
        self
    }

    fn diameter(&self) -> f64 {
        let by_count = (12.0 / (self.x.len() as f64).powf(0.27)).clamp(1.5, 4.0);
        self.diameter
            .unwrap_or(if self.areas.is_some() { 9.0 } else { by_count })
    }

    fn largest_area(&self) -> f64 {
        self.areas
            .iter()
            .flatten()
            .copied()
            .filter(|&area| usable(area))
            .fold(0.0, f64::max)
    }

    fn scaled(&self, share: f64) -> f64 {
        (self.diameter() * share.sqrt()).max(1.2)
    }
}

series_mark!(Points);

impl Draw for Points {
    fn need(&self, needs: &mut Needs) {
        let pad = self.diameter() / 2.0 + 3.0;
        needs.cover(&self.x, &self.y, (pad, pad));
        needs
            .color
            .cover(self.values.iter().flatten().copied(), 0.0);
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let (color, largest, plain) = (
            frame.palette.color(&self.series),
            self.largest_area(),
            self.diameter(),
        );
        let dot = |(i, (&x, &y)): (usize, (&f64, &f64))| {
            let diameter = match &self.areas {
                Some(areas) => self.scaled(areas.get(i).filter(|&&area| usable(area))? / largest),
                None => plain,
            };
            let color = match &self.values {
                Some(values) => frame.colors.color(*values.get(i)?),
                None if self.classes.is_empty() => color,
                None => self.classes.get(*self.class_of_each.get(i)?)?.color?,
            };
            Some((frame.within(x, y)?, diameter, color))
        };
        let mut dots: Vec<_> = self
            .x
            .iter()
            .zip(&self.y)
            .enumerate()
            .filter_map(dot)
            .collect();
        // Small bubbles go on top, where large ones cannot hide them.
        dots.sort_by(|a, b| b.1.total_cmp(&a.1));
        let opacity = match dots.len() {
            _ if self.values.is_some() => 1.0,
            0..=40 if self.areas.is_none() => 1.0,
            0..=400 => 0.75,
            _ => 0.45,
        };
        if dots.len() > 1000 && self.areas.is_none() && !self.hollow {
            let dots = dots.into_iter().map(|(center, _, color)| (center, color));
            return canvas.cloud(dots.collect(), plain, opacity);
        }
        for (center, diameter, color) in dots {
            if self.hollow {
                canvas.ring(center, diameter, color);
            } else {
                canvas.dot(center, diameter, color, opacity);
            }
        }
    }

    fn entries(&self) -> Vec<Entry> {
        let dot = |diameter| Swatch::Dot {
            diameter,
            hollow: self.hollow,
        };
        let all = [&self.series].into_iter().chain(&self.classes);
        let mut entries: Vec<_> = all.flat_map(|series| series.entry(dot(4.0))).collect();
        let largest = self.largest_area();
        if !self.area_label.is_empty() && largest > 0.0 {
            let round: f64 = format!("{largest:.0e}").parse().unwrap_or(largest);
            for area in [round / 5.0, round] {
                let label = format!("{} {}", self.area_label, format_number(area));
                let key = Series {
                    label,
                    color: Some(Color::GREY),
                };
                entries.extend(key.entry(dot(self.scaled(area / largest))));
            }
        }
        entries
    }
}
