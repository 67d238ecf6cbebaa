//! Blosc's chunks, in both versions, and the frames that Blosc2 wraps them in.
//!
//! A chunk is a header, the offsets of its blocks, and the blocks. A block is
//! shuffled, and then compressed as one stream or as one for each byte of an element.

use super::boxes::{bytes_in, corner, paste};
use super::codecs::{inflate, unlz4, unshuffle, unzstd};
use super::lz;
use super::lz::Dialect;

const BYTE_SHUFFLE: u8 = 1;
const COPIED: u8 = 2;
const BIT_SHUFFLE: u8 = 4;
const UNSPLIT: u8 = 16;
const ALL_ZERO: u8 = 1;
const ALL_NAN: u8 = 2;
const ALL_EQUAL: u8 = 3;

/// None if `bytes` are damaged, stand for more than `most`, or need Snappy, a
/// dictionary or the delta filter.
pub(super) fn chunk(bytes: &[u8], most: usize) -> Option<Vec<u8>> {
    let &[version, _, flags, width] = bytes.first_chunk()?;
    let width = Some(usize::from(width)).filter(|&width| width > 0)?;
    let len = little(bytes, 4).filter(|&len| len <= most)?;
    let block_len = little(bytes, 8)?;
    let (mut shuffle, mut body) = (flags & (BYTE_SHUFFLE | BIT_SHUFFLE), 16);
    // Both shuffles at once announce Blosc2's longer header.
    if shuffle == BYTE_SHUFFLE | BIT_SHUFFLE {
        let more = bytes.get(16..32)?;
        (shuffle, body) = (shuffle_among(&more[..6], &more[8..14])?, 32);
        match more[15] {
            flags if flags & 1 != 0 => return None,
            flags if flags >> 4 & 7 != 0 => {
                return uniform(flags >> 4 & 7, &bytes[body..], width, len);
            }
            _ => {}
        }
    }
    if flags & COPIED != 0 {
        return bytes.get(body..body + len).map(Vec::from);
    } else if block_len == 0 {
        return None;
    }
    let split = flags & UNSPLIT == 0 && (version > 2 || (width <= 16 && block_len / width >= 128));
    let (mut plain, mut shuffled) = (vec![0; len], vec![0; block_len.min(len)]);
    for (index, block) in plain.chunks_mut(block_len).enumerate() {
        let mut rest = bytes.get(little(bytes, body + 4 * index)?..)?;
        let streams = if split && block.len() == block_len {
            width
        } else {
            1
        };
        let shuffled =
            Some(&mut shuffled[..block.len()]).filter(|s| s.len().is_multiple_of(streams))?;
        for out in shuffled.chunks_mut(block.len() / streams) {
            stream(&mut rest, flags >> 5, out)?;
        }
        match shuffle {
            BYTE_SHUFFLE => unshuffle(shuffled, width, block),
            // The first version leaves a block alone unless its elements fill whole bytes.
            BIT_SHUFFLE if version > 2 || (block.len() / width).is_multiple_of(8) => {
                unshuffle_bits(shuffled, width, block);
            }
            _ => block.copy_from_slice(shuffled),
        }
    }
    Some(plain)
}

/// A frame of one chunk, as HDF5's Blosc2 filter writes it. Its header is
/// MessagePack with fields of fixed width.
pub(super) fn frame(bytes: &[u8], most: usize) -> Option<Vec<u8>> {
    let header = bytes.get(..big(bytes, 11, 4)? as usize)?;
    if header.get(2..10)? != b"b2frame\0" {
        return None;
    }
    let (len, width) = (big(header, 30, 8)?, big(header, 48, 4)? as usize);
    let tiling = match header.windows(6).position(|name| name == b"\xa4b2nd\xd2") {
        Some(at) => Some(tiling(header.get(big(header, at + 6, 4)? as usize..)?)?),
        None => None,
    };
    // Blocks are padded to one shape, which at most doubles each of three axes.
    let len = Some(len as usize).filter(|&len| len / 8 <= most && (1..256).contains(&width))?;
    let blocks = match big(header, 39, 8)? {
        // A uniform chunk is only a mark among the frame's offsets.
        0 => uniform(
            chunk(&bytes[header.len()..], 8)?.get(7)? & 7,
            &[],
            width,
            len,
        )?,
        _ => chunk(&bytes[header.len()..], len)?,
    };
    let Some([shape, tile]) = tiling else {
        return Some(blocks);
    };
    let mut plain = vec![0; bytes_in(&shape, width).filter(|&len| len <= most as u64)? as usize];
    let tiles: u64 = shape
        .iter()
        .zip(&tile)
        .map(|(size, step)| size.div_ceil(*step))
        .product();
    let tile_len =
        bytes_in(&tile, width).filter(|len| len.checked_mul(tiles) == Some(blocks.len() as u64))?;
    for (index, block) in (0..).zip(blocks.chunks(tile_len as usize)) {
        paste(
            (&mut plain, &shape),
            (block, &tile),
            &corner(index, &shape, &tile),
            width,
        );
    }
    Some(plain)
}

