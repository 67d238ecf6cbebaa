//! The bytes of a file in order, inflated if it is gzipped.

use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use epicycle_data::{Error, Result};
use flate2::bufread::MultiGzDecoder;

use crate::file::{Input, fault, io_fault};
use crate::kind::check_fetched;
use crate::limits;

pub(super) struct Source {
    pub(super) path: PathBuf,
    reader: Box<dyn Read>,
    gzipped: bool,
    /// The most bytes that the file could give.
    capacity: u64,
    position: u64,
}

impl Source {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let input = Input::open(path)?;
        let head = input.up_to(0, 64)?;
        check_fetched(path, &head)?;
        let (gzipped, len) = (head.starts_with(b"\x1f\x8b"), input.len);
        let file = BufReader::new(input.into_rewound()?);
        let (reader, capacity): (Box<dyn Read>, _) = if gzipped {
            let capacity = len.saturating_mul(limits::COMPRESSION);
            (Box::new(MultiGzDecoder::new(file)), capacity)
        } else {
            (Box::new(file), len)
        };
        Ok(Self {
            path: path.into(),
            reader,
            gzipped,
            capacity,
            position: 0,
        })
    }

    pub(super) fn check_holds(&self, len: u64) -> Result<()> {
        if len > self.capacity {
            return Err(self.cut_short());
        }
        Ok(())
    }

    pub(super) fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.position += bytes.len() as u64;
        self.reader.read_exact(bytes).map_err(|e| self.failure(&e))
    }

    /// Moves on to `position`. If the file ends first, the next `fill` says so.
    pub(super) fn skip_to(&mut self, position: u64) -> Result<()> {
        let mut skipped = (&mut self.reader).take(position.saturating_sub(self.position));
        self.position += io::copy(&mut skipped, &mut io::sink()).map_err(|e| self.failure(&e))?;
        Ok(())
    }

    /// Inflates to the end, which is where gzip keeps its checksum.
    pub(super) fn verify(&mut self) -> Result<()> {
        if self.gzipped {
            self.skip_to(u64::MAX)?;
        }
        Ok(())
    }

    fn failure(&self, error: &io::Error) -> Error {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => self.cut_short(),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                fault(&self.path, "its compressed data are damaged").hint("copy or export it again")
            }
            _ => io_fault(&self.path, error),
        }
    }

    fn cut_short(&self) -> Error {
        fault(&self.path, "the file ends before its volume does").hint("copy or export it again")
    }
}
