//! Which colour each label has, and the key that shows it.

use crate::canvas::{Canvas, Pen, Rect};
use crate::color::Color;
use crate::text::{Align, Block, Font};

/// What the caller chose for a series.
#[derive(Clone, Debug, Default)]
pub(crate) struct Series {
    pub(crate) label: String,
    pub(crate) color: Option<Color>,
}

impl Series {
    pub(crate) fn colored(color: Color) -> Self {
        Self {
            label: String::new(),
            color: Some(color),
        }
    }

    pub(crate) fn entry(&self, swatch: Swatch) -> Vec<Entry> {
        if self.label.is_empty() {
            Vec::new()
        } else {
            vec![Entry {
                series: self.clone(),
                swatch,
            }]
        }
    }
}

#[derive(Clone)]
pub(crate) struct Entry {
    series: Series,
    swatch: Swatch,
}

#[derive(Clone, Copy)]
pub(crate) enum Swatch {
    Line { dashed: bool },
    Upright { dashed: bool },
    Dot { diameter: f64, hollow: bool },
    Patch { opacity: f64 },
}

/// The labels that have no colour of their own, in order of appearance.
pub(crate) struct Palette(Vec<String>);

impl Palette {
    pub(crate) fn new(entries: &[Entry]) -> Self {
        let mut labels = Vec::new();
        for Entry { series, .. } in entries {
            if series.color.is_none() && !labels.contains(&series.label) {
                labels.push(series.label.clone());
            }
        }
        Self(labels)
    }

    pub(crate) fn color(&self, series: &Series) -> Color {
        let index = self.0.iter().position(|label| *label == series.label);
        series
            .color
            .or(index.map(|i| Color::series(i, self.0.len())))
            .unwrap_or(Color::BLUE)
    }
}

/// Entries on one line if they fit, else in columns.
pub(crate) struct Legend {
    items: Vec<(Swatch, Color, Block)>,
    /// `None` on one line, where each item is as wide as it needs.
    column_width: Option<f64>,
    columns: usize,
    line_height: f64,
}

const SWATCH: f64 = 11.0;
const GAP: f64 = 7.0;

impl Legend {
    pub(crate) fn new(entries: &[Entry], palette: &Palette, width: f64) -> Self {
        let mut seen = Vec::new();
        let mut items = Vec::new();
        let mut line_height = Font::SMALL.height() + 1.0;
        for Entry { series, swatch } in entries {
            let color = palette.color(series);
            if !seen.contains(&(&series.label, color)) {
                seen.push((&series.label, color));
                items.push((
                    *swatch,
                    color,
                    Font::SMALL.line(&series.label, width.min(240.0) - indent(*swatch)),
                ));
            }
            if let Swatch::Dot { diameter, .. } = swatch {
                line_height = line_height.max(*diameter);
            }
        }
        let mut legend = Self {
            columns: items.len().max(1),
            items,
            column_width: None,
            line_height,
        };
        if legend.width() > width {
            let widest = legend
                .items
                .iter()
                .map(|item| advance(item.0, &item.2))
                .fold(0.0, f64::max);
            let most = (((width + GAP) / widest) as usize).max(1);
            legend.columns = legend
                .items
                .len()
                .div_ceil(legend.items.len().div_ceil(most));
            legend.column_width = Some(widest);
        }
        legend
    }

    /// The width on one line.
    pub(crate) fn width(&self) -> f64 {
        (self
            .items
            .iter()
            .map(|item| advance(item.0, &item.2))
            .sum::<f64>()
            - GAP)
            .max(0.0)
    }

    /// The height with a gap, which an empty legend does not need.
    pub(crate) fn height_with(&self, gap: f64) -> f64 {
        let lines = self.items.len().div_ceil(self.columns);
        if lines == 0 {
            0.0
        } else {
            lines as f64 * self.line_height + gap
        }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, left: f64, top: f64) {
        for (i, line) in self.items.chunks(self.columns).enumerate() {
            let (mut x, y) = (left, top + (i as f64 + 0.5) * self.line_height);
            for &(swatch, color, ref label) in line {
                let middle = x + swatch_width(swatch) / 2.0;
                let pen = |dashed| Pen {
                    color,
                    width: if dashed { 0.8 } else { 1.2 },
                    dashed,
                };
                match swatch {
                    Swatch::Line { dashed } => canvas.segment((x, y), (x + SWATCH, y), pen(dashed)),
                    Swatch::Upright { dashed } => {
                        canvas.segment((middle, y - 4.0), (middle, y + 4.0), pen(dashed))
                    }
                    Swatch::Dot {
                        diameter,
                        hollow: true,
                    } => canvas.ring((middle, y), diameter, color),
                    Swatch::Dot { diameter, .. } => canvas.dot((middle, y), diameter, color, 1.0),
                    Swatch::Patch { opacity } => {
                        canvas.rect(Rect::new(middle - 4.0, y - 3.0, 8.0, 6.0), color, opacity)
                    }
                }
                label.draw(
                    canvas,
                    x + indent(swatch),
                    y - label.height() / 2.0,
                    Align::Start,
                );
                x += self.column_width.unwrap_or(advance(swatch, label));
            }
        }
    }
}

fn swatch_width(swatch: Swatch) -> f64 {
    match swatch {
        Swatch::Line { .. } => SWATCH,
        Swatch::Dot { diameter, .. } => diameter.max(8.0),
        Swatch::Upright { .. } | Swatch::Patch { .. } => 8.0,
    }
}

fn indent(swatch: Swatch) -> f64 {
    swatch_width(swatch) + 2.5
}

fn advance(swatch: Swatch, label: &Block) -> f64 {
    indent(swatch) + label.width() + GAP
}
