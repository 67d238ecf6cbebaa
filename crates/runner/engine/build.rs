//! Makes the fingerprint of the engine's code that can change a result, which every key holds.
//!
//! Most of the engine only decides what an op receives: its parameters with defaults and
//! durations worked out, its seed, and its inputs and their order. Keys hold all of that
//! by value, so that code needs no fingerprint. What remains is the code that stands
//! between a key's values and the op, and between the op and the cache.

use epicycle_fingerprint::Code;

const ROOTS: [&str; 5] = [
    "epicycle_op::OpSpec::of",
    "epicycle_op::OpSpec::run",
    "crate::run::host::run_op",
    "crate::run::computed::Computed::from_result",
    "crate::run::computed::Computed::store",
];

const STOPS: [&str; 13] = [
    // The store gives back the bytes that it was given, and checks them against their hash.
    "epicycle_store",
    // A change to how keys are made shows in the keys themselves.
    "crate::run::key",
    // Keys hold by value what these describe.
    "crate::pipeline",
    "crate::source",
    "crate::yaml",
    // These have fingerprints of their own: the op's, and the reader's.
    "epicycle_op::spec::run_op",
    "epicycle_op::spec::columns_of",
    "epicycle_op::Op",
    "epicycle_op::ParamSpec",
    "epicycle_op::OpSpec",
    "epicycle_op::Reading",
    "epicycle_data",
    // Logging changes no result.
    "crate::run::timing",
];

fn main() -> std::io::Result<()> {
    let fingerprint = Code::export()?.fingerprint("engine", &ROOTS, &STOPS)?;
    println!("cargo::rustc-env=CODE_OF_ENGINE={}", fingerprint.hash);
    Ok(())
}
