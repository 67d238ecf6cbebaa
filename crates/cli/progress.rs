//! Progress on stderr: bars on a terminal, plain lines anywhere else.

use std::collections::HashMap;
use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use epicycle_engine::{Observer, Status, TaskRecord};
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::say;

/// How often a long task gets a line in a log.
const LOG_EVERY: Duration = Duration::from_secs(10);
const STEPS: f64 = 1000.0;

pub(crate) struct Progress {
    bars: MultiProgress,
    overall: ProgressBar,
    running: Mutex<HashMap<usize, Running>>,
}

struct Running {
    name: String,
    bar: ProgressBar,
    began: Instant,
    logged: Instant,
}

impl Progress {
    pub(crate) fn new() -> Self {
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
        if let Some(task) = self.running().remove(&task) {
            task.bar.finish_and_clear();
            self.bars.remove(&task.bar);
        }
        self.overall.inc(1);
        let name = task_name(&record.stage, record.subject.as_deref());
        let count = format!(
            "[{}/{}]",
            self.overall.position(),
            self.overall.length().unwrap_or(0)
        );
        match record.status {
            Status::Failed => self.bars.suspend(|| say(&format!("{count} failed {name}"))),
            Status::Ran if self.bars.is_hidden() => say(&format!(
                "{count} ran {name} ({})",
                time_text(Duration::from_secs_f64(record.seconds))
            )),
            _ => {}
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.overall.finish_and_clear();
    }
}

pub(crate) fn task_name(stage: &str, subject: Option<&str>) -> String {
    subject.map_or(stage.into(), |subject| format!("{stage} {subject}"))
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
