//! The structure of the sources: files import one another without circles, and crates
//! depend only on their own layer and lower ones.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The folders under `crates/`, from the top layer down.
const LAYERS: [&str; 8] = [
    "cli", "epicycle", "ops", "runner", "op", "io", "methods", "base",
];

/// Files under `crates/` that still lie on a circle. Take files off this list, and add none.
const ON_A_CIRCLE: &[&str] = &[
    "base/plot/src/canvas.rs",
    "base/plot/src/export.rs",
    "base/plot/src/layout.rs",
    "io/simulate/src/models/mod.rs",
    "methods/fractal/src/epochs.rs",
    "methods/learn/src/svm/mod.rs",
    "methods/modes/src/emd/mod.rs",
    "methods/modes/src/memd/mod.rs",
    "methods/modes/src/nmf/lrc.rs",
    "methods/signal/src/lanes.rs",
    "methods/stats/src/circular/mod.rs",
    "methods/stats/src/lasso.rs",
    "op/src/checked.rs",
    "ops/multifractal/src/measure.rs",
    "ops/readers/src/discover/folders.rs",
    "runner/report/src/lib.rs",
];

#[test]
fn no_files_import_one_another_in_a_circle() {
    let roots = files_called(&["lib.rs", "main.rs"]);
    assert!(roots.len() > LAYERS.len(), "{roots:?}");
    let read = |path: &Path| fs::read_to_string(path).ok();
    let circles: Vec<String> = roots.iter().flat_map(|root| circles(root, &read)).collect();
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

#[test]
fn crates_depend_only_on_their_own_layer_and_lower_ones() {
    let mut crates = BTreeMap::new();
    for manifest in files_called(&["Cargo.toml"]) {
        let within = manifest.strip_prefix(crates_folder()).unwrap();
        let layer = LAYERS.iter().position(|layer| within.starts_with(layer));
        let layer = layer.unwrap_or_else(|| panic!("{} is in no layer", within.display()));
        let (mut section, mut name, mut needs) = (String::new(), String::new(), Vec::new());
        for line in fs::read_to_string(&manifest).unwrap().lines() {
            let key = line.split([' ', '.', '=']).next().unwrap();
            if line.starts_with('[') {
                section = line.into();
            } else if section == "[package]" && key == "name" {
                name = line.split('"').nth(1).unwrap().into();
            } else if key.starts_with("epicycle") && !section.contains("dev-dependencies") {
                needs.push(key.to_string());
            }
        }
        crates.insert(name, (layer, needs));
    }
    assert!(
        crates["epicycle-engine"]
            .1
            .contains(&"epicycle-store".into())
    );
    let mut upward = Vec::new();
    for (name, (layer, needs)) in &crates {
        // The root package has no manifest under `crates/`, and is above all that do.
        let is_above = |need: &&String| crates.get(*need).is_none_or(|(other, _)| other < layer);
        upward.extend(
            needs
                .iter()
                .filter(is_above)
                .map(|need| format!("{name} -> {need}")),
        );
    }
    assert_eq!(upward, [""; 0]);
}

#[test]
fn circles_are_found_through_every_kind_of_import() {
    let check = |lib: &str, a: &str, b: &str, expected: &[&str]| {
        let lib = format!("mod a; mod b; pub use a::A; pub use b::*; {lib}");
        let (a, b) = (format!("pub struct A; {a}"), format!("pub struct B; {b}"));
        let files = [("lib.rs", &lib), ("a.rs", &a), ("b.rs", &b)];
        let read = |path: &Path| {
            Some(
                files
                    .iter()
                    .find(|file| path == Path::new(file.0))?
                    .1
                    .clone(),
            )
        };
        assert_eq!(circles(Path::new("lib.rs"), &read), expected, "{files:?}");
    };
    let both = ["a.rs -> b.rs -> a.rs"];
    check("", "use crate::b::B;", "", &[]);
    check(
        "",
        "use crate::b::B;",
        "use super::a::{self, A as C};",
        &both,
    );
    check("", "use crate::B;", "fn f(_: crate::A) {}", &both);
    check(
        "",
        "use super::*; fn f(_: B) {}",
        "use crate::a; fn f(_: a::A) {}",
        &both,
    );
    check(
        "",
        "use crate::B;",
        "mod inner { use super::super::A; }",
        &both,
    );
    check(
        "fn f(_: A) {}",
        "use crate::f;",
        "",
        &["a.rs -> lib.rs -> a.rs"],
    );
    check("fn f() {}", "use crate::f;", "", &[]);
    check(
        "",
        "use crate::B;",
        "// crate::A\nconst C: &str = \"crate::A\";",
        &[],
    );
    check(
        "",
        "use crate::B;",
        "#[cfg(test)] mod tests { use crate::A; }",
        &[],
    );
}

fn crates_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("crates")
}

