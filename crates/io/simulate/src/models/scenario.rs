//! What every model provides for a simulated subject.

use std::sync::Arc;

use epicycle_data::{Recording, Result, Table};

use crate::subject::Design;

/// One simulated subject. Making it is cheap: samples are computed as they are read.
pub trait Scenario {
    /// Its signal.
    fn recording(self: Box<Self>) -> Arc<dyn Recording>;

    /// Its seizures' `onset_s` and `offset_s`, unless the model has none.
    fn seizures(&self) -> Option<Table>;

    /// Its other fields, by name. `planted` holds the truth.
    fn tables(&self) -> Vec<(&'static str, Table)>;
}

pub(super) type Maker = fn(Design) -> Result<Box<dyn Scenario>>;
