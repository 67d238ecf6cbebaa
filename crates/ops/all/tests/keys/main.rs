//! Every parameter of every op, and every option of every reader, is in the key.

mod cycles;
mod families;
mod forecasting;
mod multifractal;
mod recordings;
mod signal;
mod sources;
mod tables;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use epicycle_engine::{
    Catalog, Cohort, Hash, Job, OpSpec, ParamDoc, ParamSpec, Pipeline, Port, Reading, Store,
};
use epicycle_ops::Registry;
use serde_json::{Value, json};

/// The registry, but with any kind of input allowed to be a file. Planning opens none.
struct AnyFile(Registry);

impl Catalog for AnyFile {
    fn ops(&self) -> &[OpSpec] {
        self.0.ops()
    }

    fn chapters(&self) -> &[(&str, &str)] {
        &[]
    }

    fn cohorts(&self) -> Vec<(&'static str, ParamSpec)> {
        Vec::new()
    }

    fn find_cohort(&self, _: &str, _: &Value, _: &Path) -> epicycle_engine::Result<Cohort> {
        unreachable!("there are no kinds of cohort")
    }

    fn reading(&self, kind: &str) -> Option<Reading> {
        self.0.reading(kind).or(self.0.reading("table"))
    }
}

/// The key of the last task, unless the pipeline is refused.
fn key(catalog: &AnyFile, op: &OpSpec, with: &Value, file: &Value, seed: u64) -> Option<Hash> {
    let folder = tempfile::tempdir().unwrap();
    let name = |port: &Port| {
        if port.name == Port::ANY {
            "any"
        } else {
            port.name
        }
    };
    let inputs: Value = op
        .inputs
        .iter()
        .map(|port| (name(port), "subject.file"))
        .collect();
    let mut stages = json!({"first": {"op": op.name, "in": inputs, "with": with}});
    if op.outputs[0].kind == "recording" {
        stages["reader"] = json!({"op": "describe-recording", "in": {"recording": "first"}});
    }
    let mut file = file.clone();
    // One file for all calls, since hashing a new one waits for its time stamp to settle.
    file["path"] = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml").into();
    let path = folder.path().join("pipeline.yaml");
    std::fs::write(
        &path,
        json!({"seed": seed, "subjects": {"A": {"file": file}}, "stages": stages}).to_string(),
    )
    .unwrap();
    let pipeline = Pipeline::load(&path, &[], catalog).ok()?;
    let plan = Job::select(&pipeline, &[], &[])
        .unwrap()
        .plan(&Store::new(folder.path()));
    plan.tasks.last().unwrap().key
}

/// What the tests must be told about a group of ops or readers.
struct Facts {
    /// The ops that draw random numbers.
    seeded: &'static str,
    /// JSON: for each op, the parameters that have no default.
    required: &'static str,
    /// JSON: values to try, where a parameter accepts none of the common ones.
    values: &'static str,
}

const FACTS: &[Facts] = &[
    cycles::FACTS,
    signal::FACTS,
    multifractal::FACTS,
    families::FACTS,
    sources::FACTS,
    forecasting::FACTS,
    recordings::FACTS,
    tables::FACTS,
];

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn required(op: &OpSpec) -> Value {
    let found = FACTS
        .iter()
        .find_map(|facts| parsed(facts.required).get(op.name).cloned());
    found.unwrap_or(json!({}))
}

/// Requires that `param` accepts another value, and that each gives a key of its own.
fn check(
    owner: &str,
    param: &ParamDoc,
    base: &Value,
    key: impl Fn(&Value) -> Option<Hash>,
) -> Result<(), String> {
    let candidates = json!([
        null, true, false, 0.011, 0.31, 5, 77, "0.5s", "2.5s", "45s", "2min", 12, [3], {"directions": 9}, [{"name": "other", "per_day": [2, 9]}], "13:45", ["other"], [1.5, 70.5], {"seed": 9}, {"a": "b"},
        [{"name": "other", "hz": [2, 9]}], [{"name": "other", "from": "any.x"}],
    ]);
    let choices = param.choices.iter().map(|choice| json!(choice));
    let mut keys = HashMap::from([(
        key(base).ok_or(format!("{owner} refuses its required parameters"))?,
        base.get(&param.name).unwrap_or(&param.default).clone(),
    )]);
    let is_default = |value: &Value| {
        *value == param.default || (value.is_number() && value.as_f64() == param.default.as_f64())
    };
    for value in candidates
        .as_array()
        .unwrap()
        .iter()
        .cloned()
        .chain(choices)
        .chain(
            FACTS
                .iter()
                .flat_map(|facts| parsed(facts.values).as_array().unwrap().clone()),
        )
        .filter(|value| !is_default(value))
    {
        // Where one item may stand for a list of it, the two are one value.
        let alone = |value: &Value| match value.as_array().map(Vec::as_slice) {
            Some([only]) => only.clone(),
            _ => value.clone(),
        };
        if keys.values().any(|tried| alone(tried) == alone(&value)) {
            continue;
        }
        let mut changed = base.clone();
        changed[&param.name] = value.clone();
        if let Some(other) = key(&changed).and_then(|key| keys.insert(key, value.clone())) {
            return Err(format!(
                "{owner}.{}: {value} has the key of {other}",
                param.name
            ));
        }
    }
    match (keys.len(), param.about.is_empty()) {
        (1, _) => Err(format!(
            "{owner}.{} accepts none of the test's values",
            param.name
        )),
        (_, true) => Err(format!("{owner}.{} is not documented", param.name)),
        _ => Ok(()),
    }
}

#[test]
fn any_one_parameter_changes_the_key() {
    let catalog = AnyFile(Registry::new(&[]));
    let mut faults = Vec::new();
    for op in catalog.ops() {
        for param in op.params.docs() {
            faults.extend(
                check(op.name, &param, &required(op), |with| {
                    key(&catalog, op, with, &json!({}), 1)
                })
                .err(),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn any_one_option_of_a_file_changes_the_key() {
    let catalog = AnyFile(Registry::new(&[]));
    for kind in Registry::READABLE {
        let op = catalog
            .ops()
            .iter()
            .find(|op| !op.inputs.is_empty() && op.inputs.iter().all(|port| port.kind == kind))
            .unwrap();
        for option in catalog.reading(kind).unwrap().options.docs() {
            check(kind, &option, &json!({}), |file| {
                key(&catalog, op, &required(op), file, 1)
            })
            .unwrap();
        }
    }
}

#[test]
fn the_seed_changes_only_the_keys_of_ops_that_draw() {
    let catalog = AnyFile(Registry::new(&[]));
    let draws = |op: &&OpSpec| {
        key(&catalog, op, &required(op), &json!({}), 1)
            != key(&catalog, op, &required(op), &json!({}), 2)
    };
    let names: BTreeSet<&str> = catalog
        .ops()
        .iter()
        .filter(draws)
        .map(|op| op.name)
        .collect();
    let expected = FACTS
        .iter()
        .flat_map(|facts| facts.seeded.split_whitespace());
    assert_eq!(names, expected.collect());
}
