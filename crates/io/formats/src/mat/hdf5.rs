//! MAT v7.3 and other HDF5 files as a tree of nodes.
//!
//! MATLAB reverses the axes of an array, names its class in an attribute, and
//! keeps cells and the fields of struct arrays as references. In other files a
//! group or a compound dataset is a struct, and a numeric attribute is a field.

use std::collections::HashMap;
use std::sync::Arc;

use epicycle_data::{Error, Result};
use hdf5_pure::{AttrValue, Dataset, Datatype, Group};

use super::file::Mat;
use super::hdf5_item::{Column, Item};
use super::node::{CELL, CHAR, LOGICAL, NUMERIC, Node, OBJECT, Place, SPARSE, STRUCT};
use crate::hdf5::{Stored, root, storage, unreadable};
use crate::limits;
use crate::matrix::Storage;
use crate::text::decode_8_bit;

type Attributes = HashMap<String, AttrValue>;

impl Mat {
    pub(super) fn hdf5_variables(&self) -> Result<Vec<Node>> {
        let members = self.members(&root(&self.input.path)?)?.into_iter();
        // MATLAB keeps what references point to under `#refs#`.
        members
            .filter(|(name, _)| !name.starts_with('#'))
            .map(|(name, item)| self.hdf5_node(name, item))
            .collect()
    }

    pub(super) fn hdf5_node(&self, name: String, item: Item) -> Result<Node> {
        let node = match &item {
            Item::Group(group) => {
                let attributes = group.attrs().map_err(|e| self.unreadable(e))?;
                let (class, shape) = match class(&attributes) {
                    _ if attributes.contains_key("MATLAB_sparse") => (SPARSE, Vec::new()),
                    None => (STRUCT, Vec::new()),
                    Some(STRUCT) => (STRUCT, self.struct_shape(group)?),
                    Some(_) => (OBJECT, Vec::new()),
                };
                Node::new(name, class, shape, Place::Hdf5(item))
            }
            Item::Dataset(dataset) => return self.dataset_node(name, dataset),
            Item::Member(dataset, _, storage) => {
                let len = self
                    .sizes(dataset)?
                    .into_iter()
                    .try_fold(1, usize::checked_mul);
                let class = storage.class();
                len.and_then(|len| Node::new(name, class, vec![len], Place::Hdf5(item)))
            }
            Item::Number(_) => Node::new(name, NUMERIC[0], Vec::new(), Place::Hdf5(item)),
            Item::Nothing => Node::new(name, NUMERIC[0], vec![0, 0], Place::Hdf5(item)),
        };
        node.ok_or_else(|| self.unreadable("an array claims more than any file holds"))
    }

    /// The fields of a struct, and a column for each; for a cell array, one column.
    pub(super) fn hdf5_columns(
        &self,
        node: &Node,
        item: &Item,
    ) -> Result<(Vec<String>, Vec<Column>)> {
        let members = match item {
            Item::Dataset(dataset) if node.is_cell() => {
                return Ok((Vec::new(), vec![Column::Unread(dataset.clone())]));
            }
            Item::Dataset(dataset) => self.compound_members(dataset)?,
            Item::Group(group) => self.members(group)?,
            _ => Vec::new(),
        };
        let column = |(name, item)| match item {
            Item::Dataset(dataset) if self.is_array_field(&dataset) => {
                (name, Column::Unread(dataset))
            }
            item => (name, Column::Items(vec![item])),
        };
        Ok(members.into_iter().map(column).unzip())
    }

    pub(super) fn hdf5_item(&self, column: &mut Column, index: usize, name: &str) -> Result<Item> {
        if let Column::Unread(dataset) = column {
            // Each reference leads to a header of its own, which is longer than it.
            self.check_small(dataset, name, self.input.len)?;
            let objects = dataset.dereference().map_err(|e| self.unreadable(e))?;
            *column = Column::Items(objects.into_iter().map(Item::from).collect());
        }
        match column {
            Column::Items(items) if index < items.len() => Ok(items[index].clone()),
            _ => Err(self.unreadable(format!("`{name}` is missing"))),
        }
    }

