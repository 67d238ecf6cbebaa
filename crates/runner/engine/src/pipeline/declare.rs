//! Stages as they are written, before they are connected.

use epicycle_op::Ports;
use serde::Deserialize;

use crate::problem::Problems;
use crate::yaml::{Entry, Node, Place};
use crate::{Catalog, OpSpec, Problem, Section, Show};

/// The top-level keys of a pipeline file.
pub(super) const KEYS: [&str; 13] = [
    "version",
    "name",
    "seed",
    "cache",
    "dataset",
    "simulated",
    "vars",
    "subjects",
    "cohort",
    "chapters",
    "stages",
    "sweep",
    "slurm",
];

/// A stage as it is written.
pub(super) struct Declared {
    /// `STAGE`, or `CHAPTER.STAGE`.
    pub(super) name: String,
    pub(super) place: Place,
    /// None if the op is unknown, which has been reported.
    pub(super) op: Option<DeclaredOp>,
    pub(super) inputs: Vec<Entry>,
    /// Parameters; a later entry overrides an earlier one.
    pub(super) with: Vec<Entry>,
    /// How many entries of `with` the chapter itself wrote.
    pub(super) standard: usize,
    pub(super) show: Option<(Show, String)>,
    /// The value that replaces its first output. Null leaves the stage out.
    pub(super) substitute: Option<Node>,
    /// Whether the user wrote it, so that a missing input is a mistake.
    pub(super) own: bool,
    /// If this stage replaces another, the name of that stage's first output. This
    /// stage's first output can be read under that name too.
    pub(super) stands_for: Option<String>,
}

/// A stage's op, with the ports that the stage's parameters give it.
pub(super) struct DeclaredOp {
    pub(super) spec: OpSpec,
    pub(super) ports: Ports,
}

/// Checks the name of a stage or chapter. Names appear in references, in `--set` keys and in file names.
pub(super) fn check_name(entry: &Entry, problems: &mut Problems) {
    let name = &entry.key;
    if name.is_empty()
        || name == "subject"
        || !name
            .chars()
            .all(|c| c.is_alphanumeric() || "-_".contains(c))
    {
        problems.add(
            &entry.place,
            Problem::new(
                format!("`{name}` cannot be a name here"),
                "use letters, digits, `-` and `_`, and not the word `subject`",
            ),
        );
    }
}

impl Declared {
    pub(super) fn parse(
        entry: &Entry,
        prefix: &str,
        catalog: &dyn Catalog,
        problems: &mut Problems,
    ) -> Self {
        let node = &entry.node;
        check_name(entry, problems);
        node.allow("a stage", &["op", "in", "with", "report"], problems);
        let with = node.section("with", problems).to_vec();
        let op = match node.get("op") {
            Some(given) => node.text("op", problems).and_then(|name| {
                let op = catalog.ops().iter().find(|op| op.name == name);
                if op.is_none() {
                    problems.add(
                        &given.place,
                        Problem::unknown(
                            "there is no op",
                            &name,
                            catalog.ops().iter().map(|op| op.name),
                        ),
                    );
                }
                op.cloned()
            }),
            None => {
                problems.add(
                    &entry.place,
                    Problem::new(
                        format!("stage `{}` has no `op`", entry.key),
                        "`epicycle ops` lists them",
                    ),
                );
                None
            }
        };
        let op = op.map(|spec| DeclaredOp::new(spec, &with));
        let show = node
            .get("report")
            .zip(op.as_ref())
            .map(|(report, op)| parse_show(report, op, problems));
        Self {
            name: format!("{prefix}{}", entry.key),
            place: entry.place.clone(),
            op,
            inputs: node.section("in", problems).to_vec(),
            with,
            standard: 0,
            show,
            substitute: None,
            own: true,
            stands_for: None,
        }
    }

    /// Overrides a parameter, unless the stage was replaced by a value.
    pub(super) fn set(&mut self, param: Entry) -> Option<()> {
        self.substitute.is_none().then(|| {
            self.with.push(param);
            self.op = self
                .op
                .take()
                .map(|op| DeclaredOp::new(op.spec, &self.with));
        })
    }
}

impl DeclaredOp {
    fn new(spec: OpSpec, with: &[Entry]) -> Self {
        let params = with
            .iter()
            .map(|entry| (entry.key.as_str(), entry.node.to_json()));
        Self {
            ports: spec.ports(|| params.collect()),
            spec,
        }
    }
}

fn parse_show(node: &Node, op: &DeclaredOp, problems: &mut Problems) -> (Show, String) {
    node.allow(
        "`report`",
        &["label", "caption", "section", "output"],
        problems,
    );
    let outputs = op.ports.outputs.iter().map(|port| &*port.name);
    let output = node
        .text("output", problems)
        .unwrap_or_else(|| op.ports.outputs[0].name.to_string());
    if let Some(given) = node
        .get("output")
        .filter(|_| outputs.clone().all(|name| name != output))
    {
        problems.add(
            &given.place,
            Problem::unknown(
                &format!("`{}` has no output", op.spec.name),
                &output,
                outputs,
            ),
        );
    }
    let section = node.get("section").map_or(Section::Results, |given| {
        Section::deserialize(given.to_json()).unwrap_or_else(|_| {
            let name = given.as_text().unwrap_or_default();
            problems.add(
                &given.place,
                Problem::unknown(
                    "the report has no section",
                    &name,
                    ["findings", "results", "quality"],
                ),
            );
            Section::Results
        })
    });
    let [label, caption] =
        ["label", "caption"].map(|key| node.text(key, problems).unwrap_or_default());
    (
        Show {
            label,
            caption: caption.trim().into(),
            section,
        },
        output,
    )
}
