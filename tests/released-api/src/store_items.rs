//! The public items of `epicycle_store`.

use crate::*;

fn _1(x: &store::Access) { match x { store::Access::Private => {} store::Access::GroupReads(x0) => { let _: &u32 = x0; } store::Access::GroupWrites(x0) => { let _: &u32 = x0; } } }
fn _2(group: &str, writes: bool) -> std::io::Result<store::Access> { store::Access::for_group(group, writes) }
fn _3(x: &store::Store) { match x { store::Store { .. } => {} } }
fn _4(x0: &store::Store) -> store::Access { store::Store::access(x0) }
fn _5(x0: &store::Store, access: store::Access) -> std::io::Result<usize> { store::Store::share(x0, access) }
fn _6(x0: &store::Store, path: &std::path::Path) { store::Store::admit(x0, path) }
fn _7(folder: &std::path::Path) -> store::Store { store::Store::new(folder) }
fn _8(x0: store::Store, folder: &std::path::Path) -> std::io::Result<store::Store> { store::Store::before(x0, folder) }
fn _9(x0: &store::Store, time: std::time::Duration) -> store::Store { store::Store::for_work_of(x0, time) }
fn _10<'s>(x0: &'s store::Store) -> (&'s std::path::Path, Option<&'s std::path::Path>) { store::Store::folders(x0) }
fn _11(x0: &store::Store, bytes: &[u8]) -> std::io::Result<store::Hash> { store::Store::put(x0, bytes) }
fn _12(x0: &store::Store, hash: store::Hash) -> bool { store::Store::has(x0, hash) }
fn _13(x0: &store::Store, hash: store::Hash) -> u64 { store::Store::size(x0, hash) }
fn _14(x0: &store::Store, hash: store::Hash) -> Option<Vec<u8>> { store::Store::get(x0, hash) }
fn _15(x0: &store::Store, key: store::Hash) -> Option<Vec<u8>> { store::Store::record(x0, key) }
fn _16(x0: &store::Store, key: store::Hash, bytes: Vec<u8>, usable: impl Fn(&[u8]) -> bool) -> std::io::Result<Vec<u8>> { store::Store::put_record(x0, key, bytes, usable) }
fn _17(x0: &store::Store, key: store::Hash) -> Option<Vec<u8>> { store::Store::note(x0, key) }
fn _18(x0: &store::Store, key: store::Hash, bytes: &[u8]) { store::Store::put_note(x0, key, bytes) }
fn _19(x0: &store::Store, set: store::Hash) -> Vec<std::path::PathBuf> { store::Store::download_folders(x0, set) }
fn _20(x0: &store::Store, request: store::Hash) -> std::path::PathBuf { store::Store::job_folder(x0, request) }
fn _21(x0: &store::Store, key: store::Hash) -> Option<store::Claim> { store::Store::claim(x0, key) }
fn _22(x0: &store::Store, key: store::Hash, waiting: impl FnOnce()) -> store::Claim { store::Store::claim_in_turn(x0, key, waiting) }
fn _23(x0: &store::Store, limits: store::Limits, dry_run: bool) -> std::io::Result<store::Collected> { store::Store::collect(x0, limits, dry_run) }
fn _24(x0: &store::Store) -> std::io::Result<store::Stats> { store::Store::stats(x0) }
fn _25(x0: &store::Store) -> std::io::Result<store::Checked> { store::Store::check(x0) }
fn _26(x0: &store::Store) -> std::io::Result<()> { store::Store::require(x0) }
fn _27<'s>(x0: &'s store::Store, study: store::Hash) -> store::Journal<'s> { store::Store::journal(x0, study) }
fn _28(x0: store::Store) -> std::io::Result<store::Store> { store::Store::leased(x0) }
fn _29(x0: &store::Store, path: &std::path::Path, bytes: &[u8]) -> std::io::Result<()> { store::Store::put_file(x0, path, bytes) }
fn _30(x0: &store::Store, path: &std::path::Path) -> std::io::Result<()> { store::Store::put_folder(x0, path) }
fn _31(x: &store::Claim) { match x { store::Claim { .. } => {} } }
fn _32(x: &store::Collected) { match x { store::Collected { items, runs, freed, left } => { let _: &usize = items; let _: &usize = runs; let _: &u64 = freed; let _: &u64 = left; } } }
fn _33(x: &store::Limits) { match x { store::Limits { age, bytes } => { let _: &Option<std::time::Duration> = age; let _: &Option<u64> = bytes; } } }
fn _34(x: &store::FileHashes) { match x { store::FileHashes { .. } => {} } }
fn _35(store: store::Store) -> store::FileHashes { store::FileHashes::new(store) }
fn _36(x0: &store::FileHashes) { store::FileHashes::bundle(x0) }
fn _37(x0: &store::FileHashes, path: &std::path::Path) -> std::io::Result<bool> { store::FileHashes::is_known(x0, path) }
fn _38(x0: &store::FileHashes, path: &std::path::Path) -> std::io::Result<u64> { store::FileHashes::size(x0, path) }
fn _39(x0: &store::FileHashes, path: &std::path::Path) -> std::io::Result<store::Hash> { store::FileHashes::whole(x0, path) }
fn _40(x0: &store::FileHashes, path: &std::path::Path, bytes: std::ops::Range<u64>) -> std::io::Result<store::Hash> { store::FileHashes::part(x0, path, bytes) }
fn _41<'p>(x0: &store::FileHashes, key: store::Key, paths: impl IntoIterator<Item = &'p std::path::Path>, derive: impl FnOnce() -> Option<store::Hash>) -> Option<store::Hash> { store::FileHashes::derived(x0, key, paths, derive) }
fn _42(x0: &store::FileHashes, path: &std::path::Path) -> std::io::Result<()> { store::FileHashes::check_unchanged(x0, path) }
fn _43(x: &store::Hash) { match x { store::Hash { .. } => {} } }
fn _44(bytes: &[u8]) -> store::Hash { store::Hash::of(bytes) }
fn _45(reader: impl std::io::Read) -> std::io::Result<store::Hash> { store::Hash::of_reader(reader) }
fn _46(x0: store::Hash) -> String { store::Hash::short(x0) }
fn _47(x: &store::Key) { match x { store::Key { .. } => {} } }
fn _48(purpose: &str) -> store::Key { store::Key::new(purpose) }
fn _49(x0: store::Key, text: &str) -> store::Key { store::Key::text(x0, text) }
fn _50(x0: store::Key, number: u64) -> store::Key { store::Key::number(x0, number) }
fn _51(x0: store::Key, hash: store::Hash) -> store::Key { store::Key::hash(x0, hash) }
fn _52(x0: store::Key, value: &serde_json::Value) -> store::Key { store::Key::json(x0, value) }
fn _53(x0: &store::Key) -> store::Hash { store::Key::finish(x0) }
fn _54(x: &store::Checked) { match x { store::Checked { read, removed, stuck } => { let _: &usize = read; let _: &Vec<std::path::PathBuf> = removed; let _: &Vec<String> = stuck; } } }
fn _55(x: &store::Stats) { match x { store::Stats { format, access, bytes, shelves, studies, runs, pinned } => { let _: &&'static str = format; let _: &store::Access = access; let _: &u64 = bytes; let _: &Vec<(&'static str, usize, u64)> = shelves; let _: &usize = studies; let _: &usize = runs; let _: &usize = pinned; } } }
fn _56<'a>(x: &store::Journal<'a>) { match x { store::Journal { .. } => {} } }
fn _57<'own>(x0: &store::Journal<'own>, record: &[u8], whole: bool) -> std::io::Result<u64> { store::Journal::add(x0, record, whole) }
fn _58<'own>(x0: &store::Journal<'own>) -> Vec<store::Listed> { store::Journal::list(x0) }
fn _59<'own>(x0: &store::Journal<'own>, number: u64) -> Option<Vec<u8>> { store::Journal::read(x0, number) }
fn _60<'own>(x0: &store::Journal<'own>, number: u64, name: &str) -> std::io::Result<()> { store::Journal::name(x0, number, name) }
fn _61<'own>(x0: &store::Journal<'own>, number: u64, pinned: bool) -> std::io::Result<()> { store::Journal::pin(x0, number, pinned) }
fn _62<'own>(x0: &store::Journal<'own>) -> Option<Vec<u8>> { store::Journal::memory(x0) }
fn _63<'own>(x0: &store::Journal<'own>, bytes: &[u8]) { store::Journal::remember(x0, bytes) }
fn _64<'own>(x0: &store::Journal<'own>) -> store::FileHashes { store::Journal::file_hashes(x0) }
fn _65(x: &store::Listed) { match x { store::Listed { number, name, pinned } => { let _: &u64 = number; let _: &Option<String> = name; let _: &bool = pinned; } } }
fn _66(x: String) -> impl From<store::Hash> { x }
fn _67(x: store::Access) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _68(x: store::Checked) -> impl Default + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _69(x: store::Claim) -> impl Send + Sync + Unpin { x }
fn _70(x: store::Collected) -> impl Default + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _71(x: store::FileHashes) -> impl Send + Sync + Unpin { x }
fn _72<'a>(x: store::Hash) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + TryFrom<String> + Unpin + serde::Deserialize<'a> + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash { x }
fn _73<'a>(x: store::Journal<'a>) -> impl Send + Sync + Unpin { x }
fn _74(x: store::Key) -> impl Clone + Send + Sync + Unpin { x }
fn _75(x: store::Limits) -> impl Clone + Copy + Default + Send + Sync + Unpin + std::fmt::Debug { x }
fn _76(x: store::Listed) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _77(x: store::Stats) -> impl Send + Sync + Unpin + serde::Serialize + std::fmt::Debug { x }
fn _78(x: store::Store) -> impl Clone + Send + Sync + Unpin { x }
