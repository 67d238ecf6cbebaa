//! The public items of `epicycle_engine`.

use crate::*;

struct Own1<X>(X);
impl<X> engine::Catalog for Own1<X> where Self: Sync {
    fn ops(self: &Self) -> &[engine::OpSpec] { panic!() }
    fn chapters(self: &Self) -> &[(&str, &str)] { panic!() }
    fn cohorts(self: &Self) -> Vec<(&'static str, engine::ParamSpec)> { panic!() }
    fn find_cohort(self: &Self, _: &str, _: &serde_json::Value, _: &std::path::Path) -> engine::Result<engine::Cohort> { panic!() }
    fn reading(self: &Self, _: &str) -> Option<engine::Reading> { panic!() }
}
struct Own2<X>(X);
impl<X> engine::Catalog for Own2<X> where Self: Sync {
    fn ops(self: &Self) -> &[engine::OpSpec] { panic!() }
    fn chapters(self: &Self) -> &[(&str, &str)] { panic!() }
    fn cohorts(self: &Self) -> Vec<(&'static str, engine::ParamSpec)> { panic!() }
    fn find_cohort(self: &Self, _: &str, _: &serde_json::Value, _: &std::path::Path) -> engine::Result<engine::Cohort> { panic!() }
    fn reading(self: &Self, _: &str) -> Option<engine::Reading> { panic!() }
    fn build(self: &Self) -> String { panic!() }
    fn timeline(self: &Self) -> Option<&'static str> { panic!() }
}
fn _3(x: &dyn engine::Catalog) {}
fn _4(x: engine::Cohort) -> Vec<(String, serde_json::Value)> { x }
fn _5(x: &engine::Reading) { match x { engine::Reading { code, options, describe, sees, open } => { let _: &&'static str = code; let _: &engine::ParamSpec = options; let _: &fn(Vec<std::path::PathBuf>) -> Vec<engine::SourceFile> = describe; let _: &engine::Sees = sees; let _: &fn(&[std::path::PathBuf], &serde_json::Value, &engine::Surroundings) -> engine::Result<(engine::Input, Vec<String>)> = open; } } }
fn _6(x: &engine::Sees) { match x { engine::Sees::Files => {} engine::Sees::Subject => {} engine::Sees::Timeline => {} } }
fn _7(x: &engine::SourceFile) { match x { engine::SourceFile { path, role } => { let _: &std::path::PathBuf = path; let _: &String = role; } } }
fn _8(x: &engine::Surroundings) { match x { engine::Surroundings { subject, timeline } => { let _: &Option<String> = subject; let _: &Option<(Vec<std::path::PathBuf>, serde_json::Value)> = timeline; } } }
fn _9(x: &engine::Changes) { match x { engine::Changes { parameters, inputs, code } => { let _: &Vec<String> = parameters; let _: &Vec<String> = inputs; let _: &Vec<String> = code; } } }
fn _10<'s>(x0: &'s engine::Changes) -> Vec<&'s str> { engine::Changes::all(x0) }
fn _11(x: &engine::Setup) { match x { engine::Setup { epicycle, seed, subjects, stages, inputs } => { let _: &String = epicycle; let _: &u64 = seed; let _: &Vec<String> = subjects; let _: &Vec<engine::InputRecord> = inputs; } } }
fn _12(x0: &mut engine::Setup, stage: impl Fn(&str) -> bool, subject: impl Fn(&str) -> bool) { engine::Setup::retain(x0, stage, subject) }
fn _13(x0: &engine::Setup, stages: std::collections::HashSet<String>) -> std::collections::HashSet<String> { engine::Setup::downstream(x0, stages) }
fn _14(x0: &engine::Setup, new: &engine::Setup) -> engine::Changes { engine::Setup::changes(x0, new) }
fn _15(x: &engine::Config) { match x { engine::Config { .. } => {} } }
fn _16() -> std::result::Result<engine::Config, engine::Problems> { engine::Config::load() }
fn _17(x0: &engine::Config, home: &engine::Home, cache: Option<&std::path::Path>, lab_cache: Option<&std::path::Path>) -> engine::Result<store::Store> { engine::Config::store(x0, home, cache, lab_cache) }
fn _18(x0: &engine::Config, pipeline: &engine::Pipeline, profile: Option<&std::path::Path>, spec: engine::ParamSpec) -> std::result::Result<serde_json::Value, engine::Problems> { engine::Config::slurm(x0, pipeline, profile, spec) }
fn _19<'a>(x: &engine::Context<'a>) { match x { engine::Context { .. } => {} } }
fn _20<'a>(x0: &engine::Context<'a>, name: &str) -> engine::Result<Option<engine::Input>> { engine::Context::input(x0, name) }
fn _21<'s, 'a>(x0: &'s engine::Context<'a>) -> std::collections::BTreeSet<&'s str> { engine::Context::input_names(x0) }
fn _22<'a, 's>(x0: &'s engine::Context<'a>, name: &'s str) -> impl Iterator<Item = engine::Result<(&'s str, engine::Input)>> { engine::Context::each(x0, name) }
fn _23<'s, 'a>(x0: &'s engine::Context<'a>) -> &'s [(&'s str, &'s str)] { engine::Context::absent(x0) }
fn _24<'a>(x0: &engine::Context<'a>, name: &str, value: engine::Input) { engine::Context::output(x0, name, value) }
fn _25<'a>(x0: &engine::Context<'a>, warning: impl Into<String>) { engine::Context::warn(x0, warning) }
fn _26<'a>(x0: &engine::Context<'a>, text: String) { engine::Context::log(x0, text) }
fn _27<'a>(x0: &engine::Context<'a>, fraction: f64) { engine::Context::progress(x0, fraction) }
fn _28<'a>(x0: &engine::Context<'a>, bytes: usize) -> engine::Result<()> { engine::Context::needs(x0, bytes) }
fn _29<'a>(x0: &engine::Context<'a>) -> u64 { engine::Context::seed(x0) }
fn _30<'s, 'a>(x0: &'s engine::Context<'a>) -> (Option<&'s str>, bool) { engine::Context::label(x0) }
fn _31<'a>(x0: &engine::Context<'a>, facts: &str, bytes: &[(std::path::PathBuf, std::ops::Range<u64>)], compute: impl FnOnce() -> engine::Result<Vec<u8>>) -> engine::Result<Vec<u8>> { engine::Context::piece(x0, facts, bytes, compute) }
fn _32<'a>(x0: &engine::Context<'a>, name: &str, compute: impl FnOnce() -> engine::Result<Vec<u8>>) -> engine::Result<Vec<u8>> { engine::Context::block(x0, name, compute) }
fn _33<'a, T: Send>(x0: &engine::Context<'a>, count: usize, part: impl Fn(usize) -> engine::Result<T> + Sync) -> engine::Result<Vec<T>> { engine::Context::spread::<T>(x0, count, part) }
fn _34(x: &engine::Fault) { match x { engine::Fault::Failed(x0) => { let _: &String = x0; } engine::Fault::Skipped(x0) => { let _: &String = x0; } engine::Fault::Damaged => {} } }
fn _35(message: impl std::fmt::Display, hint: impl std::fmt::Display) -> engine::Fault { engine::Fault::new(message, hint) }
fn _36(x: &engine::Input) { match x { engine::Input::Bytes(x0) => { let _: &Vec<u8> = x0; } engine::Input::Handle(x0) => { let _: &engine::Handle = x0; } } }
fn _37<T>(x: engine::Result<T>) -> std::result::Result<T, engine::Fault> { x }
fn _38(x: engine::Access) -> store::Access { x }
fn _39(x: engine::FileHashes) -> store::FileHashes { x }
fn _40(x: engine::Hash) -> store::Hash { x }
fn _41(x: engine::Key) -> store::Key { x }
fn _42(x: engine::Limits) -> store::Limits { x }
fn _43(x: engine::Listed) -> store::Listed { x }
fn _44(x: engine::Store) -> store::Store { x }
fn _45(x: engine::Handle) -> std::sync::Arc<dyn std::any::Any + Send + Sync> { x }
struct Own46<X>(X);
impl<X> engine::Op for Own46<X> where Self: engine::Params {
    const NAME: &'static str = panic!();
    const ABOUT: &'static str = panic!();
    const INPUTS: &'static [engine::Port] = panic!();
    const OUTPUTS: &'static [engine::Port] = panic!();
    fn run(self: &Self, _: &engine::Context<'_>) -> engine::Result<()> { panic!() }
}
struct Own47<X>(X);
impl<X> engine::Op for Own47<X> where Self: engine::Params {
    const NAME: &'static str = panic!();
    const ABOUT: &'static str = panic!();
    const CITES: &'static [&'static str] = panic!();
    const INPUTS: &'static [engine::Port] = panic!();
    const OUTPUTS: &'static [engine::Port] = panic!();
    const SEEDED: bool = panic!();
    const LABELLED: bool = panic!();
    const PIECEWISE: bool = panic!();
    const SPREAD: bool = panic!();
    const VIEW: bool = panic!();
    const MEMORY: f64 = panic!();
    fn run(self: &Self, _: &engine::Context<'_>) -> engine::Result<()> { panic!() }
    fn ports(self: &Self) -> (&'static [engine::Port], &'static [engine::Port]) { panic!() }
    fn probe(self: &Self) -> engine::Result<Option<String>> { panic!() }
}
fn _48(x: &engine::OpSpec) { match x { engine::OpSpec { name, about, cites, inputs, outputs, params, .. } => { let _: &&'static str = name; let _: &&'static str = about; let _: &&'static [&'static str] = cites; let _: &&'static [engine::Port] = inputs; let _: &&'static [engine::Port] = outputs; let _: &engine::ParamSpec = params; } } }
fn _49<O: engine::Op>(code: &'static str) -> engine::OpSpec { engine::OpSpec::of::<O>(code) }
fn _50(x0: &engine::OpSpec) -> &'static str { engine::OpSpec::summary(x0) }
fn _51(x: &engine::Port) { match x { engine::Port { name, kind, about, optional, gathers } => { let _: &&'static str = name; let _: &&'static str = kind; let _: &&'static str = about; let _: &bool = optional; let _: &bool = gathers; } } }
const _: &'static str = engine::Port::ANY;
const _: &'static str = engine::Port::ANY_KIND;
const fn _52(name: &'static str, kind: &'static str, about: &'static str) -> engine::Port { engine::Port::new(name, kind, about) }
const fn _53(x0: engine::Port) -> engine::Port { engine::Port::optional(x0) }
const fn _54(x0: engine::Port) -> engine::Port { engine::Port::gathered(x0) }
fn _55(x: &engine::Check) { match x { engine::Check { .. } => {} } }
fn _56(x0: &mut engine::Check, name: &str, holds: bool, must: impl std::fmt::Display) { engine::Check::that(x0, name, holds, must) }
fn _57(x0: &mut engine::Check, name: &str, check: impl FnOnce(&mut engine::Check)) { engine::Check::nested(x0, name, check) }
fn _58(x0: &mut engine::Check, name: &str, value: f64) { engine::Check::positive(x0, name, value) }
fn _59<T: PartialOrd + std::fmt::Display>(x0: &mut engine::Check, name: &str, value: T, range: std::ops::RangeInclusive<T>) { engine::Check::within::<T>(x0, name, value, range) }
fn _60(x: &engine::ParamDoc) { match x { engine::ParamDoc { name, about, default, choices, schema } => { let _: &String = name; let _: &String = about; let _: &serde_json::Value = default; let _: &Vec<String> = choices; let _: &serde_json::Value = schema; } } }
fn _61(x: &engine::ParamSpec) { match x { engine::ParamSpec { .. } => {} } }
fn _62<P: engine::Params>() -> engine::ParamSpec { engine::ParamSpec::of::<P>() }
fn _63(x0: &engine::ParamSpec) -> Vec<engine::ParamDoc> { engine::ParamSpec::docs(x0) }
struct Own64<X>(X);
impl<X> engine::Params for Own64<X> where Self: Default + serde::Serialize + serde::de::DeserializeOwned + schemars::JsonSchema {
}
struct Own65<X>(X);
impl<X> engine::Params for Own65<X> where Self: Default + serde::Serialize + serde::de::DeserializeOwned + schemars::JsonSchema {
    fn check(self: &Self, _: &mut engine::Check) { panic!() }
}
fn _66(x: &engine::Home) { match x { engine::Home { name, file, .. } => { let _: &String = name; let _: &std::path::PathBuf = file; } } }
fn _67(file: &std::path::Path, sets: &[String]) -> std::result::Result<engine::Home, engine::Problems> { engine::Home::of(file, sets) }
fn _68(x0: &engine::Home) -> std::path::PathBuf { engine::Home::report(x0) }
fn _69(x0: &engine::Home) -> std::path::PathBuf { engine::Home::lock(x0) }
fn _70<'s>(x0: &'s engine::Home) -> &'s std::path::Path { engine::Home::folder(x0) }
fn _71(x: &engine::Pipeline) { match x { engine::Pipeline { home, sets, written, chapter_files, .. } => { let _: &engine::Home = home; let _: &Vec<String> = sets; let _: &serde_json::Value = written; let _: &Vec<std::path::PathBuf> = chapter_files; } } }
fn _72(x0: &engine::Pipeline, catalog: &dyn engine::Catalog) -> engine::Result<serde_json::Value> { engine::Pipeline::freeze(x0, catalog) }
fn _73(frozen: &serde_json::Value, catalog: &dyn engine::Catalog) -> engine::Result<engine::Pipeline> { engine::Pipeline::thaw(frozen, catalog) }
fn _74(x0: &engine::Pipeline) -> bool { engine::Pipeline::sweeps(x0) }
fn _75(x0: &engine::Pipeline, arguments: &[String], catalog: &dyn engine::Catalog) -> std::result::Result<Vec<engine::Variant>, engine::Problems> { engine::Pipeline::variants(x0, arguments, catalog) }
fn _76(file: &std::path::Path, sets: &[String], catalog: &dyn engine::Catalog) -> std::result::Result<engine::Pipeline, engine::Problems> { engine::Pipeline::load(file, sets, catalog) }
fn _77(op: &str, inputs: &[String], sets: &[String], catalog: &dyn engine::Catalog) -> std::result::Result<engine::Pipeline, engine::Problems> { engine::Pipeline::of_op(op, inputs, sets, catalog) }
fn _78(x0: &engine::Pipeline) -> Vec<engine::StageRecord> { engine::Pipeline::stages(x0) }
fn _79(x: &engine::Variant) { match x { engine::Variant { settings, pipeline } => { let _: &Vec<(String, serde_json::Value)> = settings; let _: &engine::Pipeline = pipeline; } } }
fn _80(catalog: &dyn engine::Catalog) -> String { engine::build_name(catalog) }
fn _81(catalog: &dyn engine::Catalog, slurm: engine::ParamSpec) -> serde_json::Value { engine::schema(catalog, slurm) }
fn _82(text: &str, kind: &str, catalog: &dyn engine::Catalog) -> std::result::Result<(Vec<std::path::PathBuf>, serde_json::Value), engine::Problems> { engine::typed_files(text, kind, catalog) }
fn _83(sets: &[String], spec: engine::ParamSpec, owner: &str) -> std::result::Result<serde_json::Value, engine::Problems> { engine::typed_params(sets, spec, owner) }
fn _84(x: &engine::Problems) { match x { engine::Problems { .. } => {} } }
fn _85(message: impl Into<String>) -> engine::Problems { engine::Problems::one(message) }
fn _86<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> Option<String> { engine::nearest::<S>(name, known) }
fn _87(x: &engine::Chapter) { match x { engine::Chapter { name, title, about, citation, published } => { let _: &String = name; let _: &String = title; let _: &String = about; let _: &String = citation; let _: &Vec<engine::Published> = published; } } }
fn _88(x: &engine::Expected) { match x { engine::Expected::Number(x0) => { let _: &f64 = x0; } engine::Expected::Text(x0) => { let _: &String = x0; } } }
fn _89(x: &engine::InputRecord) { match x { engine::InputRecord { name, subject, kind, reader, options, files, roles, download } => { let _: &String = name; let _: &Option<String> = subject; let _: &String = kind; let _: &String = reader; let _: &serde_json::Value = options; let _: &Vec<(String, Option<store::Hash>)> = files; let _: &store::Hash = roles; let _: &Option<store::Hash> = download; } } }
fn _90(x: &engine::LeftOut) { match x { engine::LeftOut { stage, reason } => { let _: &String = stage; let _: &String = reason; } } }
fn _91(x: &engine::Published) { match x { engine::Published { name, from, row, column, tolerance, values } => { let _: &String = name; let _: &String = from; let _: &std::collections::BTreeMap<String, String> = row; let _: &String = column; let _: &f64 = tolerance; let _: &std::collections::BTreeMap<String, engine::Expected> = values; } } }
fn _92(x: &engine::Run) { match x { engine::Run { format, id, epicycle, name, seed, simulated, subjects, chapters, stages, left_out, warnings, inputs, tasks } => { let _: &u32 = format; let _: &String = id; let _: &String = epicycle; let _: &String = name; let _: &u64 = seed; let _: &bool = simulated; let _: &Vec<String> = subjects; let _: &Vec<engine::Chapter> = chapters; let _: &Vec<engine::StageRecord> = stages; let _: &Vec<engine::LeftOut> = left_out; let _: &Vec<String> = warnings; let _: &Vec<engine::InputRecord> = inputs; let _: &Vec<engine::TaskRecord> = tasks; } } }
fn _93(x0: &engine::Run) -> engine::Setup { engine::Run::setup(x0) }
fn _94(x0: &engine::Run) -> [String; 2] { engine::Run::began(x0) }
fn _95(x0: &engine::Run, status: engine::Status) -> usize { engine::Run::count(x0, status) }
fn _96(x: &engine::Section) { match x { engine::Section::Findings => {} engine::Section::Results => {} engine::Section::Quality => {} } }
fn _97(x: &engine::Show) { match x { engine::Show { label, caption, section } => { let _: &String = label; let _: &String = caption; let _: &engine::Section = section; } } }
fn _98(x: &engine::StageRecord) { match x { engine::StageRecord { name, op, about, cites, code, probe, reads, params, changed, after, shown, show } => { let _: &String = name; let _: &String = op; let _: &String = about; let _: &Vec<String> = cites; let _: &String = code; let _: &Option<String> = probe; let _: &std::collections::BTreeMap<String, String> = reads; let _: &serde_json::Value = params; let _: &Vec<String> = changed; let _: &Vec<String> = after; let _: &Vec<String> = shown; let _: &engine::Show = show; } } }
fn _99<'s>(x0: &'s engine::StageRecord) -> (Option<&'s str>, &'s str) { engine::StageRecord::split_name(x0) }
fn _100(x: &engine::Status) { match x { engine::Status::Ran => {} engine::Status::Cached => {} engine::Status::Skipped => {} engine::Status::Failed => {} } }
fn _101(x: &engine::TaskRecord) { match x { engine::TaskRecord { stage, subject, status, reason, key, seconds, warnings, outputs, log } => { let _: &String = stage; let _: &Option<String> = subject; let _: &engine::Status = status; let _: &Option<String> = reason; let _: &Option<store::Hash> = key; let _: &f64 = seconds; let _: &Vec<String> = warnings; let _: &std::collections::BTreeMap<String, store::Hash> = outputs; let _: &Option<String> = log; } } }
fn _102(stage: String, subject: Option<String>, status: engine::Status, reason: Option<String>) -> engine::TaskRecord { engine::TaskRecord::new(stage, subject, status, reason) }
fn _103(x0: &engine::TaskRecord) -> String { engine::TaskRecord::name(x0) }
fn _104(log: &str) -> String { engine::log_tail(log) }
fn _105(stage: &str, subject: Option<&str>) -> String { engine::task_name(stage, subject) }
fn _106(x: &engine::Download) { match x { engine::Download { url, sha256, name, local, set } => { let _: &String = url; let _: &String = sha256; let _: &String = name; let _: &Option<std::path::PathBuf> = local; let _: &store::Hash = set; } } }
fn _107(text: &str, kept: impl Fn(char) -> bool) -> String { engine::percent_encoded(text, kept) }
fn _108(url: &str) -> String { engine::without_secrets(url) }
fn _109(x: &engine::Delegated) { match x { engine::Delegated { failed, logs, ran } => { let _: &std::collections::BTreeMap<usize, String> = failed; let _: &std::collections::BTreeMap<usize, String> = logs; let _: &std::collections::BTreeMap<usize, f64> = ran; } } }
fn _110(x: &engine::Duty) { match x { engine::Duty { tasks, share } => { let _: &std::collections::BTreeSet<usize> = tasks; let _: &Option<(usize, usize)> = share; } } }
fn _111(x: &engine::Forecast) { match x { engine::Forecast::Cached => {} engine::Forecast::WillRun => {} engine::Forecast::MayRun => {} engine::Forecast::Skipped => {} engine::Forecast::WillFail => {} } }
fn _112<'a>(x: &engine::Job<'a>) { match x { engine::Job { .. } => {} } }
fn _113<'own>(x0: &engine::Job<'own>, store: &store::Store, delegated: &engine::Delegated, thorough: bool) -> Vec<engine::Outstanding> { engine::Job::outstanding(x0, store, delegated, thorough) }
fn _114<'a>(x0: &engine::Job<'a>, fetch: impl FnMut(&[engine::Download]) -> Option<engine::Result<Vec<std::path::PathBuf>>>) { engine::Job::fetch(x0, fetch) }
fn _115<'a>(x0: &engine::Job<'a>, store: &store::Store) -> engine::Result<engine::Setup> { engine::Job::setup(x0, store) }
fn _116<'a>(x0: &engine::Job<'a>) -> Vec<std::path::PathBuf> { engine::Job::loose_files(x0) }
fn _117<'a>(x0: &engine::Job<'a>, store: &store::Store) -> engine::Plan { engine::Job::plan(x0, store) }
fn _118<'own>(x0: &engine::Job<'own>, store: &store::Store, resources: impl Into<engine::Resources>, delegated: &engine::Delegated, observer: &dyn engine::Observer) -> engine::Result<engine::Run> { engine::Job::run(x0, store, resources, delegated, observer) }
fn _119<'own>(x0: &engine::Job<'own>, store: &store::Store, resources: impl Into<engine::Resources>, duty: &engine::Duty, delegated: &engine::Delegated, observer: &dyn engine::Observer) -> engine::Result<bool> { engine::Job::work(x0, store, resources, duty, delegated, observer) }
fn _120<'a>(pipeline: &'a engine::Pipeline, targets: &[String], subjects: &[String]) -> std::result::Result<engine::Job<'a>, engine::Problems> { engine::Job::select(pipeline, targets, subjects) }
fn _121<'a>(x0: &engine::Job<'a>) -> bool { engine::Job::is_whole(x0) }
struct Own122<X>(X);
impl<X> engine::Observer for Own122<X> where Self: Sync {
    fn begin(self: &Self, _: usize) { panic!() }
    fn start(self: &Self, _: usize, _: &str, _: Option<&str>) { panic!() }
    fn wait(self: &Self, _: &str, _: Option<&str>) { panic!() }
    fn advance(self: &Self, _: usize, _: f64) { panic!() }
    fn finish(self: &Self, _: usize, _: &engine::TaskRecord) { panic!() }
}
struct Own123<X>(X);
impl<X> engine::Observer for Own123<X> where Self: Sync {
    fn begin(self: &Self, _: usize) { panic!() }
    fn start(self: &Self, _: usize, _: &str, _: Option<&str>) { panic!() }
    fn wait(self: &Self, _: &str, _: Option<&str>) { panic!() }
    fn foresee(self: &Self, _: &dyn Fn() -> Option<engine::Plan>) { panic!() }
    fn defer(self: &Self, _: usize) { panic!() }
    fn exceed(self: &Self, _: usize, _: u64, _: u64) { panic!() }
    fn advance(self: &Self, _: usize, _: f64) { panic!() }
    fn finish(self: &Self, _: usize, _: &engine::TaskRecord) { panic!() }
}
fn _124(x: &dyn engine::Observer) {}
fn _125(x: &engine::Outstanding) { match x { engine::Outstanding { task, stage, op, subject, ready, after, spreads, estimate_s, bytes } => { let _: &usize = task; let _: &String = stage; let _: &&'static str = op; let _: &Option<String> = subject; let _: &bool = ready; let _: &std::collections::BTreeSet<usize> = after; let _: &bool = spreads; let _: &Option<f64> = estimate_s; let _: &u64 = bytes; } } }
fn _126(x: &engine::Plan) { match x { engine::Plan { tasks, left_out } => { let _: &Vec<engine::Planned> = tasks; let _: &Vec<engine::LeftOut> = left_out; } } }
fn _127(x0: &engine::Plan, statuses: &[engine::Forecast], threads: usize) -> (f64, usize) { engine::Plan::estimate_s(x0, statuses, threads) }
fn _128(x: &engine::Planned) { match x { engine::Planned { stage, subject, status, reason, key, estimate_s, causes, .. } => { let _: &String = stage; let _: &Option<String> = subject; let _: &engine::Forecast = status; let _: &Option<String> = reason; let _: &Option<store::Hash> = key; let _: &Option<f64> = estimate_s; let _: &Vec<String> = causes; } } }
fn _129(x0: &engine::Planned) -> bool { engine::Planned::is_work(x0) }
fn _130(x: &engine::Resources) { match x { engine::Resources { threads, memory } => { let _: &usize = threads; let _: &Option<u64> = memory; } } }
fn _131(x: &engine::Past) { match x { engine::Past { arguments, sweep, run } => { let _: &Vec<String> = arguments; let _: &Vec<engine::Swept> = sweep; let _: &engine::Run = run; } } }
fn _132<'a>(x: &engine::Runs<'a>) { match x { engine::Runs { .. } => {} } }
fn _133<'a>(home: &engine::Home, store: &'a store::Store) -> engine::Runs<'a> { engine::Runs::of(home, store) }
fn _134<'a>(x0: &engine::Runs<'a>, past: &engine::Past, whole: bool) -> engine::Result<u64> { engine::Runs::add(x0, past, whole) }
fn _135<'a>(x0: &engine::Runs<'a>) -> Vec<store::Listed> { engine::Runs::list(x0) }
fn _136<'a>(x0: &engine::Runs<'a>, number: u64) -> engine::Result<engine::Past> { engine::Runs::open(x0, number) }
fn _137<'a>(x0: &engine::Runs<'a>, wanted: &str) -> engine::Result<u64> { engine::Runs::find(x0, wanted) }
fn _138<'a>(x0: &engine::Runs<'a>, name: &str) -> engine::Result<()> { engine::Runs::check_name(x0, name) }
fn _139<'a>(x0: &engine::Runs<'a>, number: u64, name: &str) -> engine::Result<()> { engine::Runs::name(x0, number, name) }
fn _140<'a>(x0: &engine::Runs<'a>, number: u64, pinned: bool) -> engine::Result<()> { engine::Runs::pin(x0, number, pinned) }
fn _141(x: &engine::Swept) { match x { engine::Swept { settings, run } => { let _: &Vec<(String, serde_json::Value)> = settings; let _: &engine::Run = run; } } }
fn _142(x: &engine::Seconds) { match x { engine::Seconds(x0) => { let _: &f64 = x0; } } }
fn _143(a: &str, b: &str) -> std::cmp::Ordering { engine::natural_order(a, b) }
use engine::params as _;
fn _144(x: String) -> impl From<engine::Seconds> { x }
fn _145(x: engine::Changes) -> impl Default + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _146<'a>(x: engine::Chapter) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _147(x: engine::Check) -> impl Default + Send + Sync + Unpin { x }
fn _148(x: engine::Config) -> impl Default + Send + Sync + Unpin { x }
fn _149<'a>(x: engine::Context<'a>) -> impl Send + Sync + Unpin { x }
fn _150(x: engine::Delegated) -> impl Default + Send + Sync + Unpin { x }
fn _151(x: engine::Download) -> impl Clone + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + std::fmt::Debug { x }
fn _152<'a>(x: engine::Duty) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize { x }
fn _153<'a>(x: engine::Expected) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _154(x: engine::Fault) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display { x }
fn _155(x: engine::Forecast) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _156(x: engine::Home) -> impl Clone + Default + Send + Sync + Unpin { x }
fn _157(x: engine::Input) -> impl Clone + Send + Sync + Unpin { x }
fn _158<'a>(x: engine::InputRecord) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _159<'a>(x: engine::Job<'a>) -> impl Send + Sync + Unpin { x }
fn _160<'a>(x: engine::LeftOut) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _161(x: engine::OpSpec) -> impl Clone + Send + Sync + Unpin { x }
fn _162(x: engine::Outstanding) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _163(x: engine::ParamDoc) -> impl Send + Sync + Unpin { x }
fn _164(x: engine::ParamSpec) -> impl Clone + Copy + Send + Sync + Unpin { x }
fn _165<'a>(x: engine::Past) -> impl Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize { x }
fn _166(x: engine::Pipeline) -> impl Default + Send + Sync + Unpin { x }
fn _167(x: engine::Plan) -> impl Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _168(x: engine::Planned) -> impl Clone + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _169(x: engine::Port) -> impl Clone + Copy + Send + Sync + Unpin + std::fmt::Debug { x }
fn _170(x: engine::Problems) -> impl Default + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display { x }
fn _171<'a>(x: engine::Published) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _172(x: engine::Reading) -> impl Clone + Send + Sync + Unpin { x }
fn _173(x: engine::Resources) -> impl Clone + Copy + From<usize> + Send + Sync + Unpin + std::fmt::Debug { x }
fn _174<'a>(x: engine::Run) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _175<'a>(x: engine::Runs<'a>) -> impl Send + Sync + Unpin { x }
fn _176<'a>(x: engine::Seconds) -> impl Clone + Copy + PartialEq + PartialOrd + Send + Sync + TryFrom<serde_json::Value> + Unpin + schemars::JsonSchema + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug + std::fmt::Display { x }
fn _177<'a>(x: engine::Section) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _178(x: engine::Sees) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin { x }
fn _179<'a>(x: engine::Setup) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _180<'a>(x: engine::Show) -> impl Clone + Default + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _181(x: engine::SourceFile) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _182<'a>(x: engine::StageRecord) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _183<'a>(x: engine::Status) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _184(x: engine::Surroundings) -> impl Default + Send + Sync + Unpin { x }
fn _185<'a>(x: engine::Swept) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize { x }
fn _186<'a>(x: engine::TaskRecord) -> impl Clone + Send + Sync + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug { x }
fn _187(x: engine::Variant) -> impl Send + Sync + Unpin { x }
fn _188<E: std::error::Error>(x: engine::Fault) -> impl From<E> { x }
