//! Reading the numbers and text of a node, from any container.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Error, Result};
use ndarray::{Array2, ShapeBuilder};

use super::file::Mat;
use super::hdf5_item::Item;
use super::node::{CELL, Node, Place, SPARSE, STRUCT};
use crate::hdf5::Stored;
use crate::limits;
use crate::matrix::{Element, Matrix, RecentIndexes, Shape, Storage};
use crate::recording::{Source, TimeAlong};

impl Node {
    /// As a signal. A third dimension counts further stretches of time.
    pub(super) fn as_signal(&self, along: TimeAlong) -> Shape {
        let channels = match along {
            _ if self.len() == 0 => 0,
            TimeAlong::Rows => self.shape[1],
            TimeAlong::Columns => self.shape[0],
        };
        Shape {
            channels: channels as u64,
            samples: self.len().checked_div(channels).unwrap_or(0) as u64,
            interleaved: (along == TimeAlong::Columns) != self.row_major,
        }
    }
}

impl Mat {
    /// The values of a matrix.
    pub(crate) fn matrix(&mut self, node: &Node) -> Result<Array2<f64>> {
        self.check_matrix(node)?;
        let shape = (node.shape[0], node.shape[1]).set_f(!node.row_major);
        Array2::from_shape_vec(shape, self.values(node, false)?).map_err(|_| self.damaged(node))
    }

    /// The rows of a char matrix, or the strings of a cell array.
    pub(crate) fn strings(&mut self, node: &Node) -> Result<Vec<String>> {
        let trimmed = |mat: &mut Self, node: &Node| -> Result<Vec<String>> {
            let rows = mat.rows_of_text(node)?;
            Ok(rows
                .iter()
                .map(|row| row.trim_matches([' ', '\0']).into())
                .collect())
        };
        if !node.is_cell() {
            return trimmed(self, node);
        }
        let mut children = self.children(node)?;
        let mut strings = Vec::new();
        while let Some(child) = self.next(&mut children)? {
            strings.push(trimmed(self, &child)?.join(" "));
        }
        Ok(strings)
    }

    /// The value of a node that is one real number.
    pub(super) fn scalar(&mut self, node: Option<&Node>) -> Result<Option<f64>> {
        match node.filter(|node| node.is_matrix() && node.len() == 1) {
            Some(node) => Ok(self.values(node, false)?.pop()),
            None => Ok(None),
        }
    }

    /// A node as one label, if it is text or a number.
    pub(super) fn label(&mut self, node: &Node) -> Result<String> {
        if node.is_char() {
            return Ok(self.strings(node)?.join(" ").replace(char::is_control, " "));
        }
        Ok(self
            .scalar(Some(node))?
            .map(|number| number.to_string())
            .unwrap_or_default())
    }

    pub(super) fn check_matrix(&self, node: &Node) -> Result<()> {
        let hint = match node.class {
            _ if node.is_matrix() => return Ok(()),
            CELL => format!("name one of its cells, such as `{}{{1}}`", node.name),
            STRUCT => format!("name one of its fields, as in `{}.FIELD`", node.name),
            SPARSE => format!("save `full({})` instead", node.name),
            _ => "name, or save, a real numeric matrix with two dimensions".into(),
        };
        Err(self
            .fault(format!(
                "{} is not a matrix of real numbers",
                node.summary()
            ))
            .hint(hint))
    }

    /// The real or imaginary parts of a node's numbers, in stored order.
    pub(super) fn values(&mut self, node: &Node, imaginary: bool) -> Result<Vec<f64>> {
        if node.len() as u64 > limits::WHOLE_BYTES / 8 {
            return Err(self.too_large(node));
        }
        let mut values = Vec::new();
        match &node.place {
            _ if node.len() == 0 => {}
            Place::Hdf5(item) => values = self.hdf5_values(node, item, imaginary)?,
            _ => {
                let (element, storage, data) = self.run_of(node, imaginary)?;
                self.in_chunks(&element, data, |bytes| storage.decode(bytes, &mut values))?;
            }
        }
        Some(values)
            .filter(|values| values.len() == node.len())
            .ok_or_else(|| self.damaged(node))
    }

