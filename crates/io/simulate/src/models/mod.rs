//! The models that a subject can be simulated from, by name.

mod families;
mod forecasting;
mod multifractal;
mod scenario;
mod sources;

use std::sync::Arc;

use epicycle_data::{Error, Recording, Result, Table};

pub use scenario::Scenario;

use crate::signal::Simulated;
use crate::subject::{Design, Subject};
use scenario::Maker;

/// The name of the model with planted cycles, which is the default.
pub const CYCLES: &str = "cycles";

/// The names of all models.
pub fn model_names() -> impl Iterator<Item = &'static str> {
    models().map(|model| model.0)
}

/// A subject of the named model.
pub fn scenario(model: &str, design: Design) -> Result<Box<dyn Scenario>> {
    match models().find(|(name, _)| *name == model) {
        Some((_, make)) => make(design),
        None => Err(
            Error::new(format!("there is no model `{model}`")).hint(format!(
                "use one of {}",
                model_names().collect::<Vec<_>>().join(", ")
            )),
        ),
    }
}

fn models() -> impl Iterator<Item = (&'static str, Maker)> {
    const FIRST: &[(&str, Maker)] = &[(CYCLES, |design| Ok(Box::new(Subject::new(design)?)))];
    [
        FIRST,
        multifractal::MODELS,
        families::MODELS,
        sources::MODELS,
        forecasting::MODELS,
    ]
    .into_iter()
    .flatten()
    .copied()
}

impl Scenario for Subject {
    fn recording(self: Box<Self>) -> Arc<dyn Recording> {
        Arc::new(Simulated::new(*self))
    }

    fn seizures(&self) -> Option<Table> {
        Some(self.seizures())
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        vec![
            ("planted", self.planted()),
            ("channels", self.channels()),
            ("metadata", self.metadata()),
        ]
    }
}
