//! What the library reports while it works.

use std::sync::Arc;

use epicycle_engine::{LeftOut, Plan, TaskRecord};
use epicycle_op::Problem;
use serde::{Serialize, Serializer};
use serde_json::Value;

/// Something that has happened. Events are given to the callback of a
/// [`Control`](crate::Control), from any thread.
///
/// A `task` is a number that identifies the task from [`Self::TasksBegan`] to
/// [`Self::TasksEnded`].
///
/// In JSON, an event looks like `{"event": "tasks-began", "data": {"count": 3}}`.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "event", content = "data", rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Event {
    /// A remark for the user, which needs no action.
    Note(String),
    /// Something that the user should check. The work goes on.
    Warning(Problem),
    /// A sweep begins variant `number`, counted from 1, of `count`.
    VariantBegan {
        number: usize,
        count: usize,
        settings: Vec<(String, Value)>,
    },
    /// News of an input that is named by URL.
    Fetch(FetchEvent),
    /// News of the jobs on a cluster.
    Cluster(ClusterEvent),
    /// A pass over `count` tasks begins. Damage in the cache calls for a second pass.
    TasksBegan { count: usize },
    /// A study that has run before has work to do on `threads` threads. The `plan` says why.
    Planned {
        #[serde(serialize_with = "serialize_plan")]
        plan: Arc<Plan>,
        threads: usize,
    },
    /// A task was not in the cache, and starts.
    TaskStarted {
        task: usize,
        stage: String,
        subject: Option<String>,
    },
    /// Another run is computing a task, so this run waits for its result.
    TaskAwaited {
        stage: String,
        subject: Option<String>,
    },
    /// A task has stopped for lack of memory, and will start again when there is room.
    TaskDeferred { task: usize },
    /// A task runs alone, because it needs more `bytes` of memory than the `limit`.
    MemoryExceeded { task: usize, bytes: u64, limit: u64 },
    /// A running task has done this `fraction` of its work.
    TaskAdvanced { task: usize, fraction: f64 },
    /// A task ran, was found in the cache, was skipped or failed.
    TaskFinished {
        task: usize,
        record: Box<TaskRecord>,
    },
    /// No task is running any more, because all are done or the run was cancelled.
    TasksEnded,
    /// After a run: these stages were left out, because the pipeline lacks their inputs.
    LeftOut(Vec<LeftOut>),
    /// After a run: a warning, skip or failure, with the first `stage` that met it and all
    /// `subjects` that it concerns. Each distinct problem is reported once.
    Notice {
        severity: Severity,
        stage: String,
        subjects: Vec<String>,
        problem: Problem,
    },
}

/// What an [`Event::Notice`] meant for its tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    /// They have results all the same.
    Warning,
    /// They were skipped.
    Skipped,
    /// They failed.
    Failed,
}

/// What happens while the files of an input are fetched.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "event", content = "data", rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum FetchEvent {
    /// So many `bytes` of a `file` have arrived, out of the `total` if that is known.
    Advanced {
        file: String,
        bytes: u64,
        total: Option<u64>,
    },
    /// The transfer of a `file` broke off, and will be resumed.
    Retrying { file: String, reason: String },
    /// Another run is fetching the `file`, so this run waits.
    Awaited { file: String },
    /// The input's files have arrived, or the attempt has been given up.
    Ended,
}

/// What happens while a cluster computes a study.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "event", content = "data", rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum ClusterEvent {
    /// From now until [`Self::Ended`], jobs may be queued. Cancelling the run cancels
    /// them, whereas they outlive a process that is killed.
    Began,
    /// Another process of this user is submitting the same study, so this run waits.
    Awaited,
    /// So many `jobs` of an earlier submission are still queued or running.
    Adopted { jobs: usize },
    /// So many `tasks` were submitted as so many `jobs`, in the `arrays` with these IDs.
    Submitted {
        tasks: usize,
        jobs: usize,
        arrays: Vec<String>,
    },
    /// A task's job ended without a result, and is submitted again.
    Retrying {
        stage: String,
        subject: Option<String>,
    },
    /// `done` of `total` tasks have an outcome. So many jobs are `running` and `pending`,
    /// and `reason` is why the cluster holds some back.
    Queue {
        done: usize,
        total: usize,
        running: usize,
        pending: usize,
        reason: Option<String>,
    },
    /// This run no longer follows any job.
    Ended,
}

fn serialize_plan<S: Serializer>(plan: &Plan, serializer: S) -> Result<S::Ok, S::Error> {
    plan.serialize(serializer)
}
