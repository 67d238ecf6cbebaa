//! Exports a hash of this crate, for the cache keys of ops that use it.

fn main() -> std::io::Result<()> {
    epicycle_fingerprint::export()
}
