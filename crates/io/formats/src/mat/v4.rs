//! MAT v4: matrices one after another, each after five numbers and its name.

use epicycle_data::Result;

use super::node::{CHAR, Node, Place, SPARSE};
use crate::file::{Input, fault};
use crate::signature::v4_header;
use crate::text::decode_8_bit;

const HEADER: u64 = 20;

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
        let header = v4_header(&input.up_to(at, HEADER)?).ok_or_else(damaged)?;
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
            [storage.class(), CHAR, SPARSE][header.class],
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
