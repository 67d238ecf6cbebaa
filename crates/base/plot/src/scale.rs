//! From data to positions.
//!
//! A *coordinate* is a value after the axis's transform: itself, or its
//! logarithm. Bins, cells and widths are even in coordinates.

use crate::axis::{Axis, Kind};

/// The coordinates that a panel's marks need along one axis.
#[derive(Clone)]
pub(crate) struct Reach {
    log: bool,
    stretches: Vec<Stretch>,
}

/// An interval, and the clear points of page that it needs beyond each end.
#[derive(Clone, Copy)]
struct Stretch {
    low: f64,
    high: f64,
    below: f64,
    above: f64,
}

impl Reach {
    pub(crate) fn new(axis: &Axis) -> Self {
        Self {
            log: axis.is_log(),
            stretches: Vec::new(),
        }
    }

    pub(crate) fn coordinate(&self, value: f64) -> Option<f64> {
        coordinate(value, self.log)
    }

    /// Makes room for values, with `pad` points to spare at both ends.
    pub(crate) fn cover(&mut self, values: impl IntoIterator<Item = f64>, pad: f64) {
        let coordinates = values
            .into_iter()
            .filter_map(|value| self.coordinate(value));
        if let Some((low, high)) = bounds(coordinates) {
            self.stretch(low, high, pad, pad);
        }
    }

    /// Makes room for coordinates, with points to spare below and above.
    pub(crate) fn stretch(&mut self, low: f64, high: f64, below: f64, above: f64) {
        self.stretches.push(Stretch {
            low,
            high,
            below,
            above,
        });
    }

    pub(crate) fn bounds(&self) -> Option<(f64, f64)> {
        bounds(self.stretches.iter().flat_map(|s| [s.low, s.high]))
    }

    fn padded(&self, length: f64) -> Option<(f64, f64)> {
        let (low, high) = self.bounds()?;
        if indistinct(low, high) {
            return Some((low, high));
        }
        // On a short axis the data matter more than their clearance.
        let cap = |pad: f64| pad.min(0.35 * length);
        let most =
            |pad: fn(&Stretch) -> f64| cap(self.stretches.iter().map(pad).fold(0.0, f64::max));
        let per_point = (high - low) / (length - most(|s| s.below) - most(|s| s.above));
        let ends = |s: &Stretch| {
            [
                s.low - cap(s.below) * per_point,
                s.high + cap(s.above) * per_point,
            ]
        };
        bounds(self.stretches.iter().flat_map(ends))
    }
}

/// A map from the coordinates `low..high` to positions.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub(crate) low: f64,
    pub(crate) high: f64,
    log: bool,
    reversed: bool,
    from: f64,
    to: f64,
}

impl Scale {
    /// Settles the limits of an axis that is `length` long.
    pub(crate) fn new(axis: &Axis, reach: &Reach, length: f64) -> Self {
        let log = axis.is_log();
        let mut reach = reach.clone();
        if let Kind::Categories(names) = &axis.kind {
            reach.stretch(-0.5, names.len().max(1) as f64 - 0.5, 0.0, 0.0);
        }
        let (low, high) = reach.padded(length).unwrap_or((0.0, 1.0));
        let fixed = |limit: Option<f64>| limit.and_then(|value| coordinate(value, log));
        let slack = |at: f64| {
            if log || at.abs() < 1e-280 {
                1.0
            } else {
                0.1 * at.abs()
            }
        };
        let (mut low, mut high) = match (fixed(axis.min), fixed(axis.max)) {
            (Some(a), Some(b)) => (a.min(b), a.max(b)),
            (Some(a), None) if indistinct(a, high) => (a, a + slack(a)),
            (None, Some(b)) if indistinct(low, b) => (b - slack(b), b),
            (a, b) => (a.unwrap_or(low), b.unwrap_or(high)),
        };
        if indistinct(low, high) {
            (low, high) = (low - slack(low), high + slack(high));
        }
        Self {
            low,
            high,
            log,
            reversed: axis.reversed,
            from: 0.0,
            to: length,
        }
    }

    /// The same limits between two positions: left and right, or bottom and top.
    pub(crate) fn placed(self, from: f64, to: f64) -> Self {
        let (from, to) = if self.reversed {
            (to, from)
        } else {
            (from, to)
        };
        Self { from, to, ..self }
    }

    pub(crate) fn length(&self) -> f64 {
        (self.to - self.from).abs()
    }

    pub(crate) fn coordinate(&self, value: f64) -> Option<f64> {
        coordinate(value, self.log)
    }

    /// The position of a value, unless it is missing.
    pub(crate) fn at(&self, value: f64) -> Option<f64> {
        self.coordinate(value)
            .map(|coordinate| self.position(coordinate))
    }

    /// The position of a value that lies within the limits.
    pub(crate) fn within(&self, value: f64) -> Option<f64> {
        self.at(value)
            .filter(|&at| (at - self.clamp(at)).abs() < 1e-3)
    }

    /// The position of a coordinate. Far-off ones are drawn in, since
    /// renderers work in single precision.
    pub(crate) fn position(&self, coordinate: f64) -> f64 {
        let along = (coordinate - self.low) / (self.high - self.low);
        self.from + along.clamp(-50.0, 50.0) * (self.to - self.from)
    }

    pub(crate) fn coordinate_at(&self, position: f64) -> f64 {
        self.low + (position - self.from) / (self.to - self.from) * (self.high - self.low)
    }

    /// The nearest position on the axis.
    pub(crate) fn clamp(&self, position: f64) -> f64 {
        position
            .max(self.from.min(self.to))
            .min(self.from.max(self.to))
    }

    /// Where bars start: at zero, or at the foot of a log axis.
    pub(crate) fn at_or_foot(&self, value: f64) -> f64 {
        self.clamp(self.at(value).unwrap_or(self.from))
    }
}

pub(crate) fn bounds(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    let (low, high) = values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    (low <= high).then_some((low, high))
}

/// Whether `low..high` is too narrow for floating point to divide up.
pub(crate) fn indistinct(low: f64, high: f64) -> bool {
    high - low <= (1e-12 * low.abs().max(high.abs())).max(1e-290)
}

/// Whether a value is a number small enough for sums of it not to overflow.
pub(crate) fn usable(value: f64) -> bool {
    value.abs() <= 1e300
}

fn coordinate(value: f64, log: bool) -> Option<f64> {
    Some(if log { value.log10() } else { value }).filter(|&c| usable(c))
}
