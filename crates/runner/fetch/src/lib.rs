//! Fetches inputs that are named by URL and SHA-256 into the cache. A file is used only if it
//! has the right hash, whether it is fetched, cached or a local copy.

mod checksum;
mod transfer;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use epicycle_engine::{Cancel, Download, Fault, Result, Store, without_secrets};

use checksum::{remembered_sha256, sha256};
pub use transfer::Watcher;
use transfer::{transfer, unwritable};

/// The paths of one input's files: the user's local copies, or else copies that were fetched
/// before. It gives `None` if neither set is complete.
pub fn find(files: &[Download], store: &Store) -> Result<Option<Vec<PathBuf>>> {
    find_until(files, store, &Cancel::new())
}

/// The same as [`find`], but it finds nothing if `cancel` stops the checking of the files.
pub fn find_until(
    files: &[Download],
    store: &Store,
    cancel: &Cancel,
) -> Result<Option<Vec<PathBuf>>> {
    Ok(unless_cancelled(find_all(files, store, cancel), cancel)?.flatten())
}

/// Fetches those of one input's files that the cache lacks.
pub fn fetch(files: &[Download], store: &Store, watcher: &dyn Watcher) -> Result<Vec<PathBuf>> {
    fetch_all(files, store, watcher, &Cancel::new())
}

/// The same as [`fetch`], but it gives nothing if `cancel` stops it. The bytes that
/// have arrived are kept, and the next call goes on from there.
pub fn fetch_until(
    files: &[Download],
    store: &Store,
    watcher: &dyn Watcher,
    cancel: &Cancel,
) -> Result<Option<Vec<PathBuf>>> {
    unless_cancelled(fetch_all(files, store, watcher, cancel), cancel)
}

/// Turns the error with which cancelled work ends into `None`.
fn unless_cancelled<T>(result: Result<T>, cancel: &Cancel) -> Result<Option<T>> {
    (!cancel.is_cancelled()).then_some(result).transpose()
}

fn find_all(files: &[Download], store: &Store, cancel: &Cancel) -> Result<Option<Vec<PathBuf>>> {
    let local: Option<Vec<PathBuf>> = files
        .iter()
        .map(|file| file.local.clone().filter(|path| path.exists()))
        .collect();
    if let Some(paths) = local {
        for (file, path) in files.iter().zip(&paths) {
            let found = remembered_sha256(path, store, cancel)?;
            if found != file.sha256 {
                let hint = "remove this copy to have the published file fetched, or remove `url` and `sha256` to use it as it is";
                return Err(Fault::new(
                    mismatch(&path.display().to_string(), &found, file),
                    hint,
                ));
            }
        }
        return Ok(Some(paths));
    }
    let folders = files
        .first()
        .map(|first| store.download_folders(first.set))
        .unwrap_or_default();
    let whole = |folder: &&PathBuf| {
        files
            .iter()
            .all(|file| is_right(&folder.join(&file.name), file, store, cancel))
    };
    Ok(folders
        .iter()
        .find(whole)
        .map(|folder| files.iter().map(|file| folder.join(&file.name)).collect()))
}

fn fetch_all(
    files: &[Download],
    store: &Store,
    watcher: &dyn Watcher,
    cancel: &Cancel,
) -> Result<Vec<PathBuf>> {
    let one = |file: &Download| {
        let _claim = store
            .claim_until(file.set, || watcher.wait(file), || cancel.is_cancelled())
            .ok_or_else(|| Fault::Failed("waiting was cancelled".into()))?;
        let folder = store.download_folders(file.set).swap_remove(0);
        let path = folder.join(&file.name);
        if !is_right(&path, file, store, cancel) {
            store.put_folder(&folder)?;
            let partial = folder.join(format!(".{}.partial", file.sha256));
            fetch_checked(file, &partial, store, watcher, cancel)?;
            fs::rename(&partial, &path).map_err(|error| unwritable(&path, &error))?;
        }
        Ok(path)
    };
    files.iter().map(one).collect()
}

