//! One file over HTTP, taken up where it broke off.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use epicycle_engine::{Download, Fault, Result, without_secrets};
use ureq::Agent;
use ureq::http::Uri;

use crate::{Watcher, unwritable};

/// The pauses, in milliseconds, between attempts that get no further.
const PAUSES: [u64; 4] = [250, 1000, 2000, 4000];
/// How long a server may say nothing.
const SILENCE: Duration = Duration::from_secs(60);

enum Break {
    /// It may work next time.
    Passing(String),
    Refused(String),
    Disk(io::Error),
}

/// Appends to `out`, which is the file `path`, until the server has no more.
pub(crate) fn transfer(
    file: &Download,
    out: &File,
    path: &Path,
    watcher: &dyn Watcher,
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
        let reason = match attempt(file, out, size(), watcher) {
            Ok(()) => return Ok(()),
            Err(Break::Disk(error)) => return Err(unwritable(path, &error)),
            Err(Break::Refused(reason)) => {
                return Err(give_up(
                    &reason,
                    "check the URL, or put a copy where `path` says",
                ));
            }
            Err(Break::Passing(reason)) => reason,
        };
        if size() > furthest {
            (furthest, pauses) = (size(), PAUSES.iter());
        }
        let Some(&pause) = pauses.next() else {
            return Err(give_up(
                &reason,
                "check the connection and run again, which goes on from here; or put a copy where `path` says",
            ));
        };
        watcher.retry(file, &reason);
        thread::sleep(Duration::from_millis(pause));
    }
}

fn attempt(
    file: &Download,
    mut out: &File,
    mut have: u64,
    watcher: &dyn Watcher,
) -> std::result::Result<(), Break> {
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
    let mut request = Agent::from(config.build()).get(uri);
    if have > 0 {
        request = request.header("Range", format!("bytes={have}-"));
    }
    // The client can limit a whole transfer, but not a silence, so it gets a thread to hang in.
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::spawn(move || sender.send(request.call()));
    let response = receiver
        .recv_timeout(SILENCE)
        .map_err(silent)?
        .map_err(|error| Break::Passing(error.to_string()))?;
    let status = response.status();
    let range = response
        .headers()
        .get("Content-Range")
        .and_then(|range| range.to_str().ok());
    let resumes = range.is_some_and(|range| range.starts_with(&format!("bytes {have}-")));
    match status.as_u16() {
        206 if resumes => {}
        // There is nothing beyond what we have; its hash will tell whether it is right.
        416 if have > 0 => return Ok(()),
        200 => {
            out.set_len(0).map_err(Break::Disk)?;
            have = 0;
        }
        408 | 429 | 500.. => return Err(Break::Passing(format!("the server answered {status}"))),
        _ => return Err(Break::Refused(format!("the server answered {status}"))),
    }
    out.seek(SeekFrom::Start(have)).map_err(Break::Disk)?;
    let total = response
        .body()
        .content_length()
        .map(|more| have.saturating_add(more));
    let (sender, receiver) = mpsc::sync_channel(16);
    thread::spawn(move || {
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
        let bytes = receiver
            .recv_timeout(SILENCE)
            .map_err(silent)?
            .map_err(|error| Break::Passing(error.to_string()))?;
        if bytes.is_empty() {
            return Ok(());
        }
        out.write_all(&bytes).map_err(Break::Disk)?;
        have += bytes.len() as u64;
    }
}

fn silent(_: mpsc::RecvTimeoutError) -> Break {
    Break::Passing(format!(
        "the server said nothing for {} s",
        SILENCE.as_secs()
    ))
}
