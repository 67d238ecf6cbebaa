//! The public items of `epicycle_report`.

use crate::*;

fn _1(diff: &compare::Diff, new: &engine::Run, names: [&str; 2], store: &store::Store, folder: &mut report::Folder) -> engine::Result<std::path::PathBuf> { report::write_diff(diff, new, names, store, folder) }
fn _2(value: data::Value) -> Vec<(String, Vec<u8>)> { report::files_of(value) }
fn _3(subject: Option<&str>) -> String { report::subject_suffix(subject) }
fn _4(run: &engine::Run, store: &store::Store, folder: &std::path::Path) -> engine::Result<Vec<std::path::PathBuf>> { report::write_outputs(run, store, folder) }
fn _5(x: &report::Folder) { match x { report::Folder { .. } => {} } }
fn _6(root: &std::path::Path) -> engine::Result<report::Folder> { report::Folder::open(root) }
fn _7(x0: report::Folder) -> report::Folder { report::Folder::public(x0) }
fn _8(x0: &mut report::Folder, subfolder: &str) { report::Folder::enter(x0, subfolder) }
fn _9(x0: &mut report::Folder, name: &str, bytes: &[u8]) -> engine::Result<std::path::PathBuf> { report::Folder::write(x0, name, bytes) }
fn _10<'s>(x0: &'s report::Folder) -> impl Iterator<Item = &'s str> { report::Folder::files(x0) }
fn _11(x0: report::Folder) -> engine::Result<()> { report::Folder::finish(x0) }
fn _12(path: &std::path::Path, bytes: &[u8]) -> engine::Result<()> { report::replace(path, bytes) }
fn _13(stages: &[engine::StageRecord]) -> String { report::graph_dot(stages) }
fn _14(stages: &[engine::StageRecord]) -> String { report::graph_svg(stages) }
fn _15(value: &serde_json::Value) -> String { report::flow_text(value) }
fn _16<'a>(x: &report::Notice<'a>) { match x { report::Notice { text, subjects, stages } => { let _: &&'a str = text; let _: &Vec<&'a str> = subjects; let _: &Vec<&'a str> = stages; } } }
fn _17<'a>(x: &report::Notices<'a>) { match x { report::Notices { failures, warnings, skips, .. } => { let _: &Vec<report::Notice<'a>> = failures; let _: &Vec<report::Notice<'a>> = warnings; let _: &Vec<report::Notice<'a>> = skips; } } }
fn _18<'a>(run: &'a engine::Run) -> report::Notices<'a> { report::Notices::of(run) }
fn _19(x: &report::Tally) { match x { report::Tally { matching, differing, not_computed } => { let _: &usize = matching; let _: &usize = differing; let _: &usize = not_computed; } } }
fn _20(variants: &[engine::Swept], store: &store::Store, folder: &mut report::Folder) -> engine::Result<(std::path::PathBuf, Vec<compare::Headline>)> { report::write_sweep(variants, store, folder) }
fn _21(x: &report::Report) { match x { report::Report { page, published } => { let _: &std::path::PathBuf = page; let _: &Option<report::Tally> = published; } } }
fn _22(run: &engine::Run, store: &store::Store, files: &mut report::Folder) -> engine::Result<report::Report> { report::write_report(run, store, files) }
fn _23(x: report::Folder) -> impl Send + Sync + Unpin { x }
fn _24<'a>(x: report::Notice<'a>) -> impl Send + Sync + Unpin + serde::Serialize { x }
fn _25<'a>(x: report::Notices<'a>) -> impl Send + Sync + Unpin + serde::Serialize { x }
fn _26(x: report::Report) -> impl Send + Sync + Unpin { x }
fn _27(x: report::Tally) -> impl Clone + Copy + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
