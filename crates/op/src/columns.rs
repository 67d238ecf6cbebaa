//! The columns that an op needs of its input tables, and gives in its output tables.

use std::collections::BTreeMap;
use std::ops::Range;

use epicycle_data::{Meaning, Role, column_hint, same_heading};

use crate::fault::Problem;
use crate::schema::{Field, Holds, Presence, Schema};
use crate::values::listed;

/// What an op declares in [`crate::Op::columns`].
///
/// The declaration is made when a pipeline is loaded, from what earlier stages
/// declare, so that a mismatch is refused before anything runs. It is made again
/// while the op runs, from the real tables. Then each input is checked as the op takes
/// it, and each output gets its roles and units. A debug build panics if an output
/// contradicts the declaration.
///
/// ```
/// # fn declare(columns: &mut epicycle_op::Columns, measure: &str) {
/// columns.needs("table").columns(["group"]);
/// columns.needs("table").numbers([measure]).named_by("measure");
/// columns
///     .gives("tests")
///     .text(["group"])
///     .numbers(["duration_s"]).unit("s")
///     .p_values(["p"])
///     .verdict("significant");
/// # }
/// ```
#[derive(Debug, Default)]
pub struct Columns {
    inputs: BTreeMap<String, Schema>,
    pub(crate) needs: Vec<Need>,
    pub(crate) outputs: BTreeMap<String, Output>,
}

/// Declares columns of one input. Each modifier applies to the columns of the call before it.
pub struct Needs<'a> {
    port: String,
    all: &'a mut Vec<Need>,
    latest: Range<usize>,
}

/// Declares the columns of one output. Each modifier applies to the columns of the call
/// before it. The output has no other columns, unless it is [open](Self::open).
pub struct Gives<'a> {
    inputs: &'a BTreeMap<String, Schema>,
    output: &'a mut Output,
    /// The index of the first column of the latest call.
    latest: usize,
}

/// A column that an input lacks, or that holds text in place of numbers.
#[derive(Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// The input.
    pub port: String,
    /// The column.
    pub column: String,
    /// The parameter that named the column, if one did.
    pub param: Option<&'static str>,
    /// Whether the column is there, but holds text.
    pub holds_text: bool,
    hint: String,
}

#[derive(Debug)]
pub(crate) struct Need {
    pub(crate) port: String,
    /// Any one of these will do. The first is the usual name.
    names: Vec<String>,
    any_case: bool,
    numbers: bool,
    unless_omitted: bool,
    pub(crate) param: Option<&'static str>,
}

#[derive(Debug, Default)]
pub(crate) struct Output {
    schema: Schema,
    /// The inputs whose columns it passes on.
    pub(crate) passed: Vec<String>,
    /// Whether it has columns that depend on the data.
    has_others: bool,
}

impl Columns {
    /// Declares columns that the input `port` must have. Declare a column only if the op
    /// can never do without it. A gathered input must have it for at least one subject.
    pub fn needs(&mut self, port: &str) -> Needs<'_> {
        Needs {
            port: port.into(),
            all: &mut self.needs,
            latest: 0..0,
        }
    }

    /// Declares the columns of the output `port`, or more of them. Nothing is known of
    /// an output that is not declared.
    pub fn gives(&mut self, port: &str) -> Gives<'_> {
        let output = self.outputs.entry(port.into()).or_default();
        Gives {
            inputs: &self.inputs,
            latest: output.schema.fields.len(),
            output,
        }
    }

    /// What is known of the input `port`. Before the run, nothing is known of a file.
    pub fn input(&self, port: &str) -> Option<&Schema> {
        self.inputs.get(port)
    }

    /// What was declared of the output `port`.
    pub fn output(&self, port: &str) -> Option<&Schema> {
        self.outputs.get(port).map(|output| &output.schema)
    }

    /// Each input of which columns are needed, with the parameter that named them, if any.
    pub fn needed_inputs(&self) -> impl Iterator<Item = (&str, Option<&'static str>)> {
        self.needs.iter().map(|need| (&*need.port, need.param))
    }

    /// The needs that the inputs are known not to meet.
    pub fn mismatches(&self) -> impl Iterator<Item = Mismatch> {
        let check = |need: &Need| need.check(self.input(&need.port)?);
        self.needs.iter().filter_map(check)
    }

    /// A sentence for the reference on what the input `port` needs.
    pub fn describe_input(&self, port: &str) -> Option<String> {
        let needs = self.needs.iter().filter(|need| need.port == port);
        let names: Vec<String> = needs.map(|need| format!("`{}`", need.names[0])).collect();
        (!names.is_empty()).then(|| format!("Needs {}.", listed(names)))
    }

    /// A sentence for the reference on what the output `port` gives.
    pub fn describe_output(&self, port: &str) -> Option<String> {
        let output = self.outputs.get(port)?;
        let own = output.schema.fields.iter().map(Field::describe);
        let passed = output.passed.iter();
        let parts: Vec<String> = own
            .chain(passed.map(|port| format!("columns of the input `{port}`")))
            .chain((output.has_others).then(|| "columns that depend on the data".into()))
            .collect();
        (!parts.is_empty()).then(|| format!("Gives {}.", listed(parts)))
    }

    pub(crate) fn new(inputs: BTreeMap<String, Schema>) -> Self {
        Self {
            inputs,
            ..Self::default()
        }
    }
}

