//! Build-time hashes of source code, so that nobody bumps a version number.
//!
//! A crate's build script calls [`export`]. Cargo hands the hash to the build
//! script of each crate that depends on it (this is what `links` in the
//! manifests is for), so a hash also covers all the crates beneath. Nothing
//! outside the package is read, so packaged crates hash as a checkout does.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Hashes the calling crate's manifest, sources and Epicycle dependencies. The
/// crate itself can read the hash as `env!("EPICYCLE_SOURCE_HASH")`.
pub fn export() -> io::Result<()> {
    let mut parts = sources()?;
    parts.insert("Cargo.toml".into(), manifest()?);
    parts.extend(dependencies());
    let parts = parts.iter().flat_map(|(name, text)| [name, text]);
    let hash = hash(parts);
    println!("cargo::metadata=hash={hash}");
    println!("cargo::rustc-env=EPICYCLE_SOURCE_HASH={hash}");
    Ok(())
}

/// The text of each file under the calling crate's `src`, by relative path.
pub fn sources() -> io::Result<BTreeMap<String, String>> {
    println!("cargo::rerun-if-changed=src");
    sources_in("src".into())
}

fn sources_in(root: PathBuf) -> io::Result<BTreeMap<String, String>> {
    let mut files = BTreeMap::new();
    let mut folders = vec![(root, String::new())];
    while let Some((folder, prefix)) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            // Editors and macOS leave files such as `.#lib.rs` and `._lib.rs`.
            if entry.file_name().to_string_lossy().starts_with('.') {
                continue;
            }
            let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
            if entry.file_type()?.is_dir() {
                folders.push((entry.path(), format!("{name}/")));
            } else if name.ends_with(".rs") {
                files.insert(name, read(&entry.path())?);
            }
        }
    }
    Ok(files)
}

/// The calling crate's manifest as written, before `cargo package` rewrote it.
pub fn manifest() -> io::Result<String> {
    println!("cargo::rerun-if-changed=Cargo.toml");
    manifest_in(Path::new(""))
}

fn manifest_in(folder: &Path) -> io::Result<String> {
    let text = read(&folder.join("Cargo.toml"))?;
    // A merge tool leaves a stale file of the same name, but only packaging ends inheritance.
    if text.contains(".workspace = true") {
        return Ok(text);
    }
    Ok(read(&folder.join("Cargo.toml.orig")).unwrap_or(text))
}

/// The hash of each Epicycle crate that the caller depends on, by its name in code.
pub fn dependencies() -> BTreeMap<String, String> {
    env::vars_os()
        .filter_map(|(key, value)| {
            let name = key.to_str()?.strip_prefix("DEP_")?.strip_suffix("_HASH")?;
            let value = value.into_string().ok()?;
            name.starts_with("EPICYCLE_")
                .then(|| (name.to_lowercase(), value))
        })
        .collect()
}

/// BLAKE3 of length-prefixed parts, in hexadecimal.
pub fn hash<T: AsRef<str>>(parts: impl IntoIterator<Item = T>) -> String {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        let part = part.as_ref();
        hasher.update(&(part.len() as u64).to_le_bytes());
        hasher.update(part.as_bytes());
    }
    hasher.finalize().to_string()
}

/// A checkout with Windows line endings is the same code.
fn read(path: &Path) -> io::Result<String> {
    Ok(fs::read_to_string(path)?.replace("\r\n", "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        folder
    }

    #[test]
    fn line_endings_and_hidden_files_do_not_count() {
        let plain = folder(&[("lib.rs", "a\nb\n")]);
        let other = folder(&[("lib.rs", "a\r\nb\r\n"), ("._lib.rs", "resource fork")]);
        let [plain, other] = [plain, other].map(|own| sources_in(own.path().into()).unwrap());
        assert!(plain == other && plain.len() == 1);
    }

    #[test]
    fn a_package_and_a_checkout_have_the_same_manifest() {
        let written = "version.workspace = true";
        for (current, original) in [(written, "stale"), ("version = \"0.1.0\"", written)] {
            let folder = folder(&[("Cargo.toml", current), ("Cargo.toml.orig", original)]);
            assert_eq!(manifest_in(folder.path()).unwrap(), written);
        }
    }
}
