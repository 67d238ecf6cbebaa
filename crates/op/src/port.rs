//! The inputs and outputs of an op.

use std::borrow::Cow;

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

/// A [`Port`] of one stage, whose name may come from the stage's parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StagePort {
    /// See [`Port::name`].
    pub name: Cow<'static, str>,
    /// See [`Port::kind`].
    pub kind: &'static str,
    /// See [`Port::optional`].
    pub optional: bool,
    /// See [`Port::gathers`].
    pub gathers: bool,
}

/// The inputs and outputs of one stage.
#[derive(Clone, Debug)]
pub struct Ports {
    /// Its inputs.
    pub inputs: Vec<StagePort>,
    /// Its outputs, the main one first.
    pub outputs: Vec<StagePort>,
}

impl StagePort {
    /// A port like `port`, under another name.
    pub fn named(name: &str, port: Port) -> Self {
        Self {
            name: name.to_owned().into(),
            ..port.into()
        }
    }
}

impl From<Port> for StagePort {
    fn from(port: Port) -> Self {
        Self {
            name: port.name.into(),
            kind: port.kind,
            optional: port.optional,
            gathers: port.gathers,
        }
    }
}

impl Ports {
    /// The ports of an op that has the same ones for all parameters.
    pub fn of(inputs: &[Port], outputs: &[Port]) -> Self {
        let each = |ports: &[Port]| ports.iter().map(|&port| port.into()).collect();
        Self {
            inputs: each(inputs),
            outputs: each(outputs),
        }
    }

    /// The port that takes the input called `name`.
    pub fn input(&self, name: &str) -> Option<&StagePort> {
        let takes = |port: &&StagePort| port.name == name || port.name == Port::ANY;
        self.inputs.iter().find(takes)
    }

    /// The index of the output called `name`.
    pub fn output(&self, name: &str) -> Option<usize> {
        self.outputs.iter().position(|port| port.name == name)
    }
}
