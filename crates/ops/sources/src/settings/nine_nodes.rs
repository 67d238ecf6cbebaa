//! The parameters of `nine-nodes`, which other ops need too.

use epicycle_op::{Check, Params, Result, Seconds, params};
use epicycle_random::Stream;
use epicycle_signal::Filter;
use ndarray::{Array2, aview1};

params! {
    pub(crate) struct NineNodes {
        /// The signal-to-noise ratio in dB.
        pub(crate) snr_db: f64 = 0.0,
        /// The length of the signal.
        duration: Seconds = Seconds(12.0),
        /// Samples per second.
        pub(crate) rate_hz: f64 = 400.0,
        /// The frequency of the source's rhythm.
        rhythm_hz: f64 = 7.0,
        /// The radius of the source's poles. Nearer 1, its rhythm is more regular.
        radius: f64 = 0.98,
        /// The delay in samples of nodes 2, 4, 6 and 8, and of the corners.
        delay_samples: [usize; 2] = [4, 8],
        /// The SD of the noise that each driven node adds to the source, whose own SD is 1.
        own_noise: f64 = 0.5,
        /// The band-pass of six poles, run forward and backward after the noise is added; `null` for none.
        band_hz: Option<[f64; 2]> = Some([0.5, 40.0]),
    }
}

impl Params for NineNodes {
    fn check(&self, check: &mut Check) {
        let below_nyquist = |hz: f64| 0.0 < hz && hz < self.rate_hz / 2.0;
        check.within("snr_db", self.snr_db, -60.0..=60.0);
        check.that(
            "duration",
            (1.0..=600.0).contains(&self.duration.0),
            "lie between 1s and 10min",
        );
        check.within("rate_hz", self.rate_hz, 50.0..=5000.0);
        check.that(
            "rhythm_hz",
            below_nyquist(self.rhythm_hz),
            "lie between 0 and half of `rate_hz`",
        );
        check.within("radius", self.radius, 0.0..=0.9999);
        check.that(
            "delay_samples",
            self.delay_samples.iter().all(|&delay| delay <= 1000),
            "be at most 1000 samples",
        );
        check.within("own_noise", self.own_noise, 0.0..=100.0);
        check.that(
            "band_hz",
            self.band_hz
                .is_none_or(|[low, high]| low < high && below_nyquist(low) && below_nyquist(high)),
            "be two rising frequencies between 0 and half of `rate_hz`",
        );
    }
}

impl NineNodes {
    pub(crate) fn model(&self) -> epicycle_connectivity::NineNodes {
        epicycle_connectivity::NineNodes {
            rate_hz: self.rate_hz,
            samples: (self.duration.0 * self.rate_hz).round() as usize,
            rhythm_hz: self.rhythm_hz,
            radius: self.radius,
            delays: self.delay_samples,
            own_noise: self.own_noise,
        }
    }

    pub(crate) fn draw(&self, seed: u64, index: usize, snr_db: f64) -> Array2<f64> {
        self.model()
            .draw(snr_db, &mut Stream::new(seed, "nine nodes", index as u64))
    }

    pub(crate) fn filtered(&self, mut nodes: Array2<f64>) -> Result<Array2<f64>> {
        if let Some([low, high]) = self.band_hz {
            let filter = Filter::band_pass(3, low, high, self.rate_hz)?;
            for mut node in nodes.outer_iter_mut() {
                let passed = filter.forward_backward(&node.to_vec())?;
                node.assign(&aview1(&passed));
            }
        }
        Ok(nodes)
    }
}
