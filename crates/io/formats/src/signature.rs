//! The first bytes by which MAT, HDF5 and NPY files are recognised.

use crate::matrix::Storage;

/// The ways of storing named arrays.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Container {
    V4,
    V5,
    V73,
    Hdf5,
    Npy,
}

impl Container {
    /// By a file's first bytes. A v4 file has no signature, and is not told here.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        match head.get(124..128).unwrap_or_default() {
            _ if head.starts_with(NPY_MAGIC) => Some(Self::Npy),
            _ if head.starts_with(b"\x89HDF") => Some(Self::Hdf5),
            b"\0\x01IM" | b"\x01\0MI" => Some(Self::V5),
            b"\0\x02IM" | b"\x02\0MI" => Some(Self::V73),
            _ => None,
        }
    }
}

pub(crate) const NPY_MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) struct V4Header {
    pub(crate) storage: Storage,
    /// 0 for numbers, 1 for text and 2 for a sparse matrix.
    pub(crate) class: usize,
    pub(crate) shape: [u64; 2],
    pub(crate) complex: bool,
    pub(crate) name_len: u64,
}

/// The format has no signature, so a file is known by a header that makes sense.
pub(crate) fn starts_as_v4(head: &[u8]) -> bool {
    v4_header(head).is_some()
}

pub(crate) fn v4_header(bytes: &[u8]) -> Option<V4Header> {
    let words: &[[u8; 4]; 5] = bytes.as_chunks().0.first_chunk()?;
    // The digits of the first word give the byte order, a zero, the type and the class.
    let big_endian = u32::from_le_bytes(words[0]) >= 1000;
    let from_bytes = if big_endian {
        u32::from_be_bytes
    } else {
        u32::from_le_bytes
    };
    let [code, rows, columns, complex, name_len] = words.map(|word| u64::from(from_bytes(word)));
    let types = [('f', 8), ('f', 4), ('i', 4), ('i', 2), ('u', 2), ('u', 1)];
    let code = code.checked_sub(if big_endian { 1000 } else { 0 })? as usize;
    let &(kind, width) = types.get(code / 10)?;
    let storage = Storage::of(kind, width, big_endian)?;
    (code % 10 < 3 && complex < 2 && (1..=4096).contains(&name_len)).then_some(V4Header {
        storage,
        class: code % 10,
        shape: [rows, columns],
        complex: complex == 1,
        name_len,
    })
}
