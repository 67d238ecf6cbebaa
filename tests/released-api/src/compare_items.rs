//! The public items of `epicycle_compare`.

use crate::*;

fn _1(x: &compare::Changed) { match x { compare::Changed { name, label, subject, greatest, objects } => { let _: &String = name; let _: &String = label; let _: &Option<String> = subject; let _: &String = greatest; let _: &[store::Hash; 2] = objects; } } }
fn _2(x: &compare::Diff) { match x { compare::Diff { changes, flipped, moved, steady, outcomes, figures, tables } => { let _: &engine::Changes = changes; let _: &Vec<compare::Headline> = flipped; let _: &Vec<compare::Headline> = moved; let _: &usize = steady; let _: &Vec<String> = outcomes; let _: &Vec<compare::Changed> = figures; let _: &Vec<compare::Changed> = tables; } } }
fn _3(old: &engine::Run, new: &engine::Run, store: &store::Store) -> engine::Result<compare::Diff> { compare::Diff::between(old, new, store) }
fn _4(x: &compare::Cell) { match x { compare::Cell::Number(x0) => { let _: &f64 = x0; } compare::Cell::Text(x0) => { let _: &String = x0; } } }
fn _5(x: &compare::Headline) { match x { compare::Headline { table, label, row, column, role, values } => { let _: &String = table; let _: &String = label; let _: &String = row; let _: &String = column; let _: &compare::Role = role; let _: &Vec<Option<compare::Cell>> = values; } } }
fn _6(x0: &compare::Headline) -> bool { compare::Headline::has_moved(x0) }
fn _7(x0: &compare::Headline) -> impl Iterator<Item = Option<bool>> { compare::Headline::conclusions(x0) }
fn _8(x0: &compare::Headline) -> bool { compare::Headline::has_flipped(x0) }
fn _9(x0: &compare::Headline) -> String { compare::Headline::course(x0) }
fn _10(x0: &compare::Headline) -> Vec<String> { compare::Headline::texts(x0) }
fn _11(x: &compare::Role) { match x { compare::Role::Plain => {} compare::Role::JudgedP => {} compare::Role::P => {} compare::Role::Verdict => {} } }
fn _12(runs: &[&engine::Run], store: &store::Store) -> engine::Result<Vec<compare::Headline>> { compare::headlines(runs, store) }
fn _13(x: &compare::Finding) { match x { compare::Finding { result, verdict, size, detail } => { let _: &String = result; let _: &compare::Verdict = verdict; let _: &Option<f64> = size; let _: &String = detail; } } }
fn _14(x: &compare::Lock) { match x { compare::Lock { .. } => {} } }
fn _15(run: &engine::Run, setup: engine::Setup, store: &store::Store) -> engine::Result<compare::Lock> { compare::Lock::of(run, setup, store) }
fn _16(run: &engine::Run, setup: engine::Setup, store: &store::Store, check: impl Fn(&str, &data::Value) -> engine::Result<()>) -> engine::Result<compare::Lock> { compare::Lock::of_checked(run, setup, store, check) }
fn _17(path: &std::path::Path) -> engine::Result<compare::Lock> { compare::Lock::read(path) }
fn _18(x0: &compare::Lock) -> engine::Result<String> { compare::Lock::text(x0) }
fn _19(x0: &compare::Lock, name: &str) -> bool { compare::Lock::has_stage(x0, name) }
fn _20(x0: &mut compare::Lock, setup: &engine::Setup, stages: bool, subjects: bool) { compare::Lock::narrow(x0, setup, stages, subjects) }
fn _21(x0: &compare::Lock, setup: &engine::Setup) -> engine::Changes { compare::Lock::drift(x0, setup) }
fn _22(x0: &compare::Lock, run: &engine::Run, store: &store::Store, tolerance: f64) -> engine::Result<Vec<compare::Finding>> { compare::Lock::judge(x0, run, store, tolerance) }
fn _23(x: &compare::Verdict) { match x { compare::Verdict::Identical => {} compare::Verdict::Close => {} compare::Verdict::Different => {} } }
fn _24(store: &store::Store, hash: store::Hash) -> engine::Result<data::Value> { compare::load(store, hash) }
fn _25(value: f64) -> String { compare::rounded(value) }
fn _26(x: compare::Cell) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _27(x: compare::Changed) -> impl Send + Sync + Unpin + serde::Serialize { x }
fn _28(x: compare::Diff) -> impl Send + Sync + Unpin + serde::Serialize { x }
fn _29(x: compare::Finding) -> impl Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _30(x: compare::Headline) -> impl Clone + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _31<'a>(x: compare::Lock) -> impl Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize { x }
fn _32(x: compare::Role) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _33(x: compare::Verdict) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
