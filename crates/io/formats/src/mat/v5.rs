//! MAT v5, which is what MATLAB's `-v6` and `-v7` and SciPy's `savemat` write:
//! a tree of tagged elements, of which each variable may be deflated.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Error, Result};

use super::file::Mat;
use super::node::{CELL, CHAR, LOGICAL, NUMERIC, Node, OBJECT, Place, SPARSE, STRUCT};
use crate::limits;
use crate::matrix::{Element, Index, Storage, Stream, damaged};
use crate::text::decode_8_bit;

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF_8: u32 = 16;
const OPAQUE: u8 = 17;
const CHUNK_BYTES: u64 = 1 << 20;
/// Enough that going back to a field does not inflate a large one before it again.
const CHECKPOINTS: u64 = 32;

struct Tag {
    code: u32,
    data: Range<u64>,
    next: u64,
}

impl Mat {
    pub(super) fn tagged_variables(&mut self) -> Result<Vec<Node>> {
        let (mut variables, mut at) = (Vec::new(), 128);
        while at + 8 <= self.input.len {
            let mut tag = [0; 8];
            self.input.fill(at, &mut tag)?;
            let (code, len) = (self.word(&tag[..4]), u64::from(self.word(&tag[4..])));
            if (code, len) == (0, 0) && self.input.len - at < 4096 {
                break;
            }
            let end = at + 8 + len;
            if end > self.input.len {
                let cause = format!(
                    "the file is cut short: the variable at byte {at} needs {} more bytes",
                    end - self.input.len
                );
                return Err(self.fault(cause).hint("copy or download it again"));
            }
            let mut element = Element::plain(at..end);
            if code == COMPRESSED {
                element = Element {
                    bytes: at + 8..end,
                    compressed: true,
                    inflated: len * limits::COMPRESSION,
                };
                element.inflated = self.tag(&element, 0..element.inflated)?.data.end;
            }
            let (node, _) = self.tagged_node(&element, 0..element.inflated)?;
            // MATLAB keeps the insides of objects in a variable with no name.
            if !node.name.is_empty() {
                variables.push(node);
            }
            at = end;
        }
        Ok(variables)
    }

    /// The node at the start of `within`, and where the next one starts.
    pub(super) fn tagged_node(
        &mut self,
        element: &Element,
        within: Range<u64>,
    ) -> Result<(Node, u64)> {
        let whole = self.tag(element, within)?;
        let end = whole.data.end;
        let place = |at: u64| Place::Tagged {
            element: element.clone(),
            body: at.min(end)..end,
        };
        if whole.code != MATRIX {
            return Err(self.damaged_in(element));
        } else if whole.data.is_empty() {
            let empty = Node::new(String::new(), NUMERIC[0], vec![0, 0], place(end));
            return Ok((empty.ok_or_else(|| self.damaged_in(element))?, whole.next));
        }
        let mut last = self.tag(element, whole.data)?;
        let flags = self.small(element, &last)?;
        let flags = self.word(flags.get(..4).ok_or_else(|| self.damaged_in(element))?);
        let class = match flags as u8 {
            1 => CELL,
            2 => STRUCT,
            4 => CHAR,
            5 => SPARSE,
            6..=15 if flags & 0x200 != 0 => LOGICAL,
            code @ 6..=15 => NUMERIC[usize::from(code - 6)],
            16 => "function_handle",
            _ => OBJECT,
        };
        let mut shape = vec![1, 1];
        if flags as u8 != OPAQUE {
            last = self.tag(element, last.next..end)?;
            let sizes = self.small(element, &last)?;
            shape = sizes
                .chunks_exact(4)
                .map(|size| self.word(size) as usize)
                .collect();
        }
        last = self.tag(element, last.next..end)?;
        let name = decode_8_bit(&self.small(element, &last)?).into_owned();
        let node = Some(shape)
            .filter(|shape| (2..=64).contains(&shape.len()))
            .and_then(|shape| Node::new(name, class, shape, place(last.next)))
            .ok_or_else(|| self.damaged_in(element))?;
        Ok((
            Node {
                complex: flags & 0x800 != 0,
                ..node
            },
            whole.next,
        ))
    }

    /// The fields of the struct with this body, and where their values start.
    pub(super) fn tagged_fields(
        &mut self,
        element: &Element,
        body: &Range<u64>,
    ) -> Result<(Vec<String>, u64)> {
        let tag = self.tag(element, body.clone())?;
        let width = self.small(element, &tag)?;
        let width = width.get(..4).map_or(1, |bytes| self.word(bytes).max(1)) as usize;
        let names = self.tag(element, tag.next..body.end)?;
        let name = |bytes: &[u8]| {
            decode_8_bit(bytes.split(|&b| b == 0).next().unwrap_or_default()).into_owned()
        };
        Ok((
            self.small(element, &names)?
                .chunks(width)
                .map(name)
                .collect(),
            names.next,
        ))
    }

