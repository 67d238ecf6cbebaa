//! Seeded random figures, made of the worst labels and numbers we can think of.

use epicycle_random::Stream;
use ndarray::Array2;

use super::*;
use crate::*;

#[test]
fn text_never_overlaps_or_leaves_the_page() {
    let mut faults = Vec::new();
    for seed in 0..600 {
        let (canvas, page) = draw(&Dice::new(seed).figure());
        for (i, text) in canvas.texts.iter().enumerate() {
            if !page.contains(*text) {
                faults.push(format!("seed {seed}: {text:?} is off the page"));
            }
            let clash = canvas.texts[..i]
                .iter()
                .find(|other| other.grown(-0.01).overlaps(text.grown(-0.01)));
            faults.extend(clash.map(|other| format!("seed {seed}: {text:?} overlaps {other:?}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn any_data_render() {
    for seed in 0..25 {
        Dice::new(seed)
            .figure()
            .render()
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    }
}

#[test]
fn rows_with_the_same_columns_line_up() {
    let panel = |top: f64| Panel::new("").mark(Line::new([0.0, 1.0], [0.0, top]));
    let image = Panel::new("")
        .mark(Heatmap::new(Array2::<f64>::eye(3).view()))
        .square();
    let figure = Figure::new("")
        .row([panel(1.0), panel(90_000.0)])
        .row([image, panel(1.0)]);
    let groups: Vec<_> = figure.sections.iter().map(Group::new).collect();
    let rows = arrange(&groups);
    assert_eq!(rows[0].margins, rows[1].margins);
    let square = rows[1].decors()[0].slot;
    assert_eq!(square.width, square.height);
}

#[test]
fn heat_maps_wrap_to_keep_the_text_of_every_cell() {
    let values = Array2::from_shape_fn((5, 6), |(i, j)| [f64::NAN, 0.71][(i + j) % 2]);
    let cells = values
        .indexed_iter()
        .map(|((i, j), _)| Text::new(j as f64, i as f64, "−0.71").centered());
    let panel = Panel::new("")
        .mark(Heatmap::new(values.view()))
        .marks(cells);
    for count in 1..=6 {
        let (canvas, _) = draw(&Figure::new("").row(vec![panel.clone(); count]));
        assert_eq!(canvas.body.matches(">−0.71<").count(), 30 * count);
    }
}

struct Dice(Stream);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(Stream::new(seed, "figure", 0))
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.below(options.len())]
    }

    fn text(&mut self) -> String {
        let words = [
            "δ",
            "Power (µV²)",
            "ID06",
            "17",
            "<&\">",
            "\0\n",
            "脳波",
            "שלום",
            "e\u{301}",
            "WWWWWWWWWWWWWWWWWWWWWWWWWWWWWW",
        ];
        (0..self.pick(&[0, 1, 1, 2, 4, 30]))
            .map(|_| self.pick(&words))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn texts(&mut self, count: usize) -> Vec<String> {
        (0..count).map(|_| self.text()).collect()
    }

    fn number(&mut self) -> f64 {
        self.pick(&[
            0.0,
            1.0,
            -1.0,
            0.3,
            40.0,
            86_400.0,
            1e-7,
            1e12,
            1e299,
            5e-324,
            f64::MAX,
            f64::NAN,
            f64::NEG_INFINITY,
        ])
    }

    fn values(&mut self, count: usize) -> Vec<f64> {
        let (offset, spread) = if self.0.below(2) == 0 {
            (0.0, self.pick(&[1.0, 1e5]))
        } else {
            (self.number(), self.number())
        };
        let odd = self.0.below(5) == 0;
        (0..count)
            .map(|_| {
                if odd {
                    self.number()
                } else {
                    offset + spread * self.0.normal()
                }
            })
            .collect()
    }

    fn axis(&mut self) -> Axis {
        let (label, count) = (self.text(), self.pick(&[0, 1, 5, 40, 200]));
        let axis = match self.0.below(8) {
            0 => Axis::log(label),
            1 => Axis::period(label),
            2 => Axis::time(label),
            3 => Axis::time(label).clock(self.number()),
            4 => Axis::categories(label, self.texts(count)),
            _ => Axis::linear(label),
        };
        match self.0.below(10) {
            0 => axis.limits(self.number(), self.number()),
            1 => axis.min(self.number()),
            2 => axis.reversed(),
            3 => axis.integer(),
            4 => axis.hide(),
            _ => axis,
        }
    }

    fn mark(&mut self) -> Mark {
        let count = self.pick(&[0, 1, 2, 8, 60]);
        let (x, y, z, label) = (
            self.values(count),
            self.values(count),
            self.values(count),
            self.text(),
        );
        match self.0.below(17) {
            13 => Hexbins::new(x, y).bins(count).into(),
            14 => Boxes::new([x, y, z])
                .whiskers(self.number())
                .width(self.number())
                .into(),
            15 => Tree::new(
                &[([0, 2], self.number()), ([1, 3], self.number())],
                &[1, 0, count],
            )
            .into(),
            16 => Graph::new(x, y)
                .names(self.texts(count))
                .values(z)
                .edge(0, 1, self.number())
                .into(),
            0 => Line::new(x, y).label(label).width(self.number()).into(),
            1 => Points::new(x, y)
                .values(&z)
                .sizes(label, z)
                .size(self.number())
                .into(),
            2 => Traces::new(x, self.texts(count).iter().map(|name| (name, &y)))
                .shared_scale(label)
                .into(),
            3 => Heatmap::new(Array2::from_shape_fn((count, count), |(i, j)| y[i] + z[j]).view())
                .into(),
            4 => Heatmap::new(Array2::from_elem((2, count), 1f32).view())
                .x(self.number(), self.number())
                .into(),
            5 => Bars::stacked(x, [(label, y), (self.text(), z)])
                .texts(self.texts(count))
                .into(),
            6 => Histogram::new(x).label(label).into(),
            7 => Violins::new([x, y, z]).into(),
            8 => Intervals::horizontal(x, y, z).label(label).into(),
            9 => Ribbon::new(x, y, z).label(label).into(),
            10 if count > 2 => Spans::new(x.into_iter().zip(y)).label(label).into(),
            10 => Rules::vertical(x).label(label).into(),
            11 => Rose::new(x)
                .bins(count)
                .directions(self.texts(count))
                .mean_arrow()
                .label(label)
                .into(),
            _ => Text::new(self.0.normal(), self.0.normal(), label).into(),
        }
    }

    fn panel(&mut self) -> Panel {
        let colors = if self.0.below(2) == 0 {
            ColorBar::along(self.axis())
        } else {
            ColorBar::diverging(self.text(), self.number())
        };
        let panel = Panel::new(self.text())
            .x(self.axis())
            .y(self.axis())
            .colors(colors)
            .if_empty(self.text());
        let panel = panel.marks((0..self.0.below(4)).map(|_| self.mark()));
        match self.0.below(6) {
            0 => panel.square(),
            1 => panel.width(self.number()),
            2 => panel.annotation(self.text()),
            _ => panel,
        }
    }

    fn figure(&mut self) -> Figure {
        let mut figure = Figure::new(self.text())
            .badge(self.text())
            .note(self.text());
        for _ in 0..self.0.below(4) {
            let panels: Vec<_> = (0..self.pick(&[0, 1, 1, 2, 3, 7]))
                .map(|_| self.panel())
                .collect();
            figure = if self.0.below(3) == 0 {
                figure.grid(panels)
            } else {
                figure.row(panels)
            };
            figure = figure.height(self.pick(&[f64::NAN, f64::NAN, 0.0, 20.0, 60.0]));
        }
        figure
    }
}
