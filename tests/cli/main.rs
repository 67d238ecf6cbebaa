//! Tests of the real binary, each in a temporary folder.

mod caching;
mod chapters;
mod commands;
mod duration;
mod mistakes;
mod pathology;
mod real_data;
mod recordings;
mod simulated;
mod study;
mod writers;
