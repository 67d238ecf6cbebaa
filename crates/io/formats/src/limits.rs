//! How much a file may ask for. Each limit is far above real use, and is stated
//! in docs/files.md.

/// Channels in a file. No implant has more, so such a matrix lies the other way.
pub(crate) const CHANNELS: usize = 4096;
/// Cells and structs within each other.
pub(crate) const NESTING: usize = 32;
/// Decompressed bytes of one thing that is held whole: a variable that is not
/// streamed, or a chunk of an HDF5 dataset.
pub(crate) const WHOLE_BYTES: u64 = 1 << 30;
/// Bytes of a BrainVision header or marker file, or characters of a MAT variable.
pub(crate) const TEXT_BYTES: u64 = 64 << 20;
/// Bytes in a line of a recording in text, and in a variable's header.
pub(crate) const LINE_BYTES: usize = 1 << 20;
/// Deflate cannot shrink anything by more, so a larger claim is false.
pub(crate) const COMPRESSION: u64 = 1032;
