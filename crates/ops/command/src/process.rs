//! Running a program: no shell, a known environment, a time limit and a log.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io::{Read, Seek, SeekFrom};
use std::panic::resume_unwind;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use epicycle_op::{Fault, Result, Seconds};

/// The environment variables that programs need to start and to find their licences. They are
/// not in the cache key, since they differ between people who should share results.
const INHERITED: [&str; 17] = [
    "PATH",
    "HOME",
    "USER",
    "LOGNAME",
    "TMPDIR",
    "LD_LIBRARY_PATH",
    "LM_LICENSE_FILE",
    "MLM_LICENSE_FILE",
    "SYSTEMROOT",
    "SYSTEMDRIVE",
    "PATHEXT",
    "TEMP",
    "TMP",
    "USERPROFILE",
    "APPDATA",
    "LOCALAPPDATA",
    "COMSPEC",
];
/// The most bytes of a log that are kept. A longer log loses its start.
const LOG_BYTES: u64 = 256 << 10;
/// How often a running program is checked for its time limit and for cancellation.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

/// How a program ended.
pub(crate) struct Ended {
    /// What it printed, on either stream.
    pub(crate) log: String,
    /// How it went wrong, if it did.
    pub(crate) trouble: Option<String>,
}

/// Runs the program `arguments[0]` in `folder`, with `variables` and little else.
/// The program is killed once `limit` has passed or `is_cancelled` returns true.
pub(crate) fn run(
    arguments: &[OsString],
    folder: &Path,
    variables: &BTreeMap<String, OsString>,
    limit: Option<Seconds>,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Ended> {
    let program = arguments.first().cloned().unwrap_or_default();
    let mut file = tempfile::tempfile()?;
    let inherited = INHERITED
        .iter()
        .filter_map(|&name| Some((name.into(), env::var_os(name)?)));
    let variables: BTreeMap<String, OsString> = inherited.chain(variables.clone()).collect();
    let start = |mut command: Command| {
        command
            .args(arguments.iter().skip(1))
            .current_dir(folder)
            .env_clear()
            .envs(&variables)
            .stdin(Stdio::null())
            .stdout(file.try_clone()?)
            .stderr(file.try_clone()?)
            .spawn()
    };
    let quickly = variables
        .get("PATH")
        .and_then(|folders| start(on_path(&program, folders)?).ok());
    let mut child = quickly.map_or_else(|| start(Command::new(&program)), Ok).map_err(|error| {
        Fault::new(format!("cannot run `{}`: {error}", program.display()), "name a program on the PATH, or give its absolute path; each argument is an item of its own")
    })?;
    let trouble = wait(&mut child, limit, is_cancelled)?;
    let skipped = file.metadata()?.len().saturating_sub(LOG_BYTES);
    let mut bytes = Vec::from(if skipped > 0 {
        "[the start is left out]\n"
    } else {
        ""
    });
    file.seek(SeekFrom::Start(skipped))?;
    file.take(LOG_BYTES).read_to_end(&mut bytes)?;
    Ok(Ended {
        log: String::from_utf8_lossy(&bytes).into(),
        trouble,
    })
}

/// Waits for a program to end, and says how it went wrong, if it did. Another thread watches
/// for a reason to kill it, so that this thread learns of its end without any delay.
fn wait(
    child: &mut Child,
    limit: Option<Seconds>,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> io::Result<Option<String>> {
    let (id, began) = (child.id(), Instant::now());
    let (running, ended) = mpsc::channel::<()>();
    let watch = move || {
        while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let passed = limit.filter(|limit| began.elapsed().as_secs_f64() > limit.0);
            let reason = match passed {
                _ if is_cancelled() => "was cancelled".into(),
                Some(limit) => format!("was stopped after its `timeout` of {limit}"),
                None => continue,
            };
            kill(id);
            return Some(reason);
        }
        None
    };
    thread::scope(|scope| {
        let watcher = scope.spawn(watch);
        let status = child.wait();
        drop(running);
        let killed = watcher.join().unwrap_or_else(|panic| resume_unwind(panic));
        let status = status?;
        Ok(killed.or_else(|| (!status.success()).then(|| format!("ended with {status}"))))
    })
}

/// The program by its whole path. If the system has to search for it, this process
/// is first copied, which is slow once it holds much memory.
#[cfg(unix)]
fn on_path(program: &OsStr, folders: &OsStr) -> Option<Command> {
    let is_bare = !program.as_encoded_bytes().contains(&b'/');
    let path = env::split_paths(folders)
        .take_while(|folder| is_bare && folder.is_absolute())
        .map(|folder| folder.join(program))
        .find(|path| path.is_file())?;
    let mut command = Command::new(path);
    std::os::unix::process::CommandExt::arg0(&mut command, program);
    Some(command)
}

#[cfg(not(unix))]
fn on_path(_: &OsStr, _: &OsStr) -> Option<Command> {
    None
}

/// Kills a program and its descendants, such as the MATLAB that a launcher started. A process
/// group would be simpler, but Ctrl-C would then not reach them.
fn kill(id: u32) {
    let id = id.to_string();
    if cfg!(windows) {
        let _ = Command::new("taskkill")
            .args(["/T", "/F", "/PID", &id])
            .output();
        return;
    }
    // Without `ps`, only the program itself is known.
    let listing = Command::new("ps")
        .args(["-A", "-o", "pid=", "-o", "ppid="])
        .output();
    let listing = listing.map(|output| output.stdout).unwrap_or_default();
    let listing = String::from_utf8_lossy(&listing);
    let pairs: Vec<(&str, &str)> = listing
        .lines()
        .filter_map(|line| line.trim().split_once(' '))
        .collect();
    let (mut family, mut next) = (vec![id.as_str()], 0);
    while let Some(&parent) = family.get(next) {
        let children = pairs.iter().filter(|(_, of)| of.trim() == parent);
        family.extend(children.map(|(process, _)| process));
        next += 1;
    }
    // Every shell has a `kill`, but a small container may lack the program of that name.
    let _ = Command::new("/bin/sh")
        .args(["-c", "kill -KILL \"$@\"", "sh"])
        .args(family)
        .output();
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use super::*;

    #[test]
    fn cancelling_ends_the_program() {
        let folder = tempfile::tempdir().unwrap();
        let script = "echo $$ > partial; mv partial id; exec sleep 600";
        let arguments = ["sh", "-c", script].map(OsString::from);
        let id = folder.path().join("id");
        let ended = run(&arguments, folder.path(), &BTreeMap::new(), None, &|| {
            id.exists()
        });
        assert_eq!(ended.unwrap().trouble.as_deref(), Some("was cancelled"));
        let probe = format!("kill -0 {}", std::fs::read_to_string(&id).unwrap());
        let alive = Command::new("sh").args(["-c", &probe]).output().unwrap();
        assert!(!alive.status.success());
    }
}
