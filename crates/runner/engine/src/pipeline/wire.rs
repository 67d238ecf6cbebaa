//! Connects each stage's inputs to outputs, subjects' fields or files.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, OnceLock};

use epicycle_op::StagePort;

use super::declare::{Declared, DeclaredOp};
use super::stage::{From, Stage, Wire};
use crate::problem::Problems;
use crate::source::Source;
use crate::yaml::{Entry, Node, Place};
use crate::{Catalog, Fault, LeftOut, Port, Problem, Sees, nearest};

#[derive(Default)]
pub(super) struct Wired {
    pub(super) stages: Vec<Stage>,
    pub(super) left_out: Vec<LeftOut>,
    pub(super) warnings: Vec<String>,
}

pub(super) fn connect(
    declared: &[Declared],
    subjects: &[Entry],
    catalog: &dyn Catalog,
    problems: &mut Problems,
) -> Wired {
    let mut wiring = Wiring {
        declared,
        index: declared
            .iter()
            .enumerate()
            .map(|(i, stage)| (stage.name.as_str(), i))
            .collect(),
        states: vec![None; declared.len()],
        open: Vec::new(),
        subjects,
        fields: BTreeSet::new(),
        sources: HashMap::new(),
        catalog,
        problems,
        wired: Wired::default(),
    };
    for (index, stage) in declared.iter().enumerate() {
        match (&stage.substitute, &stage.op) {
            // The replacement is checked here too, in case no stage reads it.
            (Some(_), Some(op)) => drop(wiring.output(
                index,
                &op.ports.outputs[0].name,
                op.ports.outputs[0].kind,
                &stage.place,
            )),
            _ => drop(wiring.stage(index, &stage.place)),
        }
    }
    wiring.check_fields();
    wiring.wired
}

/// Why an input cannot be connected.
#[derive(Clone)]
enum Lack {
    /// The pipeline does without it, for this reason.
    LeftOut(String),
    /// A mistake, which has been reported.
    Mistake,
}

struct Wiring<'a> {
    declared: &'a [Declared],
    index: HashMap<&'a str, usize>,
    /// For each declared stage that has been visited, its index in `wired.stages`.
    states: Vec<Option<Result<usize, Lack>>>,
    /// The stages being wired, outermost first.
    open: Vec<usize>,
    subjects: &'a [Entry],
    /// The subject fields that some stage reads.
    fields: BTreeSet<String>,
    /// The files of those fields, by field and kind. The stages that read them share them.
    sources: HashMap<[String; 2], Arc<[Option<Source>]>>,
    catalog: &'a dyn Catalog,
    problems: &'a mut Problems,
    wired: Wired,
}

