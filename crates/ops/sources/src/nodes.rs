//! The names of the nodes of the simulated network.

pub(crate) fn node_names() -> Vec<String> {
    (1..=9).map(|node| node.to_string()).collect()
}
