//! Runs one op with no pipeline: on values in memory, or on files.

use std::any::Any;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use epicycle_data::{Recording, Stored, Value};
use epicycle_engine::{Pipeline, Store, checked_params, with_pool};
use epicycle_op::{
    Cancelled, Fault, InMemory, Input, OpSpec, Port, Ports, Problem, call_back, kinds,
};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::fetch::fetch;
use crate::inspect::as_recording;
use crate::loaded::compute_afresh;
use crate::registry::Registry;
use crate::study::{Selection, thread_count};

/// One op, with its parameters and its inputs in memory. Nothing is cached.
///
/// ```
/// use epicycle::data::Table;
/// use epicycle::{Apply, Control};
///
/// let tests = Table::new().with_numbers("chance", [0.01, 0.5]);
/// let applied = Apply::new("fdr")
///     .with_param("column", "chance")
///     .with_value("table", tests)
///     .run(&Control::new())?;
/// assert_eq!(applied.get::<Table>("table")?.numbers("q")?, [0.02, 0.5]);
/// # Ok::<(), epicycle::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Apply {
    op: String,
    registry: Registry,
    params: serde_json::Map<String, serde_json::Value>,
    inputs: Vec<Given>,
    seed: Option<u64>,
    subject: Option<String>,
    simulated: bool,
    threads: Option<NonZeroUsize>,
}

#[derive(Clone)]
struct Given {
    port: String,
    /// The subject, if the port gathers a value from each.
    subject: Option<String>,
    value: Input,
}

/// What an op gave.
pub struct Applied {
    /// Its warnings.
    pub warnings: Vec<String>,
    /// What its program printed, if it ran one.
    pub log: Option<String>,
    outputs: BTreeMap<String, Input>,
}

impl Apply {
    /// The op with this name, with its default parameters and no inputs yet.
    pub fn new(op: &str) -> Self {
        Self {
            op: op.into(),
            registry: Registry::new(),
            params: serde_json::Map::new(),
            inputs: Vec::new(),
            seed: None,
            subject: None,
            simulated: false,
            threads: None,
        }
    }

    /// Looks for the op in `registry`.
    pub fn with_registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }

    /// Sets a parameter, written as in a pipeline file: `64`, `"30s"`, or a list or mapping.
    pub fn with_param(mut self, name: &str, value: impl Into<serde_json::Value>) -> Self {
        self.params.insert(name.into(), value.into());
        self
    }

    /// Gives a table or an array to an input.
    pub fn with_value(self, port: &str, value: impl Into<Value>) -> Self {
        self.with(port, None, epicycle_op::stored(value))
    }

    /// Gives a recording to an input.
    pub fn with_recording(self, port: &str, recording: Arc<dyn Recording>) -> Self {
        self.with(port, None, epicycle_op::handle(recording))
    }

    /// Gives one subject's value to an input that gathers a value from each subject. As in a
    /// pipeline, the op gets the values in the natural order of the subjects' names.
    pub fn with_gathered(self, port: &str, subject: &str, value: impl Into<Value>) -> Self {
        self.with(port, Some(subject), epicycle_op::stored(value))
    }

    /// Sets the seed. The default is 1, as in a pipeline.
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Names the subject that the inputs belong to, for figures to print.
    pub fn with_subject(mut self, subject: &str) -> Self {
        self.subject = Some(subject.into());
        self
    }

    /// With `true`, figures say that the data is simulated.
    pub fn with_simulated(self, simulated: bool) -> Self {
        Self { simulated, ..self }
    }

    /// Computes on this many threads. The default is one for each core.
    pub fn with_threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Checks the parameters and the inputs, and runs the op. Its progress comes as
    /// [`Event::TaskAdvanced`] of task 0.
    pub fn run(self, control: &Control<'_>) -> Result<Applied> {
        let op = self.registry.op(&self.op)?;
        let owner = format!("`{}`", op.name);
        let params = checked_params(op.params, &self.params.into(), &owner)?;
        check_inputs(&self.inputs, &op.ports(|| params.clone()), &owner).map_err(Error::usage)?;
        control.stop_if_cancelled()?;

        let advance =
            |fraction| call_back(|| control.emit(Event::TaskAdvanced { task: 0, fraction }));
        let mut host = InMemory::new()
            .with_label(self.subject, self.simulated)
            .with_cancel(control.cancel.clone())
            .with_progress(&advance);
        if let Some(seed) = self.seed {
            host = host.with_seed(seed);
        }
        for given in self.inputs {
            host = match &given.subject {
                Some(subject) => host.with_gathered(&given.port, subject, given.value),
                None => host.with(&given.port, given.value),
            };
        }
        let run = || catch_unwind(AssertUnwindSafe(|| op.run(&params, &host)));
        let outcome = with_pool(thread_count(self.threads), |pool| pool.install(run))?;
        let outputs = outcome.map_err(|payload| explain_unwinding(&*payload, op))??;
        let (warnings, log) = host.finish();
        Ok(Applied {
            warnings,
            log,
            outputs,
        })
    }

    fn with(mut self, port: &str, subject: Option<&str>, value: Input) -> Self {
        self.inputs.push(Given {
            port: port.into(),
            subject: subject.map(Into::into),
            value,
        });
        self
    }
}

