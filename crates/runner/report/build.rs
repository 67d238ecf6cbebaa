//! Hashes this crate, so that files written by other code are written again.

fn main() -> std::io::Result<()> {
    epicycle_fingerprint::export()
}
