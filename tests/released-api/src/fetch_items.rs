//! The public items of `epicycle_fetch`.

use crate::*;

struct Own1<X>(X);
impl<X> fetch::Watcher for Own1<X> {
    fn advance(self: &Self, _: &engine::Download, _: u64, _: Option<u64>) { panic!() }
    fn retry(self: &Self, _: &engine::Download, _: &str) { panic!() }
    fn wait(self: &Self, _: &engine::Download) { panic!() }
}
fn _2(x: &dyn fetch::Watcher) {}
fn _3(files: &[engine::Download], store: &store::Store) -> engine::Result<Option<Vec<std::path::PathBuf>>> { fetch::find(files, store) }
fn _4(files: &[engine::Download], store: &store::Store, watcher: &dyn fetch::Watcher) -> engine::Result<Vec<std::path::PathBuf>> { fetch::fetch(files, store, watcher) }
