//! Figures like those of a study, from made-up data. They are left in
//! `target/tmp/gallery`, to be looked at after any change to the drawing.

use std::f64::consts::TAU;
use std::path::Path;
use std::time::Instant;

use epicycle_plot::*;
use epicycle_random::Stream;
use ndarray::Array2;

const DAY: f64 = 86_400.0;
const BANDS: [&str; 5] = ["δ", "θ", "α", "β", "γ"];

#[test]
fn gallery() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("gallery");
    std::fs::create_dir_all(&folder).unwrap();
    let figures = [
        ("overview", overview()),
        ("modes", modes()),
        ("distances", distances()),
        ("cohort", cohort()),
        ("nulls", nulls()),
        ("roses", roses()),
        ("masked", masked()),
        ("awkward", awkward()),
        ("clouds", clouds()),
        ("pairs", pairs()),
    ];
    for (name, figure) in figures {
        let start = Instant::now();
        let files = figure.badge("Simulated data").render().unwrap();
        println!(
            "{name}: {:.0?}, SVG of {} kB",
            start.elapsed(),
            files.svg.len() / 1000
        );
        assert!(files.svg.len() < 2_000_000);
        for (extension, bytes) in [
            ("svg", files.svg.as_bytes()),
            ("png", &files.png),
            ("pdf", &files.pdf),
        ] {
            std::fs::write(folder.join(name).with_extension(extension), bytes).unwrap();
        }
    }
}

fn noise(seed: usize, count: usize, memory: f64) -> Vec<f64> {
    let (mut stream, mut last) = (Stream::new(1, "gallery", seed as u64), 0.0);
    let next = |_| {
        last = memory * last + (1.0 - memory * memory).sqrt() * stream.normal();
        last
    };
    (0..count).map(next).collect()
}

fn steps(count: usize, step: f64) -> Vec<f64> {
    (0..count).map(|i| i as f64 * step).collect()
}

fn subjects(count: usize) -> impl Iterator<Item = String> {
    (1..=count).map(|i| format!("ID{i:02}"))
}

fn overview() -> Figure {
    let channels = (0..12).map(|i| {
        (
            format!("LH{}", i + 1),
            noise(i, 5120, 0.98).into_iter().map(|v| 40.0 * v),
        )
    });
    let traces = Traces::new(steps(5120, 1.0 / 512.0), channels).shared_scale("µV");
    let (epochs, slow) = (17_280, noise(1, 17_280, 0.995));
    let gains = noise(2, 320, 0.6);
    let power = Array2::from_shape_fn((320, epochs), |(row, t)| match t {
        9000..9400 => f32::NAN,
        _ => {
            (0.5 + 0.1 * gains[row] * (TAU * t as f64 / 2880.0).sin()
                + 0.05 * slow[(t + row / 64 * 900) % epochs]) as f32
        }
    });
    let weights = Array2::from_shape_fn((320, 4), |(row, k)| gains[(row + 70 * k) % 320].abs());
    let bands = || Axis::categories("Band", BANDS).reversed();
    let components = (0..4).map(|k| (format!("H{}", k + 1), noise(k, epochs, 0.99)));
    Figure::new("Figure 2.1. From intracranial EEG to a few components")
        .row([Panel::new("Recording").x(Axis::time("Time")).mark(traces)])
        .row([Panel::new("Band power X").x(Axis::time("Time").clock(34_000.0)).y(bands()).colors(ColorBar::sequential("Normalised power"))
            .mark(Heatmap::new(power.view()).x(0.0, 6.0 * DAY).y(-0.5, 4.5))])
        .row([
            Panel::new("W").x(Axis::categories("Component", 1..=4)).y(bands()).colors(ColorBar::sequential("Weight")).mark(Heatmap::new(weights.view()).y(-0.5, 4.5)),
            Panel::new("H").width(4.0).x(Axis::time("Time"))
                .mark(Spans::new([(9000.0 * 30.0, 9400.0 * 30.0)]).label("Imputed"))
                .mark(Traces::new(steps(epochs, 30.0), components).color(Color::BLUE))
                .mark(Rules::vertical([0.7 * DAY, 2.2 * DAY, 2.3 * DAY, 5.0 * DAY]).color(Color::RED).label("Seizure")),
        ])
        .note("Band power was computed in epochs of 30 s and normalised within each band. Grey marks epochs that are missing; they were imputed only so that cycles could be extracted.")
}

