//! A task together with the values of its inputs.

use std::path::Path;
use std::sync::Arc;

use crate::pipeline::Stage;
use crate::source::Source;
use crate::{Hash, SourceFile, Surroundings};

/// An op with everything that it receives.
pub(super) struct Call<'a> {
    pub(super) stage: &'a Stage,
    pub(super) inputs: Vec<BoundInput<'a>>,
    /// The subjects that a gathering task does without, each with a word for why.
    pub(super) absent: Vec<(&'a str, &'static str)>,
    pub(super) seed: Option<u64>,
    /// The subject and whether the data is simulated, if the op prints them.
    pub(super) label: Option<(Option<&'a str>, bool)>,
    /// Warnings about missing subjects. They name stages, so they are not cached.
    pub(super) notes: Vec<String>,
    /// The subjects whose files it gathers but cannot find, each with the error.
    pub(super) unfound: Vec<(&'a str, String)>,
}

/// One input of a call.
pub(super) struct BoundInput<'a> {
    pub(super) port: &'a str,
    /// Whose value this is, in a gathered input.
    pub(super) subject: Option<&'a str>,
    pub(super) link: Link<'a>,
    /// The task that produced the value, if it does not come from files.
    pub(super) producer: Option<usize>,
    /// What the reader of its files is told, if anything.
    pub(super) surroundings: Option<Surroundings>,
}

/// Where an input's value is: in the cache, in files, or in a view that is still to be run.
pub(super) enum Link<'a> {
    Stored(Hash),
    Files(&'a Source, Vec<SourceFile>),
    View(Arc<Call<'a>>),
}

impl Call<'_> {
    /// Every file that it reads, itself or through a view.
    pub(super) fn files(&self) -> Vec<&Path> {
        let mut paths = Vec::new();
        for bound in &self.inputs {
            match &bound.link {
                Link::Stored(_) => {}
                Link::Files(_, files) => paths.extend(files.iter().map(|file| file.path.as_path())),
                Link::View(call) => paths.extend(call.files()),
            }
        }
        paths
    }
}
