//! Readers and writers of recordings and tables.
