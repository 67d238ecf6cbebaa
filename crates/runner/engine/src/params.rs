//! Checks the parameters that a user wrote against an op's parameter type.

use std::path::Path;

use epicycle_op::ParamSpec;
use serde_json::{Map, Value};

use crate::Problem;
use crate::problem::Problems;
use crate::yaml::{Entry, Node, Place};

/// The parameters that `owner` really receives if it is `given` this mapping, or
/// every mistake in it. `owner` is what messages call it, such as "`memd`".
pub fn checked_params(spec: ParamSpec, given: &Value, owner: &str) -> Result<Value, Problems> {
    let (place, mut problems) = (Place::typed(owner, Path::new("")), Problems::default());
    let node = Node::from_json(given, &place);
    let entries = node.entries("the parameters", &mut problems);
    let params = resolve(spec, entries, owner, &place, &mut problems);
    problems.or(params)
}

/// The parameters that `owner` really receives: `given`, with defaults filled in and
/// spellings made uniform. If a name is given twice, the later value counts.
pub(crate) fn resolve(
    spec: ParamSpec,
    given: &[Entry],
    owner: &str,
    place: &Place,
    problems: &mut Problems,
) -> Value {
    let defaults = std::cell::LazyCell::new(|| spec.defaults());
    let mut accepted = Map::new();
    let mut refused = Vec::new();
    for entry in given {
        let name = &entry.key;
        if !defaults.contains_key(name) {
            problems.add(
                &entry.place,
                Problem::unknown(&format!("{owner} has no parameter"), name, defaults.keys()),
            );
            continue;
        }
        // One at a time, so that every mistake is found and each has its line.
        let value = entry.node.to_json();
        match spec.fill(&Value::from_iter([(name.as_str(), value.clone())])) {
            Ok(_) => drop(accepted.insert(name.clone(), value)),
            Err(error) => {
                refused.push(name);
                problems.add(
                    &entry.node.place,
                    reword(name, &error.to_string(), &defaults[name]),
                );
            }
        }
    }
    let Ok((filled, check)) = spec.fill(&accepted.into()) else {
        return Value::Null;
    };
    for (name, must) in check
        .failures()
        .iter()
        .filter(|(name, _)| !refused.contains(&name))
    {
        let entry = given.iter().rev().find(|entry| entry.key == *name);
        let message = match &filled[name] {
            Value::Null => format!("{owner} needs `{name}`"),
            value => format!("`{name}` cannot be {value}"),
        };
        problems.add(
            entry.map_or(place, |entry| &entry.node.place),
            Problem::new(message, format!("it must {must}")),
        );
    }
    filled
}

/// Puts serde's message into the user's words.
fn reword(name: &str, error: &str, default: &Value) -> Problem {
    let words = [
        ("invalid type: ", "found "),
        ("invalid value: ", "found "),
        ("unknown variant", "there is no choice"),
        ("unknown field", "there is no key"),
        ("missing field", "it lacks the key"),
        ("found floating point", "found the number"),
        ("found integer", "found the number"),
        ("found string", "found the text"),
        ("found sequence", "found a list"),
        ("found map", "found a mapping"),
        ("expected a sequence", "expected a list"),
        ("expected a string", "expected text (put it in quotes)"),
        ("expected a boolean", "expected `true` or `false`"),
        ("expected an array", "expected a list"),
        ("expected usize", "expected a whole number, not negative"),
        ("expected u8", "expected a whole number up to 255"),
        ("expected u32", "expected a whole number, not negative"),
        ("expected u64", "expected a whole number, not negative"),
        ("expected f64", "expected a number"),
    ];
    let error = words
        .iter()
        .fold(error.to_string(), |text, (from, to)| text.replace(from, to));
    let Problem { cause, hint, .. } = Problem::from_stored(&error);
    let hint = hint.unwrap_or_else(|| match default {
        Value::Null => "correct it, or leave it out".into(),
        default => format!("write it like its default, {default}"),
    });
    Problem::new(format!("`{name}`: {cause}"), hint)
}
