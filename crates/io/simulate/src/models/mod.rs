//! The models that a subject can be simulated from, by name.

mod families;
mod forecasting;
mod multifractal;
mod sources;

use std::sync::Arc;

use epicycle_data::{Error, Recording, Result, Table};

use crate::{Design, Simulated, Subject};

/// One simulated subject. Making it is cheap: samples are computed as they are read.
pub trait Scenario {
    /// Its signal.
    fn recording(self: Box<Self>) -> Arc<dyn Recording>;

    /// Its seizures' `onset_s` and `offset_s`, unless the model has none.
    fn seizures(&self) -> Option<Table>;

    /// Its other fields, by name. `planted` holds the truth.
    fn tables(&self) -> Vec<(&'static str, Table)>;
}

type Maker = fn(Design) -> Result<Box<dyn Scenario>>;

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
