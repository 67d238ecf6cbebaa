//! A resolved pipeline as data. Jobs that start hours later run this, and so do
//! not notice that its files were edited in the meantime.

use std::path::PathBuf;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::resolved::Pipeline;
use super::stage::{From, Stage, Wire};
use crate::source::{Paths, Source};
use crate::{Catalog, Fault, Key, Result};

#[derive(Serialize, Deserialize)]
struct Frozen {
    seed: u64,
    simulated: bool,
    subjects: Vec<String>,
    timelines: Vec<Option<FrozenSource>>,
    stages: Vec<FrozenStage>,
}

#[derive(Serialize, Deserialize)]
struct FrozenStage {
    name: String,
    op: String,
    params: Value,
    probe: std::result::Result<Option<String>, String>,
    per_subject: bool,
    inputs: Vec<(String, FrozenFrom)>,
}

#[derive(Serialize, Deserialize)]
enum FrozenFrom {
    Stage(usize, String),
    Field(String, Vec<Option<FrozenSource>>),
    Files(FrozenSource),
}

#[derive(Serialize, Deserialize)]
struct FrozenSource {
    kind: String,
    patterns: Vec<String>,
    folder: PathBuf,
    optional: bool,
    remote: Value,
    options: Value,
}

impl Pipeline {
    /// Serialises everything that decides the tasks, with the name of this build.
    pub fn freeze(&self, catalog: &dyn Catalog) -> Result<Value> {
        let each = |sources: &[Option<Source>]| {
            sources
                .iter()
                .map(|source| source.as_ref().map(freeze).transpose())
                .collect::<Result<Vec<_>>>()
        };
        let input = |wire: &Wire| {
            let from = match &wire.from {
                From::Stage { stage, output } => FrozenFrom::Stage(*stage, output.to_string()),
                From::Field { name, sources } => FrozenFrom::Field(name.clone(), each(sources)?),
                From::Files(source) => FrozenFrom::Files(freeze(source)?),
            };
            Ok((wire.name.clone(), from))
        };
        let stage = |stage: &Stage| {
            Ok(FrozenStage {
                name: stage.name.clone(),
                op: stage.op.name.into(),
                params: stage.params.clone(),
                probe: stage.probe().clone(),
                per_subject: stage.per_subject,
                inputs: stage.inputs.iter().map(input).collect::<Result<_>>()?,
            })
        };
        let frozen = Frozen {
            seed: self.seed,
            simulated: self.simulated,
            subjects: self.subjects.clone(),
            timelines: each(&self.timelines)?,
            stages: self.stages.iter().map(stage).collect::<Result<_>>()?,
        };
        Ok(
            serde_json::json!({"build": build_name(catalog), "pipeline": serde_json::to_value(frozen)?}),
        )
    }

    /// Undoes [`Self::freeze`], and refuses a pipeline that another build has frozen.
    pub fn thaw(frozen: &Value, catalog: &dyn Catalog) -> Result<Self> {
        let ours = build_name(catalog);
        if frozen["build"] != ours {
            return Err(Fault::new(
                format!(
                    "this job was submitted by Epicycle {}, but its program is {ours}",
                    frozen["build"].as_str().unwrap_or("of an unknown build")
                ),
                "do not replace the program while jobs wait, and let `slurm.program` name the build that submits; then run again",
            ));
        }
        let frozen = Frozen::deserialize(&frozen["pipeline"])?;
        let timelines = thaw_each(frozen.timelines, catalog);
        let stages = frozen
            .stages
            .into_iter()
            .try_fold(Vec::new(), |mut stages, stage| {
                stages.push(thaw_stage(stage, &stages, catalog)?);
                Some(stages)
            });
        let (timelines, stages) = timelines
            .zip(stages)
            .ok_or_else(|| Fault::new("the job's instructions are damaged", "run again"))?;
        Ok(Self {
            seed: frozen.seed,
            simulated: frozen.simulated,
            subjects: frozen.subjects,
            timeline: catalog.timeline(),
            timelines,
            stages,
            ..Self::default()
        })
    }
}

/// The version, and a hash of all code that decides keys and results.
pub fn build_name(catalog: &dyn Catalog) -> String {
    let code = Key::new("build")
        .text(env!("EPICYCLE_SOURCE_HASH"))
        .text(&catalog.build())
        .finish();
    format!("{}+{}", env!("CARGO_PKG_VERSION"), code.short())
}

fn freeze(source: &Source) -> Result<FrozenSource> {
    Ok(FrozenSource {
        kind: source.kind.clone(),
        patterns: source.paths.patterns.clone(),
        folder: std::path::absolute(source.paths.folder.join("."))?,
        optional: source.paths.optional,
        remote: source
            .remote
            .as_ref()
            .map_or(Ok(Value::Null), |remote| remote.frozen())?,
        options: source.options.clone(),
    })
}

fn thaw_stage(frozen: FrozenStage, earlier: &[Stage], catalog: &dyn Catalog) -> Option<Stage> {
    let op = catalog
        .ops()
        .iter()
        .find(|op| op.name == frozen.op)?
        .clone();
    let ports = op.ports(|| frozen.params.clone());
    let wire = |(name, from): (String, FrozenFrom)| {
        let from = match from {
            FrozenFrom::Stage(stage, output) => {
                earlier.get(stage)?.ports.output(&output)?;
                From::Stage { stage, output }
            }
            FrozenFrom::Field(name, sources) => From::Field {
                name,
                sources: thaw_each(sources, catalog)?.into(),
            },
            FrozenFrom::Files(source) => From::Files(thaw(source, catalog)?),
        };
        Some(Wire {
            port: ports.input(&name)?.clone(),
            name,
            from,
        })
    };
    Some(Stage {
        inputs: frozen.inputs.into_iter().map(wire).collect::<Option<_>>()?,
        name: frozen.name,
        op,
        ports,
        params: frozen.params,
        changed: Vec::new(),
        per_subject: frozen.per_subject,
        show: None,
        probe: OnceLock::from(frozen.probe),
        confirmed: Default::default(),
    })
}

fn thaw_each(
    sources: Vec<Option<FrozenSource>>,
    catalog: &dyn Catalog,
) -> Option<Vec<Option<Source>>> {
    sources
        .into_iter()
        .map(|source| source.map_or(Some(None), |source| thaw(source, catalog).map(Some)))
        .collect()
}

fn thaw(frozen: FrozenSource, catalog: &dyn Catalog) -> Option<Source> {
    Some(Source {
        reading: catalog.reading(&frozen.kind)?,
        reader_key: catalog.reader_key(&frozen.kind),
        kind: frozen.kind,
        paths: Paths {
            patterns: frozen.patterns,
            folder: frozen.folder,
            optional: frozen.optional,
        },
        remote: serde_json::from_value(frozen.remote).ok()?,
        options: frozen.options,
    })
}