fn fetch_checked(
    file: &Download,
    partial: &Path,
    store: &Store,
    watcher: &dyn Watcher,
    cancel: &Cancel,
) -> Result<()> {
    // A partial file from an earlier run may belong to another version of the file. So if the
    // resumed file has the wrong hash, it is fetched once more from the start.
    let mut chances = 1 + usize::from(partial.exists());
    loop {
        // The file is not opened with `append`, because Windows could then not empty it when a
        // server sends the file from the start.
        let out = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(partial)
            .map_err(|error| unwritable(partial, &error))?;
        store.admit(partial);
        transfer(file, &out, partial, watcher, cancel)?;
        out.sync_all()
            .map_err(|error| unwritable(partial, &error))?;
        let found = sha256(partial, cancel)?;
        if found == file.sha256 {
            return Ok(());
        }
        fs::remove_file(partial).map_err(|error| unwritable(partial, &error))?;
        chances -= 1;
        if chances == 0 {
            let hint = "it was not used; check the URL, and change `sha256` only if you know that the file was meant to change";
            return Err(Fault::new(
                mismatch(&without_secrets(&file.url), &found, file),
                hint,
            ));
        }
    }
}

fn is_right(path: &Path, file: &Download, store: &Store, cancel: &Cancel) -> bool {
    path.is_file() && remembered_sha256(path, store, cancel).is_ok_and(|found| found == file.sha256)
}

fn mismatch(what: &str, found: &str, file: &Download) -> String {
    format!(
        "{what} has the SHA-256 {found}, but the pipeline asks for {}",
        file.sha256
    )
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::net::TcpListener;

    use epicycle_engine::Hash;

    use super::*;

    /// Cancels once some bytes have arrived, or when it would have to wait.
    struct Cancelling(Cancel);

    impl Watcher for Cancelling {
        fn advance(&self, _: &Download, bytes: u64, _: Option<u64>) {
            if bytes > 0 {
                self.0.cancel();
            }
        }

        fn retry(&self, _: &Download, reason: &str) {
            panic!("a cancelled transfer was retried: {reason}");
        }

        fn wait(&self, _: &Download) {
            self.0.cancel();
        }
    }

    fn setup() -> (tempfile::TempDir, Store, TcpListener, [Download; 1]) {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let file = Download {
            url: format!("http://{}/a.csv", server.local_addr().unwrap()),
            sha256: "0".repeat(64),
            name: "a.csv".into(),
            local: None,
            set: Hash::of(b"set"),
        };
        (folder, store, server, [file])
    }

    #[test]
    fn cancelling_a_stalled_transfer_closes_its_connection_and_keeps_its_bytes() {
        let (_folder, store, server, files) = setup();
        let server = std::thread::spawn(move || {
            let (mut stream, _) = server.accept().unwrap();
            let mut lines = BufReader::new(&stream).lines();
            while !lines.next().unwrap().unwrap().is_empty() {}
            stream
                .write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nx")
                .unwrap();
            // This returns only when the client closes the connection.
            stream.read(&mut [0]).unwrap_or(0)
        });
        let watcher = Cancelling(Cancel::new());
        assert_eq!(
            fetch_until(&files, &store, &watcher, &watcher.0).unwrap(),
            None
        );
        assert_eq!(server.join().unwrap(), 0);
        let partial =
            store.download_folders(files[0].set)[0].join(format!(".{}.partial", files[0].sha256));
        assert_eq!(fs::read(partial).unwrap(), b"x");
        assert!(store.claim(files[0].set).is_some());
    }

    #[test]
    fn waiting_for_another_download_can_be_cancelled() {
        let (_folder, store, _server, files) = setup();
        let _other = store.claim(files[0].set).unwrap();
        let watcher = Cancelling(Cancel::new());
        assert_eq!(
            fetch_until(&files, &store, &watcher, &watcher.0).unwrap(),
            None
        );
    }
}
