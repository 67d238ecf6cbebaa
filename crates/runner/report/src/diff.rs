//! The page of what changed between two runs.

use std::path::PathBuf;

use epicycle_compare::{Diff, Headline, load};
use epicycle_engine::{Result, Run, Store};
use minijinja::context;

use crate::preview::{image_size, is_image};
use crate::{Folder, files_of, subject_suffix};

/// Writes `diff`, which leads to the run `new`; `names` are the two runs'. Returns the page.
pub fn write_diff(
    diff: &Diff,
    new: &Run,
    names: [&str; 2],
    store: &Store,
    folder: &mut Folder,
) -> Result<PathBuf> {
    let mut figures = Vec::new();
    for figure in &diff.figures {
        let subject = subject_suffix(figure.subject.as_deref());
        let mut images = Vec::new();
        for ((side, run), object) in ["before", "after"]
            .into_iter()
            .zip(names)
            .zip(figure.objects)
        {
            let mut files = files_of(load(store, object)?).into_iter();
            if let Some((ending, bytes)) = files.find(|(ending, _)| is_image(ending)) {
                let path = format!("{side}/{}{subject}.{ending}", figure.name);
                folder.write(&path, &bytes)?;
                images.push((run, ending, path, image_size(&bytes)));
            }
        }
        figures.push((figure, images));
    }
    let rows = |results: &[Headline]| -> Vec<[String; 4]> {
        let row = |result: &Headline| {
            [
                result.label.clone(),
                result.row.clone(),
                result.column.clone(),
                result.course().replace(" -> ", " → "),
            ]
        };
        results.iter().map(row).collect()
    };
    let mut choices = new.subjects.clone();
    choices.retain(|id| {
        diff.figures
            .iter()
            .any(|figure| figure.subject.as_ref() == Some(id))
    });
    let context = context! { choices,
        name => new.name,
        simulated => new.simulated,
        runs => names,
        changes => diff.changes.all(),
        flipped => rows(&diff.flipped),
        moved => rows(&diff.moved),
        steady => diff.steady,
        outcomes => diff.outcomes,
        tables => diff.tables,
        figures,
    };
    folder.write(
        "index.html",
        crate::render(include_str!("../templates/diff.html"), context)?.as_bytes(),
    )
}
