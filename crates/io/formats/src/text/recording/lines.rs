//! Reading a text file line by line, from any line on.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use epicycle_data::Result;

use crate::file::{Input, fault};
use crate::limits;
use crate::text::decode::{decode_8_bit, unmarked_utf16};

const BUFFER: u64 = 256 << 10;

pub(crate) struct Lines {
    pub(super) input: Input,
    /// UTF-8 stands for any 8-bit encoding.
    pub(super) encoding: &'static Encoding,
    buffer: Vec<u8>,
    /// The byte of the file that the buffer starts with.
    buffer_at: u64,
    place: Place,
}

/// The start of a line.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(super) byte: u64,
    /// Counted from 1.
    pub(super) line: usize,
}

impl Lines {
    pub(crate) fn new(input: Input) -> Result<Self> {
        let head = input.up_to(0, 200)?;
        let unmarked = unmarked_utf16(&head).unwrap_or(UTF_8);
        let (encoding, mark) = Encoding::for_bom(&head).unwrap_or((unmarked, 0));
        Ok(Self {
            input,
            encoding,
            buffer: Vec::new(),
            buffer_at: 0,
            place: Place {
                byte: mark as u64,
                line: 1,
            },
        })
    }

    /// Where the next line starts.
    pub(crate) fn place(&self) -> Place {
        self.place
    }

    pub(crate) fn seek(&mut self, place: Place) {
        self.place = place;
    }

    pub(crate) fn skip(&mut self, lines: usize) -> Result<()> {
        for _ in 0..lines {
            if self.next()?.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// The next line, without its ending.
    pub(crate) fn next(&mut self) -> Result<Option<Cow<'_, str>>> {
        let Place { byte, line } = self.place;
        if byte >= self.input.len {
            return Ok(None);
        }
        let (from, (len, ending)) = loop {
            let end = self.buffer_at + self.buffer.len() as u64;
            let held = (self.buffer_at..end)
                .contains(&byte)
                .then(|| (byte - self.buffer_at) as usize);
            let rest = held.map_or(&[][..], |from| &self.buffer[from..]);
            // The longest ending, `\r\r\n`, may be cut by the end of the buffer.
            match held.zip(Some(self.measure(rest))) {
                Some(found @ (_, (len, _))) if len + 6 <= rest.len() || end == self.input.len => {
                    break found;
                }
                _ if rest.len() > limits::LINE_BYTES => {
                    return Err(fault(&self.input.path, format!("line {line} is longer than 1 MiB"))
                        .hint("a recording in text needs a column for each channel and a row for each sample"));
                }
                _ => {}
            }
            self.buffer.resize(
                (rest.len() as u64 + BUFFER).min(self.input.len - byte) as usize,
                0,
            );
            self.buffer_at = byte;
            self.input.fill(byte, &mut self.buffer)?;
        };
        self.place = Place {
            byte: byte + (len + ending) as u64,
            line: line + 1,
        };
        let bytes = &self.buffer[from..from + len];
        Ok(Some(if self.encoding == UTF_8 {
            decode_8_bit(bytes)
        } else {
            self.encoding.decode_without_bom_handling(bytes).0
        }))
    }

    /// The bytes of the first line in `bytes`, and of its ending.
    fn measure(&self, bytes: &[u8]) -> (usize, usize) {
        let width = if self.encoding == UTF_8 { 1 } else { 2 };
        let unit = |at: usize| match *bytes.get(at..at + width)? {
            [byte] => Some(byte),
            [byte, 0] if self.encoding == UTF_16LE => Some(byte),
            [0, byte] if self.encoding == UTF_16BE => Some(byte),
            _ => None,
        };
        let mut ends = memchr::memchr2_iter(b'\n', b'\r', bytes).map(|at| at / width * width);
        let Some(len) = ends.find(|&at| matches!(unit(at), Some(b'\n' | b'\r'))) else {
            return (bytes.len(), 0);
        };
        // Python's csv module doubles the return on Windows.
        match [0, 1, 2].map(|i| unit(len + i * width)) {
            [Some(b'\r'), Some(b'\r'), Some(b'\n')] => (len, 3 * width),
            [Some(b'\r'), Some(b'\n'), _] => (len, 2 * width),
            _ => (len, width),
        }
    }
}
