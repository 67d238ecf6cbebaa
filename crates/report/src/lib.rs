//! Writes a run as a page that works offline, with its figures and tables as
//! files beside it. It knows values and run records, but no ops.
//!
//! All but `run.json` depends on the results alone, so equal results give
//! equal bytes.

mod exhibit;
mod folder;
mod graph;
mod notices;
mod page;
mod score;

use std::path::{Path, PathBuf};

use epicycle_data::Value;
use epicycle_engine::{Fault, Hash, Result, Run, Store};

pub use graph::{graph_dot, graph_svg};
pub use notices::{Notice, Notices};
pub use page::flow_text;
pub use score::Tally;

use folder::Folder;

/// What was written.
pub struct Report {
    /// The page.
    pub page: PathBuf,
    /// The score against published values, if any apply.
    pub published: Option<Tally>,
}

/// Makes `folder` the report of `run`. Files of an earlier report that are not
/// part of this one are removed; other files are left alone.
pub fn write_report(run: &Run, store: &Store, folder: &Path) -> Result<Report> {
    let mut files = Folder::open(folder)?;
    let exhibits = exhibit::write_all(run, store, &mut files)?;
    let scores = score::score_all(run, store)?;
    for (chapter, scores) in run
        .chapters
        .iter()
        .zip(&scores)
        .filter(|(_, scores)| !scores.is_empty())
    {
        files.write(
            &score::file_name(chapter),
            &epicycle_formats::write_csv(&score::table(scores)),
        )?;
    }
    files.write("run.json", &serde_json::to_vec_pretty(run)?)?;
    files.write(
        "index.html",
        page::render(run, &exhibits, &scores)?.as_bytes(),
    )?;
    files.remove_stale()?;
    Ok(Report {
        page: folder.join("index.html"),
        published: Tally::of(scores.iter().flatten()),
    })
}

/// Writes each output of each task as `OUTPUT.csv`, or as a figure's files.
pub fn write_outputs(run: &Run, store: &Store, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for (name, &hash) in run.tasks.iter().flat_map(|task| &task.outputs) {
        for (ending, bytes) in exhibit::files_of(load(store, hash)?) {
            paths.push(folder.join(format!("{name}.{ending}")));
            folder::replace(&paths[paths.len() - 1], &bytes)?;
        }
    }
    Ok(paths)
}

fn load(store: &Store, hash: Hash) -> Result<Value> {
    Ok(Value::decode(&store.get(hash).ok_or(Fault::Damaged)?)?)
}
