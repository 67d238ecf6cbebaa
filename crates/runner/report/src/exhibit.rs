//! Exhibits: the figures and tables that a report shows, and their files.

use std::collections::HashMap;

use epicycle_compare::load;
use epicycle_data::{RAW, Value};
use epicycle_engine::{Hash, Key, Result, Run, Section, StageRecord, Store, TaskRecord};
use serde::{Deserialize, Serialize};

use crate::files::{csv_parts, files_of, subject_suffix};
use crate::folder::Folder;
use crate::methods::lineage;
use crate::preview::{Preview, image_size, is_image};

/// One output of one stage, for every subject.
#[derive(Serialize)]
pub(crate) struct Exhibit<'a> {
    pub(crate) chapter: Option<&'a str>,
    pub(crate) section: Section,
    id: String,
    /// The places in the run of its stage and of all that lead to it.
    lineage: Vec<usize>,
    label: String,
    caption: &'a str,
    items: Vec<Item<'a>>,
}

#[derive(Serialize)]
struct Item<'a> {
    subject: Option<&'a str>,
    /// Why there is nothing to show.
    lacking: Option<&'a str>,
    warnings: &'a [String],
    image: Option<String>,
    size: Option<[u32; 2]>,
    table: Option<Preview>,
    /// The end of each file's name, and its relative path.
    files: Vec<(String, String)>,
}

/// The first of the subjects that have the most to show.
pub(crate) fn fullest<'a>(subjects: &'a [String], exhibits: &[Exhibit<'_>]) -> Option<&'a String> {
    let items = || exhibits.iter().flat_map(|exhibit| &exhibit.items);
    items().find(|item| item.subject.is_some())?;
    subjects.iter().rev().max_by_key(|subject| {
        items()
            .filter(|item| item.subject == Some(subject.as_str()) && !item.files.is_empty())
            .count()
    })
}

pub(crate) fn write_all<'a>(
    run: &'a Run,
    store: &Store,
    folder: &mut Folder,
) -> Result<Vec<Exhibit<'a>>> {
    let mut tasks: HashMap<&str, Vec<&TaskRecord>> = HashMap::new();
    run.tasks
        .iter()
        .for_each(|task| tasks.entry(&task.stage).or_default().push(task));
    let mut exhibits = Vec::new();
    for stage in &run.stages {
        let (chapter, name) = stage.split_name();
        for output in &stage.shown {
            let name = if stage.shown.len() > 1 {
                format!("{name}.{output}")
            } else {
                name.into()
            };
            let tasks = tasks.get(stage.name.as_str()).into_iter().flatten();
            let items = tasks
                .map(|task| write_item(stage, task, output, &name, store, folder))
                .collect::<Result<_>>()?;
            let label = if stage.show.label.is_empty() {
                name
            } else {
                stage.show.label.clone()
            };
            exhibits.push(Exhibit {
                chapter,
                section: stage.show.section,
                id: format!("{}.{output}", stage.name),
                lineage: lineage(&run.stages, stage),
                label,
                caption: &stage.show.caption,
                items,
            });
        }
    }
    Ok(exhibits)
}

fn write_item<'a>(
    stage: &StageRecord,
    task: &'a TaskRecord,
    output: &str,
    name: &str,
    store: &Store,
    folder: &mut Folder,
) -> Result<Item<'a>> {
    let subject = task.subject.as_deref();
    let mut item = Item {
        subject,
        lacking: None,
        warnings: &task.warnings,
        image: None,
        size: None,
        table: None,
        files: Vec::new(),
    };
    let Some(&hash) = task.outputs.get(output) else {
        return Ok(Item {
            lacking: task.reason.as_deref(),
            ..item
        });
    };
    let chapter = stage
        .split_name()
        .0
        .map(|chapter| format!("{chapter}/"))
        .unwrap_or_default();
    let subject = subject_suffix(subject);
    let path = |ending: &str| {
        let shelf = if ending.ends_with("csv") {
            "tables"
        } else {
            "figures"
        };
        format!("{chapter}{shelf}/{name}{subject}.{ending}")
    };
    let Written { files, size, table } = write_object(hash, &path, store, folder)?;
    for (ending, _) in files {
        let path = path(&ending);
        folder.keep(&path)?;
        if item.image.is_none() && is_image(&ending) {
            item.image = Some(path.clone());
        }
        item.files.push((ending, path));
    }
    Ok(Item {
        size,
        table,
        ..item
    })
}

/// What an object becomes in a report.
#[derive(Serialize, Deserialize)]
struct Written {
    /// The end of each file's name, and the hash of its content.
    files: Vec<(String, Hash)>,
    size: Option<[u32; 2]>,
    table: Option<Preview>,
}

/// Writing millions of numbers as text is most of a rerun's time, so files that
/// already hold what the object became last time are left as they are.
fn write_object(
    object: Hash,
    path: &dyn Fn(&str) -> String,
    store: &Store,
    folder: &mut Folder,
) -> Result<Written> {
    let key = Key::new("report files")
        .text(env!("EPICYCLE_SOURCE_HASH"))
        .hash(object)
        .number(folder.is_public().into())
        .finish();
    let known = store
        .note(key)
        .and_then(|note| serde_json::from_slice::<Written>(&note).ok());
    if let Some(known) = known.filter(|known| {
        known
            .files
            .iter()
            .all(|(ending, content)| folder.holds(&path(ending), *content))
    }) {
        return Ok(known);
    }
    let (mut files, mut size, mut table) = (Vec::new(), None, None);
    match load(store, object)? {
        raw if raw.is_raw() && folder.is_public() => {}
        figure @ Value::Figure(_) => {
            for (ending, bytes) in files_of(figure) {
                if !(ending.starts_with(RAW) && folder.is_public()) {
                    folder.write(&path(&ending), &bytes)?;
                    if is_image(&ending) {
                        size = size.or_else(|| image_size(&bytes));
                    }
                    files.push((ending, Hash::of(&bytes)));
                }
            }
        }
        value => {
            table = Some(Preview::of(&value));
            files.push((
                "csv".into(),
                folder.write_parts(&path("csv"), csv_parts(&value))?,
            ));
        }
    }
    let written = Written { files, size, table };
    store.put_note(key, &serde_json::to_vec(&written)?);
    Ok(written)
}
