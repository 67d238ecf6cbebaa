//! Signals stacked as on an EEG chart.

use epicycle_numeric::quantile;

use super::line::{draw_runs, legible_width, runs};
use crate::axis::Kind;
use crate::canvas::{Canvas, Pen, Rect};
use crate::color::Color;
use crate::format::format_number;
use crate::mark::{Draw, Frame, Needs, Values, sorted};
use crate::scale::{bounds, indistinct, usable};
use crate::text::{Align, Font};
use crate::ticks::round_steps;

/// Signals in lanes 0, 1, 2 from the top. Their names become the y axis's
/// ticks; its label is kept. A panel has room for one set, and one scale bar.
#[derive(Clone, Debug)]
pub struct Traces {
    x: Vec<f64>,
    names: Vec<String>,
    signals: Vec<Vec<f64>>,
    colors: Vec<Color>,
    unit: Option<String>,
}

impl Traces {
    /// Named signals over common `x`, each scaled to fill its own lane.
    pub fn new(
        x: impl Values,
        signals: impl IntoIterator<Item = (impl ToString, impl Values)>,
    ) -> Self {
        let (names, signals) = signals
            .into_iter()
            .map(|(name, y)| (name.to_string(), y.into_values()))
            .unzip();
        Self {
            x: x.into_values(),
            names,
            signals,
            colors: Vec::new(),
            unit: None,
        }
    }

    /// Draws all to one scale, with a scale bar in `unit`, which may be empty.
    pub fn shared_scale(mut self, unit: impl Into<String>) -> Self {
        self.unit = Some(unit.into());
        self
    }

    /// Sets the colour of all; black by default.
    pub fn color(self, color: Color) -> Self {
        self.colors([color])
    }

    /// Sets a colour for each, repeating if there are too few.
    pub fn colors(mut self, colors: impl IntoIterator<Item = Color>) -> Self {
        self.colors = colors.into_iter().take(self.signals.len()).collect();
        self
    }

    /// The lowest and highest value of each. On a shared scale, rare extremes
    /// are left out so that one artefact does not flatten every signal.
    fn ranges(&self) -> Vec<(f64, f64)> {
        let range = |signal: &Vec<f64>| {
            let values = signal.iter().copied().filter(|&value| usable(value));
            let full = bounds(values.clone())?;
            if self.unit.is_none() {
                return Some(full);
            }
            let sample = sorted(values.step_by(signal.len() / 4000 + 1));
            let (low, high) = (quantile(&sample, 0.002), quantile(&sample, 0.998));
            Some(if full.1 - full.0 > 2.0 * (high - low) && low < high {
                (low, high)
            } else {
                full
            })
        };
        self.signals
            .iter()
            .map(|signal| range(signal).unwrap_or((0.0, 0.0)))
            .collect()
    }

    fn draw_scale_bar(canvas: &mut Canvas, frame: &Frame<'_>, per_lane: f64, unit: &str) {
        let per_point = per_lane * (frame.y.high - frame.y.low) / frame.area.height;
        let longest = (per_lane / per_point)
            .max(15.0)
            .min(0.8 * frame.area.height)
            * per_point;
        let Some(value) = round_steps(longest)
            .take_while(|&step| step <= longest)
            .last()
            .filter(|_| usable(longest))
        else {
            return;
        };
        let (x, bottom, length) = (
            frame.area.right() + 4.0,
            frame.area.bottom(),
            value / per_point,
        );
        let label = Font::SMALL.line(
            &format!("{} {unit}", format_number(value)),
            frame.area.height,
        );
        let middle = bottom - label.width().max(length) / 2.0;
        let place = Rect::new(
            x + 1.5,
            middle - label.width() / 2.0,
            label.height(),
            label.width(),
        );
        if canvas.texts.iter().any(|text| text.overlaps(place)) {
            return;
        }
        canvas.segment(
            (x, middle - length / 2.0),
            (x, middle + length / 2.0),
            Pen::solid(Color::BLACK, 1.0),
        );
        label.draw_turned(canvas, place.x, middle, Align::Middle);
    }
}

mark!(Traces);

/// How many lanes the largest signal may span on a shared scale.
const TALLEST: f64 = 1.5;

impl Draw for Traces {
    fn need(&self, needs: &mut Needs) {
        if !self.signals.iter().flatten().any(|&value| usable(value)) || self.x.is_empty() {
            return;
        }
        needs.x.cover(self.x.iter().copied(), 0.0);
        needs.y_axis.kind = Kind::Categories(self.names.clone());
        needs.y_axis.reversed = true;
        let half = if self.unit.is_some() {
            TALLEST / 2.0
        } else {
            0.5
        };
        needs
            .y
            .stretch(-half, self.names.len() as f64 - 1.0 + half, 0.0, 1.0);
        if self.unit.is_some() {
            needs.right = 6.0 + Font::SMALL.height();
        }
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let ranges = self.ranges();
        let own =
            |&(low, high): &(f64, f64)| (!indistinct(low, high)).then_some((high - low) / 0.88);
        let spans = sorted(ranges.iter().filter_map(own));
        let shared = spans
            .last()
            .map(|largest| quantile(&spans, 0.75).max(largest / TALLEST));
        let mut lanes = Vec::new();
        for (lane, (signal, range)) in self.signals.iter().zip(&ranges).enumerate() {
            let per_lane = if self.unit.is_some() {
                shared
            } else {
                own(range)
            }
            .unwrap_or(f64::INFINITY);
            let middle = (range.0 + range.1) / 2.0;
            let point = |(&x, &value): (&f64, &f64)| {
                let y = usable(value)
                    .then(|| frame.y.position(lane as f64 - (value - middle) / per_lane))?;
                Some((frame.x.at(x)?, frame.y.clamp(y)))
            };
            lanes.push(runs(self.x.iter().zip(signal).map(point)));
        }
        let thin = frame.area.height < 8.0 * self.signals.len() as f64;
        let legible = |runs: &Vec<_>| {
            if thin {
                0.35
            } else {
                legible_width(runs, frame.area.width / 3.0, 0.6)
            }
        };
        // Signals on one scale are peers, and a bolder one would seem to matter more.
        let common = self
            .unit
            .as_ref()
            .and_then(|_| lanes.iter().map(legible).reduce(f64::min));
        for (lane, runs) in lanes.iter().enumerate() {
            let color = self
                .colors
                .get(lane % self.colors.len().max(1))
                .copied()
                .unwrap_or(Color::BLACK);
            let width = common.unwrap_or_else(|| legible(runs));
            draw_runs(canvas, runs, Pen::solid(color, width));
        }
        if let (Some(unit), Some(per_lane)) = (&self.unit, shared) {
            canvas.clip(None);
            Self::draw_scale_bar(canvas, frame, per_lane, unit);
        }
    }

    fn clipped(&self) -> bool {
        true
    }
}
