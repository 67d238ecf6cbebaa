//! The ops that a pipeline can name: the built-in ones, and the caller's own.

use std::path::Path;
use std::sync::Arc;

use epicycle_data::nearest;
use epicycle_engine::{Key, build_name};
use epicycle_op::{Catalog, Cohort, Op, OpSpec, ParamSpec, Problem, Reading};
use serde_json::Value;

use crate::chapters::chapters;
use crate::error::{Error, Result};

/// Every op, reader and chapter that a pipeline can name. Cloning it is cheap.
#[derive(Clone)]
pub struct Registry {
    built_in: Arc<epicycle_ops::Registry>,
    /// The built-in ops, followed by the caller's.
    ops: Arc<Vec<OpSpec>>,
}

impl Registry {
    /// The kinds of value that can be read from files.
    pub const READABLE: &[&str] = &epicycle_ops::Registry::READABLE;

    /// All that is built in.
    pub fn new() -> Self {
        let built_in = epicycle_ops::Registry::new(chapters());
        Self {
            ops: Arc::new(built_in.ops().to_vec()),
            built_in: Arc::new(built_in),
        }
    }

    /// Adds an op of your own, unless its name is taken.
    ///
    /// The cache cannot see the op's code, so **change `version` whenever the op would give
    /// another result**. The op also reruns with each new build of Epicycle, whose code it
    /// may call.
    ///
    /// ```
    /// use epicycle::data::Table;
    /// use epicycle::op::*;
    /// use epicycle::{Apply, Control, Registry};
    ///
    /// params! {
    ///     struct Shift {
    ///         /// What is added to every value.
    ///         by: f64 = 0.0,
    ///     }
    /// }
    ///
    /// impl Params for Shift {}
    ///
    /// impl Op for Shift {
    ///     const NAME: &str = "shift-x";
    ///     const ABOUT: &str = "Adds a number to the column `x`.";
    ///     const INPUTS: &[Port] = &[Port::new("table", kinds::TABLE, "A table with `x`.")];
    ///     const OUTPUTS: &[Port] = &[Port::new("table", kinds::TABLE, "The shifted `x`.")];
    ///
    ///     fn run(&self, context: &Context<'_>) -> Result<()> {
    ///         let table: Table = context.get("table")?;
    ///         let shifted = table.numbers("x")?.iter().map(|x| x + self.by);
    ///         context.put("table", Table::new().with_numbers("x", shifted));
    ///         Ok(())
    ///     }
    /// }
    ///
    /// let registry = Registry::new().with_op::<Shift>("1")?;
    /// let applied = Apply::new("shift-x")
    ///     .with_registry(registry)
    ///     .with_param("by", 10)
    ///     .with_value("table", Table::new().with_numbers("x", [1.0, 2.0]))
    ///     .run(&Control::new())?;
    /// assert_eq!(applied.get::<Table>("table")?.numbers("x")?, [11.0, 12.0]);
    /// # Ok::<(), epicycle::Error>(())
    /// ```
    pub fn with_op<O: Op>(mut self, version: &str) -> Result<Self> {
        let refuse = |cause: &str, hint: &str| {
            let cause = format!("the op `{}` cannot be registered: {cause}", O::NAME);
            Err(Error::usage(Problem::new(cause, hint)))
        };
        if self.ops.iter().any(|op| op.name == O::NAME) {
            return refuse("another op has that name", "give it another `NAME`");
        }
        if O::OUTPUTS.is_empty() {
            return refuse("it has no output", "list at least one port in `OUTPUTS`");
        }
        if version.trim().is_empty() {
            return refuse(
                "its version is empty",
                "give a text such as \"1\", and change it whenever the op's results change",
            );
        }
        let code = Key::new("registered op")
            .text(version)
            .text(&build_name(self.built_in()))
            .finish();
        Arc::make_mut(&mut self.ops)
            .push(OpSpec::of::<O>("").with_code(code.to_string()).external());
        Ok(self)
    }

    /// The op with this name. [`Catalog::ops`] lists all of them.
    pub fn op(&self, name: &str) -> Result<&OpSpec> {
        self.ops.iter().find(|op| op.name == name).ok_or_else(|| {
            let hint = match nearest(name, self.ops.iter().map(|op| op.name)) {
                Some(near) => format!("did you mean `{near}`?"),
                None if name.contains('/') => {
                    "for a chapter's stages and their ops, run `epicycle graph` in a study of it"
                        .into()
                }
                None => "`epicycle ops` lists them".into(),
            };
            Error::usage(Problem::new(format!("there is no op `{name}`"), hint))
        })
    }

    /// The JSON Schema of pipeline files.
    pub fn schema(&self) -> Value {
        epicycle_engine::schema(self, ParamSpec::of::<epicycle_slurm::Profile>())
    }

    /// Epicycle's version, followed by a hash of all code that decides results.
    pub fn version(&self) -> String {
        build_name(self)
    }

    /// The catalog without the caller's ops.
    pub(crate) fn built_in(&self) -> &dyn Catalog {
        &*self.built_in
    }

    /// The ops that the caller added.
    pub(crate) fn added(&self) -> &[OpSpec] {
        &self.ops[self.built_in.ops().len()..]
    }
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl Catalog for Registry {
    fn ops(&self) -> &[OpSpec] {
        &self.ops
    }

    fn chapters(&self) -> &[(&str, &str)] {
        self.built_in.chapters()
    }

    fn cohorts(&self) -> Vec<(&'static str, ParamSpec)> {
        self.built_in.cohorts()
    }

    fn find_cohort(
        &self,
        name: &str,
        options: &Value,
        folder: &Path,
    ) -> epicycle_op::Result<Cohort> {
        self.built_in.find_cohort(name, options, folder)
    }

    fn reading(&self, kind: &str) -> Option<Reading> {
        self.built_in.reading(kind)
    }

    fn reader_key(&self, kind: &str) -> Option<epicycle_op::FindReaderKey> {
        self.built_in.reader_key(kind)
    }

    fn build(&self) -> String {
        let added = self.added().iter().flat_map(|op| [op.name, op.code()]);
        self.built_in.build() + &added.collect::<String>()
    }

    fn timeline(&self) -> Option<&'static str> {
        self.built_in.timeline()
    }
}
