//! Coherence networks and the distances between them.
