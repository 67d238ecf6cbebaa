//! Finds what a path means in a module.
//!
//! Privacy, namespaces and shadowing are ignored, so a path may have several meanings.
//! One too many costs a needless rerun, and never a stale result.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use crate::index::{Crate, Import, Item, Kind};

/// The position of an item in [`Names::items`].
pub(crate) type ItemId = usize;

/// One meaning of a path.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Item(ItemId),
    Module(String),
    /// The full path of something in the standard library or in a third-party crate.
    Outside(String),
    /// The attributes of an import that the path goes through.
    Condition(String),
}

/// The items and imports of several crates.
#[derive(Default)]
pub(crate) struct Names {
    pub(crate) items: Vec<Item>,
    /// For each item, the impl or trait that it is a member of, or else itself.
    pub(crate) parents: Vec<ItemId>,
    /// The third-party dependencies of each crate: see [`Crate::dependencies`].
    pub(crate) dependencies: HashMap<String, BTreeMap<String, String>>,
    /// For each crate, the manifest's text for the dependencies that its code never names.
    unnamed: HashMap<String, Vec<String>>,
    modules: HashMap<String, Scope>,
    /// Every `macro_rules!` by its name, since a macro need not be imported.
    macros: HashMap<String, Vec<ItemId>>,
    resolved: RefCell<HashMap<(String, String), Vec<Target>>>,
}

/// What one module holds.
#[derive(Default)]
pub(crate) struct Scope {
    pub(crate) items: Vec<ItemId>,
    pub(crate) imports: Vec<Import>,
    defined: HashMap<String, Vec<ItemId>>,
    invocations: Vec<ItemId>,
}

/// The lookups that are under way, which imports in a circle must not begin again.
type Pending = HashSet<(String, String)>;

impl Names {
    pub(crate) fn new(crates: Vec<Crate>) -> Self {
        let mut names = Self::default();
        for index in crates {
            let paths = index.items.iter().flat_map(|item| &item.mentions.paths);
            let paths = paths.chain(index.imports.iter().map(|import| &import.path));
            let named: HashSet<&str> = paths
                .filter_map(|path| Some(path.split_once("::")?.0))
                .collect();
            let unnamed = index
                .dependencies
                .iter()
                .filter(|(name, _)| !named.contains(name.as_str()));
            names.unnamed.insert(
                index.name.clone(),
                unnamed.map(|(_, text)| text.clone()).collect(),
            );
            names.modules.extend(
                index
                    .modules
                    .into_iter()
                    .map(|path| (path, Scope::default())),
            );
            names.dependencies.insert(index.name, index.dependencies);
            names.items.extend(index.items);
            for import in index.imports {
                let scope = names.modules.entry(import.module.clone()).or_default();
                scope.imports.push(import);
            }
        }
        for (id, item) in names.items.iter().enumerate() {
            let scope = names.modules.entry(item.module.clone()).or_default();
            scope.items.push(id);
            let is_member = item.kind == Kind::Member;
            names
                .parents
                .push(if is_member { names.parents[id - 1] } else { id });
            let defined = match item.kind {
                Kind::Member => &[],
                Kind::Macro => {
                    names
                        .macros
                        .entry(item.names[0].clone())
                        .or_default()
                        .push(id);
                    &item.names[..1]
                }
                _ => &item.names[..],
            };
            for name in defined {
                scope.defined.entry(name.clone()).or_default().push(id);
            }
            scope
                .invocations
                .extend((item.kind == Kind::Invocation).then_some(id));
        }
        names
    }

    pub(crate) fn item(&self, id: ItemId) -> &Item {
        &self.items[id]
    }

    pub(crate) fn members_of(&self, parent: ItemId) -> impl Iterator<Item = ItemId> {
        (parent + 1..self.parents.len()).take_while(move |&id| self.parents[id] == parent)
    }

    pub(crate) fn label(&self, id: ItemId) -> String {
        let item = self.item(id);
        let name = item.names.first().map_or("_", String::as_str);
        match &item.kind {
            Kind::Member => format!("{}::{name}", self.label(self.parents[id])),
            Kind::Impl(target, implemented) if implemented.is_empty() => {
                format!("{}::{target}", item.module)
            }
            Kind::Impl(target, implemented) => {
                format!("{}::<{target} as {implemented}>", item.module)
            }
            _ => format!("{}::{name}", item.module),
        }
    }

    pub(crate) fn scope(&self, module: &str) -> &Scope {
        &self.modules[module]
    }

    pub(crate) fn unnamed_dependencies(&self, name: &str) -> &[String] {
        &self.unnamed[name]
    }

    pub(crate) fn items_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Item> {
        self.items
            .iter()
            .filter(move |item| crate_of(&item.module) == name)
    }

    /// The module that defines the type which `path` means in `module`.
    pub(crate) fn defining_module(&self, module: &str, path: &str) -> Option<&str> {
        let name = path.rsplit("::").next()?;
        let items = || {
            self.items_at(module, path)
                .into_iter()
                .map(|id| &self.items[id])
        };
        let surely = items().find(|item| item.names.iter().any(|own| own == name));
        Some(&surely.or_else(|| items().next())?.module)
    }

