//! The order in which observations are dealt into folds.
//!
//! Published fits shuffle with `numpy.random.RandomState(seed).permutation(n)`,
//! and their λ depends on it. That is a Fisher-Yates shuffle from the top, with
//! masked rejection, on MT19937 (Matsumoto and Nishimura 1998).

use epicycle_random::Twister;

/// The same order as `numpy.random.RandomState(seed).permutation(n)`.
pub fn numpy_permutation(seed: u32, n: u32) -> Vec<usize> {
    let mut twister = Twister::new(seed);
    let mut order: Vec<usize> = (0..n as usize).collect();
    for top in (1..n).rev() {
        let mask = u32::MAX >> top.leading_zeros();
        let other = loop {
            let candidate = twister.word() & mask;
            if candidate <= top {
                break candidate;
            }
        };
        order.swap(top as usize, other as usize);
    }
    order
}
