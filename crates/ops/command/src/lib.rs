//! The op that runs a lab's own program as a stage.

mod command;
mod process;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
