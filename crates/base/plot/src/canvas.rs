//! Shapes as SVG elements.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;
use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::color::Color;
use crate::error::Error;
use crate::font::Face;
use crate::png_encoder::indexed_png;
use crate::text::{Align, Block, Font};

/// One pixel of the PNG, in points: 200 to the inch.
pub(crate) const PIXEL: f64 = 0.36;

const LAYERS: usize = 16;

pub(crate) type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) width: f64,
    pub(crate) height: f64,
}

impl Rect {
    pub(crate) fn new(x: f64, y: f64, width: f64, height: f64) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    pub(crate) fn between(a: Point, b: Point) -> Self {
        Self::new(
            a.0.min(b.0),
            a.1.min(b.1),
            (a.0 - b.0).abs(),
            (a.1 - b.1).abs(),
        )
    }

    pub(crate) fn right(self) -> f64 {
        self.x + self.width
    }

    pub(crate) fn bottom(self) -> f64 {
        self.y + self.height
    }

    pub(crate) fn grown(self, by: f64) -> Self {
        Self::new(
            self.x - by,
            self.y - by,
            self.width + 2.0 * by,
            self.height + 2.0 * by,
        )
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.x < other.right()
            && other.x < self.right()
            && self.y < other.bottom()
            && other.y < self.bottom()
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self.x <= other.x
            && other.right() <= self.right()
            && self.y <= other.y
            && other.bottom() <= self.bottom()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub(crate) color: Color,
    pub(crate) width: f64,
    pub(crate) dashed: bool,
}

impl Pen {
    pub(crate) const AXIS: Self = Self::solid(Color::BLACK, 0.5);

    pub(crate) const fn solid(color: Color, width: f64) -> Self {
        Self {
            color,
            width,
            dashed: false,
        }
    }
}

/// Path data in relative steps, which are about half as long as positions.
#[derive(Default)]
pub(crate) struct Path {
    data: String,
    /// In hundredths of a point, so that rounding does not add up.
    last: (i64, i64),
}

impl Path {
    /// Adds a separate run of joined points.
    pub(crate) fn add(&mut self, points: impl IntoIterator<Item = Point>) {
        for (i, (x, y)) in points.into_iter().enumerate() {
            let next = (hundredths(x), hundredths(y));
            let (dx, dy) = (
                Hundredths(next.0 - self.last.0),
                Hundredths(next.1 - self.last.1),
            );
            let _ = write!(self.data, "{}{dx},{dy}", if i == 0 { 'm' } else { ' ' });
            self.last = next;
        }
    }

    /// Adds the shortest stroke that every renderer draws.
    fn add_dot(&mut self, center: Point) {
        self.add([center]);
        self.data.push_str("h.01");
        self.last.0 += 1;
    }

    pub(crate) fn through(points: impl IntoIterator<Item = Point>) -> Self {
        let mut path = Self::default();
        path.add(points);
        path
    }
}

/// A page being drawn.
#[derive(Default)]
pub(crate) struct Canvas {
    pub(crate) body: String,
    pub(crate) characters: BTreeMap<Face, BTreeSet<char>>,
    /// Where text is, so that more can keep clear of it.
    pub(crate) texts: Vec<Rect>,
    /// The first failure, kept for export so that drawing need not return one.
    pub(crate) error: Option<Error>,
    clip: Option<Rect>,
    clips: usize,
}

impl Canvas {
    /// Confines what follows to an area, or frees it.
    pub(crate) fn clip(&mut self, area: Option<Rect>) {
        if self.clip == area {
            return;
        }
        if self.clip.is_some() {
            self.body.push_str("</g>\n");
        }
        self.clip = area;
        if let Some(area) = area {
            // Figures inlined in one HTML page share their ids. With the
            // geometry in the id, two that collide are the same clip.
            let [x, y, width, height] = [area.x, area.y, area.width, area.height].map(hundredths);
            let id = format!("clip{}-{x}-{y}-{width}-{height}", self.clips);
            self.clips += 1;
            self.put(format_args!(
                r#"<clipPath id="{id}"><rect {area}/></clipPath><g clip-path="url(#{id})">"#
            ));
        }
    }

