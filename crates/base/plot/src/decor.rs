//! A panel at a given size: what surrounds its plot area, and how much room that takes.

use crate::axis::{Axis, Kind};
use crate::canvas::{Canvas, Pen, Rect};
use crate::color::Color;
use crate::color_bar::ColorMap;
use crate::legend::{Entry, Legend, Palette};
use crate::mark::{Frame, Needs};
use crate::panel::Panel;
use crate::ruler::{OVERHANG, Ruler, Side};
use crate::scale::{Reach, Scale};
use crate::text::{Align, Block, Font};

/// What is known of a panel before its size: one pass over its data.
pub(crate) struct Plot<'a> {
    pub(crate) panel: &'a Panel,
    pub(crate) letter: String,
    pub(crate) entries: Vec<Entry>,
    pub(crate) palette: Palette,
    needs: Needs,
    colors: ColorMap,
}

impl<'a> Plot<'a> {
    pub(crate) fn new(panel: &'a Panel) -> Self {
        let mut needs = Needs {
            x: Reach::new(&panel.x),
            y: Reach::new(&panel.y),
            color: panel.colors.reach(),
            x_axis: panel.x.clone(),
            y_axis: panel.y.clone(),
            right: 0.0,
            boxed: false,
            cell_width: 0.0,
        };
        for mark in &panel.marks {
            mark.0.need(&mut needs);
        }
        let entries = panel
            .marks
            .iter()
            .flat_map(|mark| mark.0.entries())
            .collect::<Vec<_>>();
        let (palette, colors) = (Palette::new(&entries), panel.colors.map(&needs.color));
        let mut plot = Self {
            panel,
            letter: String::new(),
            entries,
            palette,
            needs,
            colors,
        };
        if plot.is_empty() {
            plot.entries.clear();
            (plot.needs.x_axis, plot.needs.y_axis) = (Axis::hidden(), Axis::hidden());
        }
        plot
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.needs.x.bounds().is_none() && self.needs.y.bounds().is_none()
    }

    /// The height at which every name on the vertical axis can be shown.
    pub(crate) fn names_height(&self) -> f64 {
        match &self.needs.y_axis.kind {
            Kind::Categories(names) if !self.needs.y_axis.hidden => {
                (names.len() + 1) as f64 * (Font::SMALL.height() + 0.5)
            }
            _ => 0.0,
        }
    }

    /// The width at which every cell of a heat map can show its text.
    pub(crate) fn cells_width(&self) -> f64 {
        match self.needs.x.bounds() {
            Some((low, high)) if self.needs.x_axis.integer => (high - low) * self.needs.cell_width,
            _ => 0.0,
        }
    }

    fn color_bar(&self) -> Option<&ColorMap> {
        self.needs.color.bounds().map(|_| &self.colors)
    }
}

/// What the layout grants a panel.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(crate) width: f64,
    pub(crate) height: f64,
    /// The width for the title and legend, which a square may not fill.
    pub(crate) room: f64,
    /// The most that names on the vertical axis may take.
    pub(crate) names: f64,
    pub(crate) x_label: bool,
    pub(crate) y_label: bool,
}

pub(crate) struct Decor<'a> {
    plot: &'a Plot<'a>,
    pub(crate) slot: Slot,
    x: Scale,
    y: Scale,
    bottom: Ruler,
    left: Ruler,
    letter: Block,
    title: Block,
    annotation: Block,
    annotation_beside: bool,
    legend: Legend,
    legend_beside: bool,
}

const HEADER_GAP: f64 = OVERHANG + 0.6;
const LEGEND_GAP: f64 = 4.0;
const SPACING: f64 = 8.0;

impl<'a> Decor<'a> {
    pub(crate) fn new(plot: &'a Plot<'a>, slot: Slot) -> Self {
        let Needs { x_axis, y_axis, .. } = &plot.needs;
        let x = Scale::new(x_axis, &plot.needs.x, slot.width);
        let mut reach = plot.needs.y.clone();
        for mark in &plot.panel.marks {
            mark.0.need_given(&x, &mut reach);
        }
        let y = Scale::new(y_axis, &reach, slot.height);
        let room = slot.room
            + plot
                .color_bar()
                .map_or(OVERHANG, |bar| bar.width(slot.height));
        let title = Font::TITLE.wrap(&plot.panel.title, room, 3);
        let annotation = Font::SMALL.wrap(&plot.panel.annotation, slot.width + OVERHANG, 3);
        let legend = Legend::new(&plot.entries, &plot.palette, room);
        let beside_title = |width: f64| title.width() + SPACING + width <= slot.width;
        Self {
            bottom: Ruler::new(
                x_axis,
                x.placed(0.0, slot.width),
                Side::Bottom,
                70.0,
                slot.x_label,
            ),
            left: Ruler::new(
                y_axis,
                y.placed(slot.height, 0.0),
                Side::Left,
                slot.names,
                slot.y_label,
            ),
            letter: Font::HEADING.line(&plot.letter, f64::INFINITY),
            annotation_beside: beside_title(annotation.width()),
            legend_beside: annotation.height() == 0.0 && beside_title(legend.width()),
            plot,
            slot,
            x,
            y,
            title,
            annotation,
            legend,
        }
    }

