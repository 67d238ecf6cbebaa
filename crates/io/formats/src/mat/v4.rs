//! MAT v4: matrices one after another, each after five numbers and its name.

use epicycle_data::Result;

use super::node::{CHAR, Node, Place, SPARSE};
use crate::file::{Input, fault};
use crate::matrix::Storage;
use crate::text::decode_8_bit;

const HEADER: u64 = 20;

struct Header {
    storage: Storage,
    class: &'static str,
    shape: [u64; 2],
    complex: bool,
    name_len: u64,
}

/// The format has no signature, so a file is known by a header that makes sense.
pub(crate) fn starts_as_v4(head: &[u8]) -> bool {
    header(head).is_some()
}

pub(super) fn variables(input: &Input) -> Result<Vec<Node>> {
    let (mut variables, mut at) = (Vec::new(), 0);
    while at < input.len {
        let damaged = || {
            fault(
                &input.path,
                format!("the variable at byte {at} is damaged or cut short"),
            )
            .hint("copy or save the file again")
        };
        let header = header(&input.up_to(at, HEADER)?).ok_or_else(damaged)?;
        let (storage, data) = (header.storage, at + HEADER + header.name_len);
        let parts = storage.width as u64 * (1 + u64::from(header.complex));
        let end = (header.shape[0] * header.shape[1])
            .saturating_mul(parts)
            .saturating_add(data);
        let name = input.up_to(at + HEADER, header.name_len)?;
        let name = decode_8_bit(name.split(|&byte| byte == 0).next().unwrap_or_default());
        let shape = header.shape.map(|size| size as usize).into();
        let node = Node::new(
            name.into(),
            header.class,
            shape,
            Place::Plain { storage, at: data },
        );
        let node = node.filter(|_| end <= input.len).ok_or_else(damaged)?;
        variables.push(Node {
            complex: header.complex,
            ..node
        });
        at = end;
    }
    Ok(variables)
}

fn header(bytes: &[u8]) -> Option<Header> {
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
    (complex < 2 && (1..=4096).contains(&name_len)).then_some(Header {
        storage,
        class: [storage.class(), CHAR, SPARSE].get(code % 10)?,
        shape: [rows, columns],
        complex: complex == 1,
        name_len,
    })
}
