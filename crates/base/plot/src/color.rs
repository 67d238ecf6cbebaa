//! Colours that readers with any common colour blindness can tell apart.

use std::fmt;

/// An sRGB colour. The named hues are Okabe and Ito's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub u8, pub u8, pub u8);

impl Color {
    /// The first of the palette, and the colour of a mark that names none.
    pub const BLUE: Self = Self(0x00, 0x72, 0xb2);
    /// Vermilion. It comes late in the palette, so that callers can give it a meaning.
    pub const RED: Self = Self(0xd5, 0x5e, 0x00);
    /// The third of the palette.
    pub const GREEN: Self = Self(0x00, 0x9e, 0x73);
    /// The second of the palette.
    pub const ORANGE: Self = Self(0xe6, 0x9f, 0x00);
    /// The fourth of the palette.
    pub const PURPLE: Self = Self(0xcc, 0x79, 0xa7);
    /// The fifth of the palette.
    pub const SKY: Self = Self(0x56, 0xb4, 0xe9);
    /// The last of the palette, and the colour of text.
    pub const BLACK: Self = Self(0x22, 0x22, 0x22);
    /// For data of secondary interest.
    pub const GREY: Self = Self(0x8c, 0x8c, 0x8c);
    /// For backgrounds and missing values.
    pub const LIGHT_GREY: Self = Self(0xc8, 0xc8, 0xc8);
    /// The page.
    pub const WHITE: Self = Self(0xff, 0xff, 0xff);

    /// The colour of series `index` out of `count`: distinct hues for up to
    /// seven, and beyond that an ordered ramp from dark to light.
    pub fn series(index: usize, count: usize) -> Self {
        // Okabe and Ito's yellow is left out: a thin line of it vanishes on white.
        let hues = [
            Self::BLUE,
            Self::ORANGE,
            Self::GREEN,
            Self::PURPLE,
            Self::SKY,
            Self::RED,
            Self::BLACK,
        ];
        if count <= hues.len() {
            hues[index % hues.len()]
        } else {
            Self::ordered(index, count)
        }
    }

    /// Step `index` of `count` on a ramp from dark to light.
    pub fn ordered(index: usize, count: usize) -> Self {
        let along = index as f64 / (count.max(2) - 1) as f64;
        // The ramp's last tenth is too pale for lines.
        Self::on(colorous::VIRIDIS, 0.9 * along.min(1.0))
    }

    pub(crate) fn on(gradient: colorous::Gradient, along: f64) -> Self {
        let color = gradient.eval_continuous(along);
        Self(color.r, color.g, color.b)
    }

    /// The colour for text on this background.
    pub(crate) fn contrast(self) -> Self {
        let luma = 299 * u32::from(self.0) + 587 * u32::from(self.1) + 114 * u32::from(self.2);
        if luma < 128_000 {
            Self::WHITE
        } else {
            Self::BLACK
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}