    pub(crate) fn stroke(&mut self, path: &Path, pen: Pen) {
        if !path.data.is_empty() {
            self.put(format_args!(r#"<path d="{}" {pen}/>"#, path.data));
        }
    }

    pub(crate) fn segment(&mut self, from: Point, to: Point, pen: Pen) {
        self.stroke(&Path::through([from, to]), pen);
    }

    pub(crate) fn fill(&mut self, path: &Path, color: Color, opacity: f64) {
        if !path.data.is_empty() {
            self.put(format_args!(
                r#"<path d="{}" {}/>"#,
                path.data,
                Fill(color, opacity)
            ));
        }
    }

    pub(crate) fn rect(&mut self, rect: Rect, color: Color, opacity: f64) {
        if rect.width >= 0.01 && rect.height >= 0.01 {
            self.put(format_args!("<rect {rect} {}/>", Fill(color, opacity)));
        }
    }

    pub(crate) fn outline(&mut self, rect: Rect, pen: Pen) {
        self.put(format_args!("<rect {rect} {pen}/>"));
    }

    pub(crate) fn dot(&mut self, center: Point, diameter: f64, color: Color, opacity: f64) {
        self.circle(center, diameter, Fill(color, opacity));
    }

    /// Many dots of one size, as the round ends of strokes, which take a fifth of
    /// the bytes of circles. They are dealt into layers, so that crowded places
    /// darken and no colour lies on top of all others.
    pub(crate) fn cloud(&mut self, mut dots: Vec<(Point, Color)>, diameter: f64, opacity: f64) {
        if dots.len() > 5000 {
            let mut seen = HashSet::new();
            let cell = |length: f64| (length / (2.0 * PIXEL)) as i64;
            dots.retain(|&((x, y), color)| seen.insert((cell(x), cell(y), color)));
        }
        for layer in 0..LAYERS {
            let mut paths: Vec<(Color, Path)> = Vec::new();
            for &(center, color) in dots.iter().skip(layer).step_by(LAYERS) {
                let known = paths.iter().position(|path| path.0 == color);
                let index = known.unwrap_or_else(|| {
                    paths.push((color, Path::default()));
                    paths.len() - 1
                });
                paths[index].1.add_dot(center);
            }
            for (color, path) in paths {
                self.put(format_args!(
                    r#"<path d="{}" {} stroke-linecap="round" stroke-opacity="{}"/>"#,
                    path.data,
                    Pen::solid(color, diameter),
                    number(opacity)
                ));
            }
        }
    }

    pub(crate) fn ring(&mut self, center: Point, diameter: f64, color: Color) {
        self.circle(center, (diameter - 0.6).max(0.6), Pen::solid(color, 0.6));
    }

    /// Rows of palette indices, from the top, stretched over `place`.
    pub(crate) fn image(&mut self, place: Rect, columns: usize, levels: &[u8], palette: &[Color]) {
        match indexed_png(columns, levels, palette) {
            Ok(png) => self.put(format_args!(
                r#"<image {place} preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;base64,{}"/>"#,
                BASE64_STANDARD.encode(png)
            )),
            Err(error) => self.error = self.error.take().or(Some(error)),
        }
    }

    /// One cleaned line that fills `place`. The anchor keeps it aligned in an
    /// editor that substitutes another font.
    pub(crate) fn text(&mut self, line: &str, font: Font, place: Rect, align: Align, turned: bool) {
        self.characters
            .entry(font.face)
            .or_default()
            .extend(line.chars());
        self.texts.push(place);
        let ascent = 0.93 * font.size;
        let position = if turned {
            let (x, y) = (
                place.x + ascent,
                place.bottom() - align.share() * place.height,
            );
            format!(
                r#"transform="translate({} {}) rotate(-90)""#,
                number(x),
                number(y)
            )
        } else {
            let (x, y) = (place.x + align.share() * place.width, place.y + ascent);
            format!(r#"x="{}" y="{}""#, number(x), number(y))
        };
        let anchor = match align {
            Align::Start => "",
            Align::Middle => r#" text-anchor="middle""#,
            Align::End => r#" text-anchor="end""#,
        };
        let weight = if font.face == Face::Bold {
            r#" font-weight="bold""#
        } else {
            ""
        };
        let line = line
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        let Font { size, color, .. } = font;
        self.put(format_args!(
            r#"<text {position} font-size="{size}" fill="{color}"{anchor}{weight}>{line}</text>"#
        ));
    }

    fn circle(&mut self, (x, y): Point, diameter: f64, paint: impl fmt::Display) {
        let [x, y, r] = [x, y, diameter / 2.0].map(number);
        self.put(format_args!(
            r#"<circle cx="{x}" cy="{y}" r="{r}" {paint}/>"#
        ));
    }

    fn put(&mut self, element: fmt::Arguments<'_>) {
        let _ = writeln!(self.body, "{element}");
    }
}

/// A length as SVG writes it, to a hundredth of a point.
pub(crate) fn number(length: f64) -> impl fmt::Display {
    Hundredths(hundredths(length))
}

fn hundredths(length: f64) -> i64 {
    debug_assert!(length.is_finite());
    (length.clamp(-1e9, 1e9) * 100.0).round() as i64
}

struct Hundredths(i64);

impl fmt::Display for Hundredths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        match (self.0.abs() / 100, self.0.abs() % 100) {
            (whole, 0) => write!(f, "{sign}{whole}"),
            (0, part) => write!(f, "{sign}.{part:02}"),
            (whole, part) => write!(f, "{sign}{whole}.{part:02}"),
        }
    }
}

struct Fill(Color, f64);

impl fmt::Display for Fill {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"fill="{}""#, self.0)?;
        if self.1 < 1.0 {
            write!(f, r#" fill-opacity="{}""#, number(self.1))
        } else {
            Ok(())
        }
    }
}

impl fmt::Display for Pen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            r#"stroke="{}" stroke-width="{}""#,
            self.color,
            number(self.width)
        )?;
        if self.dashed {
            f.write_str(r#" stroke-dasharray="3 2""#)
        } else {
            Ok(())
        }
    }
}

impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, width, height] = [self.x, self.y, self.width, self.height].map(number);
        write!(f, r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
    }
}

impl Block {
    pub(crate) fn draw(&self, canvas: &mut Canvas, x: f64, top: f64, align: Align) {
        for (i, line) in self.lines.iter().enumerate() {
            let (width, height) = (self.font.width(line), self.font.height());
            let place = Rect::new(
                x - align.share() * width,
                top + i as f64 * height,
                width,
                height,
            );
            canvas.text(line, self.font, place, align, false);
        }
    }

    /// Draws the lines reading upwards, so that they start at the bottom.
    pub(crate) fn draw_turned(&self, canvas: &mut Canvas, left: f64, y: f64, align: Align) {
        for (i, line) in self.lines.iter().enumerate() {
            let (length, height) = (self.font.width(line), self.font.height());
            let place = Rect::new(
                left + i as f64 * height,
                y - (1.0 - align.share()) * length,
                height,
                length,
            );
            canvas.text(line, self.font, place, align, true);
        }
    }
}
