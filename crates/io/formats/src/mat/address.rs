//! Finding a value as MATLAB would: `c{4}`, `c{2,1}`, `s.field`, `s(2).x`.

use epicycle_data::Result;

use super::file::Mat;
use super::node::Node;
use crate::names::listed;

/// A value, and the structs that it lies in.
pub(crate) struct Found {
    pub(crate) node: Node,
    /// Each with the index of the element entered, outermost first.
    pub(super) structs: Vec<(Node, usize)>,
}

impl From<Node> for Found {
    fn from(node: Node) -> Self {
        Self {
            node,
            structs: Vec::new(),
        }
    }
}

impl Mat {
    pub(crate) fn find(&mut self, address: &str) -> Result<Found> {
        let compact = if self.is_matlab() {
            address.split_whitespace().collect()
        } else {
            // HDF5 names may hold spaces, and its paths have slashes.
            address.trim().trim_start_matches('/').replace('/', ".")
        };
        let (name, mut rest) = identifier(&compact);
        let Some(variable) = self.variables.iter().find(|node| node.name == name) else {
            let held = listed(self.variables.iter().map(Node::summary));
            return Err(self
                .fault(format!("there is no variable `{name}`"))
                .hint(format!("its variables are {held}")));
        };
        let mut found = Found::from(variable.clone());
        while !rest.is_empty() {
            let node = found.node.clone();
            let wrong = self.fault(format!("`{address}` does not fit {}", node.summary())).hint(
                "address a cell as `c{2}`, a field as `s.x`, and a field of a struct array as `s(2).x`, counting from 1",
            );
            let (index, after) = match rest.as_bytes()[0] {
                b'{' if node.is_cell() => subscript(&rest[1..], '}', &node),
                b'(' if node.is_struct() => subscript(&rest[1..], ')', &node),
                b'.' if node.is_struct() && node.len() == 1 => Some((0, rest)),
                _ => None,
            }
            .ok_or_else(|| wrong.clone())?;
            rest = after;
            let mut child = index;
            if node.is_struct() {
                let (field, after) = identifier(rest.strip_prefix('.').ok_or(wrong)?);
                rest = after;
                let fields = self.children(&node)?.fields;
                let position = fields
                    .iter()
                    .position(|name| name == field)
                    .ok_or_else(|| {
                        self.fault(format!("`{}` has no field `{field}`", node.name))
                            .hint(format!("its fields are {}", listed(&fields)))
                    })?;
                child = index.saturating_mul(fields.len()).saturating_add(position);
                found.structs.push((node.clone(), index));
            }
            found.node = self.child(&node, child)?;
        }
        Ok(found)
    }

    /// What is called one of `names`, in any case, beside `found`: among its
    /// attributes, in the nearest struct around it that has any, or else among
    /// the variables.
    pub(super) fn beside(&mut self, found: &Found, names: &[&str]) -> Result<Vec<Node>> {
        let wanted = |name: &str| names.iter().any(|n| n.eq_ignore_ascii_case(name));
        let mut own = self.attributes(&found.node)?;
        own.retain(|node| wanted(&node.name));
        if !own.is_empty() {
            return Ok(own);
        }
        for (node, index) in found.structs.iter().rev() {
            let fields = self.children(node)?.fields;
            let nodes = (0..fields.len())
                .filter(|&i| wanted(&fields[i]))
                .map(|i| self.child(node, index.saturating_mul(fields.len()).saturating_add(i)))
                .collect::<Result<Vec<_>>>()?;
            if !nodes.is_empty() {
                return Ok(nodes);
            }
        }
        Ok(self
            .variables
            .iter()
            .filter(|node| wanted(&node.name))
            .cloned()
            .collect())
    }

    fn child(&mut self, node: &Node, index: usize) -> Result<Node> {
        let mut children = self.children(node)?;
        self.skip(&mut children, index)?;
        let child = self.next(&mut children)?;
        child.ok_or_else(|| self.damaged(node))
    }
}

fn identifier(text: &str) -> (&str, &str) {
    text.split_at(text.find(['.', '{', '(']).unwrap_or(text.len()))
}

/// The column-major index that `2}` or `2,1}` names in `node`, and what follows.
fn subscript<'a>(text: &'a str, close: char, node: &Node) -> Option<(usize, &'a str)> {
    let (inside, rest) = text.split_once(close)?;
    let subscripts: Vec<&str> = inside.split(',').collect();
    let shape = if subscripts.len() == 1 {
        vec![node.len()]
    } else {
        node.shape.clone()
    };
    if shape.len() != subscripts.len() || node.len() == 0 {
        return None;
    }
    let mut index = 0;
    for (subscript, size) in subscripts.iter().zip(shape).rev() {
        let subscript = subscript
            .parse::<usize>()
            .ok()
            .filter(|n| (1..=size).contains(n))?;
        index = index * size + subscript - 1;
    }
    Some((index, rest))
}
