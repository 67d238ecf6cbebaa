//! The list of ops and readers, as the engine's catalog.

mod cycles;
mod families;
mod forecasting;
mod general;
mod multifractal;
mod sources;

use std::path::Path;

use epicycle_op::{Catalog, Cohort, Op, OpSpec, ParamSpec, Port, Reading, Result};
use serde_json::Value;

use crate::readers::options::Read;
use crate::{cohorts, ops, readers};
use epicycle_op::kinds;

/// Each module, its fingerprint, and the modules and crates that this covers.
const FINGERPRINTS: &[(&str, &str, &[&str])] =
    include!(concat!(env!("OUT_DIR"), "/fingerprints.rs"));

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
        let ops = [
            general::ops(),
            cycles::ops(),
            multifractal::ops(),
            families::ops(),
            sources::ops(),
            forecasting::ops(),
        ]
        .concat();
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
        cohorts::kinds()
    }

    fn find_cohort(&self, name: &str, options: &Value, folder: &Path) -> Result<Cohort> {
        cohorts::find(name, options, folder)
    }

    fn timeline(&self) -> Option<&'static str> {
        Some(kinds::RECORDING)
    }

    fn build(&self) -> String {
        FINGERPRINTS.iter().map(|entry| entry.1).collect()
    }

    fn reading(&self, kind: &str) -> Option<Reading> {
        Some(match kind {
            kinds::RECORDING => reading::<readers::recording::RecordingFile>(),
            kinds::SEIZURES => reading::<readers::events::SeizuresFile>(),
            kinds::HYPNOGRAM => reading::<readers::events::HypnogramFile>(),
            kinds::TABLE => reading::<readers::tables::TableFile>(),
            kinds::SERIES => reading::<readers::series::SeriesFile>(),
            kinds::VOLUME => reading::<readers::volume::VolumeFile>(),
            kinds::LABELS => reading::<readers::volume::LabelsFile>(),
            kinds::MODES => reading::<readers::modes::ModesFile>(),
            kinds::MATRICES => reading::<readers::matrices::MatricesFile>(),
            Port::ANY_KIND => reading::<ops::command::files::PlainFiles>(),
            _ => return None,
        })
    }
}

fn op<O: Op>() -> OpSpec {
    OpSpec::of::<O>(fingerprint::<O>())
}

fn reading<R: Read>() -> Reading {
    Reading {
        code: fingerprint::<R>(),
        options: ParamSpec::of::<R>(),
        describe: R::describe,
        sees: R::SEES,
        open: |files, options, around| R::deserialize(options)?.read_in(files, around),
    }
}

/// The fingerprint of the module that defines `T`.
fn fingerprint<T>() -> &'static str {
    let path = std::any::type_name::<T>();
    let module = path
        .split_once("::")
        .and_then(|(_, inner)| inner.rsplit_once("::"))
        .map(|(module, _)| module);
    let found = FINGERPRINTS.iter().find(|entry| Some(entry.0) == module);
    found
        .expect("the build script fingerprints every op and reader")
        .1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn covers(module: &str, name: &str) -> bool {
        FINGERPRINTS
            .iter()
            .find(|entry| entry.0 == module)
            .unwrap()
            .2
            .contains(&name)
    }

    #[test]
    fn a_fingerprint_covers_the_code_that_its_op_runs() {
        for (module, name) in [
            ("ops::band_power", "epicycle_signal"),
            ("ops::band_power", "bands"),
            ("ops::order_test", "ops::lasso"),
            ("ops::noise_overlap", "epicycle_modes"),
            ("figures::null", "epicycle_plot"),
            ("readers::recording", "epicycle_formats"),
            ("readers::recording", "epicycle_simulate"),
        ] {
            assert!(covers(module, name), "{module} must cover {name}");
        }
    }

    #[test]
    fn no_number_is_recomputed_for_a_change_to_a_plot() {
        for (module, _, covered) in FINGERPRINTS
            .iter()
            .filter(|entry| !entry.0.starts_with("figures"))
        {
            assert!(
                covered
                    .iter()
                    .all(|name| !name.contains("plot") && !name.starts_with("figures")),
                "{module}"
            );
        }
    }

    #[test]
    fn the_raw_pass_is_not_recomputed_for_a_change_to_later_numerics() {
        for module in ["ops::clean", "ops::band_power", "readers::recording"] {
            for name in ["epicycle_modes", "epicycle_stats", "epicycle_connectivity"] {
                assert!(!covers(module, name), "{module} covers {name}");
            }
        }
    }

    #[test]
    fn every_dependency_exports_a_hash() {
        let names = include_str!("../../Cargo.toml")
            .lines()
            .filter_map(|line| line.strip_suffix(".workspace = true"));
        for name in
            names.filter(|name| name.starts_with("epicycle-") && *name != "epicycle-fingerprint")
        {
            assert!(
                FINGERPRINTS
                    .iter()
                    .any(|entry| entry.2.contains(&name.replace('-', "_").as_str())),
                "{name}"
            );
        }
    }
}
