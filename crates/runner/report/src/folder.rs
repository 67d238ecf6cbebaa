//! The report's folder, which may hold the user's own files too.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Component, Path, PathBuf};

use epicycle_engine::{Fault, Hash, Result};

/// Lists the files that are ours to remove. A name is added before its file is
/// written, so the list is complete even after a kill.
const MANIFEST: &str = ".epicycle-files";

/// A folder that is being written. Files of the last such writing that are not
/// part of this one are removed at the end; other files are left alone.
pub struct Folder {
    root: PathBuf,
    /// The subfolder that names start in.
    within: String,
    public: bool,
    /// Locked, so that two runs do not interleave their reports.
    manifest: File,
    listed: BTreeSet<String>,
    written: BTreeSet<String>,
}

impl Folder {
    /// Begins to write `root`, after any other process that is doing so.
    pub fn open(root: &Path) -> Result<Self> {
        let open = || {
            fs::create_dir_all(root)?;
            let mut manifest = File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(root.join(MANIFEST))?;
            // Some network shares have no locks; a report is still worth writing there.
            let _ = manifest.lock();
            let mut bytes = Vec::new();
            manifest.read_to_end(&mut bytes)?;
            let listed = String::from_utf8_lossy(&bytes)
                .lines()
                .map(String::from)
                .collect();
            Ok(Self {
                root: root.into(),
                within: String::new(),
                public: false,
                manifest,
                listed,
                written: BTreeSet::new(),
            })
        };
        open().map_err(|error| unwritable(root, &error))
    }

    /// Leaves raw samples out of the reports in it.
    #[must_use]
    pub fn public(self) -> Self {
        Self {
            public: true,
            ..self
        }
    }

    pub(crate) fn is_public(&self) -> bool {
        self.public
    }

    /// Puts later files into this subfolder, whose name ends in `/` unless it is empty.
    pub fn enter(&mut self, subfolder: &str) {
        self.within = subfolder.into();
    }

    /// Writes a file, and returns its path.
    pub fn write(&mut self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        self.keep(name)?;
        let path = self.path(name);
        replace(&path, bytes).map(|()| path)
    }

    /// The same for a file that comes in parts. It gives the hash of their bytes.
    pub(crate) fn write_parts(
        &mut self,
        name: &str,
        parts: impl Iterator<Item = Vec<u8>>,
    ) -> Result<Hash> {
        self.keep(name)?;
        replace_parts(&self.path(name), parts)
    }

    /// Each file so far, from the top on.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.written.iter().map(String::as_str)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.join(format!("{}{name}", self.within))
    }

    pub(crate) fn holds(&self, name: &str, content: Hash) -> bool {
        holds(&self.path(name), content)
    }

    /// Makes a file part of this report.
    pub(crate) fn keep(&mut self, name: &str) -> Result<()> {
        let name = format!("{}{name}", self.within);
        if self.listed.insert(name.clone()) {
            writeln!(self.manifest, "{name}").map_err(|error| unwritable(&self.root, &error))?;
        }
        self.written.insert(name);
        Ok(())
    }

    /// Removes what is left of the last writing.
    pub fn finish(mut self) -> Result<()> {
        let inside = |name: &&String| {
            Path::new(name)
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        };
        for name in self.listed.difference(&self.written).filter(inside) {
            let path = self.root.join(name);
            if let Err(error) = fs::remove_file(&path)
                && path.is_file()
            {
                return Err(unwritable(&path, &error));
            }
            // Only a folder that is now empty can be removed this way.
            let folders = path
                .ancestors()
                .skip(1)
                .take_while(|folder| *folder != self.root);
            folders.for_each(|folder| drop(fs::remove_dir(folder)));
        }
        let list: String = self
            .written
            .iter()
            .map(|name| format!("{name}\n"))
            .collect();
        let mut rewrite = || {
            // Windows does not let a file opened for appending be cut.
            File::options()
                .write(true)
                .open(self.root.join(MANIFEST))?
                .set_len(0)?;
            self.manifest.rewind()?;
            self.manifest.write_all(list.as_bytes())
        };
        rewrite().map_err(|error| unwritable(&self.root, &error))
    }
}

/// Gives `path` these bytes, all at once, unless it has them already.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let is_as_long = fs::metadata(path).is_ok_and(|meta| meta.len() == bytes.len() as u64);
    if is_as_long && fs::read(path).is_ok_and(|present| present == bytes) {
        return Ok(());
    }
    write_aside(path, [bytes].into_iter(), |partial| {
        fs::rename(partial, path)
    })
}

/// The same for bytes that are never held together. It gives their hash.
pub(crate) fn replace_parts(path: &Path, parts: impl Iterator<Item: AsRef<[u8]>>) -> Result<Hash> {
    write_aside(path, parts, |partial| {
        let content = Hash::of_reader(File::open(partial)?)?;
        if holds(path, content) {
            fs::remove_file(partial)?;
        } else {
            fs::rename(partial, path)?;
        }
        Ok(content)
    })
}

/// Writes a file beside `path`, for `settle` to rename or remove.
fn write_aside<T>(
    path: &Path,
    mut parts: impl Iterator<Item: AsRef<[u8]>>,
    settle: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T> {
    // One name for each file, so that what a kill leaves is cleared by the next run.
    let name = Hash::of(path.file_name().unwrap_or_default().as_encoded_bytes()).short();
    let partial = path.with_file_name(format!(".epicycle-partial-{name}"));
    let write = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = File::create(&partial)?;
        parts.try_for_each(|part| file.write_all(part.as_ref()))?;
        drop(file);
        settle(&partial)
    };
    write().map_err(|error| {
        let _ = fs::remove_file(&partial);
        unwritable(path, &error)
    })
}

fn holds(path: &Path, content: Hash) -> bool {
    File::open(path)
        .and_then(Hash::of_reader)
        .is_ok_and(|found| found == content)
}

fn unwritable(path: &Path, error: &io::Error) -> Fault {
    Fault::new(
        format!("cannot write {}: {error}", path.display()),
        "close any program that has it open, free some space, or name another folder with --out",
    )
}
