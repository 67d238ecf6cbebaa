//! The public items of `epicycle_export`.

use crate::*;

fn _1<'a>(x: &export::Bundle<'a>) { match x { export::Bundle { pipeline, run, setup, scripts, store } => { let _: &&'a engine::Pipeline = pipeline; let _: &&'a engine::Run = run; let _: &engine::Setup = setup; let _: &Vec<std::path::PathBuf> = scripts; let _: &&'a store::Store = store; } } }
fn _2<'own>(x0: export::Bundle<'own>, root: &std::path::Path) -> engine::Result<Vec<String>> { export::Bundle::write(x0, root) }
fn _3(x: &export::Format) { match x { export::Format::Csv => {} export::Format::Parquet => {} export::Format::Npy => {} export::Format::Mat => {} } }
const _: [(export::Format, &str); 4] = export::Format::ALL;
fn _4(value: data::Value, format: export::Format, origin: serde_json::Value) -> engine::Result<Vec<(String, Vec<u8>)>> { export::export(value, format, origin) }
fn _5<'a>(x: export::Bundle<'a>) -> impl Send + Sync + Unpin { x }
fn _6(x: export::Format) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
