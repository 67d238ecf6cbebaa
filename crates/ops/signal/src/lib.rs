//! Ops that clean, filter and measure recordings.

mod band_power;
mod clean;
mod clip;
mod coherence;
mod describe_recording;
mod filter;
mod mains;
mod montage;
mod neighbours;
mod pick_channels;
mod resample;
#[cfg(test)]
mod tests;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
