//! Writes a run as a page that works offline, with its figures and tables as
//! files beside it. It knows values and run records, but no ops.
//!
//! All but `run.json` depends on the results alone, so equal results give
//! equal bytes.

mod diff;
mod exhibit;
mod files;
mod folder;
mod graph;
mod methods;
mod notices;
mod page;
mod preview;
mod score;
mod sweep;

use std::path::PathBuf;

use epicycle_engine::{Result, Run, Store};
use minijinja::Environment;

pub use diff::write_diff;
pub use files::{files_of, subject_suffix, write_outputs};
pub use folder::{Folder, replace};
pub use graph::{graph_dot, graph_svg};
pub use methods::flow_text;
pub use notices::{Notice, Notices};
pub use score::Tally;
pub use sweep::write_sweep;

/// What was written.
pub struct Report {
    /// The page.
    pub page: PathBuf,
    /// The score against published values, if any apply.
    pub published: Option<Tally>,
}

/// Writes the report of `run`.
pub fn write_report(run: &Run, store: &Store, files: &mut Folder) -> Result<Report> {
    let exhibits = exhibit::write_all(run, store, files)?;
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
    let mut logs = Vec::new();
    for (task, log) in run
        .tasks
        .iter()
        .filter_map(|task| Some((task, task.log.as_ref()?)))
    {
        let subject = subject_suffix(task.subject.as_deref());
        let file = format!("logs/{}{subject}.log", task.stage);
        files.write(&file, log.as_bytes())?;
        logs.push((task.name(), file));
    }
    files.write("run.json", &serde_json::to_vec_pretty(run)?)?;
    Ok(Report {
        page: files.write(
            "index.html",
            page::render(run, store, &exhibits, &scores, &logs)?.as_bytes(),
        )?,
        published: Tally::of(scores.iter().flatten()),
    })
}

/// Fills in one of the templates, each of which extends `frame.html`.
fn render(template: &str, context: minijinja::Value) -> Result<String> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.add_global("style", include_str!("../templates/page.css"));
    environment.add_global("script", include_str!("../templates/page.js"));
    environment.add_template("parts.html", include_str!("../templates/parts.html"))?;
    environment.add_template("frame.html", include_str!("../templates/frame.html"))?;
    Ok(environment.render_named_str("page.html", template, context)?)
}
