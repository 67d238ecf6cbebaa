//! A study as an RO-Crate 1.1: pipeline, lock, report, figures and tables.

use std::fs;
use std::path::{Component, Path, PathBuf};

use epicycle_compare::Lock;
use epicycle_data::Value;
use epicycle_engine::{Fault, Pipeline, Result, Run, Setup, Store};
use epicycle_formats::identifies_person;
use epicycle_report::{Folder, write_report};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::metadata::{METADATA, metadata};
use crate::redact::{Redactor, in_prose};
use crate::yaml::yaml;

/// The endings of files that are code. Any other file that a program reads may be data.
const SCRIPTS: [&str; 7] = ["py", "r", "m", "jl", "sh", "yaml", "yml"];

/// A finished study.
pub struct Bundle<'a> {
    /// Its pipeline.
    pub pipeline: &'a Pipeline,
    /// A run of all of it.
    pub run: &'a Run,
    /// That run's setup.
    pub setup: Setup,
    /// The files that its stages take as they are.
    pub scripts: Vec<PathBuf>,
    /// The cache that holds its results.
    pub store: &'a Store,
}

impl Bundle<'_> {
    /// Writes it into `root`, and returns warnings about what it left out.
    pub fn write(self, root: &Path) -> Result<Vec<String>> {
        let mut redactor = Redactor::new(self.pipeline.home.folder());
        let mut pipeline = self.pipeline.written.clone();
        if let Some(keys) = pipeline.as_object_mut() {
            keys.retain(|key, _| !["cache", "slurm", "sweep"].contains(&key.as_str()));
        }
        redactor.value(&mut pipeline);
        let mut run = redacted(self.run, &mut redactor)?;
        run.tasks.iter_mut().for_each(|task| task.log = None);

        // The lock sketches every result, whether or not the report shows it.
        let setup = redacted(&self.setup, &mut redactor)?;
        let lock = Lock::of_checked(&run, setup, self.store, refuse_identities)?;
        let mut folder = Folder::open(root)?.public();
        folder.write("pipeline.yaml", yaml(&pipeline, 0).as_bytes())?;
        folder.write("pipeline.lock", lock.text()?.as_bytes())?;
        let mut warnings = Vec::new();
        for path in self.pipeline.chapter_files.iter().chain(&self.scripts) {
            match self.script(path) {
                Ok((name, text)) => drop(folder.write(&name, text.as_bytes())?),
                Err(why) => warnings.push(format!("{} is left out, since {why}", path.display())),
            }
        }
        folder.enter("report/");
        write_report(&run, self.store, &mut folder)?;
        folder.enter("");
        let metadata = metadata(&run, folder.files(), root);
        folder.write(METADATA, format!("{metadata:#}\n").as_bytes())?;
        folder.finish()?;
        warnings.dedup();
        Ok(warnings)
    }

    /// A script's path in the bundle, and its text.
    fn script(&self, path: &Path) -> std::result::Result<(String, String), &'static str> {
        let ending = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let inside = path
            .strip_prefix(self.pipeline.home.folder())
            .ok()
            .filter(|inside| {
                inside
                    .components()
                    .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
            });
        let inside = inside.ok_or("it lies outside the study's folder")?;
        let text = SCRIPTS
            .contains(&ending.as_str())
            .then(|| fs::read_to_string(path).ok())
            .flatten()
            .ok_or("it may be data")?;
        if text
            .lines()
            .any(|line| !line.starts_with("#!") && in_prose(line) != line)
        {
            return Err("it holds an absolute path or a password");
        }
        let parts = inside
            .components()
            .filter(|part| *part != Component::CurDir)
            .map(|part| part.as_os_str().to_string_lossy());
        Ok((parts.collect::<Vec<_>>().join("/"), text))
    }
}

fn refuse_identities(stage: &str, result: &Value) -> Result<()> {
    let tables = match result {
        Value::Table(table) => vec![table],
        Value::Figure(figure) => figure.numbers.iter().map(|(_, table)| table).collect(),
        _ => Vec::new(),
    };
    let mut columns = tables.iter().flat_map(|table| table.columns());
    columns.find(|column| identifies_person(&column.name)).map_or(Ok(()), |column| {
        Err(Fault::new(
            format!("`{stage}` has the column `{}`, which may identify a patient", column.name),
            "remove that column from the file that it comes from, or rename it if it is harmless",
        ))
    })
}

fn redacted<T: Serialize + DeserializeOwned>(value: &T, redactor: &mut Redactor) -> Result<T> {
    let mut json = serde_json::to_value(value)?;
    redactor.value(&mut json);
    Ok(serde_json::from_value(json)?)
}
