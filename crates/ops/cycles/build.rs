//! Lists this crate's ops, each with the fingerprint of its code.

fn main() -> std::io::Result<()> {
    epicycle_fingerprint::export_ops()
}