fn modes() -> Figure {
    let time = steps(35_000, 30.0);
    let period = |mode: usize| 100.0 * 1.68f64.powi(mode as i32);
    let mode = |m: usize| {
        let waves = time
            .iter()
            .zip(noise(m, 35_000, 0.9995))
            .map(move |(t, a)| (1.0 + 0.3 * a) * (TAU * t / period(m) + a).sin());
        (m + 1, waves)
    };
    let periods: Vec<f64> = (0..400).map(|i| 60.0 * 1.026f64.powi(i)).collect();
    let spectrum = |m: usize| {
        let power = periods
            .iter()
            .map(move |p| (m as f64 / 4.0 - 9.0 - 9.0 * (p / period(m)).ln().powi(2)).exp());
        Line::new(&periods, power.map(|p| if p < 1e-6 { 0.0 } else { p }))
            .label(format!("Mode {}", m + 1))
    };
    let peaks = noise(3, 54, 0.0)
        .into_iter()
        .map(|v| DAY * (1.5 * v - 1.0).exp());
    let bubbles = Points::new(peaks, (0..54).map(|i| f64::from(i / 3)))
        .sizes("Power", noise(4, 54, 0.0).iter().map(|v| v * v));
    Figure::new("Figure 2.2. Cycles at many timescales")
        .row([Panel::new("Modes of component 1")
            .x(Axis::time("Time"))
            .y(Axis::linear("Mode"))
            .mark(
                Traces::new(&time, (0..18).map(mode)).colors((0..18).map(|m| Color::series(m, 18))),
            )])
        .row([
            Panel::new("Marginal spectra")
                .x(Axis::period("Period"))
                .y(Axis::log("Power"))
                .marks((0..18).map(spectrum)),
            Panel::new("Strongest peaks")
                .x(Axis::period("Period"))
                .y(Axis::categories("", subjects(18)).reversed())
                .mark(Rules::vertical([DAY]).dashed())
                .mark(bubbles),
        ])
}

fn distances() -> Figure {
    let onsets = noise(5, 14, 0.5);
    let matrix = Array2::from_shape_fn((14, 14), |(i, j)| (onsets[i] - onsets[j]).abs());
    let seizures = || Axis::categories("Seizure", 1..=14);
    let square = |title: &str, colors| {
        Panel::new(title)
            .square()
            .x(seizures())
            .y(seizures())
            .colors(colors)
            .mark(Heatmap::new(matrix.view()))
    };
    let paths = (0..6).flat_map(|i| {
        let (x, y) = (noise(i, 40, 0.97), noise(i + 9, 40, 0.97));
        [
            Text::new(x[0], y[0], (i + 1).to_string()).into(),
            Points::new([x[0]], [y[0]])
                .color(Color::series(i, 6))
                .into(),
            Mark::from(Line::new(x, y).color(Color::series(i, 6))),
        ]
    });
    let x = noise(6, 2415, 0.0);
    let y: Vec<f64> = x
        .iter()
        .zip(noise(7, 2415, 0.0))
        .map(|(x, e)| 0.6 * x + e)
        .collect();
    let lambda: Vec<f64> = (0..100)
        .map(|i| 1e-3 * 10f64.powf(f64::from(i) / 19.8))
        .collect();
    let error = |shift: f64| {
        lambda
            .iter()
            .map(move |l| 0.4 + 0.6 * l / (l + 0.2) + shift)
    };
    let beta = [0.1, 0.35, 0.2, 0.5];
    Figure::new("Figure 2.5. Mode distance explains seizure dissimilarity")
        .row([
            square("Distance in mode 6", ColorBar::sequential("Distance")),
            square("Standardised", ColorBar::diverging("z", 1.0)),
            Panel::new("Pathways")
                .square()
                .x(Axis::linear("MDS 1"))
                .y(Axis::linear("MDS 2"))
                .marks(paths),
        ])
        .row([
            Panel::new("Seizure pairs")
                .annotation("ρ = 0.58")
                .x(Axis::linear("Distance"))
                .y(Axis::linear("Dissimilarity"))
                .mark(Points::new(x, y)),
            Panel::new("Cross-validation")
                .x(Axis::log("λ"))
                .y(Axis::linear("Mean squared error"))
                .mark(Ribbon::new(&lambda, error(-0.05), error(0.05)))
                .mark(Line::new(&lambda, error(0.0)))
                .mark(Rules::vertical([0.01]).dashed().label("Chosen λ")),
            Panel::new("Coefficients")
                .x(Axis::linear("β"))
                .y(
                    Axis::categories("", [240.0, 450.0, 86_000.0, 4e5].map(format_period))
                        .reversed(),
                )
                .mark(Rules::vertical([0.0]))
                .mark(Intervals::horizontal(
                    steps(4, 1.0),
                    beta.map(|b| b - 0.12),
                    beta.map(|b| b + 0.12),
                ))
                .mark(Points::new(beta, steps(4, 1.0))),
        ])
}

