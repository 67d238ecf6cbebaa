//! A temporary study, and what the binary says about it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub(crate) const NOTHING: [&str; 0] = [];

pub(crate) struct Study(tempfile::TempDir);

pub(crate) struct Output {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// A CSV file, as rows of cells by heading.
pub(crate) struct Csv(pub(crate) Vec<BTreeMap<String, String>>);

impl Study {
    pub(crate) fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn new(pipeline: &str) -> Self {
        let study = Self::empty();
        study.write("pipeline.yaml", pipeline);
        study
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Replaces `old`, which must be there, in the pipeline file.
    pub(crate) fn edit(&self, old: &str, new: &str) {
        let text = self.text("pipeline.yaml");
        assert!(text.contains(old), "no `{old}` in\n{text}");
        self.write("pipeline.yaml", text.replace(old, new));
    }

    pub(crate) fn csv(&self, name: &str) -> Csv {
        let rows = csv::Reader::from_reader(self.text(name).as_bytes())
            .deserialize()
            .collect::<Result<_, _>>();
        Csv(rows.unwrap())
    }

    /// Every file under `folder`, by relative path.
    pub(crate) fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let root = self.path(folder);
        let (mut files, mut folders) = (BTreeMap::new(), vec![root.clone()]);
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder)
                .unwrap()
                .map(|entry| entry.unwrap().path())
            {
                if path.is_dir() {
                    folders.push(path);
                } else {
                    files.insert(
                        path.strip_prefix(&root)
                            .unwrap()
                            .to_string_lossy()
                            .replace('\\', "/"),
                        fs::read(&path).unwrap(),
                    );
                }
            }
        }
        files
    }

    /// A report's files, but for the one that holds times.
    pub(crate) fn report(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = self.files(folder);
        files.remove("run.json").unwrap();
        files
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_epicycle"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub(crate) fn call(&self, arguments: &[&str]) -> Output {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let output = Output {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        };
        assert!(!output.stderr.contains("panicked"), "{}", output.stderr);
        output
    }

    pub(crate) fn ok(&self, arguments: &[&str]) -> Output {
        self.call(arguments).exits(0)
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Output {
        self.call(&[&["run", "--json"], arguments].concat())
    }

    /// Runs the study, and lists the tasks that were computed.
    pub(crate) fn ran(&self, arguments: &[&str]) -> Vec<String> {
        self.run(arguments).exits(0).tasks("ran")
    }
}

impl Output {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}", self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text),
            "no `{text}` in\n{}",
            self.stderr
        );
        self
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// The tasks with this status, as `STAGE` or `STAGE SUBJECT`.
    pub(crate) fn tasks(&self, status: &str) -> Vec<String> {
        let name = |task: &Value| {
            format!(
                "{} {}",
                task["stage"].as_str().unwrap(),
                task["subject"].as_str().unwrap_or_default()
            )
        };
        let json = self.json();
        let tasks = json["tasks"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|task| task["status"] == status);
        tasks.map(|task| name(task).trim().into()).collect()
    }
}

impl Csv {
    pub(crate) fn text(&self, column: &str) -> Vec<&str> {
        self.0.iter().map(|row| row[column].as_str()).collect()
    }

    pub(crate) fn numbers(&self, column: &str) -> Vec<f64> {
        self.text(column)
            .iter()
            .map(|cell| {
                if cell.is_empty() {
                    f64::NAN
                } else {
                    cell.parse().unwrap()
                }
            })
            .collect()
    }

    pub(crate) fn rows_where(&self, column: &str, value: &str) -> Self {
        Self(
            self.0
                .iter()
                .filter(|row| row[column] == value)
                .cloned()
                .collect(),
        )
    }
}

/// A file of this repository.
pub(crate) fn in_repository(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(name)
        .display()
        .to_string()
}

/// Names the files that differ, without printing their bytes.
#[track_caller]
pub(crate) fn assert_same_files(a: &BTreeMap<String, Vec<u8>>, b: &BTreeMap<String, Vec<u8>>) {
    let differing: Vec<&String> = a
        .keys()
        .chain(b.keys())
        .filter(|name| a.get(*name) != b.get(*name))
        .collect();
    assert!(differing.is_empty() && !a.is_empty(), "{differing:?}");
}
