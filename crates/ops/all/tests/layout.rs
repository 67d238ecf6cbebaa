//! Each op has its own file, and no other file of the product imports from that file.

use std::fs;
use std::path::{Path, PathBuf};

use epicycle_op::Catalog;
use epicycle_ops::Registry;

/// A source file of one of the crates under `crates/ops`.
struct Module {
    /// The `src` folder of its crate.
    root: PathBuf,
    /// Its path within the crate, such as `figures::alarms`.
    path: String,
    /// Its text, up to its tests.
    code: String,
}

impl Module {
    fn count_ops(&self) -> usize {
        self.code.matches("impl Op for ").count()
    }

    /// Whether its code names `other`, or anything inside `other`.
    fn names(&self, other: &Self) -> bool {
        let prefix = format!("{}::", other.path);
        let mut paths = self.code.split("crate::").skip(1);
        self.root == other.root
            && paths.any(|path| {
                path.starts_with(&prefix)
                    || path
                        .strip_prefix(&other.path)
                        .is_some_and(|rest| rest.starts_with([';', ' ']))
            })
    }
}

fn modules() -> Vec<Module> {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut found = Vec::new();
    for entry in fs::read_dir(crates).unwrap() {
        let root = entry.unwrap().path().join("src");
        let mut pending = Vec::from_iter(root.is_dir().then(|| root.clone()));
        while let Some(file) = pending.pop() {
            if file.is_dir() {
                pending.extend(
                    fs::read_dir(file)
                        .unwrap()
                        .map(|entry| entry.unwrap().path()),
                );
            } else if file.extension() == Some("rs".as_ref()) && !file.ends_with("tests.rs") {
                let relative = file.strip_prefix(&root).unwrap().with_extension("");
                let parts = Vec::from_iter(relative.iter().map(|part| part.to_str().unwrap()));
                let text = fs::read_to_string(&file).unwrap();
                found.push(Module {
                    root: root.clone(),
                    path: parts.join("::").trim_end_matches("::mod").into(),
                    code: text.split("#[cfg(test)]").next().unwrap().into(),
                });
            }
        }
    }
    found
}

#[test]
fn every_registered_op_has_a_file_of_its_own() {
    let modules = modules();
    let files = modules.iter().filter(|module| module.count_ops() > 0);
    assert_eq!(files.count(), Registry::new(&[]).ops().len());
    for module in &modules {
        assert!(module.count_ops() <= 1, "{} holds two ops", module.path);
    }
}

#[test]
fn nothing_is_imported_from_the_file_of_an_op() {
    let modules = modules();
    for op in modules.iter().filter(|module| module.count_ops() > 0) {
        for module in &modules {
            assert!(
                !module.names(op),
                "in {}, `{}` imports from the op in `{}`; move what they share into a helper module",
                op.root.display(),
                module.path,
                op.path
            );
        }
    }
}

/// The test above follows only paths of the form `crate::a::b`.
#[test]
fn modules_are_named_by_their_full_paths() {
    for module in modules() {
        for form in ["super::", "crate::{", "crate::*"] {
            assert!(!module.code.contains(form), "{} uses `{form}`", module.path);
        }
    }
}
