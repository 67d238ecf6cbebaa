//! Fetches the inputs that are named by URL.

use std::time::Instant;

use epicycle_engine::{Download, Job, Store, without_secrets};
use epicycle_fetch::Watcher;
use epicycle_op::Fault;

use crate::control::Control;
use crate::error::Result;
use crate::event::{Event, FetchEvent};

/// Finds or fetches the files of `job` that are named by URL. A file that cannot be had is
/// no error here: the tasks that read it fail.
pub(crate) fn fetch(
    job: &Job<'_>,
    store: &Store,
    offline: bool,
    control: &Control<'_>,
) -> Result<()> {
    let download = |files: &[Download]| {
        if let Some(first) = files.first().filter(|_| offline) {
            let url = without_secrets(&first.url);
            return Err(Fault::new(
                format!("{} has not been fetched from {url}", first.name),
                "leave out --offline, or put a copy where its `path` says",
            ));
        }
        let began = Instant::now();
        let paths =
            epicycle_fetch::fetch_until(files, store, &FetchEvents(control), &control.cancel);
        control.emit(Event::Fetch(FetchEvent::Ended));
        if matches!(paths, Ok(Some(_))) {
            let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
            tracing::info!("fetched {} in {:.1?}", names.join(", "), began.elapsed());
        }
        paths
    };
    job.fetch(|files| {
        control.stop_if_cancelled().ok()?;
        let found = epicycle_fetch::find_until(files, store, &control.cancel).transpose();
        found.or_else(|| download(files).transpose())
    });
    control.stop_if_cancelled()
}

struct FetchEvents<'a>(&'a Control<'a>);

impl Watcher for FetchEvents<'_> {
    fn advance(&self, file: &Download, bytes: u64, total: Option<u64>) {
        let file = file.name.clone();
        self.0
            .emit(Event::Fetch(FetchEvent::Advanced { file, bytes, total }));
    }

    fn retry(&self, file: &Download, reason: &str) {
        let (file, reason) = (file.name.clone(), reason.into());
        self.0
            .emit(Event::Fetch(FetchEvent::Retrying { file, reason }));
    }

    fn wait(&self, file: &Download) {
        let file = file.name.clone();
        self.0.emit(Event::Fetch(FetchEvent::Awaited { file }));
    }
}