/// The files under `crates/` with one of these names, outside tests, benchmarks and examples.
fn files_called(names: &[&str]) -> Vec<PathBuf> {
    let (mut folders, mut found) = (vec![crates_folder()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let is_one_of = |names: &[&str]| names.iter().any(|name| path.ends_with(name));
            if is_one_of(names) {
                found.push(path);
            } else if path.is_dir() && !is_one_of(&["tests", "benches", "examples", "target"]) {
                folders.push(path);
            }
        }
    }
    found
}

/// Circles of imports in the crate whose root file is `root`, except those through
/// [`ON_A_CIRCLE`]. Every file that lies on such a circle is named at least once.
fn circles(root: &Path, read: Read<'_>) -> Vec<String> {
    let mut modules = Modules::default();
    let folder = root.parent().unwrap();
    modules.add(
        Vec::new(),
        root,
        folder,
        &tokens(&read(root).unwrap()),
        read,
    );
    let mut imports = modules.imports();
    imports.retain(|file, _| !ON_A_CIRCLE.iter().any(|known| file.ends_with(known)));
    let (mut circles, mut named) = (Vec::new(), BTreeSet::new());
    for &start in imports.keys() {
        if !named.contains(start)
            && let Some(circle) = shortest_circle(start, &imports)
        {
            let names: Vec<_> = circle
                .iter()
                .map(|file| file.display().to_string())
                .collect();
            circles.push(names.join(" -> "));
            named.extend(circle);
        }
    }
    circles
}

