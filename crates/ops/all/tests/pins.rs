//! A fingerprint holds the version that a manifest asks for, and not the one that is built.
//! So every third-party crate that can change a number must be pinned to one version.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The crates beneath the numerics that give the same numbers in all compatible versions.
/// The last line has kernels for types that we do not use, and `rand`, which changes its
/// streams only between incompatible versions.
const HARMLESS: &str = "
    approx autocfg bitflags bytemuck byteorder cfg-if dyn-stack either equator generativity
    num num-bigint num-integer num-iter num-rational num_cpus once_cell ordered-float paste
    portable-atomic portable-atomic-util primal-check proc-macro2 pulp-wasm-simd-flag quote
    raw-cpuid rawpointer rayon reborrow serde serde_json strength_reduce strsim sysctl syn
    transpose version_check defer interpol seq-macro libc thiserror
    half gemm-c32 gemm-f16 gemm-f32 nano-gemm-c32 nano-gemm-f32 qd rand rand_core rand_chacha";

/// The names of the packages that each package of the lock file depends on.
fn locked(root: &Path) -> BTreeMap<String, Vec<String>> {
    let text = fs::read_to_string(root.join("Cargo.lock")).unwrap();
    let mut packages = BTreeMap::<_, Vec<_>>::new();
    for package in text.split("[[package]]").skip(1) {
        let name = |line: &str| Some(line.split(['"', ' ']).nth(2)?.to_owned());
        let listed = package.lines().filter(|line| line.starts_with(" \""));
        let own = package.split('"').nth(1).unwrap().to_owned();
        packages
            .entry(own)
            .or_default()
            .extend(listed.filter_map(name));
    }
    packages
}

#[test]
fn every_crate_that_computes_numbers_is_pinned() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../..");
    let methods = fs::read_dir(root.join("crates/methods")).unwrap();
    let mut folders: Vec<_> = methods.map(|entry| entry.unwrap().path()).collect();
    folders.retain(|folder| !folder.ends_with("peers"));
    let others = [
        "base/data",
        "base/linalg",
        "base/numeric",
        "base/random",
        "io/simulate",
    ];
    folders.extend(others.map(|folder| root.join("crates").join(folder)));

    let (mut pinned, mut floating) = (BTreeSet::new(), BTreeSet::new());
    for folder in folders {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
        let is_used = |section: &&str| {
            let header = section.lines().next().unwrap();
            header == "dependencies]" || header.ends_with(".dependencies]")
        };
        let lines = manifest.split("\n[").filter(is_used).flat_map(str::lines);
        for (name, asked) in lines.filter_map(|line| line.split_once(" = ")) {
            match (
                name.starts_with(['#']) || name.starts_with("epicycle-"),
                asked.contains("\"="),
            ) {
                (true, _) => false,
                (_, true) => pinned.insert(name.to_owned()),
                (_, false) => floating.insert(name.to_owned()),
            };
        }
    }
    assert!(pinned.contains("rustfft"));
    let locked = locked(&root);
    let beneath = pinned.iter().flat_map(|name| &locked[name]);
    floating.extend(beneath.filter(|name| !pinned.contains(*name)).cloned());
    floating.retain(|name| HARMLESS.split_whitespace().all(|known| known != name));
    assert!(
        floating.is_empty(),
        "pin these, or list them as harmless: {floating:?}"
    );
}
