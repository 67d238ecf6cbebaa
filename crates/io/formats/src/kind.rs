//! Telling formats apart by their content.

use std::path::Path;

use epicycle_data::Result;

use crate::file::{Input, extension, fault};
use crate::signature::{Container, starts_as_v4};

/// The families of file that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// EDF, BDF or their `+` forms: always a recording.
    Edf,
    /// A BrainVision header or marker file.
    BrainVision,
    /// Named arrays, in MAT of any version (EEGLAB's too), NPY or HDF5: a
    /// recording, series, matrices or seizures.
    Mat,
    /// Delimited text or a workbook: a table, series, matrix or recording.
    Table,
}

/// What `path` holds, by its first bytes. A format that is recognised but not
/// read is an error that says how to convert it.
pub fn file_kind(path: &Path) -> Result<FileKind> {
    let head = Input::open(path)?.up_to(0, 512)?;
    check_fetched(path, &head)?;
    let extension = extension(path);
    let starts = |magic: &[u8]| head.starts_with(magic);
    let refuse = |what: &str, remedy: &str| {
        Err(fault(path, format!("{what}, which Epicycle does not read")).hint(remedy))
    };
    const TO_EDF: &str = "export it as EDF: `raw.export('x.edf')` in MNE, `pop_writeeeg` in EEGLAB";
    let headless = |what: &str, header: &str| {
        Err(fault(
            path,
            format!("this holds {what}, which only its .{header} file can make sense of"),
        )
        .hint("name that file, or put it beside this one under the same name"))
    };
    match extension.as_str() {
        _ if starts(b"\xffBIOSEMI") => Ok(FileKind::Edf),
        "csv" | "tsv" | "txt" if starts(b"0 ") => Ok(FileKind::Table),
        _ if starts(b"0       ") => Ok(FileKind::Edf),
        "vhdr" | "vmrk" => Ok(FileKind::BrainVision),
        "fdt" => headless("the samples of an EEGLAB data set", "set"),
        "eeg" if starts(b"EEG-") || starts(b"QI-") => refuse("this is a Nihon Kohden file", TO_EDF),
        "eeg" => headless("the samples of a BrainVision recording", "vhdr"),
        "ahdr" | "fif" | "trc" | "cnt" | "mefd" | "ns2" | "ns3" | "ns5" | "ncs" => {
            refuse(&format!("this is a .{extension} recording"), TO_EDF)
        }
        _ if Container::of(&head).is_some() => Ok(FileKind::Mat),
        "npz" => refuse(
            "this is an archive of NumPy arrays",
            "save the signal alone, with `numpy.save`",
        ),
        _ if starts(b"\x1f\x8b") => refuse("this is a gzip archive", "unpack it first"),
        "zip" => refuse("this is a zip archive", "unpack it first"),
        _ if starts(b"PK\x03\x04") || starts(b"\xd0\xcf\x11\xe0") => Ok(FileKind::Table),
        "mat" if starts_as_v4(&head) => Ok(FileKind::Mat),
        "mat" | "set" => Err(fault(path, "the file does not start as a MAT file does")
            .hint("copy it again, or save it with `save('x.mat', '-v7')`")),
        "npy" | "h5" | "hdf5" => Err(fault(
            path,
            format!("the file does not start as a .{extension} file does"),
        )
        .hint("copy or save it again")),
        "edf" | "bdf" if starts(b"0") => Ok(FileKind::Edf),
        "edf" | "bdf" => Err(
            fault(path, "the file does not start as an EDF or BDF file does")
                .hint("copy or export it again"),
        ),
        _ => Ok(FileKind::Table),
    }
}

/// Refuses, by its first bytes, a file whose content has not arrived.
pub(crate) fn check_fetched(path: &Path, head: &[u8]) -> Result<()> {
    if head.is_empty() {
        Err(fault(path, "the file is empty").hint("copy or export it again"))
    } else if head.starts_with(b"version https://git-lfs") || head.starts_with(b"/annex/objects") {
        Err(fault(
            path,
            "this is a pointer to a file that has not been fetched",
        )
        .hint("fetch it with `git lfs pull` or `datalad get`"))
    } else {
        Ok(())
    }
}
