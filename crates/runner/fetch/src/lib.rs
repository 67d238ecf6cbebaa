//! Fetches inputs that are named by URL and SHA-256 into the cache. No file is
//! handed on, from anywhere, unless it has the right hash.

mod transfer;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use epicycle_engine::{Download, Fault, FileHashes, Hash, Key, Result, Store, without_secrets};
use sha2::{Digest, Sha256};

/// Is told how a file's transfer is going.
pub trait Watcher {
    /// So many bytes of the file are here, of so many if that is known.
    fn advance(&self, file: &Download, bytes: u64, total: Option<u64>);
    /// The transfer broke for this reason, and will be taken up again.
    fn retry(&self, file: &Download, reason: &str);
    /// Another process is fetching it.
    fn wait(&self, file: &Download);
}

/// The local copies of one input's files, or those fetched before, if there are any.
pub fn find(files: &[Download], store: &Store) -> Result<Option<Vec<PathBuf>>> {
    let local: Option<Vec<PathBuf>> = files
        .iter()
        .map(|file| file.local.clone().filter(|path| path.exists()))
        .collect();
    if let Some(paths) = local {
        for (file, path) in files.iter().zip(&paths) {
            let found = remembered_sum(path, store)?;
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
            .all(|file| is_right(&folder.join(&file.name), file, store))
    };
    Ok(folders
        .iter()
        .find(whole)
        .map(|folder| files.iter().map(|file| folder.join(&file.name)).collect()))
}

/// Fetches those of one input's files that the cache lacks.
pub fn fetch(files: &[Download], store: &Store, watcher: &dyn Watcher) -> Result<Vec<PathBuf>> {
    let one = |file: &Download| {
        let _alone = store.claim_in_turn(file.set, || watcher.wait(file));
        let folder = store.download_folders(file.set).swap_remove(0);
        let path = folder.join(&file.name);
        if !is_right(&path, file, store) {
            store.put_folder(&folder)?;
            let partial = folder.join(format!(".{}.partial", file.sha256));
            fetch_checked(file, &partial, store, watcher)?;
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
) -> Result<()> {
    // What an earlier run left may be of another version, so it gets a second chance.
    let mut chances = 1 + usize::from(partial.exists());
    loop {
        // Not `append`, since Windows will not empty such a file when a server starts afresh.
        let out = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(partial)
            .map_err(|error| unwritable(partial, &error))?;
        store.admit(partial);
        transfer::transfer(file, &out, partial, watcher)?;
        out.sync_all()
            .map_err(|error| unwritable(partial, &error))?;
        let found = sum(partial)?;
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

fn is_right(path: &Path, file: &Download, store: &Store) -> bool {
    path.is_file() && remembered_sum(path, store).is_ok_and(|found| found == file.sha256)
}

fn remembered_sum(path: &Path, store: &Store) -> Result<String> {
    let hashes = FileHashes::new(store.clone());
    let derive = || {
        Hash::try_from(sum(path).ok()?)
            .ok()
            .filter(|_| hashes.check_unchanged(path).is_ok())
    };
    hashes
        .derived(Key::new("sha256"), [path], derive)
        .map_or_else(|| sum(path), |sum| Ok(sum.to_string()))
}

fn sum(path: &Path) -> Result<String> {
    let mut hasher = Sha256::new();
    File::open(path)
        .and_then(|file| {
            io::copy(
                &mut io::BufReader::with_capacity(1 << 20, file),
                &mut hasher,
            )
        })
        .map_err(|error| {
            Fault::new(
                format!("cannot read {}: {error}", path.display()),
                "check the path and its permissions",
            )
        })?;
    Ok(format!("{:x}", hasher.finalize()))
}

fn mismatch(what: &str, found: &str, file: &Download) -> String {
    format!(
        "{what} has the SHA-256 {found}, but the pipeline asks for {}",
        file.sha256
    )
}

fn unwritable(path: &Path, error: &io::Error) -> Fault {
    Fault::new(
        format!("cannot write {}: {error}", path.display()),
        "free some space, or name another folder with --cache",
    )
}
