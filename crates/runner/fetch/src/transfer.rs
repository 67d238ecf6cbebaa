//! Downloads one file over HTTP, and resumes a transfer that breaks off.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use epicycle_engine::{Cancel, Download, Fault, Result, without_secrets};
use ureq::Agent;
use ureq::http::Uri;

/// The pauses, in milliseconds, before each retry of a transfer that received no new bytes.
const PAUSES: [u64; 4] = [250, 1000, 2000, 4000];
/// How long a server may send nothing before the attempt is given up.
const SILENCE: Duration = Duration::from_secs(60);

/// How often a wait checks for cancellation.
const POLL: Duration = Duration::from_millis(50);

/// Receives the progress of a file's transfer.
pub trait Watcher {
    /// `bytes` of the file have arrived, out of `total` if its size is known.
    fn advance(&self, file: &Download, bytes: u64, total: Option<u64>);
    /// The transfer broke off for this reason, and will be resumed.
    fn retry(&self, file: &Download, reason: &str);
    /// Another process is fetching the file, so this process waits.
    fn wait(&self, file: &Download);
}

/// Why an attempt ended before the file was complete.
enum Break {
    /// A temporary failure, after which another attempt may succeed.
    Temporary(String),
    Refused(String),
    Disk(io::Error),
}

/// An HTTP client that closes its connections when it is dropped. That ends any
/// thread that is still waiting on them.
struct Client(Agent);

impl Drop for Client {
    fn drop(&mut self) {
        self.0.clone().shutdown();
    }
}

/// Appends to `out`, which is the file `path`, until the server has no more.
pub(crate) fn transfer(
    file: &Download,
    out: &File,
    path: &Path,
    watcher: &dyn Watcher,
    cancel: &Cancel,
) -> Result<()> {
    let size = || out.metadata().map_or(0, |meta| meta.len());
    let (mut furthest, mut pauses) = (size(), PAUSES.iter());
    loop {
        let give_up = |reason: &str, hint: &str| {
            Fault::new(
                format!("cannot fetch {}: {reason}", without_secrets(&file.url)),
                hint,
            )
        };
        let reason = match attempt(file, out, size(), watcher, cancel) {
            Ok(()) => return Ok(()),
            Err(Break::Disk(error)) => return Err(unwritable(path, &error)),
            Err(Break::Refused(reason)) => {
                return Err(give_up(
                    &reason,
                    "check the URL, or put a copy where `path` says",
                ));
            }
            Err(Break::Temporary(reason)) => reason,
        };
        if size() > furthest {
            (furthest, pauses) = (size(), PAUSES.iter());
        }
        let Some(&pause) = pauses.next().filter(|_| !cancel.is_cancelled()) else {
            return Err(give_up(
                &reason,
                "check the connection and run again, which goes on from here; or put a copy where `path` says",
            ));
        };
        watcher.retry(file, &reason);
        let began = Instant::now();
        while began.elapsed() < Duration::from_millis(pause) && !cancel.is_cancelled() {
            thread::sleep(POLL);
        }
    }
}

fn attempt(
    file: &Download,
    mut out: &File,
    mut have: u64,
    watcher: &dyn Watcher,
    cancel: &Cancel,
) -> std::result::Result<(), Break> {
    check_not_cancelled(cancel)?;
    let uri: Uri = file
        .url
        .replace(' ', "%20")
        .parse()
        .map_err(|error| Break::Refused(format!("{error}")))?;
    let mut config = Agent::config_builder()
        .http_status_as_error(false)
        .timeout_connect(Some(SILENCE))
        .user_agent(concat!("epicycle/", env!("CARGO_PKG_VERSION")));
    if matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]")) {
        config = config.proxy(None);
    }
    let client = Client(config.build().into());
    let mut request = client.0.get(uri);
    if have > 0 {
        request = request.header("Range", format!("bytes={have}-"));
    }
    // The client can limit the time of a whole transfer but not of a silence, so other
    // threads do the waiting. This thread is not joined, because nothing can interrupt
    // the lookup of a host or the attempt to connect. It ends as soon as they do.
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::spawn(move || sender.send(request.call()));
    let response =
        receive(&receiver, cancel)?.map_err(|error| Break::Temporary(error.to_string()))?;
    let status = response.status();
    let range = response
        .headers()
        .get("Content-Range")
        .and_then(|range| range.to_str().ok());
    let resumes = range.is_some_and(|range| range.starts_with(&format!("bytes {have}-")));
    match status.as_u16() {
        206 if resumes => {}
        // The server has no bytes beyond those already fetched. The caller checks their hash.
        416 if have > 0 => return Ok(()),
        200 => {
            out.set_len(0).map_err(Break::Disk)?;
            have = 0;
        }
        408 | 429 | 500.. => return Err(Break::Temporary(format!("the server answered {status}"))),
        _ => return Err(Break::Refused(format!("the server answered {status}"))),
    }
    out.seek(SeekFrom::Start(have)).map_err(Break::Disk)?;
    let total = response
        .body()
        .content_length()
        .map(|more| have.saturating_add(more));
    thread::scope(|scope| {
        // The client and the receiver are dropped before the scope waits for its thread.
        let (_client, (sender, receiver)) = (client, mpsc::sync_channel(16));
        scope.spawn(move || {
            let (mut body, mut buffer) = (response.into_body().into_reader(), vec![0; 1 << 16]);
            loop {
                let read = body.read(&mut buffer).map(|count| buffer[..count].to_vec());
                let more = read.as_ref().is_ok_and(|bytes| !bytes.is_empty());
                if sender.send(read).is_err() || !more {
                    return;
                }
            }
        });
        loop {
            watcher.advance(file, have, total);
            let bytes =
                receive(&receiver, cancel)?.map_err(|error| Break::Temporary(error.to_string()))?;
            if bytes.is_empty() {
                return Ok(());
            }
            out.write_all(&bytes).map_err(Break::Disk)?;
            have += bytes.len() as u64;
        }
    })
}

/// Waits for the next message, until the server has been silent too long or `cancel` is raised.
fn receive<T>(receiver: &mpsc::Receiver<T>, cancel: &Cancel) -> std::result::Result<T, Break> {
    let began = Instant::now();
    loop {
        check_not_cancelled(cancel)?;
        match receiver.recv_timeout(POLL) {
            Ok(message) => return Ok(message),
            Err(mpsc::RecvTimeoutError::Timeout) if began.elapsed() < SILENCE => {}
            Err(_) => {
                let seconds = SILENCE.as_secs();
                return Err(Break::Temporary(format!(
                    "the server said nothing for {seconds} s"
                )));
            }
        }
    }
}

fn check_not_cancelled(cancel: &Cancel) -> std::result::Result<(), Break> {
    if cancel.is_cancelled() {
        return Err(Break::Temporary("the transfer was cancelled".into()));
    }
    Ok(())
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Fault {
    Fault::new(
        format!("cannot write {}: {error}", path.display()),
        "free some space, or name another folder with --cache",
    )
}
