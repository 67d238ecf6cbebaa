//! Ops that read, join and test tables.

mod collect;
mod describe_cohort;
mod fdr;
mod hypnogram;
mod participants;
mod relate;
mod seizures;
mod signed_rank;
mod summarise;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
