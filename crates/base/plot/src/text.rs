//! Measuring, wrapping and shortening text.

use crate::color::Color;
use crate::font::Face;

#[derive(Clone, Copy)]
pub(crate) struct Font {
    pub(crate) face: Face,
    pub(crate) size: f64,
    pub(crate) color: Color,
}

impl Font {
    pub(crate) const HEADING: Self = Self::new(Face::Bold, 9.0);
    pub(crate) const TITLE: Self = Self::new(Face::Regular, 8.0);
    pub(crate) const LABEL: Self = Self::new(Face::Regular, 7.5);
    pub(crate) const SMALL: Self = Self::new(Face::Regular, 7.0);
    pub(crate) const NOTE: Self = Self::SMALL.colored(Color(0x55, 0x55, 0x55));

    const fn new(face: Face, size: f64) -> Self {
        Self {
            face,
            size,
            color: Color::BLACK,
        }
    }

    pub(crate) const fn colored(self, color: Color) -> Self {
        Self { color, ..self }
    }

    pub(crate) fn height(self) -> f64 {
        1.17 * self.size
    }

    pub(crate) fn width(self, text: &str) -> f64 {
        text.chars().map(|c| self.advance(c)).sum()
    }

    /// One line, shortened to `width`.
    pub(crate) fn line(self, text: &str, width: f64) -> Block {
        self.wrap(text, width, 1)
    }

    /// At most `most` lines, the last shortened if the text goes on.
    pub(crate) fn wrap(self, text: &str, width: f64, most: usize) -> Block {
        let text = self.clean(text);
        let mut rest = text.as_str();
        let mut lines = Vec::new();
        while !rest.is_empty() {
            let fits = self.fitting(rest.chars(), width);
            if fits < rest.len() && lines.len() + 1 >= most {
                lines.push(self.shorten(rest, width));
                break;
            }
            let spaces = || {
                rest.match_indices(' ')
                    .map(|space| space.0)
                    .take_while(|&at| at <= fits)
            };
            // "p = 0.01" is one word, if the line has another place to break.
            let is_apart =
                |&at: &usize| !rest[..at].ends_with('=') && !rest[at..].starts_with(" =");
            let end = if fits == rest.len() {
                fits
            } else {
                let space = spaces().filter(is_apart).last().or(spaces().last());
                space.unwrap_or(fits.max(rest.ceil_char_boundary(1)))
            };
            lines.push(rest[..end].to_owned());
            rest = rest[end..].trim_start();
        }
        Block { font: self, lines }
    }

    /// Cuts out the middle, since names differ at their ends and units come last.
    fn shorten(self, text: &str, width: f64) -> String {
        let room = width - self.advance('…');
        let head = text[..self.fitting(text.chars(), 0.6 * room)].trim_end();
        let tail = &text[text.len() - self.fitting(text.chars().rev(), room - self.width(head))..];
        format!("{head}…{}", tail.trim_start())
    }

    /// How many bytes of characters fit in `width`.
    fn fitting(self, characters: impl Iterator<Item = char>, width: f64) -> usize {
        let mut used = 0.0;
        let fits = |&c: &char| {
            used += self.advance(c);
            used <= width + 1e-6
        };
        characters.take_while(fits).map(char::len_utf8).sum()
    }

    /// Leaves only what XML allows and the face can draw, with single spaces.
    fn clean(self, text: &str) -> String {
        // Direction overrides could make a label read as another.
        let invisible = |c: &char| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}');
        let drawable = |c: char| {
            if self.face.advance(c).is_some() && c < '\u{fffe}' {
                c
            } else {
                '\u{fffd}'
            }
        };
        let words = text.split(|c: char| c.is_whitespace() || c.is_control());
        let words = words.map(|word| {
            word.chars()
                .filter(|c| !invisible(c))
                .map(drawable)
                .collect::<String>()
        });
        words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn advance(self, character: char) -> f64 {
        self.size * self.face.advance(character).unwrap_or(1.0)
    }
}

/// Where a block's lines sit relative to the position given for it.
#[derive(Clone, Copy)]
pub(crate) enum Align {
    Start,
    Middle,
    End,
}

impl Align {
    pub(crate) fn share(self) -> f64 {
        match self {
            Self::Start => 0.0,
            Self::Middle => 0.5,
            Self::End => 1.0,
        }
    }
}

/// Lines that are ready to draw. Empty text has none.
pub(crate) struct Block {
    pub(crate) font: Font,
    pub(crate) lines: Vec<String>,
}

impl Block {
    pub(crate) fn width(&self) -> f64 {
        self.lines
            .iter()
            .map(|line| self.font.width(line))
            .fold(0.0, f64::max)
    }

    pub(crate) fn height(&self) -> f64 {
        self.lines.len() as f64 * self.font.height()
    }

    /// The height with a gap, which empty text does not need.
    pub(crate) fn height_with(&self, gap: f64) -> f64 {
        if self.lines.is_empty() {
            0.0
        } else {
            self.height() + gap
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_wraps_at_spaces_and_keeps_its_end() {
        let text = "Power of the circadian cycle in every channel (µV²)";
        assert_eq!(Font::SMALL.wrap(text, 90.0, 9).lines.join(" "), text);
        let short = Font::SMALL.line(text, 70.0);
        assert!(short.width() <= 70.0);
        assert!(short.lines[0].starts_with("Power") && short.lines[0].ends_with("(µV²)"));
    }

    #[test]
    fn an_equation_stays_on_one_line() {
        let width = Font::SMALL.width("delta: 0.93, p = 0");
        assert_eq!(
            Font::SMALL.wrap("delta: 0.93, p = 0.016", width, 2).lines,
            ["delta: 0.93,", "p = 0.016"]
        );
    }

    #[test]
    fn cleaning_keeps_science_and_drops_controls() {
        assert_eq!(
            Font::SMALL.clean(" δ\0\n−µ²\u{202e} 脳\u{ffff}"),
            "δ −µ² \u{fffd}\u{fffd}"
        );
    }
}
