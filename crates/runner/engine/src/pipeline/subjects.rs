//! `subjects:` and `cohort:`.

use std::collections::HashMap;

use serde_json::json;

use crate::problem::Problems;
use crate::yaml::{Entry, Node};
use crate::{Catalog, Problem};
use epicycle_data::natural_order;

/// The subjects in natural order, each with a mapping of fields. A subject
/// written by hand adds to, or overrides, the fields of a subject that `cohort` found.
pub(super) fn read(root: &Node, catalog: &dyn Catalog, problems: &mut Problems) -> Vec<Entry> {
    let mut subjects: HashMap<String, Entry> = HashMap::new();
    let mut entries = Vec::new();
    for cohort in root.section("cohort", problems) {
        entries.extend(find(cohort, catalog, problems));
    }
    entries.extend_from_slice(root.section("subjects", problems));
    for entry in entries {
        let fields = entry
            .node
            .entries(&format!("subject `{}`", entry.key), problems);
        match subjects.get_mut(&entry.key) {
            Some(subject) => fields
                .iter()
                .for_each(|field| subject.node.set(&[&field.key], field.node.clone())),
            None => drop(subjects.insert(entry.key.clone(), entry)),
        }
    }
    let mut subjects = Vec::from_iter(subjects.into_values());
    subjects.sort_by(|a, b| natural_order(&a.key, &b.key));
    subjects
}

fn find(cohort: &Entry, catalog: &dyn Catalog, problems: &mut Problems) -> Vec<Entry> {
    let kinds = catalog.cohorts();
    let Some((name, spec)) = kinds.iter().find(|(name, _)| *name == cohort.key) else {
        problems.add(
            &cohort.place,
            Problem::unknown(
                "there is no kind of cohort",
                &cohort.key,
                kinds.iter().map(|kind| kind.0),
            ),
        );
        return Vec::new();
    };
    let place = &cohort.node.place;
    let node = cohort.node.as_text().map_or(cohort.node.clone(), |path| {
        Node::from_json(&json!({"path": path}), place)
    });
    let before = problems.count();
    let owner = format!("a {name} cohort");
    let given = node.entries(&owner, problems);
    let options = crate::params::resolve(*spec, given, &owner, place, problems);
    if problems.count() > before {
        return Vec::new();
    }
    match catalog.find_cohort(name, &options, &place.document.folder) {
        Ok(found) => found
            .iter()
            .map(|(id, fields)| Entry::new(id, Node::from_json(fields, place)))
            .collect(),
        Err(fault) => {
            problems.add(place, fault.problem());
            Vec::new()
        }
    }
}
