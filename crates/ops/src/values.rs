//! Typed inputs and outputs, over the engine's bytes and handles.

use std::sync::Arc;

use epicycle_data::{Recording, Stored, Value};
use epicycle_engine::{Context, Fault, Input, Result};

pub(crate) trait Values {
    /// An optional input.
    fn maybe<T: Stored>(&self, port: &str) -> Result<Option<T>>;

    /// A gathered input, with each subject's name.
    fn gather<T: Stored>(&self, port: &str) -> Result<Vec<(String, T)>>;

    fn maybe_recording(&self, port: &str) -> Result<Option<Arc<dyn Recording>>>;

    fn put(&self, port: &str, value: impl Into<Value>);

    fn get<T: Stored>(&self, port: &str) -> Result<T> {
        self.maybe(port)?.ok_or_else(|| lacking(port))
    }

    fn recording(&self, port: &str) -> Result<Arc<dyn Recording>> {
        self.maybe_recording(port)?.ok_or_else(|| lacking(port))
    }
}

impl Values for Context<'_> {
    fn maybe<T: Stored>(&self, port: &str) -> Result<Option<T>> {
        self.input(port)?
            .map(|input| decode(input, port))
            .transpose()
    }

    fn gather<T: Stored>(&self, port: &str) -> Result<Vec<(String, T)>> {
        self.each(port)
            .map(|each| {
                each.and_then(|(subject, input)| Ok((subject.into(), decode(input, port)?)))
            })
            .collect()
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
        self.output(port, stored(value));
    }
}

pub(crate) fn stored(value: impl Into<Value>) -> Input {
    Input::Bytes(value.into().encode())
}

pub(crate) fn handle(recording: Arc<dyn Recording>) -> Input {
    Input::Handle(Arc::new(recording))
}

/// How tables say true and false.
pub(crate) fn yes_no(flag: bool) -> &'static str {
    if flag { "yes" } else { "no" }
}

/// "3", or "3, 4, 9", for messages.
pub(crate) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

fn decode<T: Stored>(input: Input, port: &str) -> Result<T> {
    match input {
        Input::Bytes(bytes) => Ok(T::from_value(Value::decode(bytes)?)?),
        Input::Handle(_) => Err(lacking(port)),
    }
}

fn lacking(port: &str) -> Fault {
    Fault::new(
        format!("the input `{port}` is not what its op declares"),
        "this is a bug in Epicycle; please report it",
    )
}
