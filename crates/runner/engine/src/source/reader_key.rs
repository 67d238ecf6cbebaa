//! What stands for a reader in keys, once its files are known.
//!
//! Finding that out opens every file. So the answer is remembered for as long as the files
//! keep their size, times and inode, and a run that finds everything cached opens none.

use epicycle_op::ReaderKey;
use epicycle_store::FileHashes;

use super::files::Source;
use crate::{Hash, Key, SourceFile};

impl Source {
    /// A fingerprint of the code that reads `files`.
    pub(crate) fn reader_code(&self, files: &[SourceFile], hashes: &FileHashes) -> String {
        let code = self.remembered("reader code", files, hashes, |key| key.code);
        code.map_or(self.reading.code.into(), |code| code.to_string())
    }

    /// A hash of [`ReaderKey::parsed`], if [`Self::reader_code`] leaves any parsing out.
    pub(crate) fn parsed(&self, files: &[SourceFile], hashes: &FileHashes) -> Option<Hash> {
        self.remembered("parsed", files, hashes, |key| key.parsed)
    }

    fn remembered(
        &self,
        name: &str,
        files: &[SourceFile],
        hashes: &FileHashes,
        field: fn(ReaderKey) -> String,
    ) -> Option<Hash> {
        let find = self.reader_key?;
        let question = Key::new("reader")
            .text(name)
            .text(self.reading.code)
            .json(&self.options);
        let question = files
            .iter()
            .fold(question, |key, file| key.text(&file.role));
        let paths = || files.iter().map(|file| file.path.as_path());
        hashes.derived(question, paths(), || {
            let found = find(&paths().map(Into::into).collect::<Vec<_>>(), &self.options)?;
            Some(Hash::of(field(found).as_bytes()))
        })
    }
}
