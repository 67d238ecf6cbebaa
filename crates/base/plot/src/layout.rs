//! Where panels go on the page.
//!
//! Margins depend on ticks and wrapped labels, which depend on the size that
//! the margins leave. So margins start at nothing and only grow until all
//! fits. Heights need no such search, because the page grows downwards.

#[cfg(test)]
mod tests;

use crate::axis::{Axis, Kind};
use crate::canvas::{Canvas, PIXEL, Pen, Rect};
use crate::color::Color;
use crate::decor::{Decor, Plot, Slot};
use crate::figure::{Figure, Section};
use crate::legend::{Entry, Legend, Palette};
use crate::panel::Panel;
use crate::text::{Align, Font};

/// 180 mm, in whole pixels.
const PAGE_WIDTH: f64 = 1417.0 * PIXEL;
const MARGIN: f64 = 5.0;
const WIDTH: f64 = PAGE_WIDTH - 2.0 * MARGIN;
const COLUMN_GAP: f64 = 8.0;
const ROW_GAP: f64 = 6.0;
const NARROWEST_PLOT: f64 = 36.0;

/// The drawn figure, and its page.
pub(crate) fn draw(figure: &Figure) -> (Canvas, Rect) {
    let mut groups: Vec<Group<'_>> = figure.sections.iter().map(Group::new).collect();
    if !figure.unlettered {
        assign_letters(&mut groups);
    }
    let mut canvas = Canvas::default();
    let mut y = MARGIN + draw_heading(&mut canvas, figure);
    let rows = arrange(&groups);
    for (index, group) in groups.iter().enumerate() {
        let mut indent = 0.0;
        for row in rows.iter().filter(|row| row.group == index) {
            y += row.draw(&mut canvas, y) + ROW_GAP;
            indent = row.margins[0].0;
        }
        let legend = Legend::new(
            &group.entries,
            &Palette::new(&group.entries),
            WIDTH - indent,
        );
        legend.draw(&mut canvas, MARGIN + indent, y);
        y += legend.height_with(ROW_GAP);
    }
    for paragraph in figure.notes.iter().flat_map(|note| note.lines()) {
        let note = Font::NOTE.wrap(paragraph, WIDTH, usize::MAX);
        note.draw(&mut canvas, MARGIN, y, Align::Start);
        y += note.height_with(2.0);
    }
    (canvas, Rect::new(0.0, 0.0, PAGE_WIDTH, snap(y + 2.0)))
}

/// Returns the height taken.
fn draw_heading(canvas: &mut Canvas, figure: &Figure) -> f64 {
    let badge = Font::LABEL
        .colored(Color(0x8a, 0x3b, 0x00))
        .line(&figure.badge, WIDTH / 3.0);
    let mut room = WIDTH;
    if badge.height() > 0.0 {
        let width = badge.width() + 9.0;
        let plate = Rect::new(
            MARGIN + WIDTH - width,
            MARGIN - 0.5,
            width,
            badge.height() + 3.5,
        );
        canvas.rect(plate, Color::ORANGE, 0.18);
        canvas.outline(plate, Pen::solid(Color::RED, 0.5));
        badge.draw(canvas, plate.x + width / 2.0, MARGIN + 1.3, Align::Middle);
        room -= width + COLUMN_GAP;
    }
    let title = Font::HEADING.wrap(&figure.title, room, 3);
    title.draw(canvas, MARGIN, MARGIN, Align::Start);
    title.height_with(8.0).max(badge.height_with(9.0))
}

/// A section whose data have been measured.
struct Group<'a> {
    section: &'a Section,
    plots: Vec<Plot<'a>>,
    /// A grid's common legend.
    entries: Vec<Entry>,
}

impl<'a> Group<'a> {
    fn new(section: &'a Section) -> Self {
        let mut plots: Vec<Plot<'a>> = section.panels.iter().map(Plot::new).collect();
        let mut entries = Vec::new();
        if section.grid {
            entries.extend(plots.iter_mut().flat_map(|plot| plot.entries.drain(..)));
            for plot in &mut plots {
                plot.palette = Palette::new(&entries);
            }
        }
        Self {
            section,
            plots,
            entries,
        }
    }

