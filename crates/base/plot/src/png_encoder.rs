//! Encoding pixels as PNG.

use crate::color::Color;
use crate::error::Error;

pub(crate) fn indexed_png(
    columns: usize,
    levels: &[u8],
    palette: &[Color],
) -> Result<Vec<u8>, Error> {
    encode(
        columns as u32,
        (levels.len() / columns) as u32,
        levels,
        |encoder| {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_palette(
                palette
                    .iter()
                    .flat_map(|c| [c.0, c.1, c.2])
                    .collect::<Vec<_>>(),
            );
        },
    )
}

pub(crate) fn encode(
    width: u32,
    height: u32,
    data: &[u8],
    configure: impl FnOnce(&mut png::Encoder<'_, &mut Vec<u8>>),
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    // Plots are mostly flat colour: harder settings take far longer for little.
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    configure(&mut encoder);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(data)?;
        writer.finish()
    });
    written.map_err(|cause| Error::new("PNG", cause))?;
    Ok(bytes)
}
