//! How a caller follows and cancels work.

use epicycle_engine::{Observer, Plan, Run, TaskRecord};
use epicycle_op::{Cancel, Problem, call_back};
use epicycle_report::Notices;

use crate::error::{Error, Result};
use crate::event::{Event, Severity};

/// Where [`Event`]s go, and the [`Cancel`] that stops the work.
///
/// ```
/// use epicycle::{Cancel, Control, Event};
///
/// let cancel = Cancel::new();
/// let (sender, events) = std::sync::mpsc::channel::<Event>();
/// let control = Control::new()
///     .with_cancel(cancel.clone())
///     .on_event(move |event| drop(sender.send(event)));
/// // Give `&control` to `Study::run`. Another thread can read `events`, and call:
/// cancel.cancel();
/// ```
#[derive(Default)]
pub struct Control<'a> {
    pub(crate) cancel: Cancel,
    on_event: Option<Box<dyn Fn(Event) + Send + Sync + 'a>>,
}

impl<'a> Control<'a> {
    /// Ignores all events, and never cancels.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives each event to `callback`. Several threads may call it at once, and each waits
    /// for it to return. If it panics at an event from a running task, that task fails. At any
    /// other event, the panic reaches the caller.
    #[must_use]
    pub fn on_event(self, callback: impl Fn(Event) + Send + Sync + 'a) -> Self {
        Self {
            on_event: Some(Box::new(callback)),
            ..self
        }
    }

    /// Lets `cancel` stop the work, which then gives an error that
    /// [`is_cancelled`](Error::is_cancelled).
    #[must_use]
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    pub(crate) fn emit(&self, event: Event) {
        if let Some(callback) = &self.on_event {
            callback(event);
        }
    }

    pub(crate) fn note(&self, text: impl Into<String>) {
        self.emit(Event::Note(text.into()));
    }

    pub(crate) fn warn(&self, text: impl AsRef<str>) {
        self.emit(Event::Warning(Problem::from_stored(text.as_ref())));
    }

    pub(crate) fn stop_if_cancelled(&self) -> Result<()> {
        if self.cancel.is_cancelled() {
            return Err(Error::cancelled());
        }
        Ok(())
    }

    /// Reports the stages that a run left out, and its warnings, skips and failures.
    pub(crate) fn emit_notices(&self, run: &Run) {
        if !run.left_out.is_empty() {
            self.emit(Event::LeftOut(run.left_out.clone()));
        }
        let notices = Notices::of(run);
        for (severity, notices) in [
            (Severity::Warning, notices.warnings),
            (Severity::Skipped, notices.skips),
            (Severity::Failed, notices.failures),
        ] {
            for notice in notices {
                self.emit(Event::Notice {
                    severity,
                    stage: notice.stages[0].into(),
                    subjects: notice.subjects.into_iter().map(Into::into).collect(),
                    problem: Problem::from_stored(notice.text),
                });
            }
        }
    }
}

/// Turns the engine's calls into events.
pub(crate) struct TaskEvents<'a> {
    pub(crate) control: &'a Control<'a>,
    /// The run's threads, if it should begin with an [`Event::Planned`].
    pub(crate) plan_for: Option<usize>,
}

impl TaskEvents<'_> {
    /// Emits an event in such a way that a panic of the callback is not blamed on the task's op.
    fn emit_from_task(&self, event: Event) {
        call_back(|| self.control.emit(event));
    }
}

impl Observer for TaskEvents<'_> {
    fn begin(&self, count: usize) {
        self.control.emit(Event::TasksBegan { count });
    }

    fn start(&self, task: usize, stage: &str, subject: Option<&str>) {
        self.emit_from_task(Event::TaskStarted {
            task,
            stage: stage.into(),
            subject: subject.map(Into::into),
        });
    }

    fn wait(&self, stage: &str, subject: Option<&str>) {
        self.control.emit(Event::TaskAwaited {
            stage: stage.into(),
            subject: subject.map(Into::into),
        });
    }

    fn foresee(&self, plan: &dyn Fn() -> Option<Plan>) {
        if self.control.on_event.is_some()
            && let Some(threads) = self.plan_for
            && let Some(plan) = plan()
        {
            let plan = plan.into();
            self.control.emit(Event::Planned { plan, threads });
        }
    }

    fn defer(&self, task: usize) {
        self.control.emit(Event::TaskDeferred { task });
    }

    fn exceed(&self, task: usize, bytes: u64, limit: u64) {
        self.emit_from_task(Event::MemoryExceeded { task, bytes, limit });
    }

    fn advance(&self, task: usize, fraction: f64) {
        self.emit_from_task(Event::TaskAdvanced { task, fraction });
    }

    fn finish(&self, task: usize, record: &TaskRecord) {
        let record = Box::new(record.clone());
        self.control.emit(Event::TaskFinished { task, record });
    }
}