    /// The items among the meanings of `path` in `module`.
    pub(crate) fn items_at(&self, module: &str, path: &str) -> Vec<ItemId> {
        let item = |target| match target {
            Target::Item(id) => Some(id),
            _ => None,
        };
        self.resolve(module, path)
            .into_iter()
            .filter_map(item)
            .collect()
    }

    /// Every meaning of `path` in `module`. A path to a variant or a method means its type.
    pub(crate) fn resolve(&self, module: &str, path: &str) -> Vec<Target> {
        let key = (module.to_owned(), path.to_owned());
        if let Some(known) = self.resolved.borrow().get(&key) {
            return known.clone();
        }
        let mut targets = Vec::new();
        for target in self.walk(module, path, &mut Pending::new()) {
            if !targets.contains(&target) {
                targets.push(target);
            }
        }
        self.resolved.borrow_mut().insert(key, targets.clone());
        targets
    }

    fn walk(&self, module: &str, path: &str, pending: &mut Pending) -> Vec<Target> {
        let mut segments = path.trim_end_matches('!').split("::");
        let (first, own) = (segments.next().unwrap_or_default(), crate_of(module));
        let mut targets = match first {
            "crate" => vec![Target::Module(own.into())],
            "self" => vec![Target::Module(module.into())],
            _ => self.lookup(module, first, pending),
        };
        if self.dependencies.contains_key(first) {
            targets.push(Target::Module(first.into()));
        } else if ["std", "core", "alloc"].contains(&first)
            || first.starts_with("epicycle_") && targets.is_empty()
            || self.dependencies[own].contains_key(first)
        {
            targets.push(Target::Outside(first.into()));
        }
        if path.strip_suffix('!') == Some(first) {
            targets.extend(self.lookup(own, first, pending));
        }
        for segment in segments {
            let descend = |target| match target {
                Target::Module(inner) => self.lookup(&inner, segment, pending),
                Target::Outside(outer) => vec![Target::Outside(format!("{outer}::{segment}"))],
                // A function may share its name with a module, but has nothing inside it.
                Target::Item(id) if self.items[id].kind == Kind::Value => Vec::new(),
                other => vec![other],
            };
            targets = targets.into_iter().flat_map(descend).collect();
        }
        targets
    }

    fn lookup(&self, module: &str, name: &str, pending: &mut Pending) -> Vec<Target> {
        if name == "super" {
            let parent = module.rsplit_once("::").map(|(parent, _)| parent);
            return Vec::from_iter(parent.map(|parent| Target::Module(parent.into())));
        }
        let scope = self.scope(module);
        let mut items = scope.defined.get(name).cloned().unwrap_or_default();
        // `#[macro_export]` and `#[macro_use]` put a macro at the root of its crate.
        let macros = self.macros.get(name).into_iter().flatten();
        items.extend(macros.filter(|&&id| crate_of(&self.items[id].module) == module));
        let mut targets: Vec<Target> = items.into_iter().map(Target::Item).collect();
        let child = format!("{module}::{name}");
        if self.modules.contains_key(&child) {
            targets.push(Target::Module(child));
        }
        let key = (module.to_owned(), name.to_owned());
        if !pending.insert(key.clone()) {
            return targets;
        }
        for import in &scope.imports {
            let mut found = match import.name.as_str() {
                own if own == name => self.walk(module, &import.path, pending),
                "*" => self.through_glob(import, name, pending),
                _ => continue,
            };
            if !found.is_empty() && !import.condition.is_empty() {
                found.push(Target::Condition(import.condition.clone()));
            }
            targets.extend(found);
        }
        pending.remove(&key);
        if targets
            .iter()
            .all(|target| matches!(target, Target::Module(_)))
        {
            let invocations = scope.invocations.iter().copied();
            targets.extend(
                invocations
                    .filter(|&id| self.may_define(id, name))
                    .map(Target::Item),
            );
        }
        targets
    }

    fn through_glob(&self, glob: &Import, name: &str, pending: &mut Pending) -> Vec<Target> {
        let mut found = Vec::new();
        for target in self.walk(&glob.module, &glob.path, pending) {
            match target {
                Target::Module(inner) => found.extend(self.lookup(&inner, name, pending)),
                // The variants of an enum are among the words of its definition.
                Target::Item(id)
                    if self.items[id]
                        .mentions
                        .paths
                        .iter()
                        .any(|path| path == name) =>
                {
                    found.push(target);
                }
                _ => {}
            }
        }
        found
    }

    /// Whether an invocation has `name` among its arguments, or its macro defines the name.
    fn may_define(&self, invocation: ItemId, name: &str) -> bool {
        self.items[invocation].mentions.paths.iter().any(|path| {
            let last = path.rsplit("::").next().unwrap_or_default();
            let macros = last
                .strip_suffix('!')
                .and_then(|called| self.macros.get(called));
            let mut defined = macros
                .into_iter()
                .flatten()
                .flat_map(|&id| &self.items[id].names[1..]);
            path == name || defined.any(|own| own == name)
        })
    }
}

/// The first segment of a full path.
pub(crate) fn crate_of(path: &str) -> &str {
    path.split("::").next().unwrap_or_default()
}
