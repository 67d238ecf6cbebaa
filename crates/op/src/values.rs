//! Typed inputs and outputs, over a context's bytes and handles.

use std::sync::Arc;

use epicycle_data::{Recording, Stored, Value};

use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::host::Input;

/// The inputs and outputs of a [`Context`] as tables, arrays, figures and recordings.
pub trait Values {
    /// An optional input.
    fn maybe<T: Stored>(&self, port: &str) -> Result<Option<T>>;

    /// A gathered input, with each subject's name.
    fn gather<T: Stored>(&self, port: &str) -> Result<Vec<(String, T)>>;

    /// An optional recording.
    fn maybe_recording(&self, port: &str) -> Result<Option<Arc<dyn Recording>>>;

    /// Gives an output.
    fn put(&self, port: &str, value: impl Into<Value>);

    /// A required input.
    fn get<T: Stored>(&self, port: &str) -> Result<T> {
        self.maybe(port)?.ok_or_else(|| lacking(port))
    }

    /// A required recording.
    fn recording(&self, port: &str) -> Result<Arc<dyn Recording>> {
        self.maybe_recording(port)?.ok_or_else(|| lacking(port))
    }
}

impl Values for Context<'_> {
    fn maybe<T: Stored>(&self, port: &str) -> Result<Option<T>> {
        Ok(self
            .gather(port)?
            .into_iter()
            .next()
            .map(|(_, value)| value))
    }

    fn gather<T: Stored>(&self, port: &str) -> Result<Vec<(String, T)>> {
        let values = self
            .each(port)
            .map(|each| each.and_then(|(subject, input)| Ok((subject, input.into_value(port)?))))
            .collect::<Result<Vec<_>>>()?;
        let tables = values.iter().filter_map(|(_, value)| match value {
            Value::Table(table) => Some(table),
            _ => None,
        });
        self.tables.take(port, &tables.collect::<Vec<_>>())?;
        let typed = |(subject, value): (&str, Value)| Ok((subject.into(), T::from_value(value)?));
        values.into_iter().map(typed).collect()
    }

    fn maybe_recording(&self, port: &str) -> Result<Option<Arc<dyn Recording>>> {
        let open = |input| match input {
            Input::Handle(handle) => handle.downcast_ref().cloned(),
            Input::Bytes(_) => None,
        };
        self.input(port)?
            .map(|input| open(input).ok_or_else(|| lacking(port)))
            .transpose()
    }

    fn put(&self, port: &str, value: impl Into<Value>) {
        let value = match value.into() {
            Value::Table(table) => self.tables.give(port, table).into(),
            value => value,
        };
        self.output(port, stored(value));
    }
}

/// A value, encoded as an input or output.
pub fn stored(value: impl Into<Value>) -> Input {
    Input::Bytes(value.into().encode())
}

/// A recording as an input, or as the output of a view.
pub fn handle(recording: Arc<dyn Recording>) -> Input {
    Input::Handle(Arc::new(recording))
}

/// The word that tables use for a boolean.
pub fn yes_no(flag: bool) -> &'static str {
    if flag { "yes" } else { "no" }
}

/// Joins `items` with commas for a message, as in "3, 4, 9".
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

impl Input {
    /// The value in these bytes. `port` names the input or output in an error.
    pub fn decode<T: Stored>(self, port: &str) -> Result<T> {
        Ok(T::from_value(self.into_value(port)?)?)
    }

    fn into_value(self, port: &str) -> Result<Value> {
        match self {
            Self::Bytes(bytes) => Ok(Value::decode(bytes)?),
            Self::Handle(_) => Err(lacking(port)),
        }
    }
}

fn lacking(port: &str) -> Fault {
    Fault::new(
        format!("the input `{port}` is not what its op declares"),
        "this is a bug in the op; please report it to the op's authors",
    )
}
