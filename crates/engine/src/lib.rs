//! Turns a pipeline file into cached, scheduled tasks.
