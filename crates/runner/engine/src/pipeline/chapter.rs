//! Chapters: files of stages that a pipeline uses, and may adjust or partly replace.

use std::path::PathBuf;

use serde::Deserialize;

use super::declare::{Declared, check_name};
use super::{overrides, vars};
use crate::problem::Problems;
use crate::yaml::{self, Entry, Node, Shape};
use crate::{Catalog, Chapter, Problem, Published};

/// Every chapter of a pipeline, and all their stages.
pub(super) fn unfold_all(
    root: &Node,
    catalog: &dyn Catalog,
    problems: &mut Problems,
) -> (Vec<Chapter>, Vec<Declared>) {
    let dataset = root.text("dataset", problems);
    let (mut chapters, mut stages, mut datasets) = (Vec::new(), Vec::new(), Vec::new());
    for entry in root.section("chapters", problems) {
        check_name(entry, problems);
        entry
            .node
            .allow("a chapter", &["use", "set", "replace"], problems);
        let Some(file) = open(entry, catalog, problems) else {
            continue;
        };
        let mut own = unfold(entry, &file, catalog, problems);
        let (published_on, mut published) = published(&file, &entry.key, &own, problems);
        if published_on != dataset {
            published.clear();
        }
        datasets.extend(published_on);
        let [title, about, citation] =
            ["title", "about", "citation"].map(|key| file.text(key, problems));
        chapters.push(Chapter {
            name: entry.key.clone(),
            title: title.unwrap_or_else(|| entry.key.clone()),
            about: about.unwrap_or_default(),
            citation: citation.unwrap_or_default(),
            published,
        });
        stages.append(&mut own);
    }
    if let Some((name, node)) = dataset
        .zip(root.get("dataset"))
        .filter(|(name, _)| !datasets.contains(name))
    {
        problems.add(
            &node.place,
            Problem::unknown(
                "no chapter here has published values for the dataset",
                &name,
                datasets,
            ),
        );
    }
    (chapters, stages)
}

/// The files of the chapters that are not built in.
pub(super) fn files(root: &Node, catalog: &dyn Catalog) -> Vec<PathBuf> {
    let chapters = root.section("chapters", &mut Problems::default());
    let names = chapters
        .iter()
        .filter_map(|entry| entry.node.get("use")?.as_text());
    let own = names.filter(|name| catalog.chapters().iter().all(|chapter| chapter.0 != name));
    own.map(|name| root.place.document.folder.join(name))
        .collect()
}

fn open(entry: &Entry, catalog: &dyn Catalog, problems: &mut Problems) -> Option<Node> {
    let names = || catalog.chapters().iter().map(|chapter| chapter.0);
    let Some(given) = entry.node.get("use") else {
        let example = names().next().unwrap_or("FILE");
        problems.add(
            &entry.place,
            Problem::new(
                format!("chapter `{}` has no `use`", entry.key),
                format!("add `use: {example}`, or the path of a chapter file"),
            ),
        );
        return None;
    };
    let name = entry.node.text("use", problems)?;
    let folder = &given.place.document.folder;
    let parsed = match catalog.chapters().iter().find(|chapter| chapter.0 == name) {
        Some((_, text)) => yaml::parse(&name, folder, text),
        None if folder.join(&name).is_file() => yaml::read(&folder.join(&name)),
        None => {
            problems.add(
                &given.place,
                Problem::unknown("there is no built-in chapter or file", &name, names()),
            );
            return None;
        }
    };
    let mut file = parsed.map_err(|more| problems.append(more)).ok()?;
    file.allow(
        "a chapter file",
        &[
            "version",
            "title",
            "about",
            "citation",
            "vars",
            "stages",
            "published",
        ],
        problems,
    );
    vars::substitute(&mut file, problems);
    Some(file)
}

fn unfold(
    entry: &Entry,
    file: &Node,
    catalog: &dyn Catalog,
    problems: &mut Problems,
) -> Vec<Declared> {
    let prefix = format!("{}.", entry.key);
    let written = file.section("stages", problems);
    let mut stages: Vec<Declared> = written
        .iter()
        .map(|stage| {
            let stage = Declared::parse(stage, &prefix, catalog, problems);
            Declared {
                own: false,
                standard: stage.with.len(),
                ..stage
            }
        })
        .collect();
    for replacement in entry.node.section("replace", problems) {
        let Some(index) = written
            .iter()
            .position(|stage| stage.key == replacement.key)
        else {
            problems.add(
                &replacement.place,
                Problem::unknown(
                    "the chapter has no stage",
                    &replacement.key,
                    written.iter().map(|stage| &stage.key),
                ),
            );
            continue;
        };
        let stage = &mut stages[index];
        if replacement.node.get("op").is_some() {
            let mut new = Declared::parse(replacement, &prefix, catalog, problems);
            let fits = |output: &str| {
                new.op
                    .iter()
                    .flat_map(|op| &op.ports.outputs)
                    .any(|port| port.name == output)
            };
            let inherited = stage.show.take().filter(|(_, output)| fits(output));
            new.show = new.show.or(inherited);
            new.stands_for = stage
                .op
                .as_ref()
                .map(|op| op.ports.outputs[0].name.to_string());
            *stage = new;
        } else {
            stage.substitute = Some(replacement.node.clone());
        }
    }
    let sets = entry.node.section("set", problems).iter();
    let sets = sets.map(|set| Entry {
        key: if set.key.contains('.') {
            format!("{prefix}{}", set.key)
        } else {
            set.key.clone()
        },
        ..set.clone()
    });
    overrides::apply_to_stages(&mut stages, sets.collect(), problems);
    stages
}

/// The dataset that the chapter's values were published on, and the values.
fn published(
    file: &Node,
    chapter: &str,
    stages: &[Declared],
    problems: &mut Problems,
) -> (Option<String>, Vec<Published>) {
    let Some(node) = file.get("published") else {
        return (None, Vec::new());
    };
    node.allow("`published`", &["dataset", "values"], problems);
    let dataset = node.text("dataset", problems);
    let (
        Some(_),
        Some(Node {
            shape: Shape::List(items),
            ..
        }),
    ) = (&dataset, node.get("values"))
    else {
        problems.add(
            &node.place,
            Problem::new(
                "`published` is incomplete",
                "give it a `dataset` and a list of `values`",
            ),
        );
        return (None, Vec::new());
    };
    let read = |item: &Node| {
        let hint = "each value has `name`, `from`, `column` and `values`, and may have `where` and `tolerance`";
        let value =
            Published::deserialize(item.to_json()).map_err(|error| Problem::new(error, hint))?;
        let from = format!("{chapter}.{}", value.from);
        let names = stages.iter().map(|stage| &stage.name);
        match from.rsplit_once('.') {
            Some((stage, _)) if names.clone().any(|name| name == stage) => {
                Ok(Published { from, ..value })
            }
            _ => Err(Problem::new(
                format!("`{}` is not an output of this chapter", value.from),
                "write STAGE.OUTPUT",
            )),
        }
    };
    let values = items.iter().filter_map(|item| {
        read(item)
            .map_err(|problem| problems.add(&item.place, problem))
            .ok()
    });
    (dataset, values.collect())
}
