//! Counts of angles in equal sectors.

use std::f64::consts::TAU;

use crate::canvas::{Canvas, Path, Pen, Point, Rect};
use crate::color::Color;
use crate::legend::{Entry, Series, Swatch};
use crate::mark::{Draw, Frame, Needs, Values};
use crate::text::{Align, Block, Font};
use crate::ticks::round_steps;

/// A polar histogram, with zero at the top and angles running clockwise.
///
/// A wedge's area is proportional to its count, and rings mark round counts.
/// It hides the axes and fills the plot area on a scale of its own, so give
/// each rose a square panel to itself. With no finite angle, the panel shows
/// its [`if_empty`](crate::Panel::if_empty) message.
#[derive(Clone, Debug)]
pub struct Rose {
    /// From 0 to 2π.
    angles: Vec<f64>,
    bins: usize,
    directions: Vec<String>,
    arrow: bool,
    series: Series,
}

impl Rose {
    /// Angles in radians, of any number of turns, in 12 bins.
    pub fn new(angles: impl Values) -> Self {
        let finite = angles.into_values().into_iter().filter(|a| a.is_finite());
        Self {
            angles: finite.map(|angle| angle.rem_euclid(TAU)).collect(),
            bins: 12,
            directions: ["0", "π/2", "π", "3π/2"].map(String::from).into(),
            arrow: false,
            series: Series::default(),
        }
    }

    /// Sets the number of bins. The first starts at zero, and each holds its first edge.
    pub fn bins(mut self, bins: usize) -> Self {
        self.bins = bins.clamp(1, 360);
        self
    }

    /// Names evenly spaced directions, clockwise from the top. A name is left
    /// out if it has no room.
    pub fn directions(mut self, names: impl IntoIterator<Item: ToString>) -> Self {
        self.directions = names.into_iter().map(|name| name.to_string()).collect();
        self
    }

    /// Adds the mean of the angles' unit vectors as an arrow. The outer ring
    /// stands for a length of 1, whatever its count.
    pub fn mean_arrow(mut self) -> Self {
        self.arrow = true;
        self
    }

    fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.bins];
        for angle in &self.angles {
            // Whole hours lie on edges, and rounding must not move them a bin back.
            counts[(angle / TAU * self.bins as f64 + 1e-9) as usize % self.bins] += 1;
        }
        counts
    }

    /// The direction and length of the mean unit vector.
    fn resultant(&self) -> (f64, f64) {
        let mean = |part: fn(f64) -> f64| {
            self.angles.iter().map(|&angle| part(angle)).sum::<f64>() / self.angles.len() as f64
        };
        let (sin, cos) = (mean(f64::sin), mean(f64::cos));
        (sin.atan2(cos), sin.hypot(cos))
    }

    /// The largest dial whose names fit around it, and those names.
    fn dial(&self, area: Rect) -> (Dial, Vec<Name>) {
        let half = area.width.min(area.height) / 2.0;
        let arranged = |turn_sides: bool| {
            let name = |(i, text): (usize, &String)| {
                let angle = TAU * i as f64 / self.directions.len() as f64;
                let turned = turn_sides && angle.cos().abs() < 1e-9;
                let on_axis = turned || angle.sin().abs() < 1e-9;
                let text = Font::SMALL.line(text, if on_axis { 1.5 * half } else { 0.6 * half });
                Name {
                    text,
                    angle,
                    turned,
                }
            };
            let names: Vec<Name> = self.directions.iter().enumerate().map(name).collect();
            let radii = names.iter().map(|name| name.largest_radius(half));
            (radii.fold(half - 1.0, f64::min), names)
        };
        // Level names read better, but words at the sides would crush a small rose.
        let (level, turned) = (arranged(false), arranged(true));
        let (radius, names) = if level.0 >= 0.8 * turned.0 {
            level
        } else {
            turned
        };
        let dial = Dial {
            center: (area.x + area.width / 2.0, area.y + area.height / 2.0),
            radius: radius.max(0.3 * half),
        };
        (dial, names)
    }

    /// The diagonal on which the rings' counts hide the least.
    fn emptiest_diagonal(&self, counts: &[usize]) -> f64 {
        let (mean, length) = self.resultant();
        let clutter = |angle: f64| {
            let count = |offset: f64| counts[((angle + offset) / TAU * self.bins as f64) as usize];
            let on_arrow = self.arrow && length > 0.2 && (angle - mean).cos() > 0.8;
            (on_arrow, count(-0.15) + count(0.15))
        };
        let diagonals = [1.0, 3.0, 5.0, 7.0].map(|eighths| eighths * TAU / 8.0);
        let emptiest = diagonals.into_iter().min_by_key(|&angle| clutter(angle));
        emptiest.unwrap_or_default()
    }

    fn draw_arrow(&self, canvas: &mut Canvas, dial: Dial) {
        let (angle, length) = self.resultant();
        let tip = dial.at(angle, length);
        let head = Dial {
            center: tip,
            radius: (0.6 * length * dial.radius).min(4.5),
        };
        let back = angle + TAU / 2.0;
        let pen = Pen::solid(Color::BLACK, 1.0);
        canvas.segment(dial.center, head.at(back, 0.8), pen);
        let barbs = [tip, head.at(back - 0.42, 1.0), head.at(back + 0.42, 1.0)];
        canvas.fill(&Path::through(barbs), Color::BLACK, 1.0);
        canvas.dot(dial.center, 1.6, Color::BLACK, 1.0);
    }
}