fn cohort() -> Figure {
    let shares = BANDS
        .iter()
        .enumerate()
        .map(|(i, band)| (band, noise(i, 40, 0.0).into_iter().map(|v| 16.0 + 3.0 * v)));
    let fit: Vec<f64> = noise(1, 8, 0.0).iter().map(|v| 0.5 + 0.2 * v).collect();
    let gini =
        [0, 1, 2, 5, 12, 30, 90, 900].map(|n| noise(n, n, 0.0).into_iter().map(|v| 0.3 + 0.08 * v));
    let auc = Array2::from_shape_fn((5, 6), |(i, j)| {
        if (i + j) % 7 == 3 {
            f64::NAN
        } else {
            0.5 + 0.12 * noise(i, 6, 0.0)[j]
        }
    });
    let cells = auc
        .indexed_iter()
        .filter(|(_, v)| v.is_finite())
        .map(|((i, j), v)| Text::new(j as f64, i as f64, format!("{v:.2}")).centered());
    Figure::new("Figure 2.3. The cohort")
        .row([Panel::new("Band shares of the circadian mode")
            .x(Axis::categories("Subject", subjects(40)))
            .y(Axis::linear("Share (%)"))
            .mark(Bars::stacked(steps(40, 1.0), shares))])
        .row([
            Panel::new("Variance explained")
                .x(Axis::categories("", subjects(8)))
                .y(Axis::linear("Adjusted R²"))
                .mark(Bars::new(steps(8, 1.0), &fit).texts(fit.iter().map(|v| format!("{v:.2}")))),
            Panel::new("Gini index, δ")
                .x(Axis::period("Period"))
                .y(Axis::linear("Gini index").min(0.0))
                .mark(Violins::new(gini).at((0..8).map(|i| 120.0 * 3f64.powi(i)))),
        ])
        .row([
            Panel::new("Median AUC")
                .x(Axis::categories(
                    "Cycle",
                    ["1–3 h", "3–6 h", "6–9 h", "9–12 h", "12–19 h", "circadian"],
                ))
                .y(Axis::categories("Band", BANDS))
                .colors(ColorBar::diverging("AUC", 0.5))
                .mark(Heatmap::new(auc.view()))
                .marks(cells),
            Panel::new("Onsets")
                .x(Axis::time("Time").clock(50_000.0))
                .y(Axis::linear("Phase (rad)"))
                .colors(ColorBar::along(Axis::period("Duration")))
                .mark(
                    Points::new(steps(30, 2500.0), noise(2, 30, 0.0))
                        .values(noise(3, 30, 0.0).iter().map(|v| 60.0 * v.exp())),
                ),
        ])
}

fn nulls() -> Figure {
    let panel = |(i, subject): (usize, String)| match i {
        6 => Panel::empty(subject, "fewer than 6 seizures"),
        _ => Panel::new(subject)
            .annotation("p = 0.002")
            .x(Axis::linear("Adjusted R²"))
            .y(Axis::linear("Shuffles"))
            .mark(
                Histogram::new(noise(i, 500, 0.0).iter().map(|v| 0.1 * v.abs()))
                    .color(Color::GREY)
                    .label("Shuffled"),
            )
            .mark(
                Rules::vertical([0.2 + 0.03 * i as f64])
                    .color(Color::RED)
                    .width(1.2)
                    .label("Observed"),
            ),
    };
    Figure::new("Figure 2.9. Null distributions").grid(subjects(18).enumerate().map(panel))
}