fn shortest_circle<'a>(start: &'a Path, imports: &Imports<'a>) -> Option<Vec<&'a Path>> {
    let (mut chains, mut seen) = (
        std::collections::VecDeque::from([vec![start]]),
        BTreeSet::new(),
    );
    while let Some(chain) = chains.pop_front() {
        for &next in imports.get(chain.last()?).into_iter().flatten() {
            let longer = [&chain[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            chains.extend(seen.insert(next).then_some(longer));
        }
    }
    None
}

/// Gives the text of a file, if the file exists.
type Read<'a> = &'a dyn Fn(&Path) -> Option<String>;
/// For each file, the other files that define the items that it uses.
type Imports<'a> = BTreeMap<&'a Path, BTreeSet<&'a Path>>;
/// The segments of a Rust path such as `crate::run::Job`.
type Segments = Vec<String>;

/// The modules of one crate, by their paths from its root.
#[derive(Default)]
struct Modules(BTreeMap<Segments, Module>);

#[derive(Default)]
struct Module {
    file: PathBuf,
    /// The names of the items that it defines.
    items: BTreeSet<String>,
    /// The path that each imported name stands for.
    aliases: BTreeMap<String, Segments>,
    globs: Vec<Segments>,
    /// The paths in its code and its private imports. A re-export is not a use.
    uses: BTreeSet<Segments>,
}

enum Target {
    Module(Segments),
    /// An item of the module with this path.
    Item(Segments),
}

impl Modules {
    /// Adds a module and those that it declares, whose files lie in `folder`.
    fn add(
        &mut self,
        path: Segments,
        file: &Path,
        folder: &Path,
        mut rest: &[String],
        read: Read<'_>,
    ) {
        const DEFINES: [&str; 7] = ["fn", "struct", "enum", "trait", "type", "const", "static"];
        let mut module = Module {
            file: file.into(),
            ..Module::default()
        };
        let (mut depth, mut is_public, mut previous) = (0, false, "");
        while let [token, after @ ..] = rest {
            if rest.len() > 7 && rest[..7] == ["#", "[", "cfg", "(", "test", ")", "]"] {
                rest = &rest[item_length(rest)..];
                continue;
            }
            let mut length = 1;
            match token.as_str() {
                "mod" => {
                    length = item_length(rest);
                    let (child, inner) =
                        ([&path[..], &after[..1]].concat(), folder.join(&after[0]));
                    if after[1] == "{" {
                        self.add(child, file, &inner, &rest[3..length - 1], read);
                    } else {
                        let files = [inner.with_extension("rs"), inner.join("mod.rs")];
                        let found = files.iter().find_map(|file| Some((file, read(file)?)));
                        let (file, text) =
                            found.unwrap_or_else(|| panic!("no file among {files:?}"));
                        self.add(child, file, &inner, &tokens(&text), read);
                    }
                    is_public = false;
                }
                "use" if after[0] != "<" => {
                    length = rest.iter().position(|token| token == ";").unwrap();
                    module.add_use(&rest[1..=length], is_public);
                }
                "pub" => is_public = true,
                ";" => is_public = false,
                "{" => (depth, is_public) = (depth + 1, false),
                "}" => (depth, is_public) = (depth - 1, false),
                name if is_name(name) && previous != "." => {
                    while rest.get(length).is_some_and(|token| token == "::")
                        && is_name(&rest[length + 1])
                    {
                        length += 2;
                    }
                    if !DEFINES.contains(&previous) {
                        module
                            .uses
                            .insert(rest[..length].iter().step_by(2).cloned().collect());
                    } else if depth == 0 || name.starts_with(char::is_uppercase) {
                        // A type within braces may be defined by a macro such as `params!`.
                        module.items.insert(name.into());
                    }
                }
                _ => {}
            }
            (previous, rest) = (token, &rest[length..]);
        }
        self.0.insert(path, module);
    }

    fn imports(&self) -> Imports<'_> {
        let mut imports = Imports::new();
        for (path, module) in &self.0 {
            for used in &module.uses {
                if let Some(Target::Item(owner)) = self.resolve(path, used, &mut Vec::new())
                    && self.0[&owner].file != module.file
                {
                    imports
                        .entry(&module.file)
                        .or_default()
                        .insert(&self.0[&owner].file);
                }
            }
        }
        imports
    }

    /// What `path` means in the module `from`, if it is part of this crate. `open` holds
    /// the lookups that are under way, so that globs cannot recurse for ever.
    fn resolve(
        &self,
        from: &[String],
        path: &[String],
        open: &mut Vec<Segments>,
    ) -> Option<Target> {
        let mut module = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            match name.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ => match self.look_up(&module, name, index + 1 < path.len(), open)? {
                    Target::Module(inner) => module = inner,
                    item => return Some(item),
                },
            }
        }
        Some(Target::Module(module))
    }

    /// What `name` means in a module. A function may have the name of a module, so a
    /// module comes first only if the name `is_prefix` of a longer path.
    fn look_up(
        &self,
        at: &[String],
        name: &str,
        is_prefix: bool,
        open: &mut Vec<Segments>,
    ) -> Option<Target> {
        let (module, full) = (&self.0[at], [at, &[name.into()]].concat());
        let child = self
            .0
            .contains_key(&full)
            .then(|| Target::Module(full.clone()));
        if child.is_some() && is_prefix || open.contains(&full) {
            return child;
        }
        if module.items.contains(name) {
            return Some(Target::Item(at.into()));
        }
        open.push(full);
        let target = match module.aliases.get(name) {
            Some(path) => self.resolve(at, path, open),
            None if child.is_some() => child,
            None => module
                .globs
                .iter()
                .find_map(|glob| match self.resolve(at, glob, open)? {
                    Target::Module(inner) => self.look_up(&inner, name, is_prefix, open),
                    Target::Item(_) => None,
                }),
        };
        open.pop();
        target
    }
}

