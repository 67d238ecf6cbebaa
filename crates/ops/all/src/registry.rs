//! The list of ops and readers, as the engine's catalog.

use std::path::Path;

use epicycle_op::{Catalog, Cohort, FindReaderKey, OpSpec, ParamSpec, Reading, Result, kinds};
use serde_json::Value;

/// Everything that a pipeline can name.
pub struct Registry {
    ops: Vec<OpSpec>,
    chapters: &'static [(&'static str, &'static str)],
}

impl Registry {
    /// The kinds of value that can be read from files.
    pub const READABLE: [&str; 7] = [
        kinds::RECORDING,
        kinds::SEIZURES,
        kinds::HYPNOGRAM,
        kinds::SERIES,
        kinds::MODES,
        kinds::MATRICES,
        kinds::TABLE,
    ];

    /// All ops, with the given built-in chapters: their names and YAML.
    pub fn new(chapters: &'static [(&'static str, &'static str)]) -> Self {
        let mut subjects = [
            epicycle_ops_signal::ops(),
            epicycle_ops_tables::ops(),
            epicycle_ops_command::ops(),
            epicycle_ops_modes::ops(),
            epicycle_ops_cycles::ops(),
            epicycle_ops_figures::ops(),
            epicycle_ops_multifractal::ops(),
            epicycle_ops_sources::ops(),
            epicycle_ops_forecasting::ops(),
        ];
        for ops in &mut subjects {
            ops.sort_by_key(|op| op.name);
        }
        let ops = subjects.concat();
        Self { ops, chapters }
    }
}

impl Catalog for Registry {
    fn ops(&self) -> &[OpSpec] {
        &self.ops
    }

    fn chapters(&self) -> &[(&str, &str)] {
        self.chapters
    }

    fn cohorts(&self) -> Vec<(&'static str, ParamSpec)> {
        epicycle_ops_readers::cohort_kinds()
    }

    fn find_cohort(&self, name: &str, options: &Value, folder: &Path) -> Result<Cohort> {
        epicycle_ops_readers::find_cohort(name, options, folder)
    }

    fn timeline(&self) -> Option<&'static str> {
        Some(kinds::RECORDING)
    }

    fn build(&self) -> String {
        let ops = self.ops.iter().map(OpSpec::code);
        ops.chain([epicycle_ops_readers::CODE]).collect()
    }

    fn reading(&self, kind: &str) -> Option<Reading> {
        epicycle_ops_readers::reading(kind)
    }

    fn reader_key(&self, kind: &str) -> Option<FindReaderKey> {
        epicycle_ops_readers::reader_key(kind)
    }
}
