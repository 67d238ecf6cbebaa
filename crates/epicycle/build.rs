//! Embeds `stages/`: each `THESIS/NAME.yaml` is a built-in chapter, and
//! `THESIS/NAME.study.yaml` the pipeline that `init --chapter` writes for it.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=stages");
    let (mut chapters, mut studies) = (Vec::new(), Vec::new());
    for thesis in names_in("stages")? {
        for file in names_in(&format!("stages/{thesis}"))? {
            let name = format!("{thesis}/{file}");
            let entry = |stem: &str| {
                format!(
                    "({stem:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/stages/{name}\"))),"
                )
            };
            match name.strip_suffix(".study.yaml") {
                Some(stem) => studies.push(entry(stem)),
                None => chapters.extend(name.strip_suffix(".yaml").map(entry)),
            }
        }
    }
    let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo sets OUT_DIR"))?;
    for (file, mut entries) in [("chapters.rs", chapters), ("studies.rs", studies)] {
        entries.sort();
        fs::write(
            Path::new(&out).join(file),
            format!("&[{}]", entries.concat()),
        )?;
    }
    Ok(())
}

/// Without hidden files, such as the `.DS_Store` that macOS leaves in a folder.
fn names_in(folder: &str) -> io::Result<Vec<String>> {
    let mut names = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.file_name().display().to_string()))
        .collect::<io::Result<Vec<_>>>()?;
    names.retain(|name| !name.starts_with('.'));
    Ok(names)
}