impl Needs<'_> {
    /// Columns of text or numbers.
    pub fn columns(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.add(names, false)
    }

    /// Columns of numbers.
    pub fn numbers(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.add(names, true)
    }

    /// One column under any of these names, in any letter case, and with spaces or
    /// hyphens for underscores.
    pub fn one_of(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let names: Vec<String> = names.into_iter().map(|name| name.as_ref().into()).collect();
        self.add(names.first(), false).modify(|need| {
            need.names.clone_from(&names);
            need.any_case = true;
        })
    }

    /// Modifier: the op finds the columns in any letter case, and with spaces or hyphens
    /// for underscores.
    pub fn any_case(self) -> Self {
        self.modify(|need| need.any_case = true)
    }

    /// Modifier: the parameter `param` named the columns, so an error points at it.
    pub fn named_by(self, param: &'static str) -> Self {
        self.modify(|need| need.param = Some(param))
    }

    /// Modifier: the op copes with a table that [omits](epicycle_data::Table::omits) the
    /// columns. A name that the table could never have is still an error.
    pub fn unless_omitted(self) -> Self {
        self.modify(|need| need.unless_omitted = true)
    }

    fn add(mut self, names: impl IntoIterator<Item: AsRef<str>>, numbers: bool) -> Self {
        let first = self.all.len();
        self.all.extend(names.into_iter().map(|name| Need {
            port: self.port.clone(),
            names: vec![name.as_ref().into()],
            any_case: false,
            numbers,
            unless_omitted: false,
            param: None,
        }));
        self.latest = first..self.all.len();
        self
    }

    fn modify(self, change: impl FnMut(&mut Need)) -> Self {
        self.all[self.latest.clone()].iter_mut().for_each(change);
        self
    }
}

