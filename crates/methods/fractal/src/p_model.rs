//! The binomial cascade of Meneveau and Sreenivasan (1987), Phys. Rev. Lett. 59:1424.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Twister;

/// A measure in which each half of every box has a share p or 1 − p.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PModel {
    /// The smaller share; by default 0.4.
    pub p: f64,
    /// The number of halvings; by default 16.
    pub levels: u32,
    /// What decides which half gets more; by default 42, as in França et al. (2018).
    pub seed: u32,
}

impl Default for PModel {
    fn default() -> Self {
        Self {
            p: 0.4,
            levels: 16,
            seed: 42,
        }
    }
}

impl PModel {
    /// Its 2^levels samples, whose mean is 1.
    pub fn series(&self) -> Result<Vec<f64>> {
        ensure!(
            self.p > 0.0 && self.p < 1.0 && self.levels <= 26,
            "a p-model needs p between 0 and 1 and at most 26 levels, not {} and {}",
            self.p,
            self.levels
        );
        let mut series = vec![1.0];
        for _ in 0..self.levels {
            // The published series starts its generator again at every level.
            let mut random = Twister::new(self.seed);
            let halves = |y: &f64| {
                let sign = if random.uniform() > 0.5 { 1.0 } else { -1.0 };
                let change = sign * (1.0 - 2.0 * self.p);
                [y * (1.0 + change), y * (1.0 - change)]
            };
            series = series.iter().flat_map(halves).collect();
        }
        Ok(series)
    }

    /// Its α(q) and f(q), in closed form.
    pub fn exact(&self, q: f64) -> (f64, f64) {
        let shares = [self.p, 1.0 - self.p];
        let weights = [0, 1].map(|i| 1.0 / (1.0 + (shares[1 - i] / shares[i]).powf(q)));
        let entropy = |of: [f64; 2]| -weights[0] * of[0].log2() - weights[1] * of[1].log2();
        (
            entropy(shares),
            entropy(weights.map(|w| w.max(f64::MIN_POSITIVE))),
        )
    }
}