impl Module {
    /// Adds the names of a `use` tree, which ends in its semicolon.
    fn add_use(&mut self, tree: &[String], is_public: bool) {
        let (mut path, mut starts, mut alias) = (Segments::new(), vec![0], None);
        let mut tokens = tree.iter();
        while let Some(token) = tokens.next() {
            match token.as_str() {
                "::" => {}
                "{" => starts.push(path.len()),
                "as" => alias = tokens.next().cloned(),
                "," | "}" | ";" => {
                    let start = *starts.last().unwrap();
                    if path.len() > start {
                        self.add_import(&path, alias.take(), is_public);
                    }
                    if token == "}" {
                        starts.pop();
                    }
                    path.truncate(*starts.last().unwrap());
                }
                _ => path.push(token.clone()),
            }
        }
    }

    fn add_import(&mut self, path: &[String], alias: Option<String>, is_public: bool) {
        let path = match path {
            [module @ .., last] if last == "*" => return self.globs.push(module.into()),
            [module @ .., last] if last == "self" => module,
            _ => path,
        };
        let name = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.aliases.insert(name, path.into());
        self.uses.extend((!is_public).then(|| path.into()));
    }
}

/// The number of tokens in the first item, which ends in a semicolon or a block.
fn item_length(tokens: &[String]) -> usize {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token.as_str() {
            "{" | "[" | "(" => depth += 1,
            "}" | "]" | ")" => depth -= 1,
            _ => {}
        }
        match (depth, token.as_str()) {
            (0, ";" | "}") => return index + 1,
            // The item was a field or a variant, and this closes the type around it.
            (-1, _) => return index,
            _ => {}
        }
    }
    tokens.len()
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The words and punctuation of Rust source, without comments, strings and characters.
fn tokens(mut text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let end_of = |from: usize, end: &str| {
            text[from..]
                .find(end)
                .map_or(text.len(), |at| from + at + end.len())
        };
        let word = text
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(text.len());
        let hashes = text[word..]
            .bytes()
            .take_while(|&byte| byte == b'#')
            .count();
        let is_raw = matches!(&text[..word], "r" | "br") && text[word + hashes..].starts_with('"');
        let (length, is_kept) = match first {
            '/' if text.starts_with("//") => (end_of(2, "\n"), false),
            '/' if text.starts_with("/*") => (end_of(2, "*/"), false),
            _ if is_raw => (
                end_of(word + hashes + 1, &format!("\"{}", "#".repeat(hashes))),
                false,
            ),
            '"' => {
                let mut escaped = false;
                let end = text[1..].find(|c| {
                    let ends = c == '"' && !escaped;
                    escaped = c == '\\' && !escaped;
                    ends
                });
                (end.unwrap() + 2, false)
            }
            '\'' if text.starts_with("'\\") => (end_of(3, "'"), false),
            '\'' if text.chars().nth(2) == Some('\'') => (end_of(1, "'"), false),
            '\'' if text.starts_with("'static") => (7, false),
            _ if text.starts_with("::") || text.starts_with("..") => (2, true),
            _ => (word.max(first.len_utf8()), !first.is_whitespace()),
        };
        tokens.extend(is_kept.then(|| text[..length].into()));
        text = &text[length..];
    }
    tokens
}
