//! The tree of variables in a file. Nothing is read until it is asked for.

use std::path::Path;

use epicycle_data::{Error, Result};

use super::hdf5_item::Column;
use super::node::{Node, Place};
use super::{npy, v4};
use crate::file::{Input, fault};
use crate::kind::{FileKind, file_kind};
use crate::limits;
use crate::matrix::Stream;
use crate::signature::Container;

pub(crate) struct Mat {
    pub(super) input: Input,
    pub(crate) variables: Vec<Node>,
    container: Container,
    /// Of a v5 file: its byte order, and the variable last read.
    pub(super) big_endian: bool,
    pub(super) stream: Option<Stream>,
}

/// A place among the cells or fields of a node. It only moves forwards, which
/// is the cheap way through compressed bytes.
pub(super) struct Children {
    parent: Node,
    pub(super) fields: Vec<String>,
    index: usize,
    /// In a v5 file, the next child's byte.
    at: u64,
    columns: Vec<Column>,
}

impl Children {
    /// The element that the next child belongs to, and the index of its field.
    pub(super) fn upcoming(&self) -> Option<(usize, usize)> {
        let each = if self.parent.is_cell() {
            1
        } else {
            self.fields.len()
        };
        let element = self.index.checked_div(each)?;
        (element < self.parent.len()).then_some((element, self.index % each))
    }
}