impl Wiring<'_> {
    fn stage(&mut self, index: usize, asked_at: &Place) -> Result<usize, Lack> {
        if let Some(state) = &self.states[index] {
            return state.clone();
        }
        let declared = &self.declared[index];
        let state = self
            .within(index, asked_at, |wiring| wiring.build(declared))
            .map(|stage| {
                self.wired.stages.push(stage);
                self.wired.stages.len() - 1
            });
        if let Err(Lack::LeftOut(reason)) = &state {
            self.wired.left_out.push(LeftOut {
                stage: declared.name.clone(),
                reason: reason.clone(),
            });
        }
        self.states[index] = Some(state.clone());
        state
    }

    /// Does `work` for a stage. If that stage is already being wired, it reports a circle.
    fn within<T>(
        &mut self,
        index: usize,
        asked_at: &Place,
        work: impl FnOnce(&mut Self) -> Result<T, Lack>,
    ) -> Result<T, Lack> {
        if let Some(start) = self.open.iter().position(|&open| open == index) {
            let ring = self.open[start..].iter().chain([&index]);
            let names: Vec<&str> = ring.map(|&i| self.declared[i].name.as_str()).collect();
            return self.mistake(
                asked_at,
                Problem::new(
                    format!("stages read each other in a circle: {}", names.join(" <- ")),
                    "connect one of them to another input",
                ),
            );
        }
        self.open.push(index);
        let result = work(self);
        self.open.pop();
        result
    }

    fn build(&mut self, declared: &Declared) -> Result<Stage, Lack> {
        let op = declared.op.as_ref().ok_or(Lack::Mistake)?;
        let owner = format!("`{}`", op.spec.name);
        let params = crate::params::resolve(
            op.spec.params,
            &declared.with,
            &owner,
            &declared.place,
            self.problems,
        );
        let standard = crate::params::resolve(
            op.spec.params,
            &declared.with[..declared.standard],
            &owner,
            &declared.place,
            &mut Problems::default(),
        );
        let names = params.as_object().into_iter().flatten();
        let changed = names
            .filter(|(name, value)| standard[name] != **value)
            .map(|(name, _)| name.clone())
            .collect();
        let inputs = self.inputs(declared, op)?;
        let per_subject = inputs
            .iter()
            .any(|wire| !wire.port.gathers && self.is_per_subject(&wire.from));
        Ok(Stage {
            name: declared.name.clone(),
            op: op.spec.clone(),
            ports: op.ports.clone(),
            params,
            changed,
            inputs,
            per_subject,
            show: declared.show.clone(),
            probe: OnceLock::new(),
            confirmed: Default::default(),
        })
    }

    fn inputs(&mut self, declared: &Declared, op: &DeclaredOp) -> Result<Vec<Wire>, Lack> {
        let (mut wires, mut lacks) = (Vec::new(), Vec::new());
        let mut misnamed = false;
        for entry in &declared.inputs {
            let Some(port) = op.ports.input(&entry.key) else {
                misnamed = true;
                let names = op.ports.inputs.iter().map(|port| &port.name);
                self.problems.add(
                    &entry.place,
                    Problem::unknown(
                        &format!("`{}` has no input", op.spec.name),
                        &entry.key,
                        names,
                    ),
                );
                continue;
            };
            match self.input(&entry.node, port.kind, declared) {
                Ok(from) if port.gathers && !self.is_per_subject(&from) => {
                    self.problems.add(
                        &entry.node.place,
                        Problem::new(
                            format!("`{}` collects a value from every subject", entry.key),
                            "connect it to a stage that runs per subject",
                        ),
                    );
                    lacks.push((true, Lack::Mistake));
                }
                Ok(from) => wires.push(Wire {
                    name: entry.key.clone(),
                    port: port.clone(),
                    from,
                }),
                Err(lack) => lacks.push((!port.optional, lack)),
            }
        }
        let given = |port: &&StagePort| declared.inputs.iter().any(|entry| entry.key == port.name);
        let missing: Vec<&StagePort> = op
            .ports
            .inputs
            .iter()
            .filter(|port| !port.optional && port.name != Port::ANY && !given(port))
            .collect();
        for port in missing.iter().filter(|_| !misnamed) {
            let name = &port.name;
            self.problems.add(
                &declared.place,
                Problem::new(
                    format!("`{}` needs the input `{name}`", op.spec.name),
                    format!("add `{name}: …` under `in:`, or `--in {name}=FILE` to `apply`"),
                ),
            );
        }
        if misnamed
            || !missing.is_empty()
            || lacks.iter().any(|(_, lack)| matches!(lack, Lack::Mistake))
        {
            return Err(Lack::Mistake);
        }
        // A stage whose inputs are all optional still needs one of them.
        if let Some((_, lack)) = lacks
            .into_iter()
            .find(|(required, _)| *required || wires.is_empty())
        {
            return Err(lack);
        }
        wires.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(wires)
    }

    /// What `node`, written in stage `reader`, refers to.
    fn input(&mut self, node: &Node, kind: &str, reader: &Declared) -> Result<From, Lack> {
        let text = node.as_text().unwrap_or_default();
        let is_file = node.place.document.folder.join(&text).is_file();
        if let Some(field) = text.strip_prefix("subject.").filter(|_| !is_file) {
            return self.field(
                field,
                kind,
                &node.place,
                reader.own || reader.substitute.is_some(),
            );
        }
        // A chapter's own stages hide others of the same name.
        let chapter = reader.name.split_once('.').map(|(chapter, _)| chapter);
        let find = |name: &str| {
            let local =
                chapter.and_then(|chapter| self.index.get(format!("{chapter}.{name}").as_str()));
            let global = self.index.get(name);
            let other = |index: &&usize| self.declared[**index].name != reader.name;
            local.filter(other).or(global).or(local).copied()
        };
        let (stage, output) = text.rsplit_once('.').unwrap_or((&text, ""));
        let named = find(stage)
            .map(|index| (index, output))
            .or_else(|| find(&text).map(|index| (index, "")));
        if let Some((index, output)) = named {
            let op = self.declared[index].op.as_ref().ok_or(Lack::Mistake)?;
            let port = op
                .ports
                .outputs
                .iter()
                .find(|port| port.name == output || output.is_empty())
                .or(op.ports.outputs.first().filter(|port| {
                    port.kind == kind && self.declared[index].stands_for.as_deref() == Some(output)
                }));
            match port {
                Some(port) if port.kind == kind || kind == Port::ANY_KIND && !op.spec.view => {
                    return self.output(index, &port.name, port.kind, &node.place);
                }
                Some(port) => {
                    let fitting = op.ports.outputs.iter().find(|port| port.kind == kind);
                    let hint = fitting.map_or(
                        format!("`epicycle ops` shows which ops give {kind}"),
                        |port| format!("did you mean `{stage}.{}`?", port.name),
                    );
                    return self.mistake(
                        &node.place,
                        Problem::new(
                            format!(
                                "`{text}` is of kind {}, but this input takes {kind}",
                                port.kind
                            ),
                            hint,
                        ),
                    );
                }
                None if is_file => {}
                None if !reader.own && self.declared[index].own => {
                    return Err(Lack::LeftOut(format!(
                        "the replacement of `{}` has no output `{output}`",
                        self.declared[index].name
                    )));
                }
                None => {
                    return self.mistake(
                        &node.place,
                        Problem::unknown(
                            &format!("`{stage}` has no output"),
                            output,
                            op.ports.outputs.iter().map(|port| &port.name),
                        ),
                    );
                }
            }
        }
        if let Some(near) = nearest(stage, self.index.keys().copied().chain(["subject"]))
            .filter(|_| !is_file && !text.is_empty() && !text.contains(['/', '*', '$']))
        {
            return self.mistake(
                &node.place,
                Problem::new(
                    format!("there is no stage `{stage}` and no file {text}"),
                    format!("did you mean `{near}`?"),
                ),
            );
        }
        self.files(node, kind)
    }

    fn output(
        &mut self,
        index: usize,
        output: &str,
        kind: &str,
        asked_at: &Place,
    ) -> Result<From, Lack> {
        let declared = &self.declared[index];
        let Some(substitute) = &declared.substitute else {
            return self.stage(index, asked_at).map(|stage| From::Stage {
                stage,
                output: output.into(),
            });
        };
        if substitute.is_null() {
            Err(Lack::LeftOut(format!(
                "`{}` is switched off",
                declared.name
            )))
        } else if declared
            .op
            .as_ref()
            .is_some_and(|op| op.ports.outputs[0].name == output)
        {
            self.within(index, asked_at, |wiring| {
                wiring.input(substitute, kind, declared) })
            .and_then(|from| match from {
                From::Files(source) if !source.is_per_subject() && self.reads_subjects(declared, self.declared.len()) => {
                    if self.subjects.len() == 1 {
                        return Ok(From::Field { name: declared.name.clone(), sources: Arc::new([Some(source)]) });
                    }
                    let message = format!("`{}` runs for each subject, but this is one file", declared.name);
                    self.mistake(&substitute.place, Problem::new(message, "list the `subjects`, and put `${subject}` in the path or use a field such as `subject.power`"))
                }
                from => Ok(from),
            })
        } else {
            Err(Lack::LeftOut(format!(
                "the replacement of `{}` has no output `{output}`",
                declared.name
            )))
        }
    }

    fn field(
        &mut self,
        name: &str,
        kind: &str,
        place: &Place,
        required: bool,
    ) -> Result<From, Lack> {
        self.fields.insert(name.into());
        let nodes: Vec<Option<&Node>> = self
            .subjects
            .iter()
            .map(|subject| subject.node.get(name).filter(|node| !node.is_null()))
            .collect();
        if nodes.iter().all(Option::is_none) {
            if !required {
                return Err(Lack::LeftOut(format!("no subject has `{name}`")));
            }
            let known: BTreeSet<&String> = self
                .subjects
                .iter()
                .flat_map(|s| s.node.entries("", &mut Problems::default()))
                .map(|field| &field.key)
                .collect();
            let hint = nearest(name, known).map_or(
                "add it under `subjects:`, or add a `cohort:`".into(),
                |near| format!("a subject has `{near}`; is one of the two misspelt?"),
            );
            return self.mistake(
                place,
                Problem::new(format!("no subject has `{name}`"), hint),
            );
        }
        let parse = |node: Option<&Node>| Source::parse(node?, kind, self.catalog, self.problems);
        let shared = self.sources.entry([name, kind].map(String::from));
        Ok(From::Field {
            name: name.into(),
            sources: shared
                .or_insert_with(|| nodes.into_iter().map(parse).collect())
                .clone(),
        })
    }

    fn files(&mut self, node: &Node, kind: &str) -> Result<From, Lack> {
        let source = Source::parse(node, kind, self.catalog, self.problems).ok_or(Lack::Mistake)?;
        // A subject's missing file fails only that subject. A missing shared file is a mistake.
        let is_here = !source.is_per_subject() && source.remote.is_none();
        match is_here.then(|| source.find(None)) {
            Some(Err(Fault::Skipped(reason))) => Err(Lack::LeftOut(reason)),
            Some(Err(fault)) => self.mistake(&node.place, fault.problem()),
            None if source.is_per_subject()
                && self.subjects.is_empty()
                && self.problems.count() == 0 =>
            {
                self.mistake(
                    &node.place,
                    Problem::new(
                        "this path is per subject, but there are no subjects",
                        "add `subjects:` or a `cohort:`",
                    ),
                )
            }
            _ => Ok(From::Files(source)),
        }
    }

    /// Reports the fields that no stage reads. Users choose the names of fields, so one
    /// is a mistake only if it looks like a misspelling, and otherwise gets a warning.
    fn check_fields(&mut self) {
        let mut unread = BTreeSet::new();
        // The timeline counts as read if another field counts its times from it.
        let sees_it = |stage: &Stage| {
            stage.inputs.iter().any(|wire| matches!(&wire.from, From::Field { sources, .. } if sources.iter().flatten().any(|source| source.reading.sees == Sees::Timeline)))
        };
        let timeline = self
            .catalog
            .timeline()
            .filter(|_| self.wired.stages.iter().any(sees_it));
        for subject in self.subjects {
            let lacking = || {
                self.fields
                    .iter()
                    .filter(|name| subject.node.get(name).is_none())
            };
            for field in subject.node.entries("", &mut Problems::default()) {
                if self.fields.contains(&field.key) || timeline == Some(field.key.as_str()) {
                    continue;
                }
                match nearest(&field.key, lacking()) {
                    Some(near) => self.problems.add(
                        &field.place,
                        Problem::new(
                            format!("no stage reads the field `{}`", field.key),
                            format!("did you mean `{near}`?"),
                        ),
                    ),
                    // A cohort offers fields whether or not they are wanted.
                    None if field.place == subject.place => {}
                    None => drop(unread.insert(&field.key)),
                }
            }
        }
        self.wired.warnings.extend(
            unread
                .iter()
                .map(|name| format!("no stage reads the subjects' field `{name}`")),
        );
    }

    /// Whether a chapter's stage, as written, would run for each subject.
    fn reads_subjects(&self, stage: &Declared, depth: usize) -> bool {
        let chapter = stage.name.split('.').next().unwrap_or_default();
        let gathers = |entry: &Entry| {
            stage
                .op
                .as_ref()
                .and_then(|op| op.ports.input(&entry.key))
                .is_some_and(|port| port.gathers)
        };
        let reads = |text: String| match text.split('.').next().unwrap_or_default() {
            "subject" => true,
            name => self
                .index
                .get(format!("{chapter}.{name}").as_str())
                .is_some_and(|&index| {
                    depth > 0 && self.reads_subjects(&self.declared[index], depth - 1)
                }),
        };
        stage
            .inputs
            .iter()
            .filter(|entry| !gathers(entry))
            .filter_map(|entry| entry.node.as_text())
            .any(reads)
    }

    fn is_per_subject(&self, from: &From) -> bool {
        match from {
            From::Stage { stage, .. } => self.wired.stages[*stage].per_subject,
            From::Field { .. } => true,
            From::Files(source) => source.is_per_subject(),
        }
    }

    fn mistake<T>(&mut self, place: &Place, problem: Problem) -> Result<T, Lack> {
        self.problems.add(place, problem);
        Err(Lack::Mistake)
    }
}
