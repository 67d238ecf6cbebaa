//! Writes a run as an offline HTML page.
