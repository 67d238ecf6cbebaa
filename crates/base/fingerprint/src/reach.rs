//! Finds and hashes the items that some roots can reach.
//!
//! An item is reached if a reached item names it. Impls are never named, so:
//! - a trait impl is reached, whole, once its type and its trait are, as far as they are ours.
//!   Another task's code may call its methods through a trait object;
//! - a member of an inherent impl or of a trait is reached once its type or trait is, and
//!   any reached item uses a member of that name;
//! - a macro invocation that holds impls is reached once any type or trait that it names is.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use crate::digest::hash;
use crate::edges::Edges;
use crate::index::{Crate, Item, Kind};
use crate::resolve::{ItemId, Names, Target, crate_of};

/// The traits of `epicycle_op` whose impls count member by member, like inherent impls.
/// None of them can be a trait object, so all their callers are in the same fingerprint.
const BY_MEMBER: [&str; 3] = ["Op", "Params", "Values"];

/// The items of several crates, and what reaches each.
pub(crate) struct Graph {
    names: Names,
    /// The items that can be reached without being named, in the order of their hashes.
    rules: Vec<Rule>,
    edges: RefCell<HashMap<ItemId, Rc<Edges>>>,
}

/// When an item that nothing names is reached.
struct Rule {
    item: ItemId,
    /// One item of each of these lists must have been reached. If there are two, the
    /// first is for an impl's type and the second for its trait.
    needs: Rc<Vec<Vec<ItemId>>>,
    /// Whether the item's name must also have been used as a member.
    by_name: bool,
}

/// A hash of all the code that some roots can reach.
#[non_exhaustive]
pub struct Fingerprint {
    /// The hash, in hexadecimal.
    pub hash: String,
    /// The paths of the items that the hash covers, sorted, and then its dependencies.
    pub covered: Vec<String>,
}

/// A search that is under way.
struct Search {
    stopped: Vec<bool>,
    /// The items in the order in which they were reached. The hash refers to an item by
    /// its position here, and so does not change when the item moves to another file.
    order: Vec<ItemId>,
    positions: Vec<Option<usize>>,
    members: HashSet<String>,
}

impl Search {
    fn enter(&mut self, id: ItemId) -> Option<usize> {
        if self.positions[id].is_none() && !self.stopped[id] {
            self.positions[id] = Some(self.order.len());
            self.order.push(id);
        }
        self.positions[id]
    }
}