impl Mat {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if file_kind(path)? != FileKind::Mat {
            return Err(fault(path, "this is not a MAT file")
                .hint("name a file saved with `save('x.mat', '-v7')`"));
        }
        let input = Input::open(path)?;
        let head = input.up_to(0, 128)?;
        let mut mat = Self {
            input,
            variables: Vec::new(),
            container: Container::of(&head).unwrap_or(Container::V4),
            big_endian: head.ends_with(b"MI"),
            stream: None,
        };
        mat.variables = match mat.container {
            Container::V4 => v4::variables(&mat.input)?,
            Container::V5 => mat.tagged_variables()?,
            Container::V73 | Container::Hdf5 => mat.hdf5_variables()?,
            Container::Npy => vec![npy::variable(&mat.input)?],
        };
        Ok(mat)
    }

    pub(super) fn format(&self) -> &'static str {
        match self.container {
            Container::V4 => "MAT v4",
            Container::V5 => "MAT v5",
            Container::V73 => "MAT v7.3",
            Container::Hdf5 => "HDF5",
            Container::Npy => "NPY",
        }
    }

    pub(super) fn is_matlab(&self) -> bool {
        !matches!(self.container, Container::Hdf5 | Container::Npy)
    }

    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        fault(&self.input.path, cause)
    }

    pub(super) fn damaged(&self, node: &Node) -> Error {
        self.fault(format!("{} is damaged", node.summary()))
            .hint("copy or save the file again")
    }

    /// Checks the checksum of the variable last read, if it is compressed.
    pub(crate) fn verify(&mut self) -> Result<()> {
        self.stream
            .as_mut()
            .map_or(Ok(()), |stream| stream.verify(&self.input))
    }

    /// Visits `node`, and what it holds for as long as `visit` returns true.
    pub(crate) fn walk(
        &mut self,
        node: &Node,
        widest: usize,
        visit: &mut impl FnMut(&Node) -> bool,
    ) -> Result<()> {
        let mut open = Vec::new();
        let mut current = Some(node.clone());
        // References can reach one node by more paths than the file has bytes.
        for _ in 0..self.input.len + 10_000 {
            match current {
                Some(node) if visit(&node) && (node.is_cell() || node.is_struct()) => {
                    open.push(self.children(&node)?);
                }
                Some(_) => {}
                None => drop(open.pop()),
            }
            if open.len() > limits::NESTING {
                break;
            }
            let Some(children) = open.last_mut() else {
                return Ok(());
            };
            current = if children.index < widest {
                self.next(children)?
            } else {
                None
            };
        }
        let cause = format!(
            "{} has too many cells and structs, or they nest more than {} deep",
            node.summary(),
            limits::NESTING
        );
        Err(self
            .fault(cause)
            .hint("name the part that is needed in `variable`"))
    }

    /// The variables, with as much of their insides as is cheap to reach.
    pub(super) fn outline(&mut self) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        for variable in self.variables.clone() {
            let most = nodes.len() + 200;
            self.walk(&variable, 64, &mut |node| {
                nodes.push(node.clone());
                let shallow = node.name.matches(['.', '{']).count() < limits::NESTING;
                !variable.is_costly() && nodes.len() < most && shallow
            })?;
        }
        Ok(nodes)
    }

    pub(super) fn children(&mut self, node: &Node) -> Result<Children> {
        let (mut fields, mut at, mut columns) = (Vec::new(), 0, Vec::new());
        match &node.place {
            Place::Tagged { element, body } if node.is_struct() => {
                (fields, at) = self.tagged_fields(element, body)?
            }
            Place::Tagged { body, .. } => at = body.start,
            Place::Hdf5(item) => (fields, columns) = self.hdf5_columns(node, item)?,
            Place::Plain { .. } => {}
        }
        Ok(Children {
            parent: node.clone(),
            fields,
            index: 0,
            at,
            columns,
        })
    }

    pub(super) fn next(&mut self, children: &mut Children) -> Result<Option<Node>> {
        let Some((element, field)) = children.upcoming() else {
            return Ok(None);
        };
        let parent = &children.parent;
        let name = match children.fields.get(field) {
            None => format!("{}{{{}}}", parent.name, element + 1),
            Some(field) if parent.len() == 1 => format!("{}.{field}", parent.name),
            Some(field) => format!("{}({}).{field}", parent.name, element + 1),
        };
        children.index += 1;
        if let Place::Tagged { element, body } = &parent.place {
            let (child, next) = self.tagged_node(element, children.at..body.end)?;
            children.at = next;
            return Ok(Some(Node { name, ..child }));
        }
        let column = children
            .columns
            .get_mut(field)
            .ok_or_else(|| self.damaged(parent))?;
        let item = self.hdf5_item(column, element, &name)?;
        self.hdf5_node(name, item).map(Some)
    }

    /// Moves past `count` children, reading as little as the file allows.
    pub(super) fn skip(&mut self, children: &mut Children, count: usize) -> Result<()> {
        if matches!(children.parent.place, Place::Hdf5(_)) {
            children.index = children.index.saturating_add(count);
            return Ok(());
        }
        for _ in 0..count {
            if self.next(children)?.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// Visits the `wanted` fields of each element of a struct, in one pass, with
    /// the index of the element and that of the field in `wanted`.
    pub(super) fn each_field(
        &mut self,
        node: &Node,
        wanted: &[&str],
        visit: &mut dyn FnMut(&mut Self, usize, usize, Node) -> Result<()>,
    ) -> Result<()> {
        // Python's list of dictionaries is saved as a cell array of structs.
        if node.is_cell() {
            let mut cells = self.children(node)?;
            while let Some((element, _)) = cells.upcoming() {
                if let Some(cell) = self
                    .next(&mut cells)?
                    .filter(|cell| cell.is_struct() && cell.len() == 1)
                {
                    self.each_field(&cell, wanted, &mut |mat, _, which, child| {
                        visit(mat, element, which, child)
                    })?;
                }
            }
        }
        if !node.is_struct() {
            return Ok(());
        }
        let mut children = self.children(node)?;
        let which = |field: &String| wanted.iter().position(|name| name == field);
        let which: Vec<_> = children.fields.iter().map(which).collect();
        let Some(last) = which.iter().rposition(Option::is_some) else {
            return Ok(());
        };
        while let Some((element, field)) = children
            .upcoming()
            .filter(|&at| at <= (node.len() - 1, last))
        {
            match which[field] {
                Some(which) => {
                    let child = self
                        .next(&mut children)?
                        .ok_or_else(|| self.damaged(node))?;
                    visit(self, element, which, child)?;
                }
                None => self.skip(&mut children, 1)?,
            }
        }
        Ok(())
    }

    /// The `wanted` fields of a single struct.
    pub(super) fn fields<const N: usize>(
        &mut self,
        node: &Node,
        wanted: [&str; N],
    ) -> Result<[Option<Node>; N]> {
        let mut found = [const { None }; N];
        if node.len() == 1 {
            self.each_field(node, &wanted, &mut |_, _, which, child| {
                found[which] = Some(child);
                Ok(())
            })?;
        }
        Ok(found)
    }

    /// Whether `node` is a single struct with all these fields.
    pub(super) fn has_fields(&mut self, node: &Node, wanted: &[&str]) -> Result<bool> {
        if !node.is_struct() || node.len() != 1 {
            return Ok(false);
        }
        let fields = self.children(node)?.fields;
        Ok(wanted
            .iter()
            .all(|name| fields.iter().any(|field| field == name)))
    }
}
