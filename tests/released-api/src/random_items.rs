//! The public items of `epicycle_random`.

use crate::*;

fn _1(x: &random::Twister) { match x { random::Twister { .. } => {} } }
fn _2(seed: u32) -> random::Twister { random::Twister::new(seed) }
fn _3(x0: &mut random::Twister) -> u32 { random::Twister::word(x0) }
fn _4(x0: &mut random::Twister) -> f64 { random::Twister::uniform(x0) }
fn _5(x: &random::Stream) { match x { random::Stream { .. } => {} } }
fn _6(seed: u64, purpose: &str, index: u64) -> random::Stream { random::Stream::new(seed, purpose, index) }
fn _7(x0: &mut random::Stream) -> u64 { random::Stream::bits(x0) }
fn _8(x0: &mut random::Stream) -> f64 { random::Stream::uniform(x0) }
fn _9(x0: &mut random::Stream, n: usize) -> usize { random::Stream::below(x0, n) }
fn _10(x0: &mut random::Stream) -> f64 { random::Stream::normal(x0) }
fn _11<T>(x0: &mut random::Stream, items: &mut [T]) { random::Stream::shuffle::<T>(x0, items) }
fn _12(x: random::Stream) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _13(x: random::Twister) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