fn roses() -> Figure {
    let rose = |i: usize| {
        let count = [27, 60, 1, 0, 400, 8, 3000][i % 7];
        let spread = 0.4 + 0.3 * (i % 5) as f64;
        Rose::new(noise(i, count, 0.0).iter().map(|v| i as f64 + spread * v)).mean_arrow()
    };
    let phases = ["crest", "falling", "trough", "rising"];
    let hours = |step| (0..24).step_by(step).map(|hour| format!("{hour:02}:00"));
    let panel = |title: &str, rose: Rose| Panel::new(title).square().mark(rose);
    let small = |(i, name): (usize, String)| {
        panel(&name, rose(i).directions(phases))
            .annotation("R = 0.42, p = 0.003")
            .if_empty("No seizures")
    };
    Figure::new("Phases at seizure onset")
        .row([
            panel("Time of day", rose(1).bins(24).directions(hours(3))),
            panel("Every hour", rose(4).bins(24).directions(0..24)),
            panel("Radians", rose(0).color(Color::RED).label("Seizures")),
        ])
        .grid(subjects(12).enumerate().map(small))
        .grid((0..7).map(|i| panel("δ, 24 h", rose(i).directions(hours(6)))))
        .columns(7)
}

/// Cells that a mask turns grey keep their values.
fn masked() -> Figure {
    let auc = Array2::from_shape_fn((5, 6), |(i, j)| 0.55 + 0.15 * noise(i, 6, 0.0)[j]);
    let shown = auc.mapv(|v| if (v - 0.5).abs() < 0.1 { f64::NAN } else { v });
    let cycles = ["1–3 h", "3–6 h", "6–9 h", "9–12 h", "12–19 h", "Circadian"];
    let panel = |shown: &Array2<f64>, colors: ColorBar| {
        let cells = auc
            .indexed_iter()
            .map(|((i, j), v)| Text::new(j as f64, i as f64, format!("{v:.2}")).centered());
        Panel::new("Median AUC")
            .x(Axis::categories("Cycle", cycles))
            .y(Axis::categories("Band", BANDS))
            .colors(colors)
            .mark(Heatmap::new(shown.view()))
            .marks(cells)
    };
    let diverging = || ColorBar::diverging("AUC", 0.5);
    let none = Array2::from_elem((5, 6), f64::NAN);
    Figure::new("Figure 4.3. Grey where p ≥ 0.05")
        .row([
            panel(&shown, diverging()),
            panel(&shown, ColorBar::sequential("AUC")),
        ])
        .row([&shown, &none, &shown].map(|shown| panel(shown, diverging())))
        .grid([&shown; 4].map(|shown| panel(shown, diverging())))
}

