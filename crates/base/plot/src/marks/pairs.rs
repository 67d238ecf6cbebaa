//! Every variable against every other.

use crate::axis::Axis;
use crate::canvas::{Canvas, Pen, Rect};
use crate::color::Color;
use crate::figure::Figure;
use crate::format::format_number;
use crate::mark::{Draw, Frame, Needs};
use crate::panel::Panel;
use crate::scale::{bounds, indistinct, usable};
use crate::text::{Align, Font};

/// Adds a scatter matrix: points below the diagonal, each variable's histogram and range
/// on it, and above it the `text` for a row and a column, such as their correlation.
pub fn scatter_matrix(
    figure: Figure,
    names: &[String],
    columns: &[Vec<f64>],
    text: impl Fn(usize, usize) -> String,
) -> Figure {
    let n = names.len().min(columns.len());
    let pairs = Pairs {
        variables: columns[..n]
            .iter()
            .map(|column| Variable::new(column))
            .collect(),
        texts: (0..n)
            .map(|row| (row + 1..n).map(|column| text(row, column)).collect())
            .collect(),
    };
    let axis = Axis::categories("", &names[..n]);
    let panel = Panel::new("")
        .x(axis.clone())
        .y(axis.reversed())
        .square()
        .mark(pairs);
    figure.row([panel]).height(30.0 * n as f64)
}

#[derive(Debug)]
struct Pairs {
    variables: Vec<Variable>,
    /// Each row's texts to the right of the diagonal.
    texts: Vec<Vec<String>>,
}

#[derive(Debug)]
struct Variable {
    range: Option<(f64, f64)>,
    /// Where each value lies in the range, from 0 to 1.
    shares: Vec<Option<f64>>,
}

impl Variable {
    fn new(values: &[f64]) -> Self {
        let range = bounds(values.iter().copied().filter(|&value| usable(value)));
        let share = |&value: &f64| {
            let (low, high) = range.filter(|_| usable(value))?;
            Some(if indistinct(low, high) {
                0.5
            } else {
                (value - low) / (high - low)
            })
        };
        Self {
            range,
            shares: values.iter().map(share).collect(),
        }
    }

    fn draw(&self, canvas: &mut Canvas, inner: Rect) {
        let Some((low, high)) = self.range else {
            return;
        };
        let range = format!("{} to {}", format_number(low), format_number(high));
        let range = Font::NOTE.wrap(&range, inner.width, 3);
        range.draw(canvas, inner.x + inner.width / 2.0, inner.y, Align::Middle);
        let mut counts = [0.0; BINS];
        for share in self.shares.iter().flatten() {
            counts[((share * BINS as f64) as usize).min(BINS - 1)] += 1.0;
        }
        let unit = (inner.height - range.height_with(1.0)) / counts.into_iter().fold(1.0, f64::max);
        let width = inner.width / BINS as f64;
        for (bin, count) in counts.into_iter().enumerate() {
            let bar = Rect::new(
                inner.x + bin as f64 * width,
                inner.bottom() - count * unit,
                width,
                count * unit,
            );
            canvas.rect(bar, Color::GREY, 1.0);
        }
    }
}

mark!(Pairs);

const BINS: usize = 20;

impl Draw for Pairs {
    fn need(&self, needs: &mut Needs) {
        if !self.variables.is_empty() {
            let ends = [-0.5, self.variables.len() as f64 - 0.5];
            needs.cover(&ends, &ends, (0.0, 0.0));
            needs.boxed = true;
        }
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let corner = |row: usize, column: usize| {
            (
                frame.x.position(column as f64 - 0.5),
                frame.y.position(row as f64 - 0.5),
            )
        };
        for (row, y) in self.variables.iter().enumerate() {
            for (column, x) in self.variables.iter().enumerate() {
                let cell = Rect::between(corner(row, column), corner(row + 1, column + 1));
                canvas.outline(cell, Pen::solid(Color::LIGHT_GREY, 0.5));
                let inner = cell.grown(-0.06 * cell.width);
                if column == row {
                    x.draw(canvas, inner);
                } else if column > row {
                    let text = Font::LABEL.wrap(&self.texts[row][column - row - 1], inner.width, 2);
                    let top = inner.y + (inner.height - text.height()) / 2.0;
                    text.draw(canvas, inner.x + inner.width / 2.0, top, Align::Middle);
                } else {
                    let points = x
                        .shares
                        .iter()
                        .zip(&y.shares)
                        .filter_map(|(x, y)| x.zip(*y));
                    let dot = |(x, y): (f64, f64)| {
                        (
                            (inner.x + x * inner.width, inner.bottom() - y * inner.height),
                            Color::BLUE,
                        )
                    };
                    let dots: Vec<_> = points.map(dot).collect();
                    let diameter = (6.0 / (dots.len() as f64).powf(0.25)).clamp(0.9, 2.5);
                    canvas.cloud(dots, diameter, 0.45);
                }
            }
        }
    }
}
