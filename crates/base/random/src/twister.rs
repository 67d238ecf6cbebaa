//! MT19937 (Matsumoto and Nishimura 1998), for published results that were drawn from it.

const WORDS: usize = 624;

/// The same sequence as `numpy.random.RandomState(seed)`.
#[derive(Clone, Debug)]
pub struct Twister {
    state: [u32; WORDS],
    at: usize,
}

impl Twister {
    /// The sequence of `seed`.
    pub fn new(seed: u32) -> Self {
        let mut state = [seed; WORDS];
        for i in 1..WORDS {
            let spread = state[i - 1] ^ (state[i - 1] >> 30);
            state[i] = spread.wrapping_mul(1_812_433_253).wrapping_add(i as u32);
        }
        Self { state, at: 0 }
    }

    /// 32 random bits.
    pub fn word(&mut self) -> u32 {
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

    /// Uniform in [0, 1), from 53 bits of two words.
    pub fn uniform(&mut self) -> f64 {
        let (high, low) = (self.word() >> 5, self.word() >> 6);
        ((u64::from(high) << 26) | u64::from(low)) as f64 / (1u64 << 53) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_published_generator_and_numpy() {
        let mut twister = Twister::new(5489);
        assert_eq!(
            (0..10_000).map(|_| twister.word()).last(),
            Some(4_123_659_995)
        );
        assert_eq!(Twister::new(42).uniform(), 0.374_540_118_847_362_5);
    }
}