impl Applied {
    /// The names of the outputs, in alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.outputs.keys().map(String::as_str)
    }

    /// An output as a table, an array or a figure.
    pub fn get<T: Stored>(&self, name: &str) -> Result<T> {
        T::from_value(self.value(name)?).map_err(|error| Error::usage(Fault::from(error)))
    }

    /// An output of any type but a recording.
    pub fn value(&self, name: &str) -> Result<Value> {
        match self.output(name)? {
            Input::Bytes(bytes) => Ok(Value::decode(bytes.clone())?),
            Input::Handle(_) => Err(Error::usage(Problem::new(
                format!("the output `{name}` is a recording"),
                "ask for it with `recording`",
            ))),
        }
    }

    /// The output of a view such as `clean`. The view is computed as its samples are read.
    pub fn recording(&self, name: &str) -> Result<Arc<dyn Recording>> {
        as_recording(self.output(name)?).ok_or_else(|| {
            let cause = format!("the output `{name}` is no recording");
            Error::usage(Problem::new(cause, "ask for it with `get` or `value`"))
        })
    }

    fn output(&self, name: &str) -> Result<&Input> {
        let unknown = || Error::usage(Problem::unknown("there is no output", name, self.names()));
        self.outputs.get(name).ok_or_else(unknown)
    }
}

/// Requires that each input fits its port, and that each required port has an input.
fn check_inputs(inputs: &[Given], ports: &Ports, owner: &str) -> epicycle_op::Result<()> {
    for (index, given) in inputs.iter().enumerate() {
        let name = &given.port;
        let Some(port) = ports.input(name) else {
            let names = ports.inputs.iter().map(|port| &port.name);
            return Err(Problem::unknown(&format!("{owner} has no input"), name, names).into());
        };
        let is_same = |other: &Given| other.port == *name && other.subject == given.subject;
        let is_recording = matches!(given.value, Input::Handle(_));
        let (mistake, hint) = if inputs[..index].iter().any(is_same) {
            ("is given twice".into(), "give it once")
        } else if port.kind == kinds::VOLUME {
            ("is a volume".into(), "read it from a file, in a pipeline")
        } else if is_recording != (port.kind == kinds::RECORDING) {
            let mistake = format!("must be of the kind `{}`", port.kind);
            (mistake, "give a recording only where the op reads one")
        } else if port.gathers && given.subject.is_none() {
            let mistake = "takes a value from each subject".into();
            (mistake, "give each value with its subject")
        } else if !port.gathers && given.subject.is_some() {
            ("takes a single value".into(), "give it without a subject")
        } else {
            continue;
        };
        let cause = format!("the input `{name}` of {owner} {mistake}");
        return Err(Fault::new(cause, hint));
    }
    let is_given = |name: &str| name == Port::ANY || inputs.iter().any(|given| given.port == name);
    let mut required = ports.inputs.iter().filter(|port| !port.optional);
    match required.find(|port| !is_given(&port.name)) {
        Some(port) => Err(Fault::new(
            format!("{owner} needs the input `{}`", port.name),
            format!("give it a value of the kind `{}`", port.kind),
        )),
        None => Ok(()),
    }
}

/// The error of an op that was cancelled or panicked.
fn explain_unwinding(payload: &(dyn Any + Send), op: &OpSpec) -> Error {
    if payload.is::<Cancelled>() {
        return Error::cancelled();
    }
    Error::failed(op.explain_panic(
        payload,
        "check that each input is of the kind that the op describes; if so, report this bug",
    ))
}

/// Runs one op on files, writes each output into the folder `out`, and returns the paths.
///
/// `inputs` are written `NAME=FILE`, where the file may be a mapping with options. `params`
/// are written `KEY=VALUE`, and may include the `seed`.
pub fn apply_to_files(
    op: &str,
    inputs: &[String],
    params: &[String],
    out: &Path,
    threads: Option<NonZeroUsize>,
    registry: &Registry,
    control: &Control<'_>,
) -> Result<Vec<PathBuf>> {
    let pipeline = Pipeline::of_op(op, inputs, params, registry)?;
    let scratch = tempfile::tempdir()?;
    let store = Store::new(scratch.path());
    let job = Selection::default().job(&pipeline)?;
    fetch(&job, &store, false, control)?;
    let run = compute_afresh(&job, &store, thread_count(threads).into(), control)?;
    if run.stages.iter().all(|stage| stage.shown.is_empty()) {
        return Err(Error::usage(Problem::new(
            format!("`{op}` gives a recording, which is never written out"),
            "use it in a pipeline, before an op that reads recordings",
        )));
    }
    let warnings = run.tasks.iter().flat_map(|task| &task.warnings);
    warnings.for_each(|warning| control.warn(warning));
    if let Some(task) = run.tasks.iter().find(|task| task.outputs.is_empty()) {
        let reason = task.reason.as_deref().unwrap_or_default();
        return Err(Error::failed(Problem::from_stored(reason)));
    }
    Ok(epicycle_report::write_outputs(&run, &store, out)?)
}
