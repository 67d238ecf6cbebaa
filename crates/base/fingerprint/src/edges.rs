//! What one item refers to: other items, methods by name, and third-party crates.

use std::collections::BTreeSet;

use crate::index::{Item, Kind};
use crate::resolve::{ItemId, Names, Target, crate_of};

/// What one item refers to.
#[derive(Default)]
pub(crate) struct Edges {
    /// Each path in it that means something, with the meanings.
    pub(crate) paths: Vec<(String, Vec<Target>)>,
    pub(crate) members: Vec<String>,
    /// The manifest's text for the third-party crates that it may use.
    pub(crate) dependencies: BTreeSet<String>,
}

impl Names {
    /// An item and the macros that it expands, whose names are looked up in its module.
    pub(crate) fn with_macros(&self, id: ItemId) -> Vec<ItemId> {
        let (mut sources, mut done) = (vec![id], 0);
        while let Some(&source) = sources.get(done) {
            let calls = self
                .item(source)
                .mentions
                .paths
                .iter()
                .filter(|path| path.ends_with('!'));
            for path in calls {
                let found = [id, source].map(|from| self.items_at(&self.item(from).module, path));
                for called in found.concat() {
                    if self.item(called).kind == Kind::Macro && !sources.contains(&called) {
                        sources.push(called);
                    }
                }
            }
            done += 1;
        }
        sources
    }

    pub(crate) fn edges(&self, id: ItemId) -> Result<Edges, String> {
        let Item {
            module, mentions, ..
        } = self.item(id);
        if mentions.opaque {
            return Err(
                "reads a generated file or a build variable, which no fingerprint can cover".into(),
            );
        }
        let sources = self.with_macros(id);
        let mut edges = Edges::default();
        for &source in &sources {
            let mentions = &self.item(source).mentions;
            edges.members.extend(mentions.members.iter().cloned());
            for path in &mentions.paths {
                if let Some(whole) = path.strip_suffix('*') {
                    let items = self.contents(&self.resolve(module, whole));
                    edges
                        .paths
                        .extend((!items.is_empty()).then(|| (path.clone(), items)));
                    continue;
                }
                let mut targets = self.resolve(module, path);
                if source == id {
                    self.check_resolved(id, path, &targets)?;
                }
                // A macro may use its argument as a method, a module or a macro.
                if source == id && sources.len() > 1 {
                    edges.members.push(path.clone());
                    if !path.contains("::") && !["crate", "self", "super"].contains(&path.as_str())
                    {
                        targets.extend(self.contents(&targets));
                    }
                } else if !path.ends_with('!') {
                    targets.retain(|target| !self.is_macro(target));
                }
                // A module inside the item has the item's own module as its parent.
                if let Some(rest) = path
                    .strip_prefix("super::")
                    .filter(|_| has_module(self.item(source)))
                {
                    targets.extend(self.resolve(module, rest));
                }
                targets.retain(|target| !matches!(target, Target::Module(_)));
                edges
                    .paths
                    .extend((!targets.is_empty()).then(|| (path.clone(), targets)));
            }
        }
        let traits = self.traits_in_use(module, &edges.members);
        edges.paths.push((String::new(), traits));
        edges.dependencies = self.dependencies(module, &edges.paths);
        Ok(edges)
    }

    fn is_macro(&self, target: &Target) -> bool {
        matches!(target, Target::Item(id) if self.item(*id).kind == Kind::Macro)
    }

    /// Refuses a path into our own code that leads nowhere: its meaning would be missed.
    fn check_resolved(&self, id: ItemId, path: &str, targets: &[Target]) -> Result<(), String> {
        let item = self.item(id);
        let first = crate_of(path);
        let is_imported = self
            .scope(&item.module)
            .imports
            .iter()
            .any(|import| import.name == first);
        let is_ours =
            ["crate", "self", "super"].contains(&first) || self.dependencies.contains_key(first);
        let is_literal = item.kind != Kind::Macro && !has_module(item);
        let is_lost = targets.is_empty() && is_literal && (is_imported || is_ours && first != path);
        let lacks_index = |target: &Target| matches!(target, Target::Outside(outer) if outer.starts_with("epicycle_"));
        match is_lost || targets.iter().any(lacks_index) {
            true => Err(format!("names `{path}`, which is in no crate's index")),
            false => Ok(()),
        }
    }

    /// The items of the modules among `targets`.
    fn contents(&self, targets: &[Target]) -> Vec<Target> {
        let items = targets.iter().flat_map(|target| match target {
            Target::Module(inner) => &self.scope(inner).items[..],
            _ => &[],
        });
        items.map(|&id| Target::Item(id)).collect()
    }

    /// The traits in scope whose methods are among `members`, and the outside imports
    /// that no item of the module names, which must be traits or preludes.
    fn traits_in_use(&self, module: &str, members: &[String]) -> Vec<Target> {
        let scope = self.scope(module);
        let is_called = |&id: &ItemId| {
            let mut names = self
                .members_of(id)
                .flat_map(|member| &self.item(member).names);
            self.item(id).kind == Kind::Trait && names.any(|name| members.contains(name))
        };
        let mut traits: Vec<ItemId> = scope.items.iter().copied().filter(is_called).collect();
        let mut outside = BTreeSet::new();
        for import in &scope.imports {
            for target in self.resolve(module, &import.path) {
                match target {
                    Target::Item(id) if is_called(&id) => traits.push(id),
                    Target::Module(_) if import.name == "*" => {
                        traits.extend((0..self.parents.len()).filter(is_called).filter(|id| {
                            self.items_at(module, &self.item(*id).names[0]).contains(id)
                        }));
                    }
                    Target::Outside(path) => {
                        let mut paths = scope
                            .items
                            .iter()
                            .flat_map(|&id| &self.item(id).mentions.paths);
                        if !paths.any(|used| crate_of(used.trim_end_matches('!')) == import.name) {
                            outside.insert(path);
                        }
                    }
                    _ => {}
                }
            }
        }
        traits.sort_by_key(|&id| &self.item(id).hash);
        traits.dedup();
        traits
            .into_iter()
            .map(Target::Item)
            .chain(outside.into_iter().map(Target::Outside))
            .collect()
    }

    /// The manifest's text for the third-party crates that an item or its module names,
    /// and for those that its crate never names. Those are in the manifest only to pin
    /// an indirect dependency, so any item may depend on them.
    fn dependencies(&self, module: &str, paths: &[(String, Vec<Target>)]) -> BTreeSet<String> {
        let imports = self.scope(module).imports.iter();
        let imported: Vec<Target> = imports
            .flat_map(|import| self.resolve(module, &import.path))
            .collect();
        let targets = paths
            .iter()
            .flat_map(|(_, targets)| targets)
            .chain(&imported);
        let own = crate_of(module);
        let mut texts: BTreeSet<String> = self.unnamed_dependencies(own).iter().cloned().collect();
        for target in targets {
            let Target::Outside(path) = target else {
                continue;
            };
            let name = crate_of(path);
            match self.dependencies[own].get(name) {
                Some(text) => drop(texts.insert(text.clone())),
                // Another of our crates re-exports it.
                None => texts.extend(
                    self.dependencies
                        .values()
                        .filter_map(|each| each.get(name).cloned()),
                ),
            }
        }
        texts
    }
}

fn has_module(item: &Item) -> bool {
    item.mentions.paths.iter().any(|path| path == "mod")
}
