//! `hdf5-pure` reads versions 3 and 4 of the message that says where a dataset
//! lies, and not all of 4. This shows it a file whose other forms are rewritten
//! as those: MATLAB 7.4's, and the ones that h5py's `libver='latest'` gives.

use std::sync::{Mutex, PoisonError};

use hdf5_pure::{FormatError, Source};

use crate::file::Input;

const NIL: u8 = 0;
const LAYOUT: u8 = 8;
const CHUNKED: u8 = 2;

pub(super) struct Translated(pub(super) Mutex<Input>);

impl Source for Translated {
    fn len(&self) -> u64 {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).len
    }

    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> Result<(), FormatError> {
        let input = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        input
            .fill(offset, bytes)
            .map_err(|_| FormatError::UnexpectedEof {
                expected: (offset as usize).saturating_add(bytes.len()),
                available: input.len as usize,
            })
    }

    /// Each block of an object's messages is asked for whole.
    fn read_metadata_at(&self, offset: u64, len: usize) -> Result<Vec<u8>, FormatError> {
        let mut block = self.read_exact_at(offset, len)?;
        if block.starts_with(b"OHDR") {
            return Ok(from_newer(&block).unwrap_or(block));
        }
        from_older(&mut block);
        Ok(block)
    }
}

/// Rewrites version 1 or 2 as 3, if `block` is the messages of an old header and has one.
fn from_older(mut block: &mut [u8]) -> Option<()> {
    loop {
        let &mut [kind, 0, low, high, _, 0, 0, 0] = block.split_off_mut(..8)? else {
            return None;
        };
        let body = block.split_off_mut(..usize::from(u16::from_le_bytes([low, high])))?;
        if let (LAYOUT, &[1 | 2, rank, class, 0, 0, 0, 0, 0, ref rest @ ..]) = (kind, &*body) {
            let (address, rest) = rest.split_at_checked(if class == 0 { 0 } else { 8 })?;
            let (sizes, rest) = rest.split_at_checked(4 * usize::from(rank))?;
            let new = match class {
                0 => [&[3, 0], rest.get(..2)?, rest.get(4..)?].concat(),
                1 => {
                    let mut sizes = sizes
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&size| u32::from_le_bytes(size));
                    let len = sizes.try_fold(1_u64, |len, size| len.checked_mul(size.into()))?;
                    [&[3, 1], address, &len.to_le_bytes()].concat()
                }
                _ => [&[3, class, rank], address, sizes].concat(),
            };
            body.get_mut(..new.len())?.copy_from_slice(&new);
            return Some(());
        }
    }
}

/// A header whose chunked layout is version 4, with sizes of a usual width.
/// Version 5 differs only in the width of a field that its index states anyway.
fn from_newer(block: &[u8]) -> Option<Vec<u8>> {
    let (header, checksum) = block.split_last_chunk()?;
    let flags = usize::from(*header.get(5)?);
    let (mut new, mut rest) = header
        .split_at_checked(6 + (flags >> 5 & 1) * 16 + (flags >> 4 & 1) * 4 + (1 << (flags & 3)))
        .map(|(prefix, rest)| (prefix.to_vec(), rest))?;
    let (lead, mut changed) = (4 + (flags >> 2 & 1) * 2, false);
    while let Some(start) = rest.split_off(..lead) {
        let mut body = rest
            .split_off(..usize::from(u16::from_le_bytes([start[1], start[2]])))?
            .to_vec();
        if let (
            LAYOUT,
            &[
                version @ (4 | 5),
                CHUNKED,
                flags,
                rank,
                width @ 1..=8,
                ref rest @ ..,
            ],
        ) = (start[0], &body[..])
        {
            let (sizes, index) = rest.split_at_checked(usize::from(rank) * usize::from(width))?;
            let wider = width.next_power_of_two();
            let widen = |size: &[u8]| [size, &[0; 3][..usize::from(wider - width)]].concat();
            let sizes: Vec<u8> = sizes.chunks(width.into()).flat_map(widen).collect();
            changed = version == 5 || wider > width;
            body = [&[4, CHUNKED, flags, rank, wider], &sizes[..], index].concat();
        }
        // Padding makes room for the wider sizes.
        if start[0] != NIL {
            new.extend(
                [
                    &start[..1],
                    &u16::try_from(body.len()).ok()?.to_le_bytes(),
                    &start[3..],
                    &body,
                ]
                .concat(),
            );
        }
    }
    if !changed || new.len() > header.len() || lookup3(header) != u32::from_le_bytes(*checksum) {
        return None;
    }
    // Zeros read as empty messages of padding.
    new.resize(header.len(), 0);
    new.extend(lookup3(&new).to_le_bytes());
    Some(new)
}

/// Jenkins's lookup3 hash, which is HDF5's checksum.
fn lookup3(bytes: &[u8]) -> u32 {
    let mut state = [0xdead_beef_u32.wrapping_add(bytes.len() as u32); 3];
    for (index, block) in bytes.chunks(12).enumerate() {
        if index > 0 {
            for (step, turn) in [4, 6, 8, 16, 19, 4].into_iter().enumerate() {
                let [a, b, c] = [0, 1, 2].map(|i| (step + i) % 3);
                state[a] = state[a].wrapping_sub(state[c]) ^ state[c].rotate_left(turn);
                state[c] = state[c].wrapping_add(state[b]);
            }
        }
        for (word, bytes) in state.iter_mut().zip(block.chunks(4)) {
            *word = word.wrapping_add(
                bytes
                    .iter()
                    .rev()
                    .fold(0, |word, &byte| word << 8 | u32::from(byte)),
            );
        }
    }
    for (step, turn) in [14, 11, 25, 16, 4, 14, 24].into_iter().enumerate() {
        let [last, next] = [1, 2].map(|i| (step + i) % 3);
        state[next] = (state[next] ^ state[last]).wrapping_sub(state[last].rotate_left(turn));
    }
    state[2]
}
