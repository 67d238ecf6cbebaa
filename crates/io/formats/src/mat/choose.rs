//! Deciding which matrix is meant, and which way time runs in it.

use epicycle_data::Result;

use super::address::Found;
use super::file::Mat;
use super::node::{Node, Place};
use crate::limits;
use crate::names::listed;
use crate::recording::TimeAlong;

/// Shorter than any recording; longer than a list of channels.
const LARGE: usize = 500;

impl Mat {
    /// The one variable that can be the signal, or the one such field of a struct
    /// that is all there is; and whether other vectors or matrices lie beside it.
    pub(crate) fn only_matrix(&mut self) -> Result<(Found, bool)> {
        let (mut nodes, mut structs) = (self.variables.clone(), Vec::new());
        while structs.len() < limits::NESTING {
            let holders: Vec<Node> = nodes
                .iter()
                .filter(|node| is_holder(node))
                .cloned()
                .collect();
            match (&candidates(&nodes)[..], &holders[..]) {
                (&[only], _) if !self.may_hold_as_much(&holders, only)? => {
                    let arrays = nodes
                        .iter()
                        .filter(|node| node.is_matrix() && node.len() > 1);
                    let node = only.clone();
                    return Ok((Found { node, structs }, arrays.count() > 1));
                }
                ([], [holder]) if holder.is_struct() && holder.len() == 1 => {
                    let mut fields = self.children(holder)?;
                    nodes = std::iter::from_fn(|| self.next(&mut fields).transpose())
                        .collect::<Result<_>>()?;
                    structs.push((holder.clone(), 0));
                }
                _ => break,
            }
        }
        let mut nodes = self.outline()?;
        nodes.retain(|node| is_numbers(node) || is_holder(node));
        nodes.sort_by_key(|node| std::cmp::Reverse(node.len()));
        if nodes.is_empty() {
            let held = listed(self.variables.iter().map(Node::summary));
            return Err(self
                .fault("it holds no matrix of real numbers")
                .hint(format!("its variables are {held}")));
        }
        Err(self
            .fault("it is not clear which variable to read")
            .hint(format!(
                "set `variable`; the file holds {}",
                listed(nodes.iter().map(Node::summary))
            )))
    }

    /// A cell or struct that is about as large as `matrix` may hold the real signal.
    fn may_hold_as_much(&mut self, holders: &[Node], matrix: &Node) -> Result<bool> {
        let bytes = |node: &Node| match &node.place {
            Place::Tagged { body, .. } => Some(body.end - body.start),
            _ => None,
        };
        if let Some(own) = bytes(matrix) {
            return Ok(holders.iter().any(|node| bytes(node) >= Some(own / 2)));
        }
        let (mut held, mut visited) = (0_usize, 0);
        for holder in holders {
            self.walk(holder, 64, &mut |node| {
                held = held.saturating_add(if node.is_numeric() { node.len() } else { 0 });
                visited += 1;
                visited < 1000
            })?;
        }
        Ok(!holders.is_empty() && held >= matrix.len() / 2)
    }

    /// Time runs along the longer side.
    pub(crate) fn longer_side(&self, node: &Node) -> Result<TimeAlong> {
        match node.shape[0].cmp(&node.shape[1]) {
            std::cmp::Ordering::Greater => Ok(TimeAlong::Rows),
            std::cmp::Ordering::Less => Ok(TimeAlong::Columns),
            std::cmp::Ordering::Equal => Err(self
                .fault(format!(
                    "it is not clear which way time runs in {}",
                    node.summary()
                ))
                .hint("set `time_along` to `rows` or `columns`")),
        }
    }
}

/// Those of `nodes` that can be a signal.
fn candidates(nodes: &[Node]) -> Vec<&Node> {
    let longest = |node: &Node| node.shape[0].max(node.shape[1]);
    let is_vector = |node: &Node| node.len() == longest(node);
    let mut candidates: Vec<&Node> = nodes.iter().filter(|node| is_numbers(node)).collect();
    if candidates.iter().any(|node| longest(node) >= LARGE) {
        candidates.retain(|node| longest(node) >= LARGE);
    }
    // A vector that fits a side of a matrix is its times or its flags.
    let wide: Vec<&Node> = candidates
        .iter()
        .copied()
        .filter(|node| !is_vector(node))
        .collect();
    if let [matrix] = wide[..] {
        candidates.retain(|node| !is_vector(node) || !matrix.shape.contains(&node.len()));
    }
    candidates
}

fn is_numbers(node: &Node) -> bool {
    node.is_matrix() && !node.is_logical() && node.len() > 1
}

fn is_holder(node: &Node) -> bool {
    node.is_cell() || node.is_struct()
}