series_mark!(Rose);

const OPACITY: f64 = 0.65;
const NAME_GAP: f64 = 2.0;

impl Draw for Rose {
    fn need(&self, needs: &mut Needs) {
        if !self.angles.is_empty() {
            needs.x.stretch(-1.0, 1.0, 0.0, 0.0);
            needs.y.stretch(-1.0, 1.0, 0.0, 0.0);
            (needs.x_axis.hidden, needs.y_axis.hidden) = (true, true);
        }
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        if self.angles.is_empty() {
            return;
        }
        let ((dial, names), counts) = (self.dial(frame.area), self.counts());
        let rings = Rings::new(&counts, dial.radius, self.directions.len());
        let grid = Pen::solid(Color::LIGHT_GREY, 0.4);
        for name in &names {
            canvas.segment(dial.center, dial.at(name.angle, 1.0), grid);
        }
        for count in rings.counts() {
            let outermost = count == rings.outer;
            let pen = if outermost { Pen::AXIS } else { grid };
            canvas.stroke(&Path::through(dial.arc(0.0, TAU, rings.share(count))), pen);
        }
        let (color, width) = (frame.palette.color(&self.series), TAU / self.bins as f64);
        let wedges = counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        let mut path = Path::default();
        for (bin, &count) in wedges {
            let arc = dial.arc(bin as f64 * width, width, rings.share(count));
            path.add([dial.center].into_iter().chain(arc).chain([dial.center]));
        }
        canvas.fill(&path, color, OPACITY);
        canvas.stroke(&path, Pen::solid(color, 0.4));
        if self.arrow {
            self.draw_arrow(canvas, dial);
        }
    }

    fn annotate(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        if self.angles.is_empty() {
            return;
        }
        let ((dial, mut names), counts) = (self.dial(frame.area), self.counts());
        // Where names crowd, those of the quarters are the ones to keep.
        names.sort_by_key(|name| (2.0 * name.angle).sin().abs() > 1e-9);
        for name in names {
            let place = name.place(dial);
            if !frame.is_free(canvas, place) {
                continue;
            }
            if name.turned {
                let middle = place.y + place.height / 2.0;
                name.text
                    .draw_turned(canvas, place.x, middle, Align::Middle);
            } else {
                let middle = place.x + place.width / 2.0;
                name.text.draw(canvas, middle, place.y, Align::Middle);
            }
        }
        let rings = Rings::new(&counts, dial.radius, self.directions.len());
        let diagonal = self.emptiest_diagonal(&counts);
        for count in rings.counts() {
            let text = Font::NOTE.line(&count.to_string(), f64::INFINITY);
            let size = (text.width(), text.height());
            // Where a name has the diagonal, the count moves just inside its ring.
            let inside = (size.0 + size.1) / 8f64.sqrt() / dial.radius;
            let places = [0.0, inside]
                .map(|inset| around(dial.at(diagonal, rings.share(count) - inset), size));
            let tried = if count == rings.outer { 2 } else { 1 };
            if let Some(&place) = places[..tried]
                .iter()
                .find(|&&place| frame.is_free(canvas, place))
            {
                canvas.rect(place, Color::WHITE, 0.75);
                text.draw(canvas, place.x, place.y, Align::Start);
            }
        }
    }

    fn entries(&self) -> Vec<Entry> {
        self.series.entry(Swatch::Patch { opacity: OPACITY })
    }
}

/// A circle on the page.
#[derive(Clone, Copy)]
struct Dial {
    center: Point,
    radius: f64,
}

impl Dial {
    fn at(self, angle: f64, share: f64) -> Point {
        let (reach, (x, y)) = (share * self.radius, self.center);
        (x + reach * angle.sin(), y - reach * angle.cos())
    }

    /// Chords of 3°, which stray from the largest circle by a tenth of a pixel.
    fn arc(self, from: f64, width: f64, share: f64) -> impl Iterator<Item = Point> {
        let steps = (width / TAU * 120.0).ceil() as usize;
        (0..=steps).map(move |i| self.at(from + width * i as f64 / steps as f64, share))
    }
}

/// The counts that have a ring: the multiples of a round step.
struct Rings {
    step: usize,
    outer: usize,
}

