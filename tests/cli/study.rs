//! A temporary study, and what the binary says about it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use serde_json::Value;

pub(crate) const NOTHING: [&str; 0] = [];

pub(crate) struct Study(tempfile::TempDir);

pub(crate) struct Output {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// A command in the background, which is killed if it is dropped.
pub(crate) struct Running {
    pub(crate) child: Child,
    log: PathBuf,
    out: PathBuf,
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
        let mut command = Command::new(program());
        self.isolate(command.args(arguments));
        command
    }

    /// Keeps a command in this folder, and away from the user's own settings.
    pub(crate) fn isolate<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .current_dir(self.0.path())
            .env("EPICYCLE_CONFIG", "")
            .env_remove("EPICYCLE_CACHE")
            .env_remove("EPICYCLE_LAB_CACHE")
            .env_remove("RUST_LOG")
    }

    /// Starts a command, whose messages go to the file `log`.
    pub(crate) fn spawn(&self, arguments: &[&str], log: &str) -> Running {
        let file = |name: &str| fs::File::create(self.path(name)).unwrap();
        let out = format!("{log}.out");
        let child = self
            .command(arguments)
            .stdout(file(&out))
            .stderr(file(log))
            .spawn()
            .unwrap();
        Running {
            child,
            log: self.path(log),
            out: self.path(&out),
        }
    }

    /// A copy in another folder, without the cache and reports.
    pub(crate) fn copy(&self) -> Self {
        let copy = Self::empty();
        let files = self.files("").into_iter();
        files
            .filter(|(name, _)| !name.starts_with("cache/") && !name.starts_with("reports/"))
            .for_each(|(name, bytes)| copy.write(&name, bytes));
        copy
    }

    /// The hash of each output in a report's record.
    pub(crate) fn hashes(&self, report: &str) -> Vec<Value> {
        let run: Value = serde_json::from_str(&self.text(&format!("{report}/run.json"))).unwrap();
        let of = |task: &Value| {
            serde_json::json!([task["stage"], task["subject"], task["key"], task["outputs"]])
        };
        run["tasks"].as_array().unwrap().iter().map(of).collect()
    }

    pub(crate) fn call(&self, arguments: &[&str]) -> Output {
        let output = Output::of(&mut self.command(arguments));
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

impl Running {
    fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    /// Waits for something that it does before it ends.
    #[track_caller]
    pub(crate) fn until(mut self, what: &str, mut happened: impl FnMut(&str) -> bool) -> Self {
        until(what, || {
            let ended = self.child.try_wait().unwrap().is_some();
            let happened = happened(&self.log());
            assert!(
                happened || !ended,
                "it ended before {what}:\n{}",
                self.log()
            );
            happened
        });
        self
    }

    pub(crate) fn finish(mut self) -> Output {
        until("the command ends", || {
            self.child.try_wait().unwrap().is_some()
        });
        let code = self.child.wait().unwrap().code().unwrap_or(-1);
        Output {
            code,
            stdout: fs::read_to_string(&self.out).unwrap(),
            stderr: self.log(),
        }
    }

    /// With SIGKILL.
    pub(crate) fn kill(mut self) -> Output {
        self.child.kill().unwrap();
        self.finish()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Waits for something that another process does. The limit only ends a test that hangs.
#[track_caller]
pub(crate) fn until(what: &str, mut happened: impl FnMut() -> bool) {
    let began = Instant::now();
    while !happened() {
        assert!(
            began.elapsed() < Duration::from_secs(900),
            "gave up waiting until {what}"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Output {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(
            words(&self.stdout).contains(&words(text)),
            "no `{text}` in\n{}",
            self.stdout
        );
        self
    }

    /// Why a task, named as in [`Self::tasks`], ran or failed.
    pub(crate) fn reason(&self, name: &str) -> String {
        let (stage, subject) = name.split_once(' ').unwrap_or((name, ""));
        let json = self.json();
        let is_it = |task: &&Value| {
            task["stage"] == stage && task["subject"].as_str().unwrap_or_default() == subject
        };
        json["tasks"]
            .as_array()
            .unwrap()
            .iter()
            .find(is_it)
            .unwrap()["reason"]
            .as_str()
            .unwrap()
            .into()
    }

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

/// The binary under test: `EPICYCLE_PROGRAM`, such as an installed one, or else this build's.
pub(crate) fn program() -> String {
    std::env::var("EPICYCLE_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_epicycle").into())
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
