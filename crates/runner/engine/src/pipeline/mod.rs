//! The pipeline file, checked and resolved into stages.
//!
//! Loading goes `vars` → subjects → declared stages (chapters unfolded,
//! `replace` and `set` applied) → wiring. Each step adds to one list of
//! problems and carries on, so a user sees all mistakes at once.

mod chapter;
mod columns;
mod declare;
mod frozen;
mod home;
mod overrides;
mod schema;
mod subjects;
mod sweep;
mod vars;
mod wire;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use epicycle_op::{Ports, StagePort};
use serde_json::{Value, json};

pub use frozen::build_name;
pub use home::Home;
pub use overrides::{typed_files, typed_params};
pub use schema::schema;
pub use sweep::Variant;

use crate::problem::Problems;
use crate::source::Source;
use crate::yaml::{self, Entry, Node, Place};
use crate::{Catalog, Chapter, LeftOut, OpSpec, Show, StageRecord};

const KEYS: [&str; 13] = [
    "version",
    "name",
    "seed",
    "cache",
    "dataset",
    "simulated",
    "vars",
    "subjects",
    "cohort",
    "chapters",
    "stages",
    "sweep",
    "slurm",
];

/// A pipeline with no mistakes in it.
#[derive(Default)]
pub struct Pipeline {
    /// Its name and places.
    pub home: Home,
    /// The overrides that it was loaded with.
    pub sets: Vec<String>,
    /// Its file's content with those overrides, and its variables not yet filled in.
    pub written: Value,
    /// The files of the lab's own chapters that it uses.
    pub chapter_files: Vec<PathBuf>,
    sweep: Vec<Entry>,
    pub(crate) slurm: Vec<Entry>,
    pub(crate) seed: u64,
    pub(crate) simulated: bool,
    pub(crate) subjects: Vec<String>,
    /// The [`Catalog::timeline`], and each subject's, whether or not a stage reads it.
    pub(crate) timeline: Option<&'static str>,
    pub(crate) timelines: Vec<Option<Source>>,

    pub(crate) chapters: Vec<Chapter>,
    /// Each after the stages that it reads.
    pub(crate) stages: Vec<Stage>,
    pub(crate) left_out: Vec<LeftOut>,
    pub(crate) warnings: Vec<String>,
}

pub(crate) struct Stage {
    pub(crate) name: String,
    pub(crate) op: OpSpec,
    pub(crate) ports: Ports,
    pub(crate) params: Value,
    changed: Vec<String>,
    /// Sorted by name, so that their order in the file does not count.
    pub(crate) inputs: Vec<Wire>,
    pub(crate) per_subject: bool,
    /// Its `report:` entry, and the output that this names.
    pub(crate) show: Option<(Show, String)>,
    /// The answer to [`crate::Op::probe`], once it is needed.
    probe: OnceLock<Result<Option<String>, String>>,
    /// When a task last found that answer unchanged.
    pub(crate) confirmed: Mutex<Option<Instant>>,
}

pub(crate) struct Wire {
    pub(crate) name: String,
    pub(crate) port: StagePort,
    pub(crate) from: From,
}

pub(crate) enum From {
    Stage {
        stage: usize,
        output: String,
    },
    /// A field, with each subject's files if it has the field.
    Field {
        name: String,
        sources: Arc<[Option<Source>]>,
    },
    Files(Source),
}

impl Pipeline {
    /// Reads and checks `file`, with `KEY=VALUE` overrides.
    pub fn load(file: &Path, sets: &[String], catalog: &dyn Catalog) -> Result<Self, Problems> {
        Self::load_with(file, sets, Vec::new(), catalog)
    }

    fn load_with(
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
            if let Some((name, file)) = overrides::parse_input(input, &mut problems) {
                root.set(&["stages", "apply", "in", &name], file);
            }
        }
        for set in sets
            .iter()
            .filter_map(|set| overrides::parse(set, here, &mut problems))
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

    /// Every stage that can run, each after its inputs.
    pub fn stages(&self) -> Vec<StageRecord> {
        self.stages
            .iter()
            .map(|stage| self.describe(stage, Vec::new()))
            .collect()
    }

    pub(crate) fn describe(&self, stage: &Stage, shown: Vec<String>) -> StageRecord {
        let mut after: Vec<usize> = stage.upstream().collect();
        after.sort_unstable();
        after.dedup();
        StageRecord {
            name: stage.name.clone(),
            op: stage.op.name.into(),
            about: stage.op.about.into(),
            cites: stage.op.cites.iter().map(|&cite| cite.into()).collect(),
            code: stage.op.code().into(),
            probe: stage.probe.get().cloned().and_then(|answer| answer.ok()?),
            reads: stage
                .inputs
                .iter()
                .map(|wire| (wire.name.clone(), self.name_of(&wire.from)))
                .collect(),
            params: stage.params.clone(),
            changed: stage.changed.clone(),
            after: after
                .into_iter()
                .map(|index| self.stages[index].name.clone())
                .collect(),
            shown,
            show: stage.show.clone().unwrap_or_default().0,
        }
    }

    /// What an input is connected to, in words that hold no path.
    pub(crate) fn name_of(&self, from: &From) -> String {
        match from {
            From::Stage { stage, output } => format!("{}.{output}", self.stages[*stage].name),
            From::Field { name, .. } => format!("subject.{name}"),
            From::Files(_) => "files".into(),
        }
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
        let sets = [overrides::parse_all(typed, &root, &mut problems), more].concat();
        let sets = overrides::apply_to_file(&mut root, sets, &mut problems);
        let written = overrides::written_out(root.clone(), &sets);
        vars::substitute(&mut root, &mut problems);

        if let Some(version) = root.get("version").filter(|version| version.to_json() != 1) {
            problems.add(&version.place, "this Epicycle reads only pipelines of version 1\nhint: write `version: 1`, or upgrade Epicycle");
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
        let (chapters, mut declared) = declare::read(&root, catalog, &mut problems);
        overrides::apply_to_stages(&mut declared, sets, &mut problems);
        let wired = wire::connect(&declared, &subjects, catalog, &mut problems);
        columns::check(&declared, &wired.stages, &mut problems);
        if wired.stages.is_empty() && problems.count() == 0 {
            let hint = wired
                .left_out
                .first()
                .map_or("add `chapters:` or `stages:`".into(), |first| {
                    format!("every stage lacks an input: {}", first.reason)
                });
            problems.add(
                &root.place,
                format!("the pipeline has nothing to run\nhint: {hint}"),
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

impl Stage {
    pub(crate) fn probe(&self) -> &Result<Option<String>, String> {
        self.probe.get_or_init(|| {
            self.op
                .probe(&self.params)
                .map_err(|fault| fault.to_string())
        })
    }

    pub(crate) fn upstream(&self) -> impl Iterator<Item = usize> + '_ {
        self.inputs.iter().filter_map(|wire| match wire.from {
            From::Stage { stage, .. } => Some(stage),
            _ => None,
        })
    }

    fn reads_simulation(&self) -> bool {
        self.inputs.iter().any(|wire| match &wire.from {
            From::Stage { .. } => false,
            From::Field { sources, .. } => sources.iter().flatten().any(Source::is_simulated),
            From::Files(source) => source.is_simulated(),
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
            format!("`{key}` cannot be {}\nhint: write {wanted}", node.to_json()),
        );
    }
    value
}
