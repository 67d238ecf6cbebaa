//! The public items of `epicycle_ops`.

use crate::*;

fn _1() -> engine::ParamSpec { ops::simulation_options() }
fn _2(options: &serde_json::Value, folder: &std::path::Path, begin: impl Fn(&str)) -> engine::Result<()> { ops::write_simulation(options, folder, begin) }
fn _3(options: &serde_json::Value, folder: &std::path::Path, begin: impl Fn(&str)) -> engine::Result<()> { ops::write_simulation_as_edf(options, folder, begin) }
fn _4(x: &ops::Discovery) { match x { ops::Discovery::Swec => {} ops::Discovery::Bids(x0) => { let _: &ops::FoundBids = x0; } ops::Discovery::Table(x0) => { let _: &std::path::PathBuf = x0; } ops::Discovery::Subjects { found, passed_over } => { let _: &Vec<ops::FoundSubject> = found; let _: &Vec<String> = passed_over; } } }
fn _5(x: &ops::FoundBids) { match x { ops::FoundBids { subjects, choices, mains_hz, has_signals, end_to_end, has_seizures, problems } => { let _: &Vec<String> = subjects; let _: &Vec<(&'static str, Vec<String>)> = choices; let _: &Vec<f64> = mains_hz; let _: &bool = has_signals; let _: &bool = end_to_end; let _: &bool = has_seizures; let _: &Vec<(String, String)> = problems; } } }
fn _6(x: &ops::FoundField) { match x { ops::FoundField { name, candidates, options, problem, to_fill } => { let _: &&'static str = name; let _: &Vec<Vec<std::path::PathBuf>> = candidates; let _: &Vec<(String, serde_json::Value)> = options; let _: &Option<String> = problem; let _: &Vec<&'static str> = to_fill; } } }
fn _7(x: &ops::FoundSubject) { match x { ops::FoundSubject { id, fields, is_pooled } => { let _: &String = id; let _: &Vec<ops::FoundField> = fields; let _: &bool = is_pooled; } } }
fn _8(folder: &std::path::Path) -> engine::Result<ops::Discovery> { ops::discover(folder) }
fn _9(files: &[std::path::PathBuf], options: &serde_json::Value) -> engine::Result<serde_json::Value> { ops::inspect(files, options) }
fn _10(x: &ops::Registry) { match x { ops::Registry { .. } => {} } }
const _: [&str; 7] = ops::Registry::READABLE;
fn _11(chapters: &'static [(&'static str, &'static str)]) -> ops::Registry { ops::Registry::new(chapters) }
fn _12(x: ops::Discovery) -> impl Send + Sync + Unpin { x }
fn _13(x: ops::FoundBids) -> impl Send + Sync + Unpin { x }
fn _14(x: ops::FoundField) -> impl Send + Sync + Unpin { x }
fn _15(x: ops::FoundSubject) -> impl Send + Sync + Unpin { x }
fn _16(x: ops::Registry) -> impl Send + Sync + Unpin + engine::Catalog { x }
