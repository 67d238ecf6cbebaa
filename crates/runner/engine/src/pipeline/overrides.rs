//! Applies `--set` and a chapter's `set:`.

use serde_json::Value;

use super::declare::{Declared, KEYS};
use crate::Problem;
use crate::problem::Problems;
use crate::yaml::{Entry, Node};

/// Applies the `--set`s that address the file's own keys, such as `vars.data`
/// or `seed`, and returns the rest, which address stages.
pub(super) fn apply_to_file(
    root: &mut Node,
    sets: Vec<Entry>,
    problems: &mut Problems,
) -> Vec<Entry> {
    let mut rest = Vec::new();
    for set in sets {
        let path: Vec<&str> = set.key.split('.').collect();
        let is_stage = ["stages", "chapters"]
            .iter()
            .any(|key| root.get(key).and_then(|all| all.get(path[0])).is_some());
        if (is_stage && path.len() > 1) || !KEYS.contains(&path[0]) {
            rest.push(set);
            continue;
        }
        if let ["vars", name, ..] = path[..] {
            let vars = root.section("vars", problems);
            if vars.iter().all(|var| var.key != name) {
                problems.add(
                    &set.place,
                    Problem::unknown("`vars` has no", name, vars.iter().map(|var| &var.key)),
                );
            }
        }
        root.set(&path, set.node);
    }
    rest
}

/// The file's content with the overrides of stages written into it.
pub(super) fn written_out(mut root: Node, sets: &[Entry]) -> Value {
    for set in sets {
        let (first, rest) = set.key.split_once('.').unwrap_or_default();
        let in_chapter = root
            .get("chapters")
            .is_some_and(|all| all.get(first).is_some());
        let path = if in_chapter {
            ["chapters", first, "set", rest]
        } else {
            ["stages", first, "with", rest]
        };
        root.set(&path, set.node.clone());
    }
    root.to_json()
}

/// Applies entries whose keys are `STAGE.PARAMETER`, with stages named in full.
pub(super) fn apply_to_stages(stages: &mut [Declared], sets: Vec<Entry>, problems: &mut Problems) {
    for set in sets {
        let Some((name, param)) = set.key.rsplit_once('.') else {
            problems.add(
                &set.place,
                Problem::new(
                    format!("`{}` names no stage", set.key),
                    "write STAGE.PARAMETER, or CHAPTER.STAGE.PARAMETER on the command line",
                ),
            );
            continue;
        };
        let Some(stage) = stages.iter_mut().find(|stage| stage.name == name) else {
            let names = stages.iter().map(|stage| &stage.name);
            let problem = match names
                .clone()
                .find(|full| full.ends_with(&format!(".{name}")))
            {
                Some(full) => Problem::new(
                    format!("there is no stage `{name}`"),
                    format!("did you mean `{full}`?"),
                ),
                None => Problem::unknown("there is no stage", name, names),
            };
            problems.add(&set.place, problem);
            continue;
        };
        if stage
            .set(Entry {
                key: param.into(),
                ..set.clone()
            })
            .is_none()
        {
            problems.add(
                &set.place,
                Problem::new(
                    format!("`{name}` is replaced, so it has no parameters"),
                    "remove this setting or the replacement",
                ),
            );
        }
    }
}