    /// The real or imaginary parts of an item's numbers, in stored order.
    pub(super) fn hdf5_values(
        &self,
        node: &Node,
        item: &Item,
        imaginary: bool,
    ) -> Result<Vec<f64>> {
        let (dataset, at, storage) = match item {
            Item::Number(value) => return Ok(vec![*value]),
            Item::Member(dataset, at, storage) => (dataset, *at, *storage),
            Item::Dataset(dataset) if node.complex => {
                match self.compound_members(dataset)?.get(usize::from(imaginary)) {
                    Some((_, Item::Member(_, at, storage))) => (dataset, *at, *storage),
                    _ => return Err(self.damaged(node)),
                }
            }
            Item::Dataset(dataset) => (dataset, 0, self.hdf5_storage(node, dataset)?),
            _ => return Err(self.damaged(node)),
        };
        let stored = Stored::new(&self.input, dataset, &node.name)?;
        if at.saturating_add(storage.width) > stored.width {
            return Err(self.damaged(node));
        }
        let mut bytes = stored.all(&self.input)?;
        if stored.width > storage.width {
            let elements = bytes.chunks(stored.width);
            bytes = elements
                .flat_map(|element| &element[at..at + storage.width])
                .copied()
                .collect();
        }
        let mut values = Vec::new();
        storage.decode(&bytes, &mut values);
        Ok(values)
    }

    pub(super) fn hdf5_storage(&self, node: &Node, dataset: &Dataset) -> Result<Storage> {
        let datatype = dataset.datatype().map_err(|e| self.unreadable(e))?;
        let fits = |storage: &Storage| {
            dataset
                .element_size()
                .is_ok_and(|size| size == storage.width as u64)
        };
        storage(&datatype)
            .filter(fits)
            .ok_or_else(|| self.damaged(node))
    }

    /// The strings of a dataset that holds strings, and not MATLAB's character codes.
    pub(super) fn hdf5_strings(
        &self,
        node: &Node,
        dataset: &Dataset,
    ) -> Result<Option<Vec<String>>> {
        match dataset.datatype().map_err(|e| self.unreadable(e))? {
            Datatype::String { .. } => {
                let stored = Stored::new(&self.input, dataset, &node.name)?;
                let text = |bytes| decode_8_bit(bytes).trim_matches([' ', '\0']).to_owned();
                Ok(Some(
                    stored
                        .all(&self.input)?
                        .chunks(stored.width)
                        .map(text)
                        .collect(),
                ))
            }
            Datatype::VariableLength { .. } => {
                self.check_small(dataset, &node.name, self.input.len)?;
                let options = hdf5_pure::VlenStringReadOptions::new()
                    .with_max_payload_bytes(limits::TEXT_BYTES as usize);
                dataset
                    .read_vlen_strings(options)
                    .map(Some)
                    .map_err(|e| self.unreadable(e))
            }
            _ => Ok(None),
        }
    }

    /// The numeric attributes of a dataset.
    pub(super) fn attributes(&self, node: &Node) -> Result<Vec<Node>> {
        let Place::Hdf5(Item::Dataset(dataset)) = &node.place else {
            return Ok(Vec::new());
        };
        let attributes = dataset.attrs().map_err(|e| self.unreadable(e))?;
        numbers(&attributes)
            .into_iter()
            .map(|(name, item)| self.hdf5_node(name, item))
            .collect()
    }

    fn dataset_node(&self, name: String, dataset: &Arc<Dataset>) -> Result<Node> {
        let attributes = dataset.attrs().map_err(|e| self.unreadable(e))?;
        let datatype = dataset.datatype().map_err(|e| self.unreadable(e))?;
        let (stated, mut item, mut shape) = (
            class(&attributes),
            Item::Dataset(dataset.clone()),
            self.sizes(dataset)?,
        );
        let row_major = stated.is_none() && shape.len() > 1;
        if !row_major {
            shape.reverse();
        }
        // An empty array holds its own shape.
        if attributes
            .get("MATLAB_empty")
            .and_then(number)
            .is_some_and(|flag| flag != 0.0)
        {
            self.check_small(dataset, &name, 512)?;
            let sizes = dataset.read_u64().map_err(|e| self.unreadable(e))?;
            shape = if sizes.contains(&0) {
                sizes.into_iter().map(|size| size as usize).collect()
            } else {
                vec![0, 0]
            };
            item = Item::Nothing;
        }
        let complex = matches!(&datatype, Datatype::Compound { members, .. }
            if matches!(&members[..], [a, b] if matches!((&*a.name, &*b.name), ("real", "imag") | ("r", "i"))));
        let class = match &datatype {
            _ if attributes.contains_key("MATLAB_object_decode") => OBJECT,
            _ if stated.is_some() => stated.unwrap_or(OBJECT),
            Datatype::Compound { .. } if complex => NUMERIC[0],
            Datatype::Compound { .. } => {
                shape.clear();
                STRUCT
            }
            Datatype::String { .. }
            | Datatype::VariableLength {
                is_string: true, ..
            } => {
                shape = vec![shape.iter().fold(1, |len, &size| size.saturating_mul(len))];
                CHAR
            }
            other => storage(other).map_or(OBJECT, Storage::class),
        };
        let node = Node::new(name, class, shape, Place::Hdf5(item));
        let node =
            node.ok_or_else(|| self.unreadable("an array claims more than any file holds"))?;
        Ok(Node {
            complex,
            row_major,
            ..node
        })
    }

