//! Runs within one process: cancelling them, running two at once, and their logs.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};

use epicycle_engine::{
    Cancel, Catalog, Cohort, Context, Delegated, Fault, Input, Job, Observer, Op, OpSpec,
    ParamSpec, Params, Pipeline, Port, Reading, Resources, Result, Run, Sees, SourceFile, Status,
    Store, TaskRecord, params,
};
use serde_json::Value;

const FILE: &[Port] = &[Port::new("file", "bytes", "Any bytes.")];
const VALUE: &[Port] = &[Port::new("value", "bytes", "The result.")];

params! {
    struct Count {
        /// The number of pieces.
        pieces: usize = 4,
        /// The bytes of memory to reserve.
        memory: usize = 0,
    }
}

impl Params for Count {}

impl Op for Count {
    const NAME: &str = "count";
    const ABOUT: &str = "Gives one byte for each piece of a pass.";
    const INPUTS: &[Port] = FILE;
    const OUTPUTS: &[Port] = VALUE;
    const PIECEWISE: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        context.needs(self.memory)?;
        let Some(Input::Bytes(path)) = context.input("file")? else {
            panic!("the input is not a path");
        };
        let bytes = [(PathBuf::from(String::from_utf8(path)?), 0..1)];
        let pieces = context.spread(self.pieces, |index| {
            context.piece(&index.to_string(), &bytes, || Ok(vec![index as u8]))
        })?;
        context.output("value", Input::Bytes(pieces.concat()));
        Ok(())
    }
}

params! {
    struct Careless {}
}

impl Params for Careless {}

impl Op for Careless {
    const NAME: &str = "careless";
    const ABOUT: &str = "Gives an incomplete result if it is cancelled.";
    const INPUTS: &[Port] = FILE;
    const OUTPUTS: &[Port] = VALUE;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let work = || Ok(vec![u8::from(!context.is_cancelled())]);
        let value = context.block("work", || {
            context.progress(0.5);
            work()
        });
        context.output("value", Input::Bytes([value?, work()?].concat()));
        Ok(())
    }
}

struct Ops(Vec<OpSpec>);

impl Catalog for Ops {
    fn ops(&self) -> &[OpSpec] {
        &self.0
    }

    fn chapters(&self) -> &[(&str, &str)] {
        &[]
    }

    fn cohorts(&self) -> Vec<(&'static str, ParamSpec)> {
        Vec::new()
    }

    fn find_cohort(&self, name: &str, _: &Value, _: &Path) -> Result<Cohort> {
        Err(Fault::new(
            format!("there is no cohort `{name}`"),
            "list the subjects",
        ))
    }

    /// The value of a file is its path.
    fn reading(&self, _: &str) -> Option<Reading> {
        let describe = |paths: Vec<PathBuf>| {
            let file = |path| SourceFile {
                path,
                role: String::new(),
            };
            paths.into_iter().map(file).collect()
        };
        Some(Reading {
            code: "1",
            options: ParamSpec::of::<Careless>(),
            describe,
            sees: Sees::Files,
            open: |paths, _, _| Ok((Input::Bytes(paths[0].to_str().unwrap().into()), Vec::new())),
        })
    }
}

/// Calls its closure with a line for each event.
struct Events<F>(F);

impl<F: Fn(&str) + Sync> Observer for Events<F> {
    fn begin(&self, _: usize) {}

    fn start(&self, _: usize, stage: &str, _: Option<&str>) {
        self.0(&format!("start {stage}"));
    }

    fn wait(&self, stage: &str, _: Option<&str>) {
        self.0(&format!("wait {stage}"));
    }

    fn defer(&self, _: usize) {
        self.0("defer");
    }

    fn advance(&self, _: usize, fraction: f64) {
        self.0(&format!("advance {fraction}"));
    }

    fn finish(&self, _: usize, record: &TaskRecord) {
        self.0(&format!("{:?} {}", record.status, record.stage));
    }
}

/// A folder with a cache, and the input files `a` and `b`.
struct Study(tempfile::TempDir);

