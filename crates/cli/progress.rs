//! Progress on stderr: bars on a terminal, plain lines anywhere else.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use epicycle_engine::{Download, Observer, Plan, Status, TaskRecord, task_name};
use epicycle_fetch::Watcher;
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::cache::size_text;
use crate::say;

/// How often a long task gets a line in a log.
const LOG_EVERY: Duration = Duration::from_secs(10);
const STEPS: f64 = 1000.0;

pub(crate) struct Progress {
    bars: MultiProgress,
    overall: ProgressBar,
    running: Mutex<HashMap<usize, Running>>,
    /// Whether to say why each task ran.
    reasons: bool,
    /// Whether to say what starts, so that a log shows where a job was killed.
    starts: bool,
    /// The threads, if it is to say beforehand why there is work and how long it will take.
    foretells: Option<usize>,
}

struct Running {
    name: String,
    bar: ProgressBar,
    began: Instant,
    logged: Instant,
}

impl Progress {
    pub(crate) fn new() -> Self {
        Self::of(true, false)
    }

    pub(crate) fn foretelling(threads: usize) -> Self {
        let mut progress = Self::new();
        progress.foretells = Some(threads);
        progress
    }

    /// For tasks that have no history.
    pub(crate) fn without_reasons() -> Self {
        Self::of(false, false)
    }

    pub(crate) fn for_a_log() -> Self {
        Self::of(false, true)
    }

    fn of(reasons: bool, starts: bool) -> Self {
        let target = if std::io::stderr().is_terminal() {
            ProgressDrawTarget::stderr()
        } else {
            ProgressDrawTarget::hidden()
        };
        let bars = MultiProgress::with_draw_target(target);
        let overall = bars
            .add(ProgressBar::new(0).with_style(style("{bar:24} {pos}/{len} tasks, {elapsed}")));
        Self {
            bars,
            overall,
            running: Mutex::default(),
            reasons,
            starts,
            foretells: None,
        }
    }

    fn running(&self) -> MutexGuard<'_, HashMap<usize, Running>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Progress {
    fn begin(&self, tasks: usize) {
        self.overall.set_length(tasks as u64);
        self.overall.set_position(0);
        self.overall.enable_steady_tick(Duration::from_millis(250));
    }

    fn start(&self, task: usize, stage: &str, subject: Option<&str>) {
        let name = task_name(stage, subject);
        if self.starts {
            say(&format!("starting {name}"));
        }
        let bar = ProgressBar::new(STEPS as u64)
            .with_style(style("{bar:24} {prefix} {wide_msg}"))
            .with_prefix(name.clone());
        let bar = self.bars.insert_before(&self.overall, bar);
        bar.tick();
        self.running().insert(
            task,
            Running {
                name,
                bar,
                began: Instant::now(),
                logged: Instant::now(),
            },
        );
    }

    fn wait(&self, stage: &str, subject: Option<&str>) {
        self.bars.suspend(|| {
            say(&format!(
                "{} is being computed by another run; waiting for it",
                task_name(stage, subject)
            ))
        });
    }

    fn foresee(&self, plan: &dyn Fn() -> Option<Plan>) {
        if let Some(threads) = self.foretells
            && let Some(plan) = plan()
        {
            self.bars.suspend(|| crate::plan::foretell(&plan, threads));
        }
    }

    fn defer(&self, task: usize) {
        if let Some(task) = self.running().remove(&task) {
            task.bar.finish_and_clear();
            self.bars.remove(&task.bar);
        }
    }

    fn exceed(&self, task: usize, bytes: u64, limit: u64) {
        let name = self.running().get(&task).map(|task| task.name.clone());
        let [bytes, limit] = [bytes, limit].map(size_text);
        self.bars.suspend(|| {
            say(&format!(
                "warning: {} needs about {bytes} of memory, more than the limit of {limit}, so it runs alone",
                name.unwrap_or_default()
            ))
        });
    }

    fn advance(&self, task: usize, fraction: f64) {
        let mut running = self.running();
        let position = (fraction.min(1.0) * STEPS) as u64;
        let Some(task) = running
            .get_mut(&task)
            .filter(|task| position > task.bar.position())
        else {
            return;
        };
        let left = task.began.elapsed().mul_f64(STEPS / position as f64 - 1.0);
        let state = format!("{}%, about {} left", position / 10, time_text(left));
        if self.bars.is_hidden() && task.logged.elapsed() >= LOG_EVERY {
            task.logged = Instant::now();
            say(&format!("{}: {state}", task.name));
        }
        task.bar.set_position(position);
        task.bar.set_message(state);
    }

    fn finish(&self, task: usize, record: &TaskRecord) {
        self.defer(task);
        self.overall.inc(1);
        if matches!(record.status, Status::Cached | Status::Skipped) {
            return;
        }
        let name = record.name();
        let count = format!(
            "[{}/{}]",
            self.overall.position(),
            self.overall.length().unwrap_or(0)
        );
        let reason = record
            .reason
            .as_ref()
            .filter(|&reason| self.reasons && reason != crate::plan::NEW)
            .map(|reason| format!(": {reason}"));
        match record.status {
            Status::Failed => self.bars.suspend(|| say(&format!("{count} failed {name}"))),
            Status::Ran if self.bars.is_hidden() => {
                let time = time_text(Duration::from_secs_f64(record.seconds));
                say(&format!(
                    "{count} ran {name} ({time}){}",
                    reason.unwrap_or_default()
                ));
            }
            _ => {}
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.overall.finish_and_clear();
    }
}

/// One line that is rewritten on a terminal, and logged now and then anywhere else.
pub(crate) struct Line {
    bar: ProgressBar,
    logged: Option<(Instant, String)>,
}

impl Line {
    pub(crate) fn new() -> Self {
        let bar = ProgressBar::no_length().with_style(style("{wide_msg}"));
        Self {
            bar: bar.with_finish(indicatif::ProgressFinish::AndClear),
            logged: None,
        }
    }

    pub(crate) fn show(&mut self, text: String) {
        let is_news =
            |(when, said): &(Instant, String)| when.elapsed() >= LOG_EVERY && *said != text;
        if self.bar.is_hidden() && self.logged.as_ref().is_none_or(is_news) {
            say(&text);
            self.logged = Some((Instant::now(), text.clone()));
        }
        self.bar.set_message(text);
    }

    pub(crate) fn say(&self, text: &str) {
        self.bar.suspend(|| say(text));
    }
}

pub(crate) struct Fetching(RefCell<Line>);

impl Fetching {
    pub(crate) fn new() -> Self {
        Self(RefCell::new(Line::new()))
    }
}

impl Watcher for Fetching {
    fn advance(&self, file: &Download, bytes: u64, total: Option<u64>) {
        let total = total
            .map(|total| format!(" of {}", size_text(total)))
            .unwrap_or_default();
        self.0.borrow_mut().show(format!(
            "fetching {}: {}{total}",
            file.name,
            size_text(bytes)
        ));
    }

    fn retry(&self, file: &Download, reason: &str) {
        self.0.borrow().say(&format!(
            "fetching {} broke off ({reason}); trying again",
            file.name
        ));
    }

    fn wait(&self, file: &Download) {
        self.0.borrow().say(&format!(
            "{} is being fetched by another run; waiting for it",
            file.name
        ));
    }
}

pub(crate) fn time_text(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..10.0 => format!("{seconds:.1} s"),
        seconds @ ..120.0 => format!("{seconds:.0} s"),
        seconds @ ..7200.0 => format!("{:.0} min", seconds / 60.0),
        seconds => format!("{:.1} h", seconds / 3600.0),
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
