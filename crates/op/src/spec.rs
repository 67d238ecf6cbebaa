//! An op with its type erased, so that it can be listed and run by name.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde_json::Value;

use crate::columns::Columns;
use crate::context::Context;
use crate::fault::Result;
use crate::host::{Host, Input};
use crate::op::Op;
use crate::params::ParamSpec;
use crate::port::{Port, Ports};
use crate::schema::Schema;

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
    /// See [`Op::SEEDED`].
    pub seeded: bool,
    /// See [`Op::LABELLED`].
    pub labelled: bool,
    /// See [`Op::PIECEWISE`].
    pub piecewise: bool,
    /// Whether a cluster can share its work out: it is [`Op::SPREAD`] or [`Op::PIECEWISE`].
    pub spread: bool,
    /// See [`Op::VIEW`].
    pub view: bool,
    /// See [`Op::MEMORY`].
    pub memory: f64,
    /// Whether the op comes from the calling program, and not from Epicycle.
    pub(crate) is_external: bool,
    code: Cow<'static, str>,
    run: fn(&Value, &dyn Host) -> Result<BTreeMap<String, Input>>,
    columns: fn(&Value, BTreeMap<String, Schema>) -> Columns,
    probe: fn(&Value) -> Result<Option<String>>,
    stage_ports: Option<fn(&Value) -> Option<Ports>>,
}

impl OpSpec {
    /// Describes `O`. Its results are cached under `code`, which must change
    /// whenever the op would give another result: a fingerprint, or a version.
    pub fn of<O: Op>(code: &'static str) -> Self {
        Self {
            name: O::NAME,
            about: O::ABOUT,
            cites: O::CITES,
            inputs: O::INPUTS,
            outputs: O::OUTPUTS,
            params: ParamSpec::of::<O>(),
            seeded: O::SEEDED,
            labelled: O::LABELLED,
            piecewise: O::PIECEWISE,
            spread: O::SPREAD || O::PIECEWISE,
            view: O::VIEW,
            memory: O::MEMORY,
            is_external: false,
            code: code.into(),
            run: run_op::<O>,
            columns: columns_of::<O>,
            probe: |params| O::deserialize(params)?.probe(),
            stage_ports: (O::OUTPUTS[0].name == Port::ANY)
                .then_some(|params| O::deserialize(params).ok().map(|op| op.stage_ports())),
        }
    }

    /// The same op, cached under another `code`.
    #[must_use]
    pub fn with_code(self, code: String) -> Self {
        Self {
            code: code.into(),
            ..self
        }
    }

    /// Marks the op as not part of Epicycle, so that a crash is not reported as Epicycle's bug.
    #[must_use]
    pub fn external(self) -> Self {
        Self {
            is_external: true,
            ..self
        }
    }

    /// The fingerprint or version that identifies the op's code in cache keys.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The first sentence of [`Self::about`].
    pub fn summary(&self) -> &'static str {
        self.about
            .find(". ")
            .map_or(self.about, |end| &self.about[..=end])
    }

    /// The ports of a stage of this op. `params` is called only if they depend on it.
    pub fn ports(&self, params: impl FnOnce() -> Value) -> Ports {
        let own = self.stage_ports.and_then(|ports| ports(&params()));
        own.unwrap_or_else(|| Ports::of(self.inputs, self.outputs))
    }

    /// What [`Op::columns`] declares, given what is known of the `inputs`.
    ///
    /// # Panics
    /// In a debug build, if the declaration names a port or parameter that the op lacks.
    pub fn columns(&self, params: &Value, inputs: BTreeMap<String, Schema>) -> Columns {
        let columns = (self.columns)(params, inputs);
        if cfg!(debug_assertions) {
            let stranger = self.unknown_name(params, &columns);
            assert_eq!(stranger, None, "in the columns of `{}`", self.name);
        }
        columns
    }

    /// Its columns with the default parameters, for the reference.
    pub fn default_columns(&self) -> Columns {
        self.columns(&self.params.defaults().into(), BTreeMap::new())
    }

    /// A port or parameter that `columns` names and the op does not have.
    fn unknown_name<'c>(&self, params: &Value, columns: &'c Columns) -> Option<&'c str> {
        let ports = self.ports(|| params.clone());
        let passed = columns.outputs.values().flat_map(|output| &output.passed);
        let mut inputs = columns.needs.iter().map(|need| &need.port).chain(passed);
        let mut named_by = columns.needs.iter().filter_map(|need| need.param);
        let input = inputs.find(|port| ports.input(port).is_none());
        let output = columns
            .outputs
            .keys()
            .find(|port| ports.output(port).is_none());
        let param = named_by.find(|name| !self.params.defaults().contains_key(*name));
        input.or(output).map(String::as_str).or(param)
    }

    /// See [`Op::probe`].
    pub fn probe(&self, params: &Value) -> Result<Option<String>> {
        (self.probe)(params)
    }

    /// Runs the op and gives its outputs. [`ParamSpec::fill`] should have accepted `params`.
    ///
    /// # Panics
    /// If the op does not give the outputs that it declares. It also unwinds with
    /// [`crate::Cancelled`] if the host cancels the op.
    pub fn run(&self, params: &Value, host: &dyn Host) -> Result<BTreeMap<String, Input>> {
        let outputs = (self.run)(params, host)?;
        let declared = self.ports(|| params.clone()).outputs;
        let is_given = declared
            .iter()
            .all(|port| outputs.contains_key(&*port.name));
        assert!(
            is_given && outputs.len() == declared.len(),
            "`{}` did not give the outputs that it declares",
            self.name
        );
        Ok(outputs)
    }
}

/// Every op's fingerprint starts here, so all that shapes an op's result must be
/// reached from this function.
fn run_op<O: Op>(params: &Value, host: &dyn Host) -> Result<BTreeMap<String, Input>> {
    let declare = |inputs| columns_of::<O>(params, inputs);
    let context = Context::new(host, &declare);
    O::deserialize(params)?.run(&context)?;
    Ok(context.into_outputs())
}

fn columns_of<O: Op>(params: &Value, inputs: BTreeMap<String, Schema>) -> Columns {
    let mut columns = Columns::new(inputs);
    if let Ok(op) = O::deserialize(params) {
        op.columns(&mut columns);
    }
    columns
}
