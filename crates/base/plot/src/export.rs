//! A drawn page as files. The PNG and PDF are made from the SVG and its
//! fonts, so the three cannot disagree.

use base64::prelude::{BASE64_STANDARD, Engine};
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::{tiny_skia, usvg};

use crate::canvas::{Canvas, PIXEL, Rect, number};
use crate::error::Error;
use crate::figure::Figure;
use crate::font::Face;
use crate::layout;
use crate::png_encoder::encode;

/// A figure in each format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rendered {
    /// With real text, and the font that it needs embedded.
    pub svg: String,
    /// At 200 dpi.
    pub png: Vec<u8>,
    /// One page of vectors, with its font embedded.
    pub pdf: Vec<u8>,
}

impl Figure {
    /// Draws the figure in all three formats.
    pub fn render(&self) -> Result<Rendered, Error> {
        let (canvas, page) = layout::draw(self);
        export(canvas, page)
    }
}

/// The longest page that PDF viewers accept, in points.
const LONGEST_PAGE: f64 = 14_400.0;

fn export(canvas: Canvas, page: Rect) -> Result<Rendered, Error> {
    if let Some(error) = canvas.error {
        return Err(error);
    }
    if page.height > LONGEST_PAGE {
        return Err(Error::new(
            "page",
            "it would be over 5 m long; split its panels among several figures",
        ));
    }
    let subsets = canvas
        .characters
        .iter()
        .map(|(&face, characters)| Ok((face, face.subset(characters)?)));
    let fonts = subsets.collect::<Result<Vec<_>, Error>>()?;
    let svg = svg(&canvas, page, &fonts);

    // usvg ignores @font-face, so the subsets stand in as its sans-serif.
    let mut options = usvg::Options::default();
    let database = options.fontdb_mut();
    for (_, font) in fonts {
        database.load_font_data(font);
    }
    let family = database
        .faces()
        .find_map(|face| face.families.first().cloned());
    database.set_sans_serif_family(family.map(|(name, _)| name).unwrap_or_default());
    let tree = usvg::Tree::from_str(&svg, &options).map_err(|cause| Error::new("SVG", cause))?;
    Ok(Rendered {
        png: png(&tree, page)?,
        pdf: pdf(&tree, page)?,
        svg,
    })
}

fn svg(canvas: &Canvas, page: Rect, fonts: &[(Face, Vec<u8>)]) -> String {
    // Figures inlined in one HTML page share font names, so each subset is
    // named after its characters.
    let characters = canvas.characters.values().flatten();
    let hash = characters.fold(0u64, |hash, &c| {
        hash.wrapping_mul(1_000_003).wrapping_add(c.into())
    });
    let family = format!("figure-{hash:x}");
    let rule = |(face, font): &(Face, Vec<u8>)| {
        let weight = if *face == Face::Bold {
            "bold"
        } else {
            "normal"
        };
        let font = BASE64_STANDARD.encode(font);
        format!(
            "@font-face{{font-family:{family};font-weight:{weight};src:url(data:font/ttf;base64,{font})}}\n"
        )
    };
    let rules: String = fonts.iter().map(rule).collect();
    let (width, height, body) = (number(page.width), number(page.height), &canvas.body);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" font-family="{family}, 'DejaVu Sans Condensed', sans-serif" fill="none" stroke-linejoin="bevel">
<style>
{rules}</style>
<rect {page} fill="#ffffff"/>
{body}</svg>
"##
    )
}

pub(crate) fn png(tree: &usvg::Tree, page: Rect) -> Result<Vec<u8>, Error> {
    let [width, height] = [page.width, page.height].map(|length| (length / PIXEL).round() as u32);
    let mut pixmap = tiny_skia::Pixmap::new(width, height)
        .ok_or_else(|| Error::new("PNG", "the page has no area"))?;
    pixmap.fill(tiny_skia::Color::WHITE);
    let zoom = width as f32 / tree.size().width();
    resvg::render(
        tree,
        tiny_skia::Transform::from_scale(zoom, zoom),
        &mut pixmap.as_mut(),
    );
    // Some journals refuse an alpha channel, and the page is opaque anyway.
    let rgb: Vec<[u8; 3]> = pixmap
        .data()
        .chunks_exact(4)
        .map(|p| [p[0], p[1], p[2]])
        .collect();
    let per_metre = (72.0 / PIXEL / 0.0254).round() as u32;
    encode(width, height, rgb.as_flattened(), |encoder| {
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }));
    })
}

fn pdf(tree: &usvg::Tree, page: Rect) -> Result<Vec<u8>, Error> {
    let size = krilla::geom::Size::from_wh(page.width as f32, page.height as f32);
    let size = size.ok_or_else(|| Error::new("PDF", "the page has no area"))?;
    let mut document = krilla::Document::new();
    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    let drawn = surface.draw_svg(tree, size, SvgSettings::default());
    surface.finish();
    page.finish();
    drawn.ok_or_else(|| Error::new("PDF", "the page could not be drawn"))?;
    document
        .finish()
        .map_err(|cause| Error::new("PDF", format_args!("{cause:?}")))
}
