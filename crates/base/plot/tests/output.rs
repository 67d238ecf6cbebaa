//! What the three files hold.

use epicycle_plot::*;
use ndarray::array;
use resvg::usvg::roxmltree;

fn sample(title: &str) -> Figure {
    let line = Line::new([1.0, 2.0, 3.0], [2.0, 1.0, 3.0]).label("δ");
    let panel = Panel::new("Panel")
        .y(Axis::log("Power (µV²)").max(5.0))
        .mark(line);
    let image = Panel::new("").mark(Heatmap::new(array![[0.0, 1.0], [f64::NAN, 0.5]].view()));
    Figure::new(title)
        .badge("Simulated data")
        .row([panel, image])
}

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().to_owned()).collect()
}

/// The PNG's width and its pixels.
fn pixels(figure: &Figure) -> (usize, Vec<Color>) {
    let png = std::io::Cursor::new(figure.render().unwrap().png);
    let mut reader = png::Decoder::new(png).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    (
        width,
        bytes.chunks(3).map(|p| Color(p[0], p[1], p[2])).collect(),
    )
}

#[test]
fn the_same_figure_gives_the_same_bytes() {
    assert!(sample("Title").render().unwrap() == sample("Title").render().unwrap());
}

#[test]
fn markup_stays_text() {
    let svg = sample("</text><script>a && b</script>\u{0}]]>")
        .render()
        .unwrap()
        .svg;
    assert!(!svg.contains("<script"));
    assert!(texts(&svg).contains(&"</text><script>a && b</script> ]]>".to_owned()));
}

#[test]
fn fonts_are_embedded_and_small() {
    let files = sample("Title").render().unwrap();
    let rules: Vec<_> = files
        .svg
        .lines()
        .filter(|line| line.starts_with("@font-face"))
        .collect();
    assert_eq!(rules.len(), 2);
    let bytes = rules.concat().len() * 3 / 4;
    assert!(bytes < 40_000, "{bytes} bytes of fonts");
    assert!(files.pdf.windows(9).any(|bytes| bytes == b"FontFile2"));
}

#[test]
fn text_reaches_the_png_in_either_face_alone() {
    for figure in [Figure::new("Title"), Figure::new("").note("Note")] {
        assert!(pixels(&figure).1.iter().any(|pixel| pixel.0 < 128));
    }
}

#[test]
fn heat_maps_have_row_zero_on_top_and_grey_gaps() {
    let image = Heatmap::new(array![[0.0, 1.0], [f64::NAN, 0.0]].view());
    let panel = Panel::new("")
        .x(Axis::hidden())
        .y(Axis::hidden())
        .colors(ColorBar::sequential("").hide());
    let (width, pixels) = pixels(&Figure::new("").row([panel.mark(image)]));
    assert_eq!(width, 1417);
    let height = pixels.len() / width;
    let at = |x: usize, y: usize| pixels[height * y / 4 * width + width * x / 4];
    let (dark, light) = (Color(0x44, 0x01, 0x54), Color(0xfd, 0xe7, 0x25));
    assert_eq!(
        [at(1, 1), at(3, 1), at(1, 3), at(3, 3)],
        [dark, light, Color::LIGHT_GREY, dark]
    );
}

#[test]
fn a_panel_without_values_says_so() {
    let panel = Panel::new("")
        .y(Axis::log("Power"))
        .mark(Line::new([1.0, 2.0], [0.0, f64::NAN]));
    let figure = Figure::new("")
        .no_letters()
        .row([panel, Panel::empty("", "no seizures")]);
    assert_eq!(
        texts(&figure.render().unwrap().svg),
        ["No data", "no seizures"]
    );
}

#[test]
fn a_grid_shares_its_legend_and_labels() {
    let panel = |_| {
        Panel::new("")
            .x(Axis::linear("Lag"))
            .mark(Line::new([0.0, 1.0], [0.0, 1.0]).label("Fit"))
    };
    let texts = texts(
        &Figure::new("")
            .grid((0..6).map(panel))
            .render()
            .unwrap()
            .svg,
    );
    let count = |wanted: &str| texts.iter().filter(|text| *text == wanted).count();
    assert_eq!((count("Fit"), count("Lag"), count("A")), (1, 3, 0));
}
