//! Vectorized ASCII: a line for each channel, which may be gigabytes long.

use std::ops::Range;
use std::path::PathBuf;

use epicycle_data::{Origin, Result};

use crate::file::{Input, fault};
use crate::matrix::Shape;
use crate::recording::{Decoder, Pick, Source};
use crate::text::recording::number;

/// Samples from one remembered place in a line to the next.
const STRIDE: u64 = 16 << 10;
const BUFFER: u64 = 32 << 10;
/// No number or channel name is longer.
const LONGEST_WORD: usize = 256;

struct Vectors {
    path: PathBuf,
    comma: Option<bool>,
    /// For each channel, the byte of every `STRIDE`th sample, and that of its end.
    places: Vec<Vec<u64>>,
}

/// Reads words in order.
#[derive(Default)]
struct Words {
    buffer: Vec<u8>,
    /// The byte of the file that the buffer starts with, and how much of it has been read.
    at: u64,
    used: usize,
    /// Line ends passed, of which `\r\n` is one.
    lines: usize,
}

/// `skip` counts the lines at the top, and the words at the start of each line, that are not samples.
pub(super) fn scan(
    input: Input,
    skip: [usize; 2],
    comma: Option<bool>,
    shape: &mut Shape,
) -> Result<Box<dyn Source>> {
    let (mut words, mut line, mut seen) = (Words::default(), None, 0_usize);
    // Each channel's places and its count of samples.
    let mut channels: Vec<(Vec<u64>, u64)> = Vec::new();
    while let Some(word) = words.next(&input)? {
        let at = words.at + word.start as u64;
        if words.lines < skip[0] {
            continue;
        } else if line.replace(words.lines) != Some(words.lines) {
            if let Some((places, _)) = channels.last_mut() {
                places.push(at);
            }
            channels.push((Vec::new(), 0));
            seen = 0;
        }
        seen += 1;
        if channels.len() as u64 > shape.channels {
            break;
        } else if let Some((places, count)) = channels.last_mut().filter(|_| seen > skip[1]) {
            places.extend(count.is_multiple_of(STRIDE).then_some(at));
            *count += 1;
        }
    }
    shape.samples = channels.first().map_or(0, |(_, count)| *count);
    if channels.len() as u64 != shape.channels
        || channels.iter().any(|(_, count)| *count != shape.samples)
    {
        let cause = format!(
            "it does not have {} lines of equally many numbers, one for each channel",
            shape.channels
        );
        return Err(fault(&input.path, cause)
            .hint("check `SkipLines` and `SkipColumns` in its header, or export it again"));
    }
    if let Some((places, _)) = channels.last_mut() {
        places.push(input.len);
    }
    let places = channels.into_iter().map(|(places, _)| places).collect();
    Ok(Box::new(Vectors {
        path: input.path,
        comma,
        places,
    }))
}

impl Words {
    /// Where in the buffer the next word lies.
    fn next(&mut self, input: &Input) -> Result<Option<Range<usize>>> {
        let is_space = |byte: u8| byte <= b' ' || byte == b';';
        loop {
            if self.buffer.len() - self.used <= LONGEST_WORD
                && self.at + (self.buffer.len() as u64) < input.len
            {
                self.at += std::mem::take(&mut self.used) as u64;
                self.buffer = input.up_to(self.at, BUFFER)?;
            }
            match self.buffer[self.used..] {
                [] => return Ok(None),
                [b'\r', b'\n', ..] => {}
                [b'\r' | b'\n', ..] => self.lines += 1,
                [byte, ..] if is_space(byte) => {}
                _ => break,
            }
            self.used += 1;
        }
        let rest = &self.buffer[self.used..];
        let len = rest
            .iter()
            .position(|&byte| is_space(byte))
            .unwrap_or(rest.len());
        if len > LONGEST_WORD {
            let cause = format!(
                "what starts at byte {} is not a number",
                self.at + self.used as u64
            );
            return Err(fault(&input.path, cause).hint("check `DataFormat` in its header"));
        }
        self.used += len;
        Ok(Some(self.used - len..self.used))
    }
}

impl Source for Vectors {
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>> {
        let cursors = picks.iter().map(|_| (u64::MAX, Words::default())).collect();
        Ok(Box::new(Open {
            vectors: self,
            picks,
            input: Input::open(&self.path)?,
            cursors,
        }))
    }

    fn origin(&self, picks: &[Pick], samples: Range<u64>) -> Origin {
        let (first, last) = (
            (samples.start / STRIDE) as usize,
            samples.end.div_ceil(STRIDE) as usize,
        );
        let span = |pick: &Pick| {
            (
                self.path.clone(),
                self.places[pick.signal][first]..self.places[pick.signal][last],
            )
        };
        Origin {
            facts: format!("lines of text, {:?}", self.comma),
            bytes: picks.iter().map(span).collect(),
        }
    }
}

struct Open<'a> {
    vectors: &'a Vectors,
    picks: &'a [Pick],
    input: Input,
    /// For each pick, the next sample and the words from it on.
    cursors: Vec<(u64, Words)>,
}

impl Decoder for Open<'_> {
    fn read(&mut self, start: u64, rows: &mut [&mut [f32]]) -> Result<()> {
        for ((pick, row), (next, words)) in self.picks.iter().zip(rows).zip(&mut self.cursors) {
            let known = start / STRIDE * STRIDE;
            if !(known..=start).contains(next) {
                let at = self.vectors.places[pick.signal][(start / STRIDE) as usize];
                (*next, *words) = (
                    known,
                    Words {
                        at,
                        ..Words::default()
                    },
                );
            }
            for _ in *next..start {
                words.next(&self.input)?;
            }
            for (sample, out) in (start + 1..).zip(row.iter_mut()) {
                let word = words
                    .next(&self.input)?
                    .and_then(|word| str::from_utf8(&words.buffer[word]).ok());
                let value = word
                    .and_then(|word| number(word, self.vectors.comma))
                    .ok_or_else(|| {
                        fault(
                            &self.input.path,
                            format!(
                                "sample {sample} of channel {} is not a number",
                                pick.signal + 1
                            ),
                        )
                        .hint("check `SkipColumns` and `DecimalSymbol` in its header")
                    })?;
                *out = (value * pick.scale) as f32;
            }
            *next = start + row.len() as u64;
        }
        Ok(())
    }
}
