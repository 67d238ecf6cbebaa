//! The public items of `epicycle_slurm`.

use crate::*;

fn _1(x: &slurm::Request) { match x { slurm::Request { pipeline, targets, subjects } => { let _: &serde_json::Value = pipeline; let _: &Vec<String> = targets; let _: &Vec<String> = subjects; } } }
fn _2(x: &slurm::Profile) { match x { slurm::Profile { .. } => {} } }
fn _3<'s>(x0: &'s slurm::Profile, stages: &[engine::StageRecord]) -> Vec<&'s str> { slurm::Profile::unused(x0, stages) }
fn _4<'a>(x: &slurm::Event<'a>) { match x { slurm::Event::Waiting => {} slurm::Event::Adopted(x0) => { let _: &usize = x0; } slurm::Event::Submitted(x0, x1, x2) => { let _: &usize = x0; let _: &usize = x1; let _: &&'a [String] = x2; } slurm::Event::Retrying(x0) => { let _: &&'a engine::Outstanding = x0; } slurm::Event::Queue { done, total, running, pending, reason } => { let _: &usize = done; let _: &usize = total; let _: &usize = running; let _: &usize = pending; let _: &Option<&'a str> = reason; } } }
fn _5<'a>(x: &slurm::Submission<'a>) { match x { slurm::Submission { job, request, store, profile, interrupted, tell } => { let _: &&'a engine::Job<'a> = job; let _: &slurm::Request = request; let _: &&'a store::Store = store; let _: &&'a slurm::Profile = profile; let _: &&'a std::sync::atomic::AtomicBool = interrupted; let _: &&'a dyn Fn(slurm::Event<'_>) = tell; } } }
fn _6<'own>(x0: &slurm::Submission<'own>) -> engine::Result<Option<engine::Delegated>> { slurm::Submission::run(x0) }
fn _7(file: &std::path::Path, index: usize, catalog: &dyn engine::Catalog, observer: &dyn engine::Observer) -> engine::Result<()> { slurm::work(file, index, catalog, observer) }
fn _8<'a>(x: slurm::Event<'a>) -> impl Send + Sync + Unpin { x }
fn _9(x: slurm::Profile) -> impl Clone + Default + Send + Sync + Unpin + engine::Params + schemars::JsonSchema + serde::Serialize + std::fmt::Debug { x }
fn _10<'a>(x: slurm::Profile) -> impl serde::Deserialize<'a> where slurm::Profile: Default { x }
fn _11<'a>(x: slurm::Request) -> impl Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize { x }
fn _12<'a>(x: slurm::Submission<'a>) -> impl Unpin { x }
