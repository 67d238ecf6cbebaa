//! The inputs of a circular regression and of its test.

use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Port};
use epicycle_ops_common::phases::RESPONSE;

pub(crate) const MODEL_INPUTS: [Port; 2] = [
    Port::new("onsets", TABLE, "From `onset-phases`."),
    Port::new("cycles", TABLE, "From `choose-cycles`."),
];

/// Declares the columns of [`MODEL_INPUTS`] that both ops read.
pub(crate) fn needs_model_inputs(columns: &mut Columns) {
    columns
        .needs("onsets")
        .columns(["seizure"])
        .numbers([RESPONSE]);
    columns
        .needs("cycles")
        .columns(["cycle", "variable", "kept"])
        .numbers(["rank"]);
}