    fn rows(&'a self, group: usize, columns: usize) -> impl Iterator<Item = Row<'a>> {
        let Section { grid, height, .. } = *self.section;
        let shared = |label: fn(&Panel) -> &String| {
            let mut labels = self
                .plots
                .iter()
                .filter(|plot| !plot.is_empty())
                .map(|plot| label(plot.panel));
            grid && labels
                .next()
                .is_some_and(|first| labels.all(|label| label == first))
        };
        // A time axis's label holds its unit, which differs between panels.
        let timed = |axis: &Axis| matches!(axis.kind, Kind::Time { .. });
        let (share_x, share_y) = (
            shared(|panel| &panel.x.label),
            shared(|panel| &panel.y.label),
        );
        let wraps = self.plots.len() > columns;
        self.plots
            .chunks(columns)
            .enumerate()
            .map(move |(line, plots)| {
                let weight = |i: usize| {
                    plots
                        .get(i)
                        .and_then(|plot| plot.panel.width)
                        .filter(|_| !grid)
                        .unwrap_or(1.0)
                };
                let weights: Vec<f64> = (0..if grid || wraps { columns } else { plots.len() })
                    .map(weight)
                    .collect();
                let labelled = |(i, plot): (usize, &Plot<'_>)| {
                    let mut below = self
                        .plots
                        .iter()
                        .skip((line + 1) * columns + i)
                        .step_by(columns);
                    let x = !share_x || timed(&plot.panel.x) || below.all(Plot::is_empty);
                    let y =
                        !share_y || timed(&plot.panel.y) || plots[..i].iter().all(Plot::is_empty);
                    (x, y)
                };
                Row {
                    group,
                    plots,
                    height,
                    labels: plots.iter().enumerate().map(labelled).collect(),
                    margins: vec![(0.0, 0.0); weights.len()],
                    weights,
                }
            })
    }
}

fn assign_letters(groups: &mut [Group<'_>]) {
    let lettered = groups.iter_mut().flat_map(|group| {
        let count = if group.section.grid { 1 } else { usize::MAX };
        group.plots.iter_mut().take(count)
    });
    let lettered: Vec<&mut Plot<'_>> = lettered.collect();
    if lettered.len() > 1 {
        for (i, plot) in lettered.into_iter().enumerate() {
            let letter = |i: usize| char::from(b'A' + (i % 26) as u8);
            plot.letter = (i / 26)
                .checked_sub(1)
                .map(letter)
                .into_iter()
                .chain([letter(i)])
                .collect();
        }
    }
}

/// Breaks groups into rows, with fewer columns wherever plots get too narrow.
fn arrange<'a>(groups: &'a [Group<'a>]) -> Vec<Row<'a>> {
    let mut columns: Vec<usize> = groups.iter().map(|group| group.section.columns).collect();
    loop {
        let rows = groups
            .iter()
            .enumerate()
            .flat_map(|(i, group)| group.rows(i, columns[i]));
        let mut rows: Vec<Row<'a>> = rows.collect();
        while widen_margins(&mut rows) {}
        let Some(row) = rows
            .iter()
            .find(|row| row.weights.len() > 1 && (row.spare() < 0.0 || row.cramps_cells()))
        else {
            return rows;
        };
        let group = &groups[row.group];
        let (count, fewer) = (group.plots.len(), row.weights.len() - 1);
        columns[row.group] = count.div_ceil(count.div_ceil(fewer));
    }
}

/// Gives each panel the margins that it asks for at its present size, and the
/// same to all in its column. Says whether any grew. Whole points and bounded
/// labels mean that this ends.
fn widen_margins(rows: &mut [Row<'_>]) -> bool {
    let mut grew = false;
    for i in 0..rows.len() {
        let wanted: Vec<_> = rows[i]
            .decors()
            .iter()
            .map(|decor| (decor.left().ceil(), decor.right().ceil()))
            .collect();
        let weights = rows[i].weights.clone();
        for row in rows.iter_mut() {
            let aligned = row.weights == weights;
            for (column, (margins, wanted)) in row.margins.iter_mut().zip(&wanted).enumerate() {
                let before = *margins;
                // Every row starts at the same place, unless long names would waste the page.
                if aligned || (column == 0 && wanted.0 <= 45.0) {
                    margins.0 = margins.0.max(wanted.0);
                }
                if aligned {
                    margins.1 = margins.1.max(wanted.1);
                }
                grew |= *margins != before;
            }
        }
    }
    grew
}

/// Panels side by side. The last row of a group may leave columns empty.
struct Row<'a> {
    group: usize,
    plots: &'a [Plot<'a>],
    height: Option<f64>,
    weights: Vec<f64>,
    /// Left and right, for each column.
    margins: Vec<(f64, f64)>,
    /// Whether each plot shows its x and its y label.
    labels: Vec<(bool, bool)>,
}

impl<'a> Row<'a> {
    /// The width left once every plot area has its least.
    fn spare(&self) -> f64 {
        let taken = self
            .margins
            .iter()
            .map(|(left, right)| left + NARROWEST_PLOT + right + COLUMN_GAP);
        WIDTH + COLUMN_GAP - taken.sum::<f64>()
    }

    /// Whether a heat map would lose texts that fewer columns could make room for.
    fn cramps_cells(&self) -> bool {
        let mut plots = self.plots.iter().zip(self.widths());
        plots.any(|(plot, width)| (width..0.8 * WIDTH).contains(&plot.cells_width()))
    }

    fn widths(&self) -> Vec<f64> {
        let spare = self.spare().max(0.0);
        let all = spare + NARROWEST_PLOT * self.weights.len() as f64;
        let total: f64 = self.weights.iter().sum();
        let exact = self
            .weights
            .iter()
            .all(|weight| all * weight / total >= NARROWEST_PLOT);
        let width = |weight: &f64| {
            if exact {
                all * weight / total
            } else {
                NARROWEST_PLOT + spare * weight / total
            }
        };
        self.weights.iter().map(width).collect()
    }

    fn plot_height(&self, widths: &[f64]) -> f64 {
        let squares = self
            .plots
            .iter()
            .zip(widths)
            .filter(|(plot, _)| plot.panel.square);
        let square = squares.map(|(_, &width)| width).reduce(f64::min);
        let shapely = match square {
            Some(side) => side.min(if widths.len() == 1 { 220.0 } else { 160.0 }),
            None => (0.75 * widths.iter().sum::<f64>() / widths.len() as f64).clamp(55.0, 115.0),
        };
        let names = self
            .plots
            .iter()
            .map(Plot::names_height)
            .fold(0.0, f64::max);
        // Beyond this many, names are thinned out whatever the height.
        let names = if names <= 370.0 { names } else { 260.0 };
        self.height
            .unwrap_or(shapely.max(names))
            .min(square.unwrap_or(f64::INFINITY))
    }

    fn decors(&self) -> Vec<Decor<'a>> {
        let widths = self.widths();
        let height = snap(self.plot_height(&widths));
        let names = (0.28 * WIDTH / widths.len() as f64).clamp(32.0, 110.0);
        let decor =
            |((plot, &room), &(x_label, y_label)): ((&'a Plot<'a>, &f64), &(bool, bool))| {
                let width = if plot.panel.square {
                    height
                } else {
                    snap(room)
                };
                let room = if widths.len() == 1 {
                    (room + width) / 2.0
                } else {
                    room
                };
                Decor::new(
                    plot,
                    Slot {
                        width,
                        height,
                        room,
                        names,
                        x_label,
                        y_label,
                    },
                )
            };
        self.plots
            .iter()
            .zip(&widths)
            .zip(&self.labels)
            .map(decor)
            .collect()
    }

    /// Returns the height taken.
    fn draw(&self, canvas: &mut Canvas, top: f64) -> f64 {
        let decors = self.decors();
        let above = decors.iter().map(Decor::top).fold(0.0, f64::max);
        let below = decors
            .iter()
            .map(|decor| decor.slot.height + decor.bottom())
            .fold(0.0, f64::max);
        let mut x = MARGIN;
        for ((decor, (left, right)), width) in decors.iter().zip(&self.margins).zip(self.widths()) {
            // A square that is alone in its row is centred.
            let indent = width - decor.slot.room;
            let area = Rect::new(
                snap(x + indent + left),
                snap(top + above),
                decor.slot.width,
                decor.slot.height,
            );
            decor.draw(canvas, area, x + indent, top);
            x += left + width + right + COLUMN_GAP;
        }
        above + below
    }
}

/// Plot areas lie on the PNG's pixels, so that heat maps are not resampled twice.
fn snap(length: f64) -> f64 {
    (length / PIXEL).round() * PIXEL
}
