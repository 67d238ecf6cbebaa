//! Undoing the filters that a chunk was written through.

use super::codecs::{inflate, unlz4, unshuffle, unzstd};
use super::lz::Dialect;
use super::{blosc, lz};

pub(super) const READ: &str = "gzip, shuffle, Fletcher-32, LZF, LZ4, Zstandard, Blosc and Blosc2";

#[derive(Clone, Copy, Debug)]
pub(super) enum Filter {
    Deflate,
    Shuffle,
    Fletcher32,
    Lzf,
    Blosc,
    Lz4,
    Zstd,
    Blosc2,
}

impl Filter {
    /// From its number in The HDF Group's register.
    pub(super) fn new(id: u16) -> Option<Self> {
        Some(match id {
            1 => Self::Deflate,
            2 => Self::Shuffle,
            3 => Self::Fletcher32,
            32000 => Self::Lzf,
            32001 => Self::Blosc,
            32004 => Self::Lz4,
            32015 => Self::Zstd,
            32026 => Self::Blosc2,
            _ => return None,
        })
    }

    /// None if `bytes` are damaged, or stand for more than `most`.
    pub(super) fn undo(self, mut bytes: Vec<u8>, width: usize, most: usize) -> Option<Vec<u8>> {
        match self {
            Self::Deflate => inflate(&bytes, most),
            Self::Shuffle => {
                let mut plain = vec![0; bytes.len()];
                unshuffle(&bytes, width, &mut plain);
                Some(plain)
            }
            Self::Fletcher32 => {
                let (data, stored) = bytes.split_last_chunk()?;
                let (len, intact) = (data.len(), fletcher32_fits(data, *stored));
                bytes.truncate(len);
                intact.then_some(bytes)
            }
            Self::Lzf => lz::decode(Dialect::Lzf, &bytes, most),
            Self::Blosc => blosc::chunk(&bytes, most),
            Self::Lz4 => lz4_blocks(&bytes, most),
            Self::Zstd => unzstd(&bytes, most),
            Self::Blosc2 => blosc::frame(&bytes, most),
        }
    }
}

/// The lengths of the whole and of a block, and then each block after its own length.
fn lz4_blocks(mut rest: &[u8], most: usize) -> Option<Vec<u8>> {
    let number = |rest: &mut &[u8], len: usize| {
        Some(
            rest.split_off(..len)?
                .iter()
                .fold(0, |n, &byte| n << 8 | usize::from(byte)),
        )
    };
    let len = number(&mut rest, 8).filter(|&len| len <= most)?;
    let block = number(&mut rest, 4).filter(|&block| block > 0)?;
    let mut plain = vec![0; len];
    for block in plain.chunks_mut(block) {
        let stored = number(&mut rest, 4)?;
        match rest.split_off(..stored)? {
            packed if stored == block.len() => block.copy_from_slice(packed),
            packed => unlz4(packed, block)?,
        }
    }
    Some(plain)
}

fn fletcher32_fits(data: &[u8], stored: [u8; 4]) -> bool {
    let (mut low, mut high) = (0_u64, 0_u64);
    for block in data.chunks(1 << 16) {
        for word in block.chunks(2) {
            low += u64::from(word[0]) << 8 | u64::from(*word.get(1).unwrap_or(&0));
            high += low;
        }
        (low, high) = (low % 65535, high % 65535);
    }
    let stored = u64::from(u32::from_le_bytes(stored));
    (low, high) == ((stored & 0xffff) % 65535, (stored >> 16) % 65535)
}
