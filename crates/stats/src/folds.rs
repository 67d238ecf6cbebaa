//! The order in which observations are dealt into folds.
//!
//! Published fits shuffle with `numpy.random.RandomState(seed).permutation(n)`,
//! and their λ depends on it. That is a Fisher-Yates shuffle from the top, with
//! masked rejection, on MT19937 (Matsumoto and Nishimura 1998).

/// The same order as `numpy.random.RandomState(seed).permutation(n)`.
pub fn numpy_permutation(seed: u32, n: u32) -> Vec<usize> {
    let mut twister = Twister::new(seed);
    let mut order: Vec<usize> = (0..n as usize).collect();
    for top in (1..n).rev() {
        let mask = u32::MAX >> top.leading_zeros();
        let other = loop {
            let candidate = twister.next() & mask;
            if candidate <= top {
                break candidate;
            }
        };
        order.swap(top as usize, other as usize);
    }
    order
}

const WORDS: usize = 624;

struct Twister {
    state: [u32; WORDS],
    at: usize,
}

impl Twister {
    fn new(seed: u32) -> Self {
        let mut state = [seed; WORDS];
        for i in 1..WORDS {
            let spread = state[i - 1] ^ (state[i - 1] >> 30);
            state[i] = spread.wrapping_mul(1_812_433_253).wrapping_add(i as u32);
        }
        Self { state, at: 0 }
    }

    fn next(&mut self) -> u32 {
        let word = |ahead: usize| self.state[(self.at + ahead) % WORDS];
        let joined = (word(0) & 0x8000_0000) | (word(1) & 0x7fff_ffff);
        let mut y = word(397) ^ (joined >> 1) ^ ((joined & 1) * 0x9908_b0df);
        self.state[self.at] = y;
        self.at = (self.at + 1) % WORDS;
        y ^= y >> 11;
        y ^= (y << 7) & 0x9d2c_5680;
        y ^= (y << 15) & 0xefc6_0000;
        y ^ (y >> 18)
    }
}
