//! What a build script can read of its own package, and of its dependencies.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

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
    // A merge tool can also leave a `Cargo.toml.orig`. A manifest that still inherits from
    // the workspace has not been packaged, so that file is then not the original.
    if text.contains(".workspace = true") {
        return Ok(text);
    }
    Ok(read(&folder.join("Cargo.toml.orig")).unwrap_or(text))
}

/// The hash of each Epicycle crate that the caller depends on, by its name in code.
pub fn dependencies() -> BTreeMap<String, String> {
    metadata("_HASH")
}

/// What the build script of each Epicycle dependency exported under `suffix`.
pub(crate) fn metadata(suffix: &str) -> BTreeMap<String, String> {
    env::vars_os()
        .filter_map(|(key, value)| {
            let name = key.to_str()?.strip_prefix("DEP_")?.strip_suffix(suffix)?;
            let value = value.into_string().ok()?;
            name.starts_with("EPICYCLE_")
                .then(|| (name.to_lowercase(), value))
        })
        .collect()
}

/// Each third-party dependency in a manifest, by its name in code, with its
/// requirement and features. Comments and white space are removed.
pub(crate) fn third_party(manifest: &str) -> BTreeMap<String, String> {
    let mut found = BTreeMap::<String, String>::new();
    let (mut section, mut name, mut depth) = (String::new(), String::new(), 0);
    for line in manifest.lines() {
        let code = line.split('#').next().unwrap_or_default();
        let line: String = code.split_whitespace().collect();
        if depth == 0 && line.starts_with('[') {
            section = line.trim_matches(['[', ']']).into();
            continue;
        }
        let mut parts = section
            .split('.')
            .skip_while(|&part| part != "dependencies");
        if line.is_empty() || parts.next().is_none() {
            continue;
        }
        if depth == 0 {
            let key = parts.next().or(line.split(['=', '.']).next());
            name = key.unwrap_or_default().replace('-', "_");
        }
        depth += line.matches(['[', '{']).count();
        depth = depth.saturating_sub(line.matches([']', '}']).count());
        if !name.starts_with("epicycle_") {
            *found.entry(name.clone()).or_default() += &line;
        }
    }
    found
}

/// Reads a file. A checkout with Windows line endings is the same code.
pub(crate) fn read(path: &Path) -> io::Result<String> {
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

    #[test]
    fn only_the_dependencies_of_the_library_itself_count() {
        let found = third_party(
            "[package]\nname = 'x'\n[dependencies]\nepicycle-data.workspace = true\n\
             # A comment.\nrust-fft = { version = '=6.4.1', features = [\n'a',\n] }\n\
             [target.'cfg(unix)'.dependencies]\nnix = '1'\n[dependencies.faer]\nversion = '2'\n\
             [dev-dependencies]\ntempfile = '3'",
        );
        let expected = [
            ("faer", "version='2'"),
            ("nix", "nix='1'"),
            ("rust_fft", "rust-fft={version='=6.4.1',features=['a',]}"),
        ];
        assert_eq!(found, expected.map(|(a, b)| (a.into(), b.into())).into());
    }
}