impl Graph {
    pub(crate) fn new(crates: Vec<Crate>) -> Self {
        let names = Names::new(crates);
        let mut graph = Self {
            names,
            rules: Vec::new(),
            edges: RefCell::default(),
        };
        let mut rules: Vec<Rule> = (0..graph.names.parents.len())
            .flat_map(|id| graph.rules_of(id))
            .collect();
        rules.sort_by_key(|rule| {
            [graph.names.parents[rule.item], rule.item].map(|id| &graph.names.item(id).hash)
        });
        graph.rules = rules;
        graph
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// Searches from `roots`, without entering `stops`. Both are paths in `module`.
    pub(crate) fn reach(
        &self,
        module: &str,
        roots: &[&str],
        stops: &[&str],
    ) -> Result<Fingerprint, String> {
        let count = self.names.parents.len();
        let mut search = Search {
            stopped: vec![false; count],
            order: Vec::new(),
            positions: vec![None; count],
            members: HashSet::new(),
        };
        for stop in stops {
            self.select(module, stop)?
                .into_iter()
                .for_each(|id| search.stopped[id] = true);
        }
        for root in roots {
            for id in self.select(module, root)? {
                search.enter(id);
            }
        }
        let (mut lines, mut dependencies) = (Vec::new(), BTreeSet::new());
        while lines.len() < search.order.len() {
            while let Some(&id) = search.order.get(lines.len()) {
                let edges = self.edges(id)?;
                let mut line = format!(
                    "{} {:?}",
                    self.names.item(id).hash,
                    search.enter(self.names.parents[id])
                );
                for (path, targets) in &edges.paths {
                    for target in targets {
                        line += &match target {
                            Target::Item(id) => format!(" {path}={:?}", search.enter(*id)),
                            other => format!(" {path}={other:?}"),
                        };
                    }
                }
                lines.push(line);
                search.members.extend(edges.members.iter().cloned());
                dependencies.extend(edges.dependencies.iter().cloned());
            }
            for rule in &self.rules {
                let is_reached =
                    |any: &Vec<ItemId>| any.iter().any(|&id| search.positions[id].is_some());
                // Code behind a stop may use a trait that no reached item names.
                let needed = if stops.is_empty() { 2 } else { 1 };
                if rule.needs.iter().take(needed).all(is_reached)
                    && (!rule.by_name
                        || search
                            .members
                            .contains(&self.names.item(rule.item).names[0]))
                {
                    search.enter(rule.item);
                }
            }
        }
        let mut covered: Vec<String> = search
            .order
            .iter()
            .map(|&id| self.names.label(id))
            .collect();
        covered.sort();
        covered.extend(dependencies.iter().cloned());
        Ok(Fingerprint {
            hash: hash(lines.iter().chain(&dependencies)),
            covered,
        })
    }

    /// The items that a root or a stop stands for: an item, a method, or all under a module.
    fn select(&self, module: &str, path: &str) -> Result<Vec<ItemId>, String> {
        let name = path.rsplit("::").next().unwrap_or_default();
        let is_named = |id: ItemId| self.names.item(id).names.iter().any(|own| own == name);
        let all = || 0..self.names.parents.len();
        let mut found = Vec::new();
        for target in self.names.resolve(module, path) {
            match target {
                Target::Item(id) if is_named(id) => found.push(id),
                Target::Item(owner) => found.extend(all().filter(|&id| {
                    let parent = self.names.item(self.names.parents[id]);
                    matches!(&parent.kind, Kind::Impl(target, _)
                        if is_named(id) && self.names.items_at(&parent.module, target).contains(&owner))
                })),
                Target::Module(outer) => found.extend(all().filter(|&id| {
                    let rest = self.names.item(id).module.strip_prefix(&outer);
                    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
                })),
                _ => {}
            }
        }
        match found.is_empty() {
            true => Err(format!("`{path}` names no item")),
            false => Ok(found),
        }
    }

    /// The rules for an item and its members.
    fn rules_of(&self, id: ItemId) -> Vec<Rule> {
        let item = self.names.item(id);
        let is_by_member = |&id: &ItemId| {
            let item = self.names.item(id);
            item.kind == Kind::Trait
                && crate_of(&item.module) == "epicycle_op"
                && BY_MEMBER.contains(&item.names[0].as_str())
        };
        let (needs, by_name, itself) = match &item.kind {
            Kind::Trait => (vec![vec![id]], true, false),
            Kind::Impl(target, implemented) => {
                let [types, traits] =
                    [target, implemented].map(|path| self.types_at(&item.module, [path]));
                let by_name = implemented.is_empty() || traits.iter().flatten().any(is_by_member);
                let mut needs: Vec<_> = [types, traits].into_iter().flatten().collect();
                if needs.is_empty() {
                    // As in `impl From<Ours> for String`.
                    needs.extend(self.types_at(&item.module, &item.mentions.paths));
                }
                (needs, by_name, !implemented.is_empty())
            }
            Kind::Invocation => {
                let sources = self.names.with_macros(id);
                let any = |test: &dyn Fn(&Item) -> bool| {
                    sources.iter().any(|&id| test(self.names.item(id)))
                };
                let defines_trait =
                    any(&|item| item.mentions.paths.iter().any(|path| path == "trait"));
                let paths = sources
                    .iter()
                    .flat_map(|&id| &self.names.item(id).mentions.paths);
                if item.mentions.opaque {
                    // A generated file: whatever names its items is refused as unresolved.
                    return Vec::new();
                } else if defines_trait {
                    (Vec::new(), false, true)
                } else if any(&|item| item.mentions.implements) {
                    let mut named = self.types_at(&item.module, paths);
                    // If it names no type but those that it may define itself, it always counts.
                    named = named.filter(|ids| ids.iter().any(|&other| other != id));
                    (Vec::from_iter(named), false, true)
                } else {
                    return Vec::new();
                }
            }
            _ => return Vec::new(),
        };
        let needs = Rc::new(needs);
        let rule = |item: ItemId| Rule {
            item,
            needs: needs.clone(),
            by_name: by_name && item != id && !self.names.item(item).names.is_empty(),
        };
        itself
            .then_some(id)
            .into_iter()
            .chain(self.names.members_of(id))
            .map(rule)
            .collect()
    }

    /// Our types and traits among `paths`, if there are any. An alias stands for the types
    /// in its definition, since those can be used without naming the alias.
    fn types_at<'a>(
        &self,
        module: &str,
        paths: impl IntoIterator<Item = &'a String>,
    ) -> Option<Vec<ItemId>> {
        let found = paths
            .into_iter()
            .map(|path| self.names.items_at(module, path));
        let (mut ids, mut done) = (found.flatten().collect::<Vec<_>>(), 0);
        while let Some(item) = ids.get(done).map(|&id| self.names.item(id)) {
            let is_alias = item.kind == Kind::Alias;
            for path in item.mentions.paths.iter().filter(|_| is_alias) {
                let mut named = self.names.items_at(&item.module, path);
                named.retain(|id| !ids.contains(id));
                ids.extend(named);
            }
            done += 1;
        }
        ids.retain(|&id| {
            let kind = &self.names.item(id).kind;
            matches!(kind, Kind::Type | Kind::Trait | Kind::Invocation)
        });
        (!ids.is_empty()).then_some(ids)
    }

    fn edges(&self, id: ItemId) -> Result<Rc<Edges>, String> {
        if let Some(known) = self.edges.borrow().get(&id) {
            return Ok(known.clone());
        }
        let edges = self
            .names
            .edges(id)
            .map_err(|why| format!("`{}` {why}", self.names.label(id)))?;
        Ok(self
            .edges
            .borrow_mut()
            .entry(id)
            .or_insert(Rc::new(edges))
            .clone())
    }
}
