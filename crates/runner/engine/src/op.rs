//! Ops: computations with typed parameters, inputs and outputs.

use std::any::Any;
use std::sync::Arc;

use serde_json::Value;

use crate::{Context, ParamSpec, Params, Result};

/// A computation that a stage can name. Its parameter type implements this.
pub trait Op: Params {
    /// Its name in a pipeline.
    const NAME: &'static str;
    /// What it computes: a one-sentence summary, then the method. Reports
    /// print this in their methods section.
    const ABOUT: &'static str;
    /// The publications to cite for it.
    const CITES: &'static [&'static str] = &[];
    /// Its inputs.
    const INPUTS: &'static [Port];
    /// Its outputs, the main one first.
    const OUTPUTS: &'static [Port];
    /// Whether it draws random numbers, which puts the seed in its key.
    const SEEDED: bool = false;
    /// Whether it prints the subject's name and whether the data is simulated,
    /// which puts both in its key.
    const LABELLED: bool = false;
    /// Whether it reads its files through [`Context::piece`], which lets new
    /// files be hashed as the pass reaches them.
    const PIECEWISE: bool = false;
    /// Whether most of its work is in blocks that it hands to [`Context::spread`].
    const SPREAD: bool = false;
    /// Whether its one output is a [`Handle`]. Such a *view* stores nothing, and
    /// runs inside each task that reads it.
    const VIEW: bool = false;
    /// The memory that it needs, as a multiple of the bytes of its inputs, those
    /// that it streams apart. See also [`Context::needs`].
    const MEMORY: f64 = 4.0;

    /// Reads the inputs from `context`, and gives it every output.
    fn run(&self, context: &Context<'_>) -> Result<()>;

    /// The inputs and outputs that these parameters declare. It is asked only of
    /// an op whose first output is named [`Port::ANY`].
    fn ports(&self) -> (&'static [Port], &'static [Port]) {
        (Self::INPUTS, Self::OUTPUTS)
    }

    /// What else its result depends on, such as the version of a program that
    /// it calls. The answer goes into its key.
    fn probe(&self) -> Result<Option<String>> {
        Ok(None)
    }
}

/// A value that is never stored, such as an open recording.
pub type Handle = Arc<dyn Any + Send + Sync>;

/// An input or output of an op.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    /// Its name; [`Port::ANY`] accepts inputs of any name.
    pub name: &'static str,
    /// The kind of value. An output feeds only inputs of its kind.
    pub kind: &'static str,
    /// What it holds.
    pub about: &'static str,
    /// Whether the op runs without this input.
    pub optional: bool,
    /// Whether this input takes the values of all subjects at once.
    pub gathers: bool,
}

/// An [`Op`] with its type erased, as the registry holds it.
#[derive(Clone)]
pub struct OpSpec {
    /// See [`Op::NAME`].
    pub name: &'static str,
    /// See [`Op::ABOUT`].
    pub about: &'static str,
    /// See [`Op::CITES`].
    pub cites: &'static [&'static str],
    /// See [`Op::INPUTS`].
    pub inputs: &'static [Port],
    /// See [`Op::OUTPUTS`].
    pub outputs: &'static [Port],
    /// Its parameters.
    pub params: ParamSpec,
    pub(crate) code: &'static str,
    pub(crate) seeded: bool,
    pub(crate) labelled: bool,
    pub(crate) piecewise: bool,
    pub(crate) spread: bool,
    pub(crate) view: bool,
    pub(crate) memory: f64,
    pub(crate) run: fn(&Value, &Context<'_>) -> Result<()>,
    pub(crate) probe: fn(&Value) -> Result<Option<String>>,
    ports: Option<fn(&Value) -> Option<Ports>>,
}

type Ports = (&'static [Port], &'static [Port]);

impl Port {
    /// The name of an input that stands for any number of inputs.
    pub const ANY: &'static str = "*";
    /// The kind of an input that takes any stored output, or files as they are.
    pub const ANY_KIND: &'static str = "script or data";

    /// A required input, or an output.
    pub const fn new(name: &'static str, kind: &'static str, about: &'static str) -> Self {
        Self {
            name,
            kind,
            about,
            optional: false,
            gathers: false,
        }
    }

    /// Lets the op run without this input.
    #[must_use]
    pub const fn optional(self) -> Self {
        Self {
            optional: true,
            ..self
        }
    }

    /// Takes this input from all subjects at once.
    #[must_use]
    pub const fn gathered(self) -> Self {
        Self {
            gathers: true,
            ..self
        }
    }
}

impl OpSpec {
    /// Registers `O`, whose source code has the fingerprint `code`.
    pub fn of<O: Op>(code: &'static str) -> Self {
        Self {
            name: O::NAME,
            about: O::ABOUT,
            cites: O::CITES,
            inputs: O::INPUTS,
            outputs: O::OUTPUTS,
            params: ParamSpec::of::<O>(),
            code,
            seeded: O::SEEDED,
            labelled: O::LABELLED,
            piecewise: O::PIECEWISE,
            spread: O::SPREAD || O::PIECEWISE,
            view: O::VIEW,
            memory: O::MEMORY,
            probe: |params| O::deserialize(params)?.probe(),
            ports: (O::OUTPUTS[0].name == Port::ANY)
                .then_some(|params| O::deserialize(params).ok().map(|op| op.ports())),
            run: |params, context| O::deserialize(params)?.run(context),
        }
    }

    /// The first sentence of [`Self::about`].
    pub fn summary(&self) -> &'static str {
        self.about
            .find(". ")
            .map_or(self.about, |end| &self.about[..=end])
    }

    /// Takes on the ports that `params` declare, if it is that kind of op.
    pub(crate) fn shape(&mut self, params: impl FnOnce() -> Value) {
        if let Some(ports) = self.ports.and_then(|ports| ports(&params())) {
            (self.inputs, self.outputs) = ports;
        }
    }

    pub(crate) fn input(&self, name: &str) -> Option<Port> {
        self.inputs
            .iter()
            .find(|port| port.name == name || port.name == Port::ANY)
            .copied()
    }
}