    pub(crate) fn left(&self) -> f64 {
        let letter = if self.plot.letter.is_empty() {
            0.0
        } else {
            self.letter.width() + OVERHANG + 1.0
        };
        self.left
            .depth()
            .max(self.bottom.overhang(self.slot.width).0)
            .max(letter)
    }

    pub(crate) fn right(&self) -> f64 {
        let bar = self
            .plot
            .color_bar()
            .map_or(0.0, |bar| bar.width(self.slot.height));
        (self.plot.needs.right + bar).max(self.bottom.overhang(self.slot.width).1)
    }

    pub(crate) fn top(&self) -> f64 {
        let title = self.title.height_with(TITLE_DROP);
        let annotation = self.annotation.height_with(SMALL_DROP);
        let texts = if self.annotation_beside {
            title.max(annotation)
        } else {
            title + annotation
        };
        let legend = if self.legend_beside {
            self.legend.height_with(1.2)
        } else {
            0.0
        };
        HEADER_GAP + texts.max(legend).max(self.letter.height())
    }

    pub(crate) fn bottom(&self) -> f64 {
        self.axis_depth()
            + if self.legend_beside {
                0.0
            } else {
                self.legend.height_with(LEGEND_GAP)
            }
    }

    /// Draws the panel around `area`, with its heading's corner at `left`, `top`.
    pub(crate) fn draw(&self, canvas: &mut Canvas, area: Rect, left: f64, top: f64) {
        self.letter.draw(canvas, left, top, Align::Start);
        self.title
            .draw(canvas, area.x, top + TITLE_DROP, Align::Start);
        let annotation_top = if self.annotation_beside {
            top + SMALL_DROP
        } else {
            area.y - HEADER_GAP - self.annotation.height()
        };
        self.annotation
            .draw(canvas, area.right(), annotation_top, Align::End);
        if self.legend_beside {
            self.legend
                .draw(canvas, area.right() - self.legend.width(), top + 1.2);
        } else {
            self.legend.draw(
                canvas,
                area.x,
                area.bottom() + self.axis_depth() + LEGEND_GAP,
            );
        }
        if self.plot.is_empty() {
            self.draw_message(canvas, area);
        } else {
            self.draw_data(canvas, area);
        }
    }

    fn draw_message(&self, canvas: &mut Canvas, area: Rect) {
        canvas.rect(area, Color(0xf5, 0xf5, 0xf5), 1.0);
        let message = self.plot.panel.message.as_deref().unwrap_or("No data");
        let message = Font::NOTE.wrap(
            message,
            area.width - 6.0,
            (area.height / Font::NOTE.height()) as usize,
        );
        message.draw(
            canvas,
            area.x + area.width / 2.0,
            area.y + (area.height - message.height()) / 2.0,
            Align::Middle,
        );
    }

    fn draw_data(&self, canvas: &mut Canvas, area: Rect) {
        let Plot {
            panel,
            palette,
            colors,
            needs,
            ..
        } = self.plot;
        let (x, y) = (
            self.x.placed(area.x, area.right()),
            self.y.placed(area.bottom(), area.y),
        );
        let frame = Frame {
            area,
            x,
            y,
            palette,
            colors,
            marks: &panel.marks,
        };
        // Clipping costs a layer, and only fixed limits can cut a mark off.
        let limited = [&panel.x, &panel.y]
            .iter()
            .any(|axis| axis.min.or(axis.max).is_some());
        for mark in &panel.marks {
            canvas.clip((limited && mark.0.clipped()).then_some(area));
            mark.0.draw(canvas, &frame);
        }
        canvas.clip(None);
        for mark in &panel.marks {
            mark.0.annotate(canvas, &frame);
        }
        if needs.boxed {
            canvas.outline(area, Pen::AXIS);
        }
        self.left.draw(canvas, area);
        self.bottom.draw(canvas, area);
        if let Some(bar) = self.plot.color_bar() {
            bar.draw(
                canvas,
                Rect {
                    width: area.width + needs.right,
                    ..area
                },
            );
        }
    }

    fn axis_depth(&self) -> f64 {
        self.bottom.depth().max(OVERHANG)
    }
}

/// How far smaller text is lowered to share the letter's baseline.
const TITLE_DROP: f64 = 0.93;
const SMALL_DROP: f64 = 1.86;
