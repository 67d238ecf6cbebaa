//! Shows the library's events on stderr: as bars on a terminal, and as plain lines anywhere else.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use epicycle::text::{settings_text, task_name};
use epicycle::{ClusterEvent, Control, Event, FetchEvent, Planned, Severity, Status, TaskRecord};
use indicatif::{ProgressBar, ProgressStyle};

use crate::plan::{announce_work, tell_left_out};
use crate::terminal::{BARS, note, say};
use crate::words::{counted, size_text, time_text};

/// How often long work gets a line where there are no bars.
const LOG_EVERY: Duration = Duration::from_secs(10);
/// The length of a task's bar.
const STEPS: f64 = 1000.0;

/// What is said about a task besides that it ran.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// Nothing more.
    Plain,
    /// Why it ran.
    Reasons,
    /// That it starts, so that a log shows where a job was killed.
    Starts,
}

/// A control that shows every event.
pub(crate) fn control(detail: Detail) -> Control<'static> {
    let progress = Progress::new(detail);
    Control::new().on_event(move |event| progress.show(event))
}

pub(crate) struct Progress(Mutex<State>);

struct State {
    detail: Detail,
    /// The bar that counts tasks, while there are tasks.
    overall: Option<Bar>,
    running: HashMap<usize, Running>,
    /// The line that shows a download or a cluster's queue, while there is one.
    status: Option<StatusLine>,
}

struct Running {
    name: String,
    bar: Bar,
    began: Instant,
    logged: Instant,
}

struct StatusLine {
    bar: Bar,
    /// When a plain line was last written, and its text.
    logged: Option<(Instant, String)>,
}

/// A progress bar that leaves the screen when it is dropped.
struct Bar(ProgressBar);

impl Progress {
    pub(crate) fn new(detail: Detail) -> Self {
        Self(Mutex::new(State {
            detail,
            overall: None,
            running: HashMap::new(),
            status: None,
        }))
    }

    pub(crate) fn show(&self, event: Event) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        state.show(event);
    }
}

impl State {
    fn show(&mut self, event: Event) {
        match event {
            Event::Note(text) => note(&text),
            Event::Warning(problem) => say(&format!("warning: {problem}")),
            Event::VariantBegan {
                number,
                count,
                settings,
            } => {
                let settings = settings_text(&settings).join(", ");
                note(&format!("variant {number} of {count}: {settings}"));
            }
            Event::Fetch(event) => self.show_fetch(event),
            Event::Cluster(event) => self.show_cluster(event),
            Event::TasksBegan { count } => {
                let overall = self.overall();
                overall.set_length(count as u64);
                overall.set_position(0);
                overall.enable_steady_tick(Duration::from_millis(250));
            }
            Event::Planned { plan, threads } => announce_work(&plan, threads),
            Event::TaskStarted {
                task,
                stage,
                subject,
            } => self.start(task, task_name(&stage, subject.as_deref())),
            Event::TaskAwaited { stage, subject } => note(&format!(
                "{} is being computed by another run; waiting for it",
                task_name(&stage, subject.as_deref())
            )),
            Event::TaskDeferred { task } => drop(self.running.remove(&task)),
            Event::MemoryExceeded { task, bytes, limit } => {
                let name = self.running.get(&task).map_or("", |task| &task.name);
                let [bytes, limit] = [bytes, limit].map(size_text);
                say(&format!(
                    "warning: {name} needs about {bytes} of memory, more than the limit of {limit}, so it runs alone"
                ));
            }
            Event::TaskAdvanced { task, fraction } => self.advance(task, fraction),
            Event::TaskFinished { task, record } => self.finish(task, &record),
            Event::TasksEnded => {
                self.running.clear();
                self.overall = None;
            }
            Event::LeftOut(stages) => tell_left_out(&stages),
            Event::Notice {
                severity,
                stage,
                subjects,
                problem,
            } => {
                let subjects = (!subjects.is_empty()).then(|| subjects.join(", "));
                let tasks = task_name(&stage, subjects.as_deref());
                let word = match severity {
                    Severity::Warning => "warning",
                    Severity::Skipped => "skipped",
                    Severity::Failed => "error",
                };
                say(&format!("{word}: {tasks}: {problem}"));
            }
            _ => {}
        }
    }

    fn overall(&mut self) -> &ProgressBar {
        let new = || Bar(BARS.add(styled("{bar:24} {pos}/{len} tasks, {elapsed}")));
        &self.overall.get_or_insert_with(new).0
    }

