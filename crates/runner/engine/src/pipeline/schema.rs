//! The JSON Schema of a pipeline file, for editors. It accepts some files that loading refuses.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use crate::{Catalog, OpSpec, ParamSpec, Port};

/// The schema, with `slurm` as the settings under the key of that name.
pub fn schema(catalog: &dyn Catalog, slurm: ParamSpec) -> Value {
    let kinds: BTreeSet<&str> = catalog
        .ops()
        .iter()
        .flat_map(|op| op.inputs)
        .map(|port| port.kind)
        .collect();
    let readable: Vec<_> = kinds
        .into_iter()
        .filter_map(|kind| Some((kind, catalog.reading(kind)?)))
        .collect();
    let mut definitions = json!({
        "variable": {"type": "string", "pattern": "^\\$\\{[^}]+\\}$"},
        "stage": stage(catalog, &|kind| readable.iter().any(|(name, _)| *name == kind)),
    });
    for (kind, reading) in &readable {
        definitions[file_kind(kind)] = files(reading.options);
    }
    let chapters: Vec<&str> = catalog.chapters().iter().map(|chapter| chapter.0).collect();
    let cohorts: Map<String, Value> = catalog
        .cohorts()
        .into_iter()
        .map(|(name, options)| {
            (
                name.into(),
                json!({"anyOf": [{"type": "string"}, mapping(options)]}),
            )
        })
        .collect();
    let fields: Map<String, Value> = readable
        .iter()
        .map(|(kind, _)| (kind.to_string(), reference(&file_kind(kind))))
        .filter(|(kind, _)| kind != Port::ANY_KIND)
        .collect();
    let named = |about: &str, each: Value| json!({"description": about, "type": ["object", "null"], "additionalProperties": each});
    json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "An Epicycle pipeline",
        "type": "object",
        "additionalProperties": false,
        "properties": {
            "version": {"description": "The version of this format.", "const": 1},
            "name": {"description": "The report goes to reports/NAME/.", "type": ["string", "number"]},
            "seed": or_variable(json!({"description": "The seed of all random draws.", "type": "integer", "minimum": 0})),
            "cache": {"description": "The cache folder.", "type": "string"},
            "dataset": {"description": "The publication whose data this is; its values are then scored.", "type": "string"},
            "simulated": or_variable(json!({"description": "Whether to label every figure as simulated.", "type": "boolean"})),
            "vars": named("Values for ${name}.", json!(true)),
            "subjects": named("Each subject's files, by field.", json!({"type": ["object", "null", "string"], "properties": fields})),
            "cohort": {"description": "Subjects that are found.", "type": ["object", "null"], "properties": cohorts, "additionalProperties": false},
            "chapters": named("The chapters, under names of your choice.", json!({
                "type": "object",
                "required": ["use"],
                "additionalProperties": false,
                "properties": {
                    "use": {"description": "A built-in chapter, or the path of a chapter file.", "anyOf": [{"enum": chapters}, {"type": "string"}]},
                    "set": named("STAGE.PARAMETER: VALUE", json!(true)),
                    "replace": named("For a stage: an input, another stage, or null.", json!({"if": {"type": "object", "required": ["op"]}, "then": reference("stage")})),
                },
            })),
            "stages": named("Your own stages.", reference("stage")),
            "sweep": named("For each key that --set takes, the values to try.", or_variable(json!({"type": "array", "minItems": 1}))),
            "slurm": mapping(slurm),
        },
        "definitions": definitions,
    })
}

fn stage(catalog: &dyn Catalog, is_readable: &dyn Fn(&str) -> bool) -> Value {
    let choice = |op: &OpSpec| json!({"const": op.name, "description": op.summary()});
    let rules = |op: &OpSpec| {
        let input = |port: &Port| {
            let forms = if is_readable(port.kind) {
                reference(&file_kind(port.kind))
            } else {
                json!({"type": "string"})
            };
            json!({"description": port.about, "allOf": [forms]})
        };
        let (any, fixed): (Vec<&Port>, Vec<&Port>) =
            op.inputs.iter().partition(|port| port.name == Port::ANY);
        let inputs: Map<String, Value> = fixed
            .into_iter()
            .map(|port| (port.name.into(), input(port)))
            .collect();
        json!({
            "if": {"properties": {"op": {"const": op.name}}, "required": ["op"]},
            "then": {"properties": {
                "in": {"type": ["object", "null"], "properties": inputs, "additionalProperties": any.first().map_or(json!(false), |port| input(port))},
                "with": mapping(op.params),
            }},
        })
    };
    json!({
        "type": "object",
        "required": ["op"],
        "additionalProperties": false,
        "properties": {
            "op": {"description": "What it computes.", "oneOf": catalog.ops().iter().map(choice).collect::<Vec<_>>()},
            "in": {"description": "Its inputs: subject.FIELD, STAGE.OUTPUT or files."},
            "with": {"description": "Its parameters."},
            "report": {
                "description": "Shows it in the report.",
                "type": ["object", "null"],
                "additionalProperties": false,
                "properties": {
                    "label": {"type": ["string", "number"]},
                    "caption": {"type": "string"},
                    "output": {"type": "string"},
                    "section": {"enum": ["findings", "results", "quality"]},
                },
            },
        },
        "allOf": catalog.ops().iter().map(rules).collect::<Vec<_>>(),
    })
}

/// A reference to another stage, paths, or a mapping of paths and options.
fn files(options: ParamSpec) -> Value {
    let mut schema = mapping(options);
    let texts = |about: &str| json!({"description": about, "type": ["string", "array"], "items": {"type": "string"}});
    schema["type"] = json!(["string", "array", "object", "null"]);
    schema["properties"]["path"] =
        texts("The files; beside `url`, local copies to use if they exist.");
    schema["properties"]["url"] = texts("Where to fetch the files.");
    schema["properties"]["sha256"] = json!({"description": "The fetched file's SHA-256, or each one's by its name.", "type": ["string", "object"]});
    schema["properties"]["optional"] = or_variable(
        json!({"description": "Whether a missing file is a skip rather than an error.", "type": "boolean"}),
    );
    schema
}

fn mapping(params: ParamSpec) -> Value {
    let described = params
        .docs()
        .into_iter()
        .map(|param| (param.name, or_variable(param.schema)));
    json!({"type": ["object", "null"], "properties": described.collect::<Map<_, _>>(), "additionalProperties": false})
}

/// Allows `${name}` in place of the value, and of any value within it.
fn or_variable(mut schema: Value) -> Value {
    let Some(keywords) = schema.as_object_mut() else {
        return schema;
    };
    keywords.remove("format");
    for (keyword, inner) in keywords.iter_mut() {
        match (keyword.as_str(), inner) {
            ("properties", Value::Object(fields)) => fields
                .values_mut()
                .for_each(|field| *field = or_variable(field.take())),
            ("items" | "additionalProperties", inner) => *inner = or_variable(inner.take()),
            _ => {}
        }
    }
    let outer: Map<String, Value> = ["description", "default"]
        .into_iter()
        .filter_map(|key| keywords.remove_entry(key))
        .collect();
    let mut either = Value::Object(outer);
    either["anyOf"] = json!([schema, reference("variable")]);
    either
}

fn file_kind(kind: &str) -> String {
    format!("{}-files", kind.replace(' ', "-"))
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/definitions/{name}")})
}
