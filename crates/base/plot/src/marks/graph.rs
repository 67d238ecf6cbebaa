//! Nodes and the arrows between them.

use crate::canvas::{Canvas, Path, Pen, Point, Rect};
use crate::color::Color;
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, Values, size};
use crate::text::{Align, Font};

/// A directed graph. Arrows bend, so that the two between a pair lie apart, and
/// one passes beside the nodes in line with it. The colour and label are the arrows'.
#[derive(Clone, Debug)]
pub struct Graph {
    x: Vec<f64>,
    y: Vec<f64>,
    names: Vec<String>,
    values: Option<Vec<f64>>,
    colors: Vec<Color>,
    edges: Vec<(usize, usize, f64)>,
    diameter: f64,
    series: Series,
}

impl Graph {
    /// Nodes at these places, with no arrows yet.
    pub fn new(x: impl Values, y: impl Values) -> Self {
        Self {
            x: x.into_values(),
            y: y.into_values(),
            names: Vec::new(),
            values: None,
            colors: Vec::new(),
            edges: Vec::new(),
            diameter: 14.0,
            series: Series::colored(Color::BLACK),
        }
    }

    /// Names each node: inside it if all names fit, else on its outer side.
    pub fn names(mut self, names: impl IntoIterator<Item: ToString>) -> Self {
        self.names = names.into_iter().map(|name| name.to_string()).collect();
        self
    }

    /// Colours each node by a value, through the panel's colour bar.
    pub fn values(mut self, values: impl Values) -> Self {
        self.values = Some(values.into_values());
        self
    }

    /// Gives each node a colour of its own; by default white.
    pub fn colors(mut self, colors: impl IntoIterator<Item = Color>) -> Self {
        self.colors = colors.into_iter().collect();
        self
    }

    /// Sets the nodes' diameter in points; by default 14.
    pub fn size(mut self, points: f64) -> Self {
        self.diameter = size(points).unwrap_or(self.diameter);
        self
    }

    /// Adds an arrow between nodes counted from 0, as thick as a weight from 0 to 1.
    pub fn edge(mut self, from: usize, to: usize, weight: f64) -> Self {
        self.edges
            .extend((weight > 0.0).then_some((from, to, weight.min(1.0))));
        self
    }

    fn place(&self, node: usize, frame: &Frame<'_>) -> Option<Point> {
        frame.within(*self.x.get(node)?, *self.y.get(node)?)
    }

    fn fill(&self, node: usize, frame: &Frame<'_>) -> Color {
        let value = self.values.as_ref().and_then(|values| values.get(node));
        let own = self.colors.get(node).copied().unwrap_or(Color::WHITE);
        value.map_or(own, |&value| frame.colors.color(value))
    }

    /// The width of the widest name, if that must go outside its node.
    fn outer_width(&self) -> Option<f64> {
        let widths = self
            .names
            .iter()
            .map(|name| Font::SMALL.line(name, WIDEST_NAME).width());
        widths
            .reduce(f64::max)
            .filter(|&widest| widest > self.diameter - 2.0 || self.diameter < 10.0)
    }

    fn arrow(&self, canvas: &mut Canvas, a: Point, b: Point, pen: Pen) {
        let (dx, dy) = (b.0 - a.0, b.1 - a.1);
        let curve = |step: u32| {
            let t = f64::from(step) / 200.0;
            let aside = 4.0 * BEND * t * (1.0 - t);
            (a.0 + t * dx + aside * dy, a.1 + t * dy - aside * dx)
        };
        let beyond = |p: &Point, q: Point, gap: f64| (p.0 - q.0).hypot(p.1 - q.1) > gap;
        let (gap, head) = (self.diameter / 2.0 + 1.0, 2.5 + 2.0 * pen.width);
        let mut shaft: Vec<Point> = (0..=200)
            .map(curve)
            .filter(|p| beyond(p, a, gap) && beyond(p, b, gap))
            .collect();
        let Some(&tip) = shaft.last() else { return };
        shaft.retain(|p| beyond(p, tip, head));
        let Some(&base) = shaft.last() else { return };
        canvas.stroke(
            &Path::through(shaft.into_iter().step_by(10).chain([base])),
            pen,
        );
        let wing = (0.4 * (tip.1 - base.1), 0.4 * (base.0 - tip.0));
        let corners = [
            tip,
            (base.0 + wing.0, base.1 + wing.1),
            (base.0 - wing.0, base.1 - wing.1),
        ];
        canvas.fill(&Path::through(corners), pen.color, 1.0);
    }
}

series_mark!(Graph);

/// How far an arrow's middle lies off the straight line, over its length.
const BEND: f64 = 0.1;
const WIDEST_NAME: f64 = 40.0;

impl Draw for Graph {
    fn need(&self, needs: &mut Needs) {
        let pad = self.diameter / 2.0 + 4.0;
        let names = self
            .outer_width()
            .map_or((0.0, 0.0), |width| (width, Font::SMALL.height()));
        needs.cover(&self.x, &self.y, (pad + names.0, pad + names.1));
        needs
            .color
            .cover(self.values.iter().flatten().copied(), 0.0);
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let color = frame.palette.color(&self.series);
        for &(from, to, weight) in &self.edges {
            if let (Some(a), Some(b)) = (self.place(from, frame), self.place(to, frame)) {
                self.arrow(canvas, a, b, Pen::solid(color, 0.25 + 1.35 * weight));
            }
        }
        for node in 0..self.x.len() {
            if let Some(place) = self.place(node, frame) {
                canvas.dot(place, self.diameter, self.fill(node, frame), 1.0);
                canvas.ring(place, self.diameter + 0.6, Color::BLACK);
            }
        }
    }

    fn annotate(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let (area, outside) = (frame.area, self.outer_width().is_some());
        for (node, name) in self.names.iter().enumerate() {
            let Some((mut x, mut y)) = self.place(node, frame) else {
                continue;
            };
            let color = if outside {
                Color::BLACK
            } else {
                self.fill(node, frame).contrast()
            };
            let name = Font::SMALL.colored(color).line(name, WIDEST_NAME);
            let half = (name.width() / 2.0, name.height() / 2.0);
            if outside {
                let angle = (y - area.y - area.height / 2.0).atan2(x - area.x - area.width / 2.0);
                let (sin, cos) = angle.sin_cos();
                let gap = self.diameter / 2.0 + 1.5;
                x += gap * cos + half.0 * (2.0 * cos).clamp(-1.0, 1.0);
                y += (gap + half.1) * sin;
            }
            let place = Rect::between((x - half.0, y - half.1), (x + half.0, y + half.1));
            if frame.is_free(canvas, place) {
                name.draw(canvas, x, place.y, Align::Middle);
            }
        }
    }

    fn entries(&self) -> Vec<Entry> {
        self.series.entry(Swatch::Line { dashed: false })
    }
}