impl Rings {
    fn new(counts: &[usize], radius: f64, names: usize) -> Self {
        let tallest = counts.iter().copied().fold(1, usize::max);
        // Rings crowd outwards, and each needs room for its count.
        let most = if radius < 70.0 { 2 } else { 3 };
        let least = tallest.div_ceil(most);
        let step = round_steps(least as f64)
            .map(|step| step as usize)
            .find(|&step| step >= least)
            .unwrap_or(least);
        let outer = tallest.next_multiple_of(step);
        // The outer count may move inwards, where it must not pass for an inner ring's.
        let cramped = radius < if names > 4 { 60.0 } else { 30.0 };
        Self {
            step: if cramped { outer } else { step },
            outer,
        }
    }

    /// From the outside in.
    fn counts(&self) -> impl Iterator<Item = usize> {
        (1..=self.outer / self.step).rev().map(|i| i * self.step)
    }

    /// The share of the radius at which area is proportional to `count`.
    fn share(&self, count: usize) -> f64 {
        (count as f64 / self.outer as f64).sqrt()
    }
}

/// The name of a direction.
struct Name {
    text: Block,
    angle: f64,
    turned: bool,
}

impl Name {
    fn size(&self) -> (f64, f64) {
        if self.turned {
            (self.text.height(), self.text.width())
        } else {
            (self.text.width(), self.text.height())
        }
    }

    /// How far its centre is from the point that it names, in half sizes. Off
    /// the axes, its nearest corner or edge touches that point.
    fn shift(&self) -> (f64, f64) {
        let side = |along: f64| (3.0 * along).clamp(-1.0, 1.0);
        (side(self.angle.sin()), side(-self.angle.cos()))
    }

    fn place(&self, dial: Dial) -> Rect {
        let (x, y) = dial.at(self.angle, 1.0 + NAME_GAP / dial.radius);
        let ((width, height), (right, down)) = (self.size(), self.shift());
        let center = (x + right * width / 2.0, y + down * height / 2.0);
        around(center, (width, height))
    }

    /// The radius at which it reaches the edge of a square of side 2 × `half`.
    fn largest_radius(&self, half: f64) -> f64 {
        let ((width, height), (right, down)) = (self.size(), self.shift());
        let limit = |size: f64, shift: f64, along: f64| {
            (half - size / 2.0 * (1.0 + shift.abs())) / along.abs() - NAME_GAP
        };
        limit(width, right, self.angle.sin()).min(limit(height, down, self.angle.cos()))
    }
}

fn around((x, y): Point, (width, height): (f64, f64)) -> Rect {
    Rect::new(x - width / 2.0, y - height / 2.0, width, height)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Figure, Panel, layout};

    #[test]
    fn every_finite_angle_is_counted_once_in_the_bin_that_it_starts() {
        let hours = (-48..48).map(|hour| f64::from(hour) / 24.0 * TAU);
        assert_eq!(Rose::new(hours).bins(24).counts(), [4; 24]);
        let angles = [0.1, -0.1, -1e-20, 2.0, f64::NAN, f64::INFINITY];
        assert_eq!(Rose::new(angles).bins(4).counts(), [2, 1, 0, 1]);
    }

    #[test]
    fn angles_run_clockwise_from_the_top_and_area_follows_count() {
        let dial = Dial {
            center: (0.0, 0.0),
            radius: 10.0,
        };
        assert_eq!(dial.at(0.0, 1.0), (0.0, -10.0));
        assert_eq!(dial.at(TAU / 4.0, 1.0).0, 10.0);
        let rings = Rings::new(&[3, 17], 40.0, 4);
        assert!(rings.counts().eq([20, 10]));
        assert_eq!(rings.share(5), 0.5);
    }

    #[test]
    fn the_arrow_is_the_mean_unit_vector() {
        let (angle, length) = Rose::new([0.0, -TAU / 4.0]).resultant();
        assert!((angle + TAU / 8.0).abs() < 1e-12 && (length - 0.5f64.sqrt()).abs() < 1e-12);
    }

    #[test]
    fn names_on_the_diagonals_leave_room_for_the_outer_count() {
        let rose = Rose::new([1.0; 77]).directions(0..24);
        let panels = vec![Panel::new("").square().mark(rose); 12];
        let (canvas, _) = layout::draw(&Figure::new("").grid(panels));
        assert_eq!(canvas.body.matches(">100<").count(), 12);
    }

    #[test]
    fn small_multiples_keep_every_name_and_the_outer_count() {
        let names = ["crest", "falling", "trough", "rising"];
        for count in [1, 4, 12, 30] {
            let rose = Rose::new([1.0; 17]).directions(names).mean_arrow();
            let panels = vec![Panel::new("").square().mark(rose); count];
            let (canvas, _) = layout::draw(&Figure::new("").grid(panels));
            for text in names.into_iter().chain(["20"]) {
                assert_eq!(canvas.body.matches(&format!(">{text}<")).count(), count);
            }
        }
    }
}