/// The shapes of the array and of its blocks, from the `b2nd` layer.
fn tiling(layer: &[u8]) -> Option<[Vec<u64>; 2]> {
    let rank = usize::from(*layer.get(7).filter(|rank| (1..16).contains(*rank))?);
    let sizes = |at: usize, width: usize| {
        let size = |axis| big(layer, at + 2 + axis * (width + 1), width).filter(|&size| size > 0);
        (0..rank).map(size).collect::<Option<Vec<u64>>>()
    };
    Some([sizes(8, 8)?, sizes(10 + 14 * rank, 4)?])
}

/// The one shuffle among Blosc2's filters. Truncating precision needs no undoing.
fn shuffle_among(filters: &[u8], settings: &[u8]) -> Option<u8> {
    let mut used = filters
        .iter()
        .zip(settings)
        .filter(|(filter, _)| !matches!(filter, 0 | 4));
    match (used.next(), used.next()) {
        (None, _) => Some(0),
        (Some((1, 0)), None) => Some(BYTE_SHUFFLE),
        (Some((2, _)), None) => Some(BIT_SHUFFLE),
        _ => None,
    }
}

fn uniform(kind: u8, value: &[u8], width: usize, len: usize) -> Option<Vec<u8>> {
    let value = match (kind, width) {
        (ALL_ZERO, _) => return Some(vec![0; len]),
        (ALL_NAN, 4) => &f32::NAN.to_le_bytes()[..],
        (ALL_NAN, 8) => &f64::NAN.to_le_bytes()[..],
        (ALL_EQUAL, _) => value.get(..width)?,
        _ => return None,
    };
    Some(value.repeat(len / width))
}

/// Fills `out` from the stream at the start of `rest`.
fn stream(rest: &mut &[u8], codec: u8, out: &mut [u8]) -> Option<()> {
    let stored = little(rest.split_off(..4)?, 0)? as i32;
    // Blosc2 gives a run of one byte as its negative, and then a token.
    if stored <= 0 {
        rest.split_off(..usize::from(stored < 0))?;
        out.fill(u8::try_from(stored.unsigned_abs()).ok()?);
        return Some(());
    }
    let packed = rest.split_off(..stored as usize)?;
    let plain = match codec {
        _ if packed.len() == out.len() => {
            out.copy_from_slice(packed);
            return Some(());
        }
        0 => lz::decode(Dialect::BloscLz, packed, out.len())?,
        1 => return unlz4(packed, out),
        3 => inflate(packed, out.len())?,
        4 => unzstd(packed, out.len())?,
        _ => return None,
    };
    (plain.len() == out.len()).then(|| out.copy_from_slice(&plain))
}

/// Bit shuffling stores the lowest bit of every element, then every second bit, and so on.
fn unshuffle_bits(shuffled: &[u8], width: usize, plain: &mut [u8]) {
    let groups = shuffled.len() / width / 8;
    for (group, elements) in plain.chunks_exact_mut(8 * width).enumerate() {
        for byte in 0..width {
            let mut bits = u64::from_le_bytes(std::array::from_fn(|bit| {
                shuffled[(8 * byte + bit) * groups + group]
            }));
            // Three swaps transpose 8 × 8 bits.
            for (shift, mask) in [
                (7, 0x00aa_00aa_00aa_00aa),
                (14, 0x0000_cccc_0000_cccc),
                (28, 0xf0f0_f0f0),
            ] {
                let swapped = (bits ^ bits >> shift) & mask;
                bits ^= swapped ^ swapped << shift;
            }
            for (element, value) in bits.to_le_bytes().into_iter().enumerate() {
                elements[element * width + byte] = value;
            }
        }
    }
    plain[8 * groups * width..].copy_from_slice(&shuffled[8 * groups * width..]);
}

fn little(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

fn big(bytes: &[u8], at: usize, len: usize) -> Option<u64> {
    Some(
        bytes
            .get(at..at + len)?
            .iter()
            .fold(0, |n, &byte| n << 8 | u64::from(byte)),
    )
}
