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
