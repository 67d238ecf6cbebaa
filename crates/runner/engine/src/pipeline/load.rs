//! Loads a pipeline, step by step.

use std::path::Path;

use serde_json::{Value, json};

use super::declare::{Declared, KEYS};
use super::home::Home;
use super::resolved::Pipeline;
use super::stage::Stage;
use super::{arguments, chapter, columns, overrides, subjects, vars, wire};
use crate::problem::Problems;
use crate::source::Source;
use crate::yaml::{self, Entry, Node, Place};
use crate::{Catalog, Chapter, Problem};

impl Pipeline {
    /// Reads and checks `file`, with `KEY=VALUE` overrides.
    pub fn load(file: &Path, sets: &[String], catalog: &dyn Catalog) -> Result<Self, Problems> {
        Self::load_with(file, sets, Vec::new(), catalog)
    }

    /// The same as [`Self::load`], with `more` overrides that a sweep has already parsed.
    pub(super) fn load_with(
        file: &Path,
        sets: &[String],
        more: Vec<Entry>,
        catalog: &dyn Catalog,
    ) -> Result<Self, Problems> {
        Self::build(yaml::read(file)?, file, sets, more, catalog)
    }

    /// A pipeline of one op, from `NAME=FILE` inputs and `KEY=VALUE` parameters.
    pub fn of_op(
        op: &str,
        inputs: &[String],
        sets: &[String],
        catalog: &dyn Catalog,
    ) -> Result<Self, Problems> {
        let here = Path::new("");
        let stage = json!({"version": 1, "stages": {"apply": {"op": op}}});
        let mut root = Node::from_json(&stage, &Place::typed(&format!("apply {op}"), here));
        let mut problems = Problems::default();
        for input in inputs {
            if let Some((name, file)) = arguments::parse_input(input, &mut problems) {
                root.set(&["stages", "apply", "in", &name], file);
            }
        }
        for set in sets
            .iter()
            .filter_map(|set| arguments::parse(set, here, &mut problems))
        {
            let path = if set.key == "seed" {
                vec!["seed"]
            } else {
                vec!["stages", "apply", "with", &set.key]
            };
            root.set(&path, set.node);
        }
        problems.or(())?;
        let mut pipeline = Self::build(root, Path::new(op), &[], Vec::new(), catalog)?;
        pipeline
            .stages
            .iter_mut()
            .for_each(|stage| stage.name = op.into());
        Ok(pipeline)
    }

    fn build(
        mut root: Node,
        file: &Path,
        typed: &[String],
        more: Vec<Entry>,
        catalog: &dyn Catalog,
    ) -> Result<Self, Problems> {
        let mut problems = Problems::default();
        root.allow("a pipeline", &KEYS, &mut problems);
        let sets = [arguments::parse_all(typed, &root, &mut problems), more].concat();
        let sets = overrides::apply_to_file(&mut root, sets, &mut problems);
        let written = overrides::written_out(root.clone(), &sets);
        vars::substitute(&mut root, &mut problems);

        if let Some(version) = root.get("version").filter(|version| version.to_json() != 1) {
            problems.add(
                &version.place,
                Problem::new(
                    "this Epicycle reads only pipelines of version 1",
                    "write `version: 1`, or upgrade Epicycle",
                ),
            );
        }
        let home = Home::read(&root, file, &mut problems);
        let seed = scalar(
            &root,
            "seed",
            Value::as_u64,
            "a whole number, such as 1",
            &mut problems,
        )
        .unwrap_or(1);
        let declared_simulated = scalar(
            &root,
            "simulated",
            Value::as_bool,
            "`true` or `false`",
            &mut problems,
        );
        let [sweep, slurm] =
            ["sweep", "slurm"].map(|key| root.section(key, &mut problems).to_vec());

        let subjects = subjects::read(&root, catalog, &mut problems);
        let (chapters, mut declared) = declare_all(&root, catalog, &mut problems);
        overrides::apply_to_stages(&mut declared, sets, &mut problems);
        let wired = wire::connect(&declared, &subjects, catalog, &mut problems);
        columns::check(&declared, &wired.stages, &chapters, &mut problems);
        if wired.stages.is_empty() && problems.count() == 0 {
            let hint = wired
                .left_out
                .first()
                .map_or("add `chapters:` or `stages:`".into(), |first| {
                    format!("every stage lacks an input: {}", first.reason)
                });
            problems.add(
                &root.place,
                Problem::new("the pipeline has nothing to run", hint),
            );
        }
        problems.or(Self {
            chapter_files: chapter::files(&root, catalog),
            home,
            sets: typed.to_vec(),
            written,
            sweep,
            slurm,
            seed,
            simulated: declared_simulated == Some(true)
                || wired.stages.iter().any(Stage::reads_simulation),
            timeline: catalog.timeline(),
            timelines: subjects
                .iter()
                .map(|subject| {
                    let field = catalog.timeline()?;
                    Source::parse(
                        subject.node.get(field)?,
                        field,
                        catalog,
                        &mut Problems::default(),
                    )
                })
                .collect(),
            subjects: subjects.into_iter().map(|subject| subject.key).collect(),
            chapters,
            stages: wired.stages,
            left_out: wired.left_out,
            warnings: wired.warnings,
        })
    }
}

fn scalar<T>(
    root: &Node,
    key: &str,
    read: fn(&Value) -> Option<T>,
    wanted: &str,
    problems: &mut Problems,
) -> Option<T> {
    let node = root.get(key)?;
    let value = read(&node.to_json());
    if value.is_none() {
        problems.add(
            &node.place,
            Problem::new(
                format!("`{key}` cannot be {}", node.to_json()),
                format!("write {wanted}"),
            ),
        );
    }
    value
}

/// The chapters, and the stages of all chapters followed by the user's own.
fn declare_all(
    root: &Node,
    catalog: &dyn Catalog,
    problems: &mut Problems,
) -> (Vec<Chapter>, Vec<Declared>) {
    let (chapters, mut stages) = chapter::unfold_all(root, catalog, problems);
    for entry in root.section("stages", problems) {
        if chapters.iter().any(|chapter| chapter.name == entry.key) {
            problems.add(
                &entry.place,
                Problem::new(
                    format!("a chapter is called `{}` too", entry.key),
                    "rename one of them",
                ),
            );
        }
        stages.push(Declared::parse(entry, "", catalog, problems));
    }
    (chapters, stages)
}
