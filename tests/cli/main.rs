//! Tests of the real binary, each in a temporary folder.

mod caching;
mod chapters;
#[cfg(unix)]
mod cluster;
mod cohorts;
mod columns;
mod commands;
mod crashes;
mod downloads;
mod duration;
mod exports;
mod families;
mod forecasting;
mod formats;
#[cfg(unix)]
mod guide;
mod history;
mod init;
mod layout;
mod library;
mod locks;
mod mistakes;
mod multifractal;
mod newcomer;
mod numerics;
mod pathology;
mod real_data;
mod recordings;
mod resources;
#[cfg(unix)]
mod scripts;
#[cfg(unix)]
mod sharing;
mod simulated;
mod sources;
mod stored;
mod study;
#[cfg(target_os = "linux")]
mod system;
mod views;
mod writers;
