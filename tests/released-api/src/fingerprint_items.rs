//! The public items of `epicycle_fingerprint`.

use crate::*;

fn _1() -> std::io::Result<()> { fingerprint::export() }
fn _2() -> std::io::Result<std::collections::BTreeMap<String, String>> { fingerprint::sources() }
fn _3() -> std::io::Result<String> { fingerprint::manifest() }
fn _4() -> std::collections::BTreeMap<String, String> { fingerprint::dependencies() }
fn _5<T: AsRef<str>>(parts: impl IntoIterator<Item = T>) -> String { fingerprint::hash::<T>(parts) }
