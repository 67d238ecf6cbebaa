//! A variable, cell or field, before its values are read.

use std::ops::Range;

use super::hdf5_item::Item;
use crate::matrix::{Element, Storage};

pub(super) const CELL: &str = "cell";
pub(super) const STRUCT: &str = "struct";
pub(super) const CHAR: &str = "char";
pub(super) const SPARSE: &str = "sparse";
pub(super) const LOGICAL: &str = "logical";
pub(super) const OBJECT: &str = "object";
/// MATLAB's numeric classes, in the order of their codes in v5 files.
pub(super) const NUMERIC: [&str; 10] = [
    "double", "single", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64",
];

#[derive(Clone)]
pub(crate) struct Node {
    /// Its address.
    pub(crate) name: String,
    /// At least two sizes, whose product does not overflow.
    pub(crate) shape: Vec<usize>,
    pub(super) class: &'static str,
    pub(super) complex: bool,
    /// Whether its last index varies fastest, as in NumPy, or its first, as in MATLAB.
    pub(super) row_major: bool,
    pub(super) place: Place,
}

/// Where a node's content is.
#[derive(Clone)]
pub(super) enum Place {
    /// MAT v5: what follows its header, among the element's inflated bytes.
    Tagged {
        element: Element,
        body: Range<u64>,
    },
    /// MAT v4 and NPY: bytes of the file. Imaginary parts follow the real ones.
    Plain {
        storage: Storage,
        at: u64,
    },
    Hdf5(Item),
}

impl Node {
    /// None if no file could hold such a shape.
    pub(super) fn new(
        name: String,
        class: &'static str,
        mut shape: Vec<usize>,
        place: Place,
    ) -> Option<Self> {
        shape.resize(shape.len().max(2), 1);
        // The spare factor lets a count of elements become one of bytes.
        shape
            .iter()
            .try_fold(16_usize, |len, &size| len.checked_mul(size.max(1)))?;
        Some(Self {
            name,
            shape,
            class,
            complex: false,
            row_major: false,
            place,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// Whether it is numbers or logicals, of any shape.
    pub(super) fn is_numeric(&self) -> bool {
        self.is_logical() || NUMERIC.contains(&self.class)
    }

    /// Whether it is real numbers, or logicals, in rows and columns.
    pub(crate) fn is_matrix(&self) -> bool {
        self.is_numeric() && !self.complex && self.shape[2..].iter().all(|&n| n == 1)
    }

    pub(super) fn is_logical(&self) -> bool {
        self.class == LOGICAL
    }

    pub(super) fn is_char(&self) -> bool {
        self.class == CHAR
    }

    pub(crate) fn is_cell(&self) -> bool {
        self.class == CELL
    }

    pub(crate) fn is_struct(&self) -> bool {
        self.class == STRUCT
    }

    /// Whether reaching its cells or fields may mean inflating many megabytes.
    pub(super) fn is_costly(&self) -> bool {
        matches!(&self.place, Place::Tagged { element, .. } if element.compressed && element.inflated > 16 << 20)
    }

    pub(crate) fn class_name(&self) -> String {
        format!(
            "{}{}",
            if self.complex { "complex " } else { "" },
            self.class
        )
    }

    /// Its name, shape and class, for a message.
    pub(crate) fn summary(&self) -> String {
        let shape: Vec<String> = self.shape.iter().map(usize::to_string).collect();
        format!(
            "`{}` ({} {})",
            self.name,
            shape.join("×"),
            self.class_name()
        )
    }
}
