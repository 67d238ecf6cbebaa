//! A drawn axis: its line, ticks, tick labels and label.

use crate::axis::{Axis, Kind};
use crate::canvas::{Canvas, Path, Pen, Rect};
use crate::scale::Scale;
use crate::text::{Align, Block, Font};
use crate::ticks::{self, Tick, Ticks};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Left,
    Right,
    Bottom,
}

/// Positions are relative to the top left corner of the area that it borders.
pub(crate) struct Ruler {
    side: Side,
    hidden: bool,
    names: Vec<(f64, Block)>,
    turned: bool,
    minor: Vec<f64>,
    label: Block,
}

const TICK: f64 = 2.5;
/// From the axis to its tick labels: more than the half line by which the
/// other axis's labels can stick out.
const OFFSET: f64 = 4.3;
const LABEL_GAP: f64 = 2.5;
/// How far a label may run past each end of its axis.
pub(crate) const OVERHANG: f64 = 4.2;

impl Ruler {
    /// Category names are shortened to take at most `budget` from the plot.
    pub(crate) fn new(axis: &Axis, scale: Scale, side: Side, budget: f64, labelled: bool) -> Self {
        let horizontal = side == Side::Bottom;
        let ticks = if axis.hidden {
            Ticks::default()
        } else {
            ticks::choose(axis, scale, horizontal)
        };
        let (names, turned) = match axis.kind {
            Kind::Categories(_) => categories(&ticks.major, scale, horizontal, budget),
            _ => (set(&ticks.major, 1, f64::INFINITY, 1), false),
        };
        let label = match (axis.label.as_str(), ticks.unit) {
            _ if axis.hidden || !labelled => String::new(),
            ("Time", Some("time of day")) => "Time of day".into(),
            ("", Some(unit)) => unit.into(),
            (label, Some(unit)) => format!("{label} ({unit})"),
            (label, None) => label.into(),
        };
        let label = Font::LABEL.wrap(&label, scale.length() + 2.0 * OVERHANG, 3);
        Self {
            side,
            hidden: axis.hidden,
            names,
            turned,
            minor: ticks.minor,
            label,
        }
    }

    /// The room that it takes beside the area.
    pub(crate) fn depth(&self) -> f64 {
        if self.hidden {
            0.0
        } else {
            self.names_depth() + self.label.height_with(LABEL_GAP)
        }
    }

    /// How far a bottom ruler's tick labels stick out to the left and right.
    pub(crate) fn overhang(&self, length: f64) -> (f64, f64) {
        self.names
            .iter()
            .fold((OVERHANG, OVERHANG), |(left, right), (at, name)| {
                let half = if self.turned {
                    name.height()
                } else {
                    name.width()
                } / 2.0;
                (left.max(half - at), right.max(at + half - length))
            })
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, area: Rect) {
        if self.hidden {
            return;
        }
        let place = |along: f64, out: f64| match self.side {
            Side::Left => (area.x - out, area.y + along),
            Side::Right => (area.right() + out, area.y + along),
            Side::Bottom => (area.x + along, area.bottom() + out),
        };
        let length = if self.side == Side::Bottom {
            area.width
        } else {
            area.height
        };
        let half_line = Pen::AXIS.width / 2.0;
        let mut lines = Path::through([place(-half_line, 0.0), place(length + half_line, 0.0)]);
        for &at in &self.minor {
            lines.add([place(at, 0.0), place(at, 0.55 * TICK)]);
        }
        for (at, name) in &self.names {
            lines.add([place(*at, 0.0), place(*at, TICK)]);
            let ((x, y), half) = (place(*at, OFFSET), name.height() / 2.0);
            match self.side {
                Side::Left => name.draw(canvas, x, y - half, Align::End),
                Side::Right => name.draw(canvas, x, y - half, Align::Start),
                Side::Bottom if self.turned => name.draw_turned(canvas, x - half, y, Align::End),
                Side::Bottom => name.draw(canvas, x, y, Align::Middle),
            }
        }
        canvas.stroke(&lines, Pen::AXIS);
        let (x, y) = place(length / 2.0, self.names_depth() + LABEL_GAP);
        match self.side {
            Side::Left => self
                .label
                .draw_turned(canvas, x - self.label.height(), y, Align::Middle),
            Side::Right => self.label.draw_turned(canvas, x, y, Align::Middle),
            Side::Bottom => self.label.draw(canvas, x, y, Align::Middle),
        }
    }

    fn names_depth(&self) -> f64 {
        let flat = self.side == Side::Bottom && !self.turned;
        let depths = self
            .names
            .iter()
            .map(|(_, name)| if flat { name.height() } else { name.width() });
        OFFSET + depths.fold(0.0, f64::max)
    }
}

/// Fits names: whole if possible, else wrapped, else
/// turned, else only every few. Says whether they are turned.
fn categories(
    ticks: &[Tick],
    scale: Scale,
    horizontal: bool,
    budget: f64,
) -> (Vec<(f64, Block)>, bool) {
    let font = Font::SMALL;
    let slot = scale.length() / (scale.high - scale.low);
    let stride = |size: f64| (size / slot - 1e-9).ceil().max(1.0) as usize;
    if horizontal {
        let widths: Vec<f64> = ticks
            .iter()
            .map(|tick| font.line(&tick.text, f64::INFINITY).width())
            .collect();
        let modest = widths
            .iter()
            .all(|&width| width <= (1.2 * slot).min(budget));
        if modest
            && widths
                .windows(2)
                .all(|pair| (pair[0] + pair[1]) / 2.0 + 3.0 <= slot)
        {
            return (set(ticks, 1, budget, 1), false);
        }
        let room = (slot - 3.0).min(150.0);
        let words = ticks.iter().flat_map(|tick| tick.text.split(' '));
        let widest_word = words.map(|word| font.width(word)).fold(0.0, f64::max);
        let two_lines = |tick: &Tick| font.wrap(&tick.text, room, 3).height() < 2.5 * font.height();
        if room > budget || (widest_word <= room && ticks.iter().all(two_lines)) {
            return (set(ticks, 1, room, 2), false);
        }
        // A reader can count between numbers, but not between names.
        if widest_word < budget && ticks.iter().all(|tick| tick.text.parse::<u32>().is_ok()) {
            return (set(ticks, stride(widest_word + 4.0), budget, 1), false);
        }
    }
    let inner =
        |tick: &Tick| (font.height()..scale.length() - font.height()).contains(&tick.position);
    let lines = if !horizontal && slot >= 2.2 * font.height() && ticks.iter().all(inner) {
        2
    } else {
        1
    };
    (set(ticks, stride(font.height()), budget, lines), horizontal)
}

fn set(ticks: &[Tick], stride: usize, width: f64, lines: usize) -> Vec<(f64, Block)> {
    let kept = ticks.iter().step_by(stride);
    kept.map(|tick| (tick.position, Font::SMALL.wrap(&tick.text, width, lines)))
        .collect()
}
