//! NIfTI volumes, and the names of their labels.

use std::path::PathBuf;
use std::sync::Arc;

use epicycle_op::{Input, Params, Result, params, stored};
use epicycle_ops_common::atlas::Volume;

use crate::options::{Read, only};

params! {
    pub(crate) struct VolumeFile {}
}

params! {
    pub(crate) struct LabelsFile {}
}

impl Params for VolumeFile {}

impl Params for LabelsFile {}

impl Read for VolumeFile {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        let read = epicycle_formats::read_volume(only(files)?)?;
        let affine = [read.affine[0], read.affine[1], read.affine[2]];
        Ok((
            Input::Handle(Arc::new(Volume {
                voxels: read.values,
                affine,
            })),
            Vec::new(),
        ))
    }
}

impl Read for LabelsFile {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        let names = epicycle_formats::read_label_names(only(files)?)?;
        let table = epicycle_data::Table::new()
            .with_numbers("label", names.keys().map(|&label| label as f64))
            .with_text("name", names.values());
        Ok((stored(table), Vec::new()))
    }
}
