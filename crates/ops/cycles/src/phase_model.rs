//! The inputs of a circular regression and of its test.

use epicycle_op::Port;
use epicycle_op::kinds::TABLE;

pub(crate) const MODEL_INPUTS: [Port; 2] = [
    Port::new("onsets", TABLE, "From `onset-phases`."),
    Port::new("cycles", TABLE, "From `choose-cycles`."),
];
