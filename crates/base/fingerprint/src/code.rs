//! What build scripts call.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::digest::hash;
use crate::index::{Crate, Kind};
use crate::package::{dependencies, manifest, metadata, read, third_party};
use crate::parse::parse_crate;
use crate::reach::{Fingerprint, Graph};

/// The function that runs every op.
const RUN_OP: &str = "epicycle_op::spec::run_op";

/// The code of the calling crate, and of all the Epicycle crates beneath it.
pub struct Code {
    /// The calling crate's name in code.
    name: String,
    graph: Graph,
}

/// Exports the calling crate's index to its dependants. The crate can read a hash of
/// all its own and its dependencies' code as `env!("EPICYCLE_SOURCE_HASH")`.
pub fn export() -> io::Result<()> {
    export_index().map(drop)
}

/// Does what [`export`] does, and registers the crate's ops.
///
/// It writes `ops.rs` in `OUT_DIR`, for the crate to include. That file defines
/// `pub fn ops()`, which lists every type that implements `Op` with its fingerprint.
pub fn export_ops() -> io::Result<()> {
    let code = Code::export()?;
    let mut list = String::new();
    for op in code.implementors("Op")? {
        let fingerprint = code.fingerprint(&op, &[&op, RUN_OP], &[])?.hash;
        let _ = writeln!(list, "epicycle_op::OpSpec::of::<{op}>({fingerprint:?}),");
    }
    let text = format!(
        "/// The ops of this crate, each with the fingerprint of its code.\n\
         pub fn ops() -> Vec<epicycle_op::OpSpec> {{\nvec![\n{list}]\n}}\n"
    );
    fs::write(out_dir()?.join("ops.rs"), text)
}

impl Code {
    /// Does what [`export`] does, and keeps the code for [`Self::fingerprint`].
    pub fn export() -> io::Result<Self> {
        let (name, texts) = export_index()?;
        let crates = texts.iter().map(|text| Crate::from_text(text));
        let graph = Graph::new(crates.collect::<Result<_, _>>().map_err(io::Error::other)?);
        Ok(Self { name, graph })
    }

    /// The paths, from `crate::`, of the calling crate's types that implement the trait.
    pub fn implementors(&self, trait_name: &str) -> io::Result<Vec<String>> {
        let names = self.graph.names();
        let mut paths = Vec::new();
        for item in names.items_of(&self.name) {
            let Kind::Impl(target, implemented) = &item.kind else {
                continue;
            };
            if implemented.rsplit("::").next() != Some(trait_name) {
                continue;
            }
            let module = names.defining_module(&item.module, target).ok_or_else(|| {
                io::Error::other(format!("`{target}` is not defined in `{}`", self.name))
            })?;
            let name = target.rsplit("::").next().unwrap_or_default();
            paths.push(format!("{module}::{name}").replacen(&self.name, "crate", 1));
        }
        Ok(paths)
    }

    /// A hash of all the code that the `roots` can reach without entering any of `stops`.
    ///
    /// Both are paths to items, methods or modules, as the crate's root would write them
    /// if nothing were private. The caller must key whatever lies behind a stop in some
    /// other way. The items that count are listed in `OUT_DIR/covered/LABEL.txt`.
    pub fn fingerprint(
        &self,
        label: &str,
        roots: &[&str],
        stops: &[&str],
    ) -> io::Result<Fingerprint> {
        let reached = self.graph.reach(&self.name, roots, stops);
        let reached = reached.map_err(|why| io::Error::other(format!("{label}: {why}")))?;
        let folder = out_dir()?.join("covered");
        fs::create_dir_all(&folder)?;
        let file = folder.join(format!("{}.txt", label.replace("::", ".")));
        fs::write(file, reached.covered.join("\n") + "\n")?;
        Ok(reached)
    }
}

/// Gives the calling crate's name, and the index of each crate that it can reach.
fn export_index() -> io::Result<(String, Vec<String>)> {
    println!("cargo::rerun-if-changed=src");
    let name = env::var("CARGO_PKG_NAME").map_err(io::Error::other)?;
    let name = name.replace('-', "_");
    let load = |path: &Path| {
        if path.exists() {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        // A binary file, as for `include_bytes!`, stands for its hash.
        read(path).or_else(|_| fs::read(path).map(|bytes| blake3::hash(&bytes).to_string()))
    };
    let own = parse_crate(
        &name,
        Path::new("src/lib.rs"),
        third_party(&manifest()?),
        &load,
    )?;
    let own = own.to_text();
    let whole = hash(dependencies().values().chain([&own]));

    // The index file copies those of the dependencies rather than naming them, so it
    // stays right when the target folder is moved or copied.
    let mut texts = vec![own];
    for file in metadata("_INDEX").values() {
        let beneath = fs::read_to_string(file)?;
        for text in beneath.split("\n\n") {
            if !texts.iter().any(|known| known == text) {
                texts.push(text.into());
            }
        }
    }
    texts.sort();
    let file = out_dir()?.join("index.txt");
    fs::write(&file, texts.join("\n\n"))?;
    println!("cargo::metadata=index={}", file.display());
    println!("cargo::metadata=hash={whole}");
    println!("cargo::rustc-env=EPICYCLE_SOURCE_HASH={whole}");
    Ok((name, texts))
}

fn out_dir() -> io::Result<PathBuf> {
    let folder = env::var_os("OUT_DIR").map(PathBuf::from);
    folder.ok_or_else(|| io::Error::other("only a build script can make fingerprints"))
}
