//! Files that begin with a checksum, so that damage is noticed when they are read.

use std::fs;
use std::io::Read;
use std::path::Path;

use crate::hash::Hash;

/// What follows the checksum in the file at `path`, unless it is absent or damaged.
pub(crate) fn read_checked(path: &Path, key: Hash) -> Option<Vec<u8>> {
    // Most files are small. If the checksum fits the first read, no second read is needed.
    let (mut file, mut start) = (fs::File::open(path).ok()?, [0; 2048]);
    let len = file.read(&mut start).unwrap_or(0);
    if let Some(body) = checked(&start[..len], key) {
        return Some(body.to_vec());
    }
    let mut bytes = start[..len].to_vec();
    file.read_to_end(&mut bytes).ok()?;
    let sum = bytes.len() - checked(&bytes, key)?.len();
    bytes.drain(..sum);
    Some(bytes)
}

/// What follows the checksum in `bytes`, if the checksum is right.
pub(crate) fn checked(bytes: &[u8], key: Hash) -> Option<&[u8]> {
    let (sum, body) = bytes.split_first_chunk()?;
    (*sum == checksum(key, body)).then_some(body)
}

/// The checksum of `bytes`. It covers the key too, so that a record copied to another name is refused.
pub(crate) fn checksum(key: Hash, bytes: &[u8]) -> [u8; 32] {
    blake3::keyed_hash(&key.0, bytes).into()
}