    /// The first and last values of a matrix that is not empty, without the rest.
    pub(super) fn ends(&mut self, node: &Node) -> Result<[f64; 2]> {
        self.check_matrix(node)?;
        let mut values = Vec::new();
        let indexes = [0, node.len() as u64 - 1];
        if let Place::Hdf5(Item::Dataset(dataset)) = &node.place {
            let storage = self.hdf5_storage(node, dataset)?;
            let stored = Stored::new(&self.input, dataset, &node.name)?;
            for index in indexes {
                storage.decode(&stored.element(&self.input, index)?, &mut values);
            }
        } else {
            let (element, storage, data) = self.run_of(node, false)?;
            let width = storage.width as u64;
            for at in indexes.map(|index| data.start + index * width) {
                self.in_chunks(&element, at..at + width, |bytes| {
                    storage.decode(bytes, &mut values)
                })?;
            }
        }
        values.try_into().map_err(|_| self.damaged(node))
    }

    /// Streams the real numbers of `node`, laid out as `shape`.
    pub(super) fn source(
        &mut self,
        node: &Node,
        shape: Shape,
        indexes: &Arc<RecentIndexes>,
        warnings: &mut Vec<String>,
    ) -> Result<Box<dyn Source>> {
        if shape.channels > limits::CHANNELS as u64 {
            return Err(self.fault(format!("{} would have {} channels", node.summary(), shape.channels))
                .hint("set `time_along` to `rows` for samples × channels, or to `columns` for channels × samples"));
        }
        let path = self.input.path.clone();
        match &node.place {
            _ if node.len() == 0 => Ok(Box::new(Matrix::plain(&path, Storage::SINGLE, 0, shape))),
            Place::Hdf5(Item::Dataset(dataset)) if !node.row_major || node.shape.len() == 2 => {
                let stored = Stored::new(&self.input, dataset, &node.name)?;
                if !stored.is_complete() {
                    warnings
                        .push("parts of its signal were never written, and read as missing".into());
                }
                stored.into_source(self.hdf5_storage(node, dataset)?, shape)
            }
            Place::Hdf5(_) => Err(self
                .fault(format!("{} cannot be streamed as a signal", node.summary()))
                .hint("save the signal as a dataset of its own, with two dimensions")),
            _ => {
                let (element, storage, data) = self.run_of(node, false)?;
                let indexes = Arc::clone(indexes);
                Ok(Box::new(Matrix {
                    path,
                    element,
                    storage,
                    at: data.start,
                    shape,
                    indexes,
                }))
            }
        }
    }

    /// The rows of a char array, with their padding.
    pub(super) fn rows_of_text(&mut self, node: &Node) -> Result<Vec<String>> {
        if node.len() == 0 {
            return Ok(Vec::new());
        } else if !node.is_char() {
            return Err(self
                .fault(format!("{} is not text", node.summary()))
                .hint("save names as a cell array of char, with `cellstr`"));
        } else if node.len() as u64 > limits::TEXT_BYTES {
            return Err(self.too_large(node));
        }
        if let Place::Hdf5(Item::Dataset(dataset)) = &node.place
            && let Some(strings) = self.hdf5_strings(node, dataset)?
        {
            return Ok(strings);
        }
        let codes = match &node.place {
            Place::Tagged { element, body } => {
                self.tagged_codes(element, body.clone(), node.len())?
            }
            _ => self.values(node, false)?,
        };
        let row = |row: usize| {
            let mut units = Vec::new();
            for &code in codes[row..].iter().step_by(node.shape[0]) {
                match char::from_u32(code as u32) {
                    Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                    None => units.push(code as u16),
                }
            }
            String::from_utf16_lossy(&units)
        };
        Ok((0..node.shape[0]).map(row).collect())
    }

    /// Where the numbers of a node lie, if they lie one after another.
    fn run_of(&mut self, node: &Node, imaginary: bool) -> Result<(Element, Storage, Range<u64>)> {
        match &node.place {
            Place::Tagged { element, body } => {
                let mut found = self.tagged_numbers(element, body.clone(), node.len())?;
                if imaginary {
                    let next = found.1.end.next_multiple_of(8);
                    found = self.tagged_numbers(element, next..body.end, node.len())?;
                }
                Ok((element.clone(), found.0, found.1))
            }
            Place::Plain { storage, at } => {
                let len = (node.len() * storage.width) as u64;
                let at = at + if imaginary { len } else { 0 };
                Ok((Element::plain(at..at + len), *storage, 0..len))
            }
            Place::Hdf5(_) => Err(self.damaged(node)),
        }
    }

    fn too_large(&self, node: &Node) -> Error {
        self.fault(format!("{} is too large to be read whole", node.summary()))
            .hint("only a recording is streamed: save a smaller variable, or name another")
    }
}
