//! `vars:` and `${name}`.

use serde_json::Value;

use crate::Problem;
use crate::problem::Problems;
use crate::source::SUBJECT;
use crate::yaml::{Entry, Node, Shape};

/// The most bytes that variables may add. Variables that repeat earlier ones can grow exponentially.
const MAX_GROWTH: usize = 16 << 20;

/// Fills in every `${name}` but the subject's. A variable may use earlier ones.
pub(super) fn substitute(root: &mut Node, problems: &mut Problems) {
    let (mut vars, mut grown): (Vec<Entry>, _) = (Vec::new(), 0);
    for mut entry in root.section("vars", problems).to_vec() {
        fill(&mut entry.node, &vars, &mut grown, problems);
        vars.push(entry);
    }
    if let Shape::Map(entries) = &mut root.shape {
        for entry in entries.iter_mut().filter(|entry| entry.key != "vars") {
            fill(&mut entry.node, &vars, &mut grown, problems);
        }
    }
}

fn fill(node: &mut Node, vars: &[Entry], grown: &mut usize, problems: &mut Problems) {
    let text = match &mut node.shape {
        Shape::List(items) => {
            return items
                .iter_mut()
                .for_each(|item| fill(item, vars, grown, problems));
        }
        Shape::Map(entries) => {
            return entries
                .iter_mut()
                .for_each(|entry| fill(&mut entry.node, vars, grown, problems));
        }
        Shape::Scalar(Value::String(text)) => text.clone(),
        Shape::Scalar(_) => return,
    };
    let mut filled = String::new();
    let mut rest = text.as_str();
    while let Some((before, (name, after))) = rest
        .split_once("${")
        .and_then(|(before, tail)| Some((before, tail.split_once('}')?)))
    {
        filled += before;
        rest = after;
        let Some(var) = vars.iter().find(|var| var.key == name && name != "subject") else {
            if name != "subject" {
                problems.add(
                    &node.place,
                    Problem::unknown("`vars` has no", name, vars.iter().map(|var| &var.key)),
                );
            }
            // An unknown variable is treated as `${subject}`, so that no second
            // error is raised about the path that it is part of.
            filled += SUBJECT;
            continue;
        };
        if *grown > MAX_GROWTH {
            return;
        }
        *grown += var.node.size();
        if *grown > MAX_GROWTH {
            return problems.add(
                &node.place,
                Problem::new(
                    format!(
                        "the variables add more than {} MB to the file",
                        MAX_GROWTH >> 20
                    ),
                    "look for variables that repeat one another",
                ),
            );
        }
        if text.len() == name.len() + 3 {
            // A variable that is the whole value keeps its type.
            node.shape = var.node.shape.clone();
            return;
        }
        match var.node.as_text() {
            Some(value) => filled += &value,
            None => problems.add(
                &node.place,
                Problem::new(
                    format!("`{name}` cannot be part of a text"),
                    "give it a text or a number under `vars`",
                ),
            ),
        }
    }
    node.shape = Shape::Scalar((filled + rest).into());
}
