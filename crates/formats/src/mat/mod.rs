//! MAT v5, which is what MATLAB's `-v6` and `-v7` and SciPy's `savemat` write.

mod address;
mod choose;
mod file;
mod number;
mod recording;
mod samples;
mod stream;
mod write;

use std::path::Path;

use epicycle_data::Result;

pub use choose::TimeAlong;
pub(crate) use file::{Mat, Node};
pub(crate) use number::Storage;
pub(crate) use recording::Opener;
pub(crate) use write::{Class, file_header, matrix_header};

/// A variable of a MAT file, or a cell or field of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MatVariable {
    /// Its address, as `variable` takes it: `EEG`, `s.x` or `c{2}`.
    pub name: String,
    /// Its MATLAB class, such as `double` or `cell`.
    pub class: String,
    /// Its size along each dimension.
    pub shape: Vec<usize>,
}

/// The variables of a MAT file, each followed by its first cells or fields.
/// A large compressed cell or struct is listed without them.
pub fn describe_mat(path: &Path) -> Result<Vec<MatVariable>> {
    let nodes = Mat::open(path)?.outline()?;
    let describe = |node: Node| MatVariable {
        class: node.class_name(),
        name: node.name,
        shape: node.shape,
    };
    Ok(nodes.into_iter().map(describe).collect())
}
