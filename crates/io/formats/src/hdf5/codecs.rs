//! The decoders that HDF5's filters and Blosc share.

use std::io::Read;

/// Streams into memory that is reserved but not yet touched, so a false `most` costs nothing.
fn read_up_to(stream: impl Read, most: usize) -> Option<Vec<u8>> {
    let mut plain = Vec::with_capacity(most + 1);
    stream.take(most as u64 + 1).read_to_end(&mut plain).ok()?;
    (plain.len() <= most).then_some(plain)
}

pub(super) fn inflate(packed: &[u8], most: usize) -> Option<Vec<u8>> {
    read_up_to(flate2::bufread::ZlibDecoder::new(packed), most)
}

pub(super) fn unzstd(packed: &[u8], most: usize) -> Option<Vec<u8>> {
    read_up_to(ruzstd::decoding::StreamingDecoder::new(packed).ok()?, most)
}

/// Fills `plain` from one LZ4 block.
pub(super) fn unlz4(packed: &[u8], plain: &mut [u8]) -> Option<()> {
    (lz4_flex::block::decompress_into(packed, plain).ok()? == plain.len()).then_some(())
}

/// Shuffling stores the first byte of every element, then every second byte, and so on.
pub(super) fn unshuffle(shuffled: &[u8], width: usize, plain: &mut [u8]) {
    fn gather<const WIDTH: usize>(shuffled: &[u8], plain: &mut [[u8; WIDTH]]) {
        let count = plain.len();
        let planes: [&[u8]; WIDTH] = std::array::from_fn(|byte| &shuffled[byte * count..][..count]);
        for (i, element) in plain.iter_mut().enumerate() {
            *element = std::array::from_fn(|byte| planes[byte][i]);
        }
    }
    let count = shuffled.len() / width;
    match width {
        2 => gather::<2>(shuffled, plain.as_chunks_mut().0),
        4 => gather::<4>(shuffled, plain.as_chunks_mut().0),
        8 => gather::<8>(shuffled, plain.as_chunks_mut().0),
        _ => (0..count * width).for_each(|i| plain[i] = shuffled[i % width * count + i / width]),
    }
    plain[count * width..].copy_from_slice(&shuffled[count * width..]);
}
