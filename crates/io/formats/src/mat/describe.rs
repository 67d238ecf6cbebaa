//! What a file holds, for a person.

use std::path::Path;

use epicycle_data::Result;

use super::file::Mat;
use super::node::Node;

/// Elements in the longest array whose values are listed.
const SMALL: usize = 1000;

/// The variables of a MAT, NPY or HDF5 file.
#[derive(Clone, Debug, PartialEq)]
pub struct MatListing {
    /// Such as `MAT v7.3`.
    pub format: &'static str,
    /// Each variable, followed by its first cells or fields. A large
    /// compressed cell or struct is listed without them.
    pub variables: Vec<MatVariable>,
}

/// A variable, or a cell or field of one.
#[derive(Clone, Debug, PartialEq)]
pub struct MatVariable {
    /// Its address, as `variable` takes it: `EEG`, `s.x` or `c{2}`.
    pub name: String,
    /// Its MATLAB class, such as `double` or `cell`.
    pub class: String,
    /// Its size along each dimension.
    pub shape: Vec<usize>,
    /// What it holds, if that is a little text or a few numbers.
    pub content: Option<MatContent>,
}

/// The values of an array, in the order of the file: by columns, in MATLAB's.
#[derive(Clone, Debug, PartialEq)]
pub enum MatContent {
    /// Real numbers or logicals.
    Real(Vec<f64>),
    /// The real and imaginary part of each number.
    Complex(Vec<[f64; 2]>),
    /// The rows of a char array.
    Text(Vec<String>),
}

/// Lists a file. An array that is damaged is listed without its content.
pub fn describe_mat(path: &Path) -> Result<MatListing> {
    let mut mat = Mat::open(path)?;
    let nodes = mat.outline()?;
    let describe = |node: Node| MatVariable {
        content: content(&mut mat, &node),
        class: node.class_name(),
        name: node.name,
        shape: node.shape,
    };
    let variables = nodes.into_iter().map(describe).collect();
    Ok(MatListing {
        format: mat.format(),
        variables,
    })
}

fn content(mat: &mut Mat, node: &Node) -> Option<MatContent> {
    if node.len() > SMALL {
        return None;
    } else if node.is_char() {
        return mat.rows_of_text(node).ok().map(MatContent::Text);
    }
    let real = node.is_numeric().then(|| mat.values(node, false))?.ok()?;
    if !node.complex {
        return Some(MatContent::Real(real));
    }
    let pairs = real.into_iter().zip(mat.values(node, true).ok()?);
    Some(MatContent::Complex(pairs.map(Into::into).collect()))
}
