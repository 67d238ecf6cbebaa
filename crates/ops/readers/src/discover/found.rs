//! The answer to a search. Its paths start at the folder that was searched.

use std::path::PathBuf;

use serde_json::Value;

/// The layout of a folder.
pub enum Discovery {
    /// SWEC files.
    Swec,
    /// A BIDS data set.
    Bids(FoundBids),
    /// This table lists the subjects and their files.
    Table(PathBuf),
    /// A folder of recordings for each subject, or one subject's recordings.
    Subjects {
        /// Those that were found.
        found: Vec<FoundSubject>,
        /// The folders that hold no recordings.
        passed_over: Vec<String>,
    },
}

/// What there is to know about a BIDS data set before it is studied.
pub struct FoundBids {
    /// The names of its subjects.
    pub subjects: Vec<String>,
    /// Each option of the cohort that has something to choose from, with the choices.
    pub choices: Vec<(&'static str, Vec<String>)>,
    /// The frequencies of the mains that its sidecars give.
    pub mains_hz: Vec<f64>,
    /// Whether it has signal files, and not only their sidecars.
    pub has_signals: bool,
    /// Whether the runs cannot be placed by their start times, but can be put end to end.
    pub end_to_end: bool,
    /// Whether any event has one of the usual labels of a seizure.
    pub has_seizures: bool,
    /// Each subject whose files cannot be read as they are, and why.
    pub problems: Vec<(String, String)>,
}

/// One subject's files.
pub struct FoundSubject {
    /// The name of its folder.
    pub id: String,
    /// Its recording, and any other fields that were looked for.
    pub fields: Vec<FoundField>,
    /// Whether its recording is several files that nothing shows to be one subject's.
    pub is_pooled: bool,
}

/// The files for one field of a subject.
pub struct FoundField {
    /// Such as `seizures`.
    pub name: &'static str,
    /// Lists of paths or patterns. Any but one list leaves the choice to the user.
    pub candidates: Vec<Vec<PathBuf>>,
    /// The options that go with them.
    pub options: Vec<(String, Value)>,
    /// Why they cannot be read as they are.
    pub problem: Option<String>,
    /// Options that may need a value, as they would be written.
    pub to_fill: Vec<&'static str>,
}

impl FoundField {
    pub(crate) fn new(name: &'static str, candidates: Vec<Vec<PathBuf>>) -> Self {
        Self {
            name,
            candidates,
            options: Vec::new(),
            problem: None,
            to_fill: Vec::new(),
        }
    }
}
