//! The readers and writers, through their public functions.

mod arrays;
mod brainvision;
mod choice;
mod damage;
mod edf;
mod make;
mod mat;
mod real;
mod series;
mod structs;
mod swec;
mod text;
mod volumes;

use std::ops::Range;
use std::path::{Path, PathBuf};

use epicycle_data::Result;
use epicycle_formats::{Annotation, Opened, RecordingOptions, open_recording};
use ndarray::Array2;

/// A temporary folder to put inputs in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/data")
        .join(name)
}

/// The signal in the files that `scripts/reference/formats.py` writes.
fn wave(channel: usize, sample: usize) -> f64 {
    90.0 * (0.05 * ((channel + 1) * sample) as f64).sin()
}

fn open(files: &[PathBuf], set: impl FnOnce(&mut RecordingOptions)) -> Result<Opened> {
    let mut options = RecordingOptions::default();
    set(&mut options);
    open_recording(files, &options)
}

fn names(names: &[&str]) -> Option<Vec<String>> {
    Some(names.iter().map(|&name| name.into()).collect())
}

fn read(opened: &Opened, samples: Range<u64>) -> Array2<f32> {
    let shape = (
        opened.recording.layout().channels.len(),
        (samples.end - samples.start) as usize,
    );
    let mut block = Array2::from_elem(shape, 12345.0);
    opened
        .recording
        .reader()
        .read(samples.start, block.view_mut())
        .unwrap();
    block
}

fn read_all(opened: &Opened) -> Array2<f32> {
    read(opened, 0..opened.recording.layout().samples())
}

fn segments(opened: &Opened) -> Vec<(u64, u64)> {
    opened
        .recording
        .layout()
        .segments
        .iter()
        .map(|s| (s.start, s.end))
        .collect()
}

#[track_caller]
fn assert_warns(opened: &Opened, text: &str) {
    assert!(
        opened.warnings.iter().any(|w| w.contains(text)),
        "no `{text}` in {:?}",
        opened.warnings
    );
}

#[track_caller]
fn assert_fails<T>(result: Result<T>, text: &str) {
    let Err(error) = result else {
        panic!("no error about `{text}`")
    };
    assert!(error.to_string().contains(text), "no `{text}` in: {error}");
    assert!(error.hint.is_some(), "no hint in: {error}");
}

/// Checks that the timeline's `samples` are those of [`wave`] from `first` on.
#[track_caller]
fn assert_wave(opened: &Opened, samples: Range<u64>, first: usize) {
    for ((channel, i), &value) in read(opened, samples).indexed_iter() {
        assert!(
            (f64::from(value) - wave(channel, first + i)).abs() < 1e-4,
            "{channel}, {i}: {value}"
        );
    }
}

/// Reads all of an unbroken recording, and then blocks in a random order, with one reader.
#[track_caller]
fn assert_reads_anywhere(opened: &Opened, expected: impl Fn(usize, usize) -> f64) {
    let (layout, mut reader) = (opened.recording.layout(), opened.recording.reader());
    let (len, mut random) = (
        layout.samples() as usize,
        epicycle_random::Stream::new(1, "blocks", 0),
    );
    let blocks = (0..30).map(|_| {
        let start = random.below(len);
        start..len.min(start + 1 + random.below(len / 4))
    });
    for samples in std::iter::once(0..len).chain(blocks) {
        let mut block = Array2::zeros((layout.channels.len(), samples.len()));
        reader.read(samples.start as u64, block.view_mut()).unwrap();
        for ((channel, i), &value) in block.indexed_iter() {
            assert_eq!(
                value,
                expected(channel, samples.start + i) as f32,
                "{channel}, {i} of {samples:?}"
            );
        }
    }
}

#[track_caller]
fn assert_marks(found: &[Annotation], expected: &[(&str, f64, f64)]) {
    let same = |(found, &(label, onset_s, duration_s)): (&Annotation, &(&str, f64, f64))| {
        found.label == label
            && (found.onset_s - onset_s).abs() + (found.duration_s - duration_s).abs() < 1e-9
    };
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(same),
        "{found:?}"
    );
}