    fn start(&mut self, task: usize, name: String) {
        if self.detail == Detail::Starts {
            note(&format!("starting {name}"));
        }
        let bar = styled("{bar:24} {prefix} {wide_msg}").with_prefix(name.clone());
        bar.set_length(STEPS as u64);
        let bar = BARS.insert_before(self.overall(), bar);
        bar.tick();
        let running = Running {
            name,
            bar: Bar(bar),
            began: Instant::now(),
            logged: Instant::now(),
        };
        self.running.insert(task, running);
    }

    fn advance(&mut self, task: usize, fraction: f64) {
        let position = (fraction.min(1.0) * STEPS) as u64;
        let task = self.running.get_mut(&task);
        let Some(task) = task.filter(|task| position > task.bar.0.position()) else {
            return;
        };
        let left = task.began.elapsed().mul_f64(STEPS / position as f64 - 1.0);
        let state = format!("{}%, about {} left", position / 10, time_text(left));
        if BARS.is_hidden() && task.logged.elapsed() >= LOG_EVERY {
            task.logged = Instant::now();
            note(&format!("{}: {state}", task.name));
        }
        task.bar.0.set_position(position);
        task.bar.0.set_message(state);
    }

    fn finish(&mut self, task: usize, record: &TaskRecord) {
        self.running.remove(&task);
        let (detail, overall) = (self.detail, self.overall());
        overall.inc(1);
        let count = || format!("[{}/{}]", overall.position(), overall.length().unwrap_or(0));
        match record.status {
            Status::Failed => note(&format!("{} failed {}", count(), record.name())),
            Status::Ran if BARS.is_hidden() => {
                let reason = record
                    .reason
                    .as_ref()
                    .filter(|&reason| {
                        detail == Detail::Reasons && reason != Planned::NOT_RUN_BEFORE
                    })
                    .map(|reason| format!(": {reason}"));
                note(&format!(
                    "{} ran {} ({}){}",
                    count(),
                    record.name(),
                    time_text(Duration::from_secs_f64(record.seconds)),
                    reason.unwrap_or_default()
                ));
            }
            _ => {}
        }
    }

    fn show_fetch(&mut self, event: FetchEvent) {
        match event {
            FetchEvent::Advanced { file, bytes, total } => {
                let total = total.map(|total| format!(" of {}", size_text(total)));
                let (bytes, total) = (size_text(bytes), total.unwrap_or_default());
                self.set_status(format!("fetching {file}: {bytes}{total}"));
            }
            FetchEvent::Retrying { file, reason } => {
                note(&format!(
                    "fetching {file} broke off ({reason}); trying again"
                ));
            }
            FetchEvent::Awaited { file } => note(&format!(
                "{file} is being fetched by another run; waiting for it"
            )),
            FetchEvent::Ended => self.status = None,
            _ => {}
        }
    }

    fn show_cluster(&mut self, event: ClusterEvent) {
        match event {
            ClusterEvent::Awaited => {
                note("another process of yours is submitting this study; waiting for it");
            }
            ClusterEvent::Adopted { jobs } => note(&format!(
                "following {} from an earlier submission",
                counted(jobs, "job")
            )),
            ClusterEvent::Submitted {
                tasks,
                jobs,
                arrays,
            } => note(&format!(
                "submitted {} as {} ({}); Ctrl-C cancels them",
                counted(tasks, "task"),
                counted(jobs, "job"),
                arrays.join(", ")
            )),
            ClusterEvent::Retrying { stage, subject } => note(&format!(
                "the job of {} ended without a result; submitting it again",
                task_name(&stage, subject.as_deref())
            )),
            ClusterEvent::Queue {
                done,
                total,
                running,
                pending,
                reason,
            } => {
                let reason = reason.map(|reason| format!(" ({reason})"));
                let reason = reason.unwrap_or_default();
                self.set_status(format!(
                    "[{done}/{total}] tasks done; jobs: {running} running, {pending} waiting{reason}"
                ));
            }
            ClusterEvent::Ended => self.status = None,
            _ => {}
        }
    }

    /// Rewrites the status line on a terminal, and writes a plain line now and then anywhere else.
    fn set_status(&mut self, text: String) {
        let status = self.status.get_or_insert_with(|| StatusLine {
            bar: Bar(BARS.add(styled("{wide_msg}"))),
            logged: None,
        });
        let is_news =
            |(when, said): &(Instant, String)| when.elapsed() >= LOG_EVERY && *said != text;
        if BARS.is_hidden() && status.logged.as_ref().is_none_or(is_news) {
            note(&text);
            status.logged = Some((Instant::now(), text.clone()));
        }
        status.bar.0.set_message(text);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
        BARS.remove(&self.0);
    }
}

/// A bar that draws nothing until it is added to [`BARS`].
fn styled(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template);
    ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