impl Gives<'_> {
    /// Columns of numbers.
    pub fn numbers(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.typed(names, Holds::Numbers, Role::Plain)
    }

    /// Columns of text.
    pub fn text(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.typed(names, Holds::Text, Role::Plain)
    }

    /// Columns that hold numbers or text, depending on the data.
    pub fn columns(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.typed(names, Holds::Either, Role::Plain)
    }

    /// Columns with the role [`Role::PValue`].
    pub fn p_values(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.typed(names, Holds::Numbers, Role::PValue)
    }

    /// Columns with the role [`Role::Flag`].
    pub fn flags(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.typed(names, Holds::Text, Role::Flag)
    }

    /// A column with the role [`Role::Verdict`].
    pub fn verdict(self, name: &str) -> Self {
        self.typed([name], Holds::Text, Role::Verdict)
    }

    /// Every column of the input `port` that is not yet declared, with its role and unit.
    pub fn all_of(self, port: &str) -> Self {
        self.those_of(port, |_| true)
    }

    /// The same as [`Self::all_of`], for the columns that `keep` accepts. It must accept
    /// a column when in doubt, as `!field.is_text()` does.
    pub fn those_of(self, port: &str, keep: impl Fn(&Field) -> bool) -> Self {
        let input = self.inputs.get(port);
        self.output.passed.push(port.into());
        self.output.schema.open |= input.is_none_or(Schema::is_open);
        let is_new = |field: &&Field| self.output.schema.field(&field.name).is_none();
        let fields = input.into_iter().flat_map(Schema::fields).filter(is_new);
        let fields = fields.filter(|field| keep(field)).cloned().collect();
        self.add(fields)
    }

    /// These columns of the input `port`, with their roles and units.
    pub fn copies(self, port: &str, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let copy = |name: &str| self.copy(port, name, name);
        let fields = names.into_iter().map(|name| copy(name.as_ref())).collect();
        self.add(fields)
    }

    /// The `column` of the input `port` under another `name`, with its role and unit.
    pub fn renamed(self, port: &str, column: &str, name: &str) -> Self {
        let field = self.copy(port, column, name);
        self.add(vec![field])
    }

    /// Any other columns, whose names depend on the data.
    pub fn open(self) -> Self {
        self.output.schema.open = true;
        self.output.has_others = true;
        self.add(Vec::new())
    }

    /// Modifier: the columns' unit.
    pub fn unit(self, unit: &str) -> Self {
        self.modify(|field| field.meaning.unit = Some(unit.into()))
    }

    /// Modifier: whether the columns are there depends on the data, or on an optional input.
    pub fn sometimes(self) -> Self {
        self.modify(|field| field.presence = Presence::Sometimes)
    }

    fn copy(&self, port: &str, column: &str, name: &str) -> Field {
        match self.inputs.get(port).and_then(|input| input.field(column)) {
            Some(field) => Field {
                name: name.into(),
                ..field.clone()
            },
            None => Field::unknown(name, Presence::Sometimes),
        }
    }

    fn typed(self, names: impl IntoIterator<Item: AsRef<str>>, holds: Holds, role: Role) -> Self {
        let fields = names.into_iter().map(|name| Field {
            name: name.as_ref().into(),
            holds,
            presence: Presence::Always,
            meaning: Meaning::of(role),
        });
        self.add(fields.collect())
    }

    /// A column replaces an earlier one of the same name.
    fn add(mut self, new: Vec<Field>) -> Self {
        let fields = &mut self.output.schema.fields;
        fields.retain(|old| new.iter().all(|field| field.name != old.name));
        self.latest = fields.len();
        fields.extend(new);
        self
    }

    fn modify(self, change: impl FnMut(&mut Field)) -> Self {
        let latest = &mut self.output.schema.fields[self.latest..];
        latest.iter_mut().for_each(change);
        self
    }
}

impl Mismatch {
    /// The error, in which the input is called `table`, such as "the table".
    pub fn problem(&self, table: &str) -> Problem {
        let column = &self.column;
        let cause = if self.holds_text {
            format!("{table} has text in the column `{column}`")
        } else {
            format!("{table} has no column `{column}`")
        };
        Problem::new(cause, &self.hint)
    }
}

impl Need {
    fn check(&self, input: &Schema) -> Option<Mismatch> {
        let fields = || input.fields.iter();
        let usable = |field: &&Field| self.unless_omitted || field.presence != Presence::Omitted;
        let is_named = |field: &&Field| {
            let matches = |name: &String| {
                *name == field.name || self.any_case && same_heading(name, &field.name)
            };
            self.names.iter().any(matches)
        };
        let found: Vec<&Field> = fields().filter(usable).filter(is_named).collect();
        let (column, hint) = match found.first() {
            None if input.open => return None,
            None => {
                let names = fields().filter(usable).map(Field::name);
                (&self.names[0], column_hint(&self.names[0], names))
            }
            // A column of an open table may come before one that is spelt differently.
            Some(_) if input.open && self.any_case => return None,
            Some(first) if self.numbers && found.iter().all(|field| field.is_text()) => {
                (&first.name, "it must hold numbers only".into())
            }
            Some(_) => return None,
        };
        Some(Mismatch {
            port: self.port.clone(),
            column: column.clone(),
            param: self.param,
            holds_text: !found.is_empty(),
            hint,
        })
    }
}
