//! Helpers that the ops of several subjects share.

pub mod atlas;
pub mod banded;
pub mod bands;
pub mod channel_table;
pub mod columns;
pub mod cycle;
pub mod epochs;
pub mod faults;
pub mod filtering;
pub mod grid;
pub mod groups;
pub mod labels;
pub mod networks;
pub mod onsets;
pub mod pairs;
pub mod pathology;
pub mod phases;
pub mod rows;
pub mod spans;
pub mod subjects;
pub mod subset;