    /// How the `len` numbers at the start of `within` are stored, and where.
    pub(super) fn tagged_numbers(
        &mut self,
        element: &Element,
        within: Range<u64>,
        len: usize,
    ) -> Result<(Storage, Range<u64>)> {
        let tag = self.tag(element, within)?;
        Storage::new(tag.code, self.big_endian)
            .filter(|storage| (len * storage.width) as u64 == tag.data.end - tag.data.start)
            .map(|storage| (storage, tag.data))
            .ok_or_else(|| self.damaged_in(element))
    }

    /// The `len` character codes of the text with this body.
    pub(super) fn tagged_codes(
        &mut self,
        element: &Element,
        body: Range<u64>,
        len: usize,
    ) -> Result<Vec<f64>> {
        let tag = self.tag(element, body)?;
        if tag.data.end - tag.data.start > 4 * len as u64 {
            return Err(self.damaged_in(element));
        }
        let mut bytes = Vec::new();
        self.in_chunks(element, tag.data, |chunk| bytes.extend_from_slice(chunk))?;
        let mut codes: Vec<f64> = Vec::new();
        if tag.code == UTF_8 {
            // SciPy counts characters, and MATLAB counts UTF-16 units.
            let text = String::from_utf8_lossy(&bytes);
            codes.extend(text.chars().map(|c| f64::from(u32::from(c))));
            if codes.len() != len {
                codes = text.encode_utf16().map(f64::from).collect();
            }
        } else {
            let unsigned = match tag.code {
                1 => 2,
                17 => 4,
                18 => 6,
                code => code,
            };
            let storage =
                Storage::new(unsigned, self.big_endian).ok_or_else(|| self.damaged_in(element))?;
            storage.decode(&bytes, &mut codes);
        }
        Some(codes)
            .filter(|codes| codes.len() == len)
            .ok_or_else(|| self.damaged_in(element))
    }

    /// Memory is taken as bytes arrive, never on a header's word.
    pub(super) fn in_chunks(
        &mut self,
        element: &Element,
        data: Range<u64>,
        mut take: impl FnMut(&[u8]),
    ) -> Result<()> {
        for at in data.clone().step_by(CHUNK_BYTES as usize) {
            take(self.read(element, at, CHUNK_BYTES.min(data.end - at) as usize)?);
        }
        Ok(())
    }

    fn tag(&mut self, element: &Element, within: Range<u64>) -> Result<Tag> {
        let at = within.start;
        let mut bytes = [0; 8];
        bytes.copy_from_slice(self.read(element, at, 8)?);
        let (first, len) = (self.word(&bytes[..4]), u64::from(self.word(&bytes[4..])));
        // Up to four bytes of data are packed into the tag itself.
        let (data, next) = match u64::from(first >> 16) {
            0 => (at + 8..at + 8 + len, at + 8 + len.next_multiple_of(8)),
            packed => (at + 4..at + 4 + packed, at + 8),
        };
        if data.end > within.end.min(next) {
            return Err(self.damaged_in(element));
        }
        Ok(Tag {
            code: first & 0xffff,
            data,
            next,
        })
    }

    /// The data of a tag in a header, which is never long.
    fn small(&mut self, element: &Element, tag: &Tag) -> Result<Vec<u8>> {
        match (tag.data.end - tag.data.start) as usize {
            len if len > limits::LINE_BYTES => Err(self.damaged_in(element)),
            len => Ok(self.read(element, tag.data.start, len)?.to_vec()),
        }
    }

    fn read(&mut self, element: &Element, at: u64, len: usize) -> Result<&[u8]> {
        self.stream.take_if(|stream| stream.element != *element);
        let stream = self.stream.get_or_insert_with(|| {
            Stream::new(element.clone(), Arc::new(Index::new(element, CHECKPOINTS)))
        });
        stream.read(&self.input, at, len)
    }

    fn word(&self, bytes: &[u8]) -> u32 {
        let bytes = [bytes[0], bytes[1], bytes[2], bytes[3]];
        if self.big_endian {
            u32::from_be_bytes(bytes)
        } else {
            u32::from_le_bytes(bytes)
        }
    }

    fn damaged_in(&self, element: &Element) -> Error {
        damaged(&self.input, element)
    }
}
