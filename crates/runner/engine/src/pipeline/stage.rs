//! A checked stage, and what its inputs are connected to.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use epicycle_op::{Ports, StagePort};
use serde_json::Value;

use crate::source::Source;
use crate::{Key, OpSpec, Show};

/// The fingerprint of the engine's code that can change a result: see `build.rs`.
pub(crate) const ENGINE_CODE: &str = env!("CODE_OF_ENGINE");

pub(crate) struct Stage {
    pub(crate) name: String,
    pub(crate) op: OpSpec,
    pub(crate) ports: Ports,
    pub(crate) params: Value,
    /// The parameters that differ from the chapter's or the op's default.
    pub(super) changed: Vec<String>,
    /// Sorted by name, so that their order in the file does not count.
    pub(crate) inputs: Vec<Wire>,
    pub(crate) per_subject: bool,
    /// Its `report:` entry, and the name of the output that is shown.
    pub(crate) show: Option<(Show, String)>,
    /// The answer to [`crate::Op::probe`], once it is needed.
    pub(super) probe: OnceLock<Result<Option<String>, String>>,
    /// When a task last probed again and got the same answer.
    pub(crate) confirmed: Mutex<Option<Instant>>,
}

/// One connected input of a stage.
pub(crate) struct Wire {
    pub(crate) name: String,
    pub(crate) port: StagePort,
    pub(crate) from: From,
}

/// Where the value of an input comes from.
pub(crate) enum From {
    Stage {
        stage: usize,
        output: String,
    },
    /// A field, with each subject's files if it has the field.
    Field {
        name: String,
        sources: Arc<[Option<Source>]>,
    },
    Files(Source),
}

impl Stage {
    /// A fingerprint of all the code that computes this stage: its op's, and the engine's.
    pub(crate) fn code(&self) -> String {
        let code = Key::new("code").text(self.op.code()).text(ENGINE_CODE);
        code.finish().to_string()
    }

    /// The answer to the op's probe, or its error. The op is asked only once.
    pub(crate) fn probe(&self) -> &Result<Option<String>, String> {
        self.probe.get_or_init(|| {
            self.op
                .probe(&self.params)
                .map_err(|fault| fault.to_string())
        })
    }

    /// The indices of the stages that this stage reads.
    pub(crate) fn upstream(&self) -> impl Iterator<Item = usize> + '_ {
        self.inputs.iter().filter_map(|wire| match wire.from {
            From::Stage { stage, .. } => Some(stage),
            _ => None,
        })
    }

    pub(super) fn reads_simulation(&self) -> bool {
        self.inputs.iter().any(|wire| match &wire.from {
            From::Stage { .. } => false,
            From::Field { sources, .. } => sources.iter().flatten().any(Source::is_simulated),
            From::Files(source) => source.is_simulated(),
        })
    }
}