impl Study {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a", "b"] {
            fs::write(folder.path().join(name), name).unwrap();
        }
        Self(folder)
    }

    fn store(&self) -> Store {
        Store::new(&self.0.path().join("cache"))
    }

    fn write(&self, pipeline: &str) -> &Self {
        fs::write(self.0.path().join("study.yaml"), pipeline).unwrap();
        self
    }

    fn run_until(&self, threads: usize, cancel: &Cancel, on: impl Fn(&str) + Sync) -> Option<Run> {
        let ops = Ops(vec![OpSpec::of::<Count>("1"), OpSpec::of::<Careless>("1")]);
        let pipeline = Pipeline::load(&self.0.path().join("study.yaml"), &[], &ops).unwrap();
        let (job, store) = (
            Job::select(&pipeline, &[], &[]).unwrap(),
            self.store().leased().unwrap(),
        );
        let resources = Resources {
            threads,
            memory: Some(1 << 30),
        };
        job.run_until(
            &store,
            resources,
            &Delegated::default(),
            &Events(on),
            cancel,
        )
        .unwrap()
    }

    fn run(&self, threads: usize) -> Run {
        self.run_until(threads, &Cancel::new(), |_| ()).unwrap()
    }

    /// Runs on one thread, and cancels at `event`. Gives all events.
    fn cancel_at(&self, event: &str) -> Vec<String> {
        let (cancel, events) = (Cancel::new(), Mutex::new(Vec::new()));
        let run = self.run_until(1, &cancel, |seen| {
            events.lock().unwrap().push(seen.to_string());
            if seen == event {
                cancel.cancel();
            }
        });
        assert!(run.is_none(), "{events:?}");
        events.into_inner().unwrap()
    }

    fn value(&self, run: &Run, task: usize) -> Vec<u8> {
        self.store().get(run.tasks[task].outputs["value"]).unwrap()
    }

    fn files_in(&self, section: &str) -> usize {
        fs::read_dir(self.0.path().join("cache/v1").join(section))
            .unwrap()
            .count()
    }
}

/// The lines that `work` logs at `level`, to a subscriber of this thread alone.
fn logged(level: tracing::Level, work: impl FnOnce()) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(Arc::new(file.reopen().unwrap()))
        .with_ansi(false)
        .with_level(false)
        .with_target(false)
        .without_time()
        .finish();
    // While only one subscriber exists, tracing asks the current thread's alone whether
    // an event is of interest, and remembers the answer. Other tests' threads have none.
    let _second = tracing::Dispatch::new(tracing::subscriber::NoSubscriber::default());
    tracing::subscriber::with_default(subscriber, work);
    fs::read_to_string(file.path())
        .unwrap()
        .lines()
        .map(String::from)
        .collect()
}

fn count(lines: &[String], parts: &[&str]) -> usize {
    lines
        .iter()
        .filter(|line| parts.iter().all(|part| line.contains(part)))
        .count()
}

fn statuses(run: &Run) -> Vec<Status> {
    run.tasks.iter().map(|task| task.status).collect()
}

const ONE_PASS: &str = "stages: {first: {op: count, in: {file: {path: a}}}}";
const TWO_PASSES: &str = "stages:
  first: {op: count, in: {file: {path: a}}}
  second: {op: count, in: {file: {path: a}}, with: {pieces: 2}}";

#[test]
fn a_cancelled_run_keeps_its_finished_pieces() {
    let study = Study::new();
    let events = study.write(ONE_PASS).cancel_at("advance 0.5");
    assert_eq!(events, ["start first", "advance 0.25", "advance 0.5"]);
    let log = logged(tracing::Level::DEBUG, || {
        assert_eq!(study.value(&study.run(1), 0), [0, 1, 2, 3]);
    });
    assert_eq!(
        count(&log, &["piece{", "found in the cache"]),
        2,
        "{log:#?}"
    );
    assert_eq!(count(&log, &["piece{", "computed"]), 2, "{log:#?}");
}

#[test]
fn a_cancelled_run_keeps_its_finished_tasks_and_starts_no_more() {
    let study = Study::new();
    study.write(&format!(
        "{TWO_PASSES}\n  third: {{op: careless, in: {{file: second}}}}"
    ));
    let events = study.cancel_at("start third");
    assert_eq!(events.last().unwrap(), "start third");
    assert_eq!(
        statuses(&study.run(1)),
        [Status::Cached, Status::Cached, Status::Ran]
    );
}

#[test]
fn passes_that_share_their_files_are_cancelled_together_and_leave_no_lock() {
    let study = Study::new();
    let events = study.write(TWO_PASSES).cancel_at("advance 0.25");
    assert_eq!(
        events,
        ["start first", "start second", "advance 0.5", "advance 0.25"]
    );
    assert_eq!(
        ["claims", "live", "tmp"].map(|section| study.files_in(section)),
        [0; 3]
    );
    let run = study.run(2);
    assert_eq!(
        [0, 1].map(|task| study.value(&run, task)),
        [vec![0, 1, 2, 3], vec![0, 1]]
    );
}

