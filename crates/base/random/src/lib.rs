//! Seeded random streams that are the same on every machine.
//!
//! Every draw of a test, shuffle or start has a [`Stream`] of its own, named by
//! the study's seed, a purpose and the draw's index, so no result depends on
//! which thread took which draw. The generator is xoshiro256++ (Blackman and
//! Vigna 2021), seeded through SplitMix64. It is written out here so that an
//! upgraded dependency can never change a published number.

mod twister;

pub use twister::Twister;

/// One independent sequence of random numbers.
#[derive(Clone, Debug)]
pub struct Stream([u64; 4]);

impl Stream {
    /// The stream for draw `index` of `purpose` under `seed`.
    pub fn new(seed: u64, purpose: &str, index: u64) -> Self {
        let named = purpose
            .bytes()
            .fold(mix(seed), |state, byte| mix(state ^ u64::from(byte)));
        let mut state = mix(mix(named) ^ index);
        Self([(); 4].map(|()| {
            state = mix(state);
            state
        }))
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        let s = &mut self.0;
        let result = s[0].wrapping_add(s[3]).rotate_left(23).wrapping_add(s[0]);
        let shifted = s[1] << 17;
        s[2] ^= s[0];
        s[3] ^= s[1];
        s[1] ^= s[2];
        s[0] ^= s[3];
        s[2] ^= shifted;
        s[3] = s[3].rotate_left(45);
        result
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform over `0..n`, without bias. `n` must be positive.
    #[inline]
    pub fn below(&mut self, n: usize) -> usize {
        let n = n as u64;
        loop {
            let wide = u128::from(self.bits()) * u128::from(n);
            if wide as u64 >= n || wide as u64 >= n.wrapping_neg() % n {
                return (wide >> 64) as usize;
            }
        }
    }

    /// Standard normal, by the Box-Muller transform.
    pub fn normal(&mut self) -> f64 {
        let radius = (-2.0 * (1.0 - self.uniform()).ln()).sqrt();
        radius * (std::f64::consts::TAU * self.uniform()).cos()
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in (1..items.len()).rev() {
            items.swap(i, self.below(i + 1));
        }
    }
}

/// One step of SplitMix64.
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_published_generators() {
        assert_eq!(mix(0), 0xe220_a839_7b1d_cdaf);
        let mut stream = Stream([1, 2, 3, 4]);
        assert_eq!([stream.bits(), stream.bits()], [41_943_041, 58_720_359]);
    }

    #[test]
    fn seed_purpose_and_index_each_name_another_stream() {
        let names = [
            (1, "a", 0),
            (2, "a", 0),
            (1, "b", 0),
            (1, "a", 1),
            (0, "a", 1),
        ];
        let first = names.map(|(seed, purpose, index)| Stream::new(seed, purpose, index).bits());
        assert_eq!(std::collections::BTreeSet::from(first).len(), names.len());
    }

    #[test]
    fn normals_have_unit_variance_and_shuffles_are_even() {
        let mut stream = Stream::new(1, "test", 0);
        let square = (0..40_000).map(|_| stream.normal().powi(2)).sum::<f64>() / 40_000.0;
        assert!((square - 1.0).abs() < 0.03, "{square}");
        let mut counts = std::collections::BTreeMap::new();
        for _ in 0..6000 {
            let mut order = [0, 1, 2];
            stream.shuffle(&mut order);
            *counts.entry(order).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), 6);
        assert!(
            counts.values().all(|n| (880..1120).contains(n)),
            "{counts:?}"
        );
    }
}