fn clouds() -> Figure {
    let (x, y) = (noise(1, 16_000, 0.99), noise(2, 16_000, 0.0));
    let classes = (0..3).map(|i| (BANDS[i], Color::series(i, 3)));
    let class_of_each = x
        .iter()
        .zip(&y)
        .map(|(x, y)| ((x + 0.3 * y + 1.5) as usize).min(2));
    let merges = [([0, 2], 1.0), ([1, 3], 1.5), ([4, 5], 2.0), ([6, 7], 5.0)];
    let colors = [
        Color::BLUE,
        Color::RED,
        Color::BLUE,
        Color::RED,
        Color::BLUE,
    ];
    let nine = Graph::new(
        (0..9).map(|i| f64::from(i % 3)),
        (0..9).map(|i| f64::from(i / 3)),
    );
    let nine = (0..9).fold(nine, |graph, i| graph.edge(4, i, i as f64 / 8.0));
    let around = |part: fn(f64) -> f64| steps(12, TAU / 12.0).into_iter().map(part);
    let ring = Graph::new(around(f64::cos), around(f64::sin))
        .size(6.0)
        .names(subjects(12));
    let bare = |graph: Graph| {
        Panel::new("Graph")
            .x(Axis::hidden())
            .y(Axis::hidden())
            .square()
            .mark(graph)
    };
    let boxes = |side: f64| {
        Boxes::new(y.chunks(300).take(5))
            .at((0..5).map(|i| f64::from(i) + side))
            .width(0.3)
    };
    Figure::new("Clouds, trees and graphs")
        .row([
            Panel::new("Hexagons")
                .square()
                .colors(ColorBar::along(Axis::log("Epochs")))
                .mark(Hexbins::new(&x, &y)),
            Panel::new("Classes")
                .square()
                .mark(Points::new(&x, &y).classes(classes, class_of_each)),
            Panel::new("Values")
                .square()
                .mark(Points::new(&x, &y).values(&y)),
        ])
        .row([
            Panel::new("Boxes")
                .x(Axis::categories("", BANDS))
                .mark(boxes(-0.2).label("Before"))
                .mark(boxes(0.2).whiskers(1.0).label("After")),
            Panel::new("Tree")
                .x(Axis::categories("", [1, 3, 4, 0, 2]))
                .mark(Tree::new(&merges, &[1, 3, 4, 0, 2]).colors(colors))
                .mark(Rules::horizontal([3.0]).dashed()),
            Panel::new("Steps")
                .mark(Line::new(steps(30, 1.0), x.iter().map(|x| (3.0 * x).round())).steps()),
        ])
        .row([
            Panel::new("Violins").mark(Violins::new([&x[..1500], &y[..60]])),
            bare(nine.edge(8, 4, 0.3).names(1..=9).values(steps(9, 1.0))),
            bare((0..12).fold(ring, |graph, i| graph.edge(i, i * 5 % 12, 0.4))),
        ])
}

fn pairs() -> Figure {
    let columns: Vec<_> = (0..9).map(|i| noise(i / 2, 1800, 0.1 * i as f64)).collect();
    let names: Vec<_> = subjects(9).collect();
    scatter_matrix(
        Figure::new("Scatter matrix"),
        &names,
        &columns,
        |row, column| format!("−0.{row}{column}"),
    )
}

fn awkward() -> Figure {
    let long = "Left anterior hippocampal depth electrode <b>&amp;</b> contact";
    let names = |count: usize| (0..count).map(move |i| format!("{long} {i}"));
    let line = |low: f64, high: f64| Line::new([0.0, 1.0, 2.0], [low, high, low]);
    Figure::new(format!(
        "{long}, and a title that goes on for long enough to need a second line (脳波)"
    ))
    .row([
        Panel::new(long)
            .annotation("ρ = −0.58, p = 3×10⁻⁵")
            .x(Axis::categories(long, names(7)))
            .y(Axis::linear(format!("{long} (µV²)")))
            .mark(
                Bars::new(steps(7, 1.0), noise(1, 7, 0.0))
                    .label(long)
                    .texts(["p = 0.03"; 7]),
            ),
        Panel::new("640 rows")
            .y(Axis::categories("", names(640)))
            .mark(Heatmap::new(
                Array2::from_shape_fn((640, 3), |(i, j)| (i * j % 97) as f64 * 1e-9).view(),
            )),
    ])
    .height(40.0)
    .row([
        Panel::new("Constant").mark(line(3.0, 3.0)),
        Panel::new("Huge").mark(line(0.0, 4e12)),
        Panel::new("Offset").mark(line(1000.001, 1000.002)),
        Panel::new("Missing").mark(line(f64::NAN, f64::INFINITY)),
        Panel::new("Equal")
            .x(Axis::categories("", ["a", "b"]))
            .mark(Violins::new([vec![1.0; 9], vec![]])),
    ])
    .row([
        Panel::new("One subject")
            .x(Axis::categories("", subjects(1)))
            .mark(Bars::new([0.0], [0.4]).texts(["*"])),
        Panel::new("One value").mark(Histogram::new([0.3])),
        Panel::new("Cut off")
            .y(Axis::linear("").limits(0.0, 1.0))
            .mark(line(-1.0, 2.0).dashed())
            .mark(Points::new([0.0, 1.0], [1.0, 0.5]).hollow()),
    ])
    .row([Panel::new("Alone").square().mark(Points::new([1.0], [1.0]))])
    .height(25.0)
}