#[test]
fn what_an_op_gives_after_it_has_seen_the_cancellation_is_not_cached() {
    let study = Study::new();
    study.write("stages: {first: {op: careless, in: {file: {path: a}}}}");
    study.cancel_at("advance 0.5");
    assert_eq!(study.value(&study.run(1), 0), [1, 1]);
}

#[test]
fn waiting_for_memory_can_be_cancelled() {
    let study = Study::new();
    study.write(
        "stages:
  first: {op: count, in: {file: {path: a}}, with: {pieces: 1, memory: 900000000}}
  second: {op: count, in: {file: {path: b}}, with: {pieces: 1, memory: 900000000}}",
    );
    let cancel = Cancel::new();
    // The task that gets the memory holds it until the other has been put off. It has
    // only one piece, so that it leaves a thread free for the other.
    let run = study.run_until(2, &cancel, |event| {
        if event == "defer" {
            cancel.cancel();
        }
        while event.starts_with("advance") && !cancel.is_cancelled() {
            std::thread::yield_now();
        }
    });
    assert!(run.is_none());
}

/// Calls `second` while another run of the study is in the middle of its task. `second`
/// is given a closure that lets that run go on. Gives the other run's record.
fn during_a_run(study: &Study, second: impl FnOnce(&(dyn Fn() + Sync))) -> Run {
    let ((started, has_started), (resume, resumed)) = (mpsc::channel(), mpsc::channel());
    let resumed = Mutex::new(resumed);
    std::thread::scope(|scope| {
        let first = scope.spawn(|| {
            study.run_until(1, &Cancel::new(), |event| {
                if event == "start first" {
                    started.send(()).unwrap();
                    let _ = resumed.lock().unwrap().recv();
                }
            })
        });
        has_started.recv().unwrap();
        second(&move || resume.send(()).unwrap());
        first.join().unwrap().unwrap()
    })
}

#[test]
fn two_runs_in_one_process_compute_a_task_once() {
    let (study, mut second) = (Study::new(), None);
    let first = during_a_run(study.write(ONE_PASS), |resume| {
        second = study.run_until(1, &Cancel::new(), |event| {
            if event == "wait first" {
                resume();
            }
        });
    });
    let second = second.unwrap();
    assert_eq!(
        [&first, &second].map(statuses),
        [[Status::Ran], [Status::Cached]]
    );
    assert_ne!(first.id, second.id);
}

#[test]
fn cancelling_a_run_that_waits_for_another_leaves_the_other_alone() {
    let study = Study::new();
    let first = during_a_run(study.write(ONE_PASS), |resume| {
        assert_eq!(study.cancel_at("wait first"), ["wait first"]);
        resume();
    });
    assert_eq!(study.value(&first, 0), [0, 1, 2, 3]);
}

#[test]
fn the_log_says_why_a_task_runs() {
    let study = Study::new();
    let check = |with: &str, expected: &str| {
        study.write(&format!(
            "stages: {{first: {{op: count, in: {{file: {{path: a}}}}, with: {{{with}}}}}}}"
        ));
        let log = logged(tracing::Level::INFO, || drop(study.run(2)));
        let line =
            format!("run{{study=\"study\"}}:task{{stage=\"first\"}}: not in the cache: {expected}");
        assert_eq!(log[0].trim(), line);
    };
    check("", "not run before");
    check("pieces: 3", "first.pieces: 4 -> 3");
    fs::write(study.0.path().join("a"), "changed").unwrap();
    check("pieces: 3", "some files are new to this cache");
}

#[test]
fn the_log_says_where_the_time_went() {
    let study = Study::new();
    let log = logged(tracing::Level::INFO, || drop(study.write(ONE_PASS).run(2)));
    assert_eq!(count(&log, &["task{", "computed seconds="]), 1, "{log:#?}");
    assert_eq!(count(&log, &["time in `first`", "tasks=1"]), 1, "{log:#?}");
    assert_eq!(
        count(&log, &["time hashing files", "bytes=1"]),
        1,
        "{log:#?}"
    );
}

#[test]
fn pieces_log_under_their_own_task_when_tasks_run_inside_one_another() {
    let study = Study::new();
    let log = logged(tracing::Level::DEBUG, || {
        drop(study.write(TWO_PASSES).run(3))
    });
    let pieces = |stage| {
        count(
            &log,
            &[&format!(
                "run{{study=\"study\"}}:task{{stage=\"{stage}\"}}:piece{{"
            )],
        )
    };
    assert_eq!(["first", "second"].map(pieces), [4, 2], "{log:#?}");
}
