//! Values as colours, and the bar that explains them.

use crate::axis::Axis;
use crate::canvas::{Canvas, PIXEL, Pen, Rect};
use crate::color::Color;
use crate::ruler::{Ruler, Side};
use crate::scale::{Reach, Scale};

/// How a panel's heat maps and valued points are coloured. Values beyond the
/// limits take the colour of the nearer end; missing ones are grey.
#[derive(Clone, Debug, Default)]
pub struct ColorBar {
    axis: Axis,
    center: Option<f64>,
}

impl ColorBar {
    /// From dark to light (viridis).
    pub fn sequential(label: impl Into<String>) -> Self {
        Self::along(Axis::linear(label))
    }

    /// From blue through white at `center` to red. Automatic limits are
    /// symmetric about the centre.
    pub fn diverging(label: impl Into<String>, center: f64) -> Self {
        Self {
            axis: Axis::linear(label),
            center: Some(center),
        }
    }

    /// Sequential, with the spacing and ticks of an axis: log, period or time.
    pub fn along(axis: Axis) -> Self {
        Self { axis, center: None }
    }

    /// Fixes the values at the two ends.
    pub fn limits(mut self, min: f64, max: f64) -> Self {
        self.axis = self.axis.limits(min, max);
        self
    }

    /// Colours the marks but draws no bar, as when a neighbour shows the same one.
    pub fn hide(mut self) -> Self {
        self.axis.hidden = true;
        self
    }

    pub(crate) fn reach(&self) -> Reach {
        Reach::new(&self.axis)
    }

    pub(crate) fn map(&self, reach: &Reach) -> ColorMap {
        let mut reach = reach.clone();
        if let (Some(center), Some((low, high))) = (self.center, reach.bounds()) {
            reach.cover([2.0 * center - low, 2.0 * center - high], 0.0);
        }
        let scale = Scale::new(&self.axis, &reach, 1.0).placed(0.0, 1.0);
        let middle = self.center.and_then(|center| scale.at(center));
        let color = |level: u8| {
            let along = f64::from(level) / f64::from(MISSING - 1);
            match middle {
                _ if level == MISSING => Color::LIGHT_GREY,
                // Equal distances from the centre are equally strong, also
                // when the limits are lopsided.
                Some(middle) => Color::on(
                    colorous::RED_BLUE,
                    0.5 - 0.5 * (along - middle) / middle.max(1.0 - middle),
                ),
                None => Color::on(colorous::VIRIDIS, along),
            }
        };
        ColorMap {
            axis: self.axis.clone(),
            palette: (0..=MISSING).map(color).collect(),
            scale,
        }
    }
}

/// A colour bar whose limits are settled.
pub(crate) struct ColorMap {
    axis: Axis,
    scale: Scale,
    pub(crate) palette: Vec<Color>,
}

/// The last palette entry, so that an image needs one byte a pixel.
const MISSING: u8 = u8::MAX;
const GAP: f64 = 14.0 * PIXEL;
const THICKNESS: f64 = 16.0 * PIXEL;

impl ColorMap {
    /// The value's index in the palette.
    pub(crate) fn level(&self, value: f64) -> u8 {
        self.scale.at(value).map_or(MISSING, level)
    }

    pub(crate) fn color(&self, value: f64) -> Color {
        self.palette[usize::from(self.level(value))]
    }

    /// The room that the bar takes to the right of a plot area.
    pub(crate) fn width(&self, height: f64) -> f64 {
        if self.axis.hidden {
            0.0
        } else {
            GAP + THICKNESS + self.ruler(height).depth()
        }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, area: Rect) {
        if self.axis.hidden {
            return;
        }
        let bar = Rect::new(area.right() + GAP, area.y, THICKNESS, area.height);
        let rows = (area.height / PIXEL).round() as usize;
        let levels: Vec<u8> = (0..rows)
            .rev()
            .map(|row| level(row as f64 / (rows - 1) as f64))
            .collect();
        canvas.image(bar, 1, &levels, &self.palette);
        canvas.outline(bar, Pen::AXIS);
        self.ruler(area.height).draw(canvas, bar);
    }

    fn ruler(&self, height: f64) -> Ruler {
        Ruler::new(
            &self.axis,
            self.scale.placed(height, 0.0),
            Side::Right,
            50.0,
            true,
        )
    }
}

fn level(along: f64) -> u8 {
    (along.clamp(0.0, 1.0) * f64::from(MISSING - 1) + 0.5) as u8
}
