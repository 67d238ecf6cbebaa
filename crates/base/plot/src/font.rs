//! The embedded typeface: its measurements, and subsets of it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use ttf_parser::{RawFace, Tag};

use crate::error::Error;

/// A face of DejaVu Sans Condensed, which is about as wide as the Helvetica
/// of journals and has Greek and mathematical signs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Face {
    Regular,
    Bold,
}

impl Face {
    /// The width of a character in ems, if the face has it.
    pub(crate) fn advance(self, character: char) -> Option<f64> {
        let face = self.parsed()?;
        let advance = face.glyph_hor_advance(face.glyph_index(character)?)?;
        Some(f64::from(advance) / f64::from(face.units_per_em()))
    }

    /// A TrueType font of these characters alone. It has no kerning or
    /// ligatures, so every renderer sets text as wide as it was measured.
    ///
    /// `subsetter` is made for PDF and leaves out two tables that browsers
    /// need, so they are put back. (`font-subset` keeps them, but cannot read DejaVu.)
    pub(crate) fn subset(self, characters: &BTreeSet<char>) -> Result<Vec<u8>, Error> {
        let face = self
            .parsed()
            .ok_or_else(|| Error::new("font", "it cannot be read"))?;
        let mut glyphs = subsetter::GlyphRemapper::new();
        let pair = |&c: &char| Some((u16::try_from(c).ok()?, glyphs.remap(face.glyph_index(c)?.0)));
        let cmap = character_map(characters.iter().filter_map(pair).collect());
        let bare = subsetter::subset(self.bytes(), 0, &glyphs)
            .map_err(|cause| Error::new("font", cause))?;
        let bare = RawFace::parse(&bare, 0).map_err(|cause| Error::new("font", cause))?;
        let records = bare.table_records.into_iter();
        let mut tables: BTreeMap<_, _> = records
            .filter_map(|r| Some((r.tag.to_bytes(), bare.table(r.tag)?)))
            .collect();
        tables.insert(*b"cmap", &cmap);
        tables.extend(
            face.raw_face()
                .table(Tag::from_bytes(b"OS/2"))
                .map(|table| (*b"OS/2", table)),
        );
        Ok(assemble(&tables))
    }

    fn parsed(self) -> Option<&'static ttf_parser::Face<'static>> {
        static PARSED: LazyLock<[Option<ttf_parser::Face<'static>>; 2]> = LazyLock::new(|| {
            [Face::Regular, Face::Bold].map(|face| ttf_parser::Face::parse(face.bytes(), 0).ok())
        });
        PARSED[self as usize].as_ref()
    }

    fn bytes(self) -> &'static [u8] {
        match self {
            Self::Regular => dejavu::sans_condensed::regular(),
            Self::Bold => dejavu::sans_condensed::bold(),
        }
    }
}

/// A `cmap` table of format 4, with a segment for each ascending character and its glyph.
fn character_map(mut pairs: Vec<(u16, u16)>) -> Vec<u8> {
    pairs.push((u16::MAX, 0));
    let count = pairs.len() as u16;
    // Version 0 with one subtable: Windows, Unicode, at byte 12.
    let mut words = vec![0, 1, 3, 1, 0, 12];
    words.extend([4, 16 + 8 * count, 0, 2 * count]);
    words.extend(search_hints(count, 2));
    let codes = pairs.iter().map(|pair| pair.0);
    words.extend(codes.clone().chain([0]).chain(codes));
    words.extend(pairs.iter().map(|&(code, glyph)| glyph.wrapping_sub(code)));
    words.extend(pairs.iter().map(|_| 0));
    words.into_iter().flat_map(u16::to_be_bytes).collect()
}

/// A font file: the directory, then the tables.
fn assemble(tables: &BTreeMap<[u8; 4], &[u8]>) -> Vec<u8> {
    let count = tables.len() as u16;
    let header = [1, 0, count].into_iter().chain(search_hints(count, 16));
    let mut file: Vec<u8> = header.flat_map(u16::to_be_bytes).collect();
    let first = file.len() + 16 * tables.len();
    let (mut body, mut adjustment_at) = (Vec::new(), None);
    for (tag, table) in tables {
        let start = body.len();
        body.extend_from_slice(table);
        body.resize(body.len().next_multiple_of(4), 0);
        if tag == b"head" {
            body[start + 8..start + 12].fill(0);
            adjustment_at = Some(first + start + 8);
        }
        let record = [
            checksum(&body[start..]),
            (first + start) as u32,
            table.len() as u32,
        ];
        file.extend(
            tag.iter()
                .copied()
                .chain(record.into_iter().flat_map(u32::to_be_bytes)),
        );
    }
    file.append(&mut body);
    if let Some(at) = adjustment_at {
        let adjustment = FILE_CHECKSUM.wrapping_sub(checksum(&file));
        file[at..at + 4].copy_from_slice(&adjustment.to_be_bytes());
    }
    file
}

/// What the words of every font file sum to.
const FILE_CHECKSUM: u32 = 0xb1b0_afba;

fn checksum(bytes: &[u8]) -> u32 {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&word| u32::from_be_bytes(word))
        .fold(0, u32::wrapping_add)
}

/// The format's `searchRange`, `entrySelector` and `rangeShift`.
fn search_hints(count: u16, size: u16) -> [u16; 3] {
    let depth = count.ilog2() as u16;
    [size << depth, depth, size * count - (size << depth)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subset_is_a_whole_font_of_its_characters() {
        let characters: BTreeSet<char> = "δ −µ²é".chars().collect();
        let bytes = Face::Regular.subset(&characters).unwrap();
        assert_eq!(checksum(&bytes), FILE_CHECKSUM);
        let font = ttf_parser::Face::parse(&bytes, 0).unwrap();
        for character in characters {
            let advance = font
                .glyph_hor_advance(font.glyph_index(character).unwrap())
                .unwrap();
            assert_eq!(
                Some(f64::from(advance) / 2048.0),
                Face::Regular.advance(character)
            );
        }
        assert_eq!(font.glyph_index('x'), None);
        for required in [b"OS/2", b"name", b"post"] {
            assert!(font.raw_face().table(Tag::from_bytes(required)).is_some());
        }
    }
}
