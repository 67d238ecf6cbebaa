//! Reading bytes, with errors that name the file.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use epicycle_data::{Error, Result};

/// An open file and its length when it was opened.
pub(crate) struct Input {
    pub(crate) path: PathBuf,
    pub(crate) len: u64,
    file: File,
}

impl Input {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let metadata = path.metadata().map_err(|e| io_fault(path, &e))?;
        // Opening a pipe would wait for ever.
        if !metadata.is_file() {
            return Err(fault(path, "this is not a file")
                .hint("name a file, or the files in a folder with a pattern such as `*.edf`"));
        }
        Ok(Self {
            path: path.into(),
            len: metadata.len(),
            file: File::open(path).map_err(|e| io_fault(path, &e))?,
        })
    }

    pub(crate) fn fill(&self, at: u64, bytes: &mut [u8]) -> Result<()> {
        let mut file = &self.file;
        file.seek(SeekFrom::Start(at))
            .and_then(|_| file.read_exact(bytes))
            .map_err(|e| io_fault(&self.path, &e))
    }

    /// The file, to be read in order from its start.
    pub(crate) fn into_rewound(mut self) -> Result<File> {
        self.file.rewind().map_err(|e| io_fault(&self.path, &e))?;
        Ok(self.file)
    }

    /// Up to `len` bytes from `at` on: no more than the file holds.
    pub(crate) fn up_to(&self, at: u64, len: u64) -> Result<Vec<u8>> {
        let mut bytes = vec![0; len.min(self.len.saturating_sub(at)) as usize];
        self.fill(at, &mut bytes)?;
        Ok(bytes)
    }
}

pub(crate) fn fault(path: &Path, cause: impl Display) -> Error {
    Error::new(format!("{}: {cause}", path.display()))
}

pub(crate) fn io_fault(path: &Path, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => fault(path, "no such file or folder").hint("check the path"),
        io::ErrorKind::UnexpectedEof => fault(path, "the file became shorter while it was in use")
            .hint("run again once nothing is writing to it"),
        _ => fault(path, error).hint("check its permissions and the disk that it is on"),
    }
}

/// The name without its folder, for warnings.
pub(crate) fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// In lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The file of the same name with another extension, in either case, if it exists.
pub(crate) fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    let names = [extension.into(), extension.to_uppercase()];
    names
        .into_iter()
        .map(|name| path.with_extension(name))
        .find(|path| path.is_file())
}

/// The file beside `header` that it calls `name`. It may have been written on
/// Windows, so a folder in the name and the case of its letters do not count.
pub(crate) fn beside(header: &Path, name: &str) -> Result<PathBuf> {
    let name = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let exact = header.with_file_name(name);
    if exact.is_file() {
        return Ok(exact);
    }
    let alike =
        |path: &PathBuf| file_name(path).to_lowercase() == name.to_lowercase() && path.is_file();
    neighbours(header).into_iter().find(alike).ok_or_else(|| {
        let renamed = sibling(header, &extension(Path::new(name))).filter(|path| path != header);
        let hint = match renamed {
            Some(path) => format!(
                "if it was renamed to {}, correct its name in the header, or rename it back",
                file_name(&path)
            ),
            None => "copy it into the same folder".into(),
        };
        fault(
            header,
            format!("it needs the file {name}, which is missing"),
        )
        .hint(hint)
    })
}

/// What lies in the same folder as `path`, in order of name.
pub(crate) fn neighbours(path: &Path) -> Vec<PathBuf> {
    let entries = path
        .with_file_name(".")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let mut paths: Vec<PathBuf> = entries
        .map(|entry| path.with_file_name(entry.file_name()))
        .collect();
    paths.sort();
    paths
}