    /// A struct array has the shape of the references in each of its fields.
    fn struct_shape(&self, group: &Group) -> Result<Vec<usize>> {
        match group
            .iter_datasets()
            .map_err(|e| self.unreadable(e))?
            .next()
        {
            Some((_, field)) if self.is_array_field(&field) => {
                Ok(self.sizes(&field)?.into_iter().rev().collect())
            }
            _ => Ok(Vec::new()),
        }
    }

    fn is_array_field(&self, dataset: &Dataset) -> bool {
        self.is_matlab()
            && matches!(dataset.datatype(), Ok(Datatype::Reference { .. }))
            && dataset
                .attrs()
                .is_ok_and(|attributes| class(&attributes).is_none())
    }

    /// In the order that MATLAB gave them, or else by name.
    fn members(&self, group: &Group) -> Result<Vec<(String, Item)>> {
        let failed = |error| self.unreadable(error);
        let attributes = group.attrs().map_err(failed)?;
        let datasets = group.iter_datasets().map_err(failed)?;
        let groups = group.iter_groups().map_err(failed)?;
        let mut members: Vec<_> = datasets
            .map(|(name, dataset)| (name, Item::Dataset(Arc::new(dataset))))
            .collect();
        members.extend(groups.map(|(name, group)| (name, Item::Group(Arc::new(group)))));
        if !self.is_matlab() {
            members.extend(numbers(&attributes));
        }
        let order = attributes
            .get("MATLAB_fields")
            .and_then(AttrValue::as_strings)
            .unwrap_or_default();
        members.sort_by_cached_key(|(name, _)| {
            (order.iter().position(|field| field == name), name.clone())
        });
        Ok(members)
    }

    fn compound_members(&self, dataset: &Arc<Dataset>) -> Result<Vec<(String, Item)>> {
        let Datatype::Compound { members, .. } =
            dataset.datatype().map_err(|e| self.unreadable(e))?
        else {
            return Ok(Vec::new());
        };
        let numeric = members.into_iter().filter_map(|member| {
            let storage = match &member.datatype {
                Datatype::Array {
                    base_type,
                    dimensions,
                } if dimensions.iter().all(|&n| n == 1) => storage(base_type),
                other => storage(other),
            };
            Some((
                member.name,
                Item::Member(dataset.clone(), member.byte_offset as usize, storage?),
            ))
        });
        Ok(numeric.collect())
    }

    /// The library allocates what a dataset claims, so the claim is checked first.
    fn check_small(&self, dataset: &Dataset, name: &str, most: u64) -> Result<()> {
        let width = Stored::new(&self.input, dataset, name)?.width;
        if self
            .sizes(dataset)?
            .iter()
            .fold(width, |len, &size| len.saturating_mul(size)) as u64
            > most
        {
            return Err(self.unreadable(format!("`{name}` claims more than the file holds")));
        }
        Ok(())
    }

    fn sizes(&self, dataset: &Dataset) -> Result<Vec<usize>> {
        let shape = dataset.shape().map_err(|e| self.unreadable(e))?;
        Ok(shape.into_iter().map(|size| size as usize).collect())
    }

    fn unreadable(&self, cause: impl std::fmt::Display) -> Error {
        unreadable(&self.input.path, cause)
    }
}

fn class(attributes: &Attributes) -> Option<&'static str> {
    let stated = attributes.get("MATLAB_class")?.as_str().unwrap_or_default();
    let mut known = NUMERIC.into_iter().chain([CELL, STRUCT, CHAR, LOGICAL]);
    let other = if stated == "canonical empty" {
        NUMERIC[0]
    } else {
        OBJECT
    };
    Some(known.find(|&class| class == stated).unwrap_or(other))
}

fn number(value: &AttrValue) -> Option<f64> {
    value
        .as_f64()
        .or_else(|| value.as_i64().map(|value| value as f64))
}

/// By name.
fn numbers(attributes: &Attributes) -> Vec<(String, Item)> {
    let numbers = attributes
        .iter()
        .filter_map(|(name, value)| Some((name.clone(), Item::Number(number(value)?))));
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_by(|a, b| a.0.cmp(&b.0));
    numbers
}
