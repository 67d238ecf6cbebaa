//! A simulated grid of 3 × 3 nodes, whose centre drives the other eight.
//!
//! The source is s(n) = 2ρ·cos(2πf/fs)·s(n−1) − ρ²·s(n−2) + w(n), scaled to unit
//! variance. Each other node is s delayed, plus white noise of its own. Then
//! all nine get white noise at a signal-to-noise ratio.

use std::f64::consts::TAU;

use epicycle_random::Stream;
use ndarray::{Array2, aview1, s};

/// The shape of the simulation.
#[derive(Clone, Debug)]
pub struct NineNodes {
    /// Samples per second.
    pub rate_hz: f64,
    /// The samples of each node.
    pub samples: usize,
    /// The source's frequency f.
    pub rhythm_hz: f64,
    /// The radius ρ of its poles, below 1. Nearer 1, its rhythm is more regular.
    pub radius: f64,
    /// The delay in samples of the nodes beside the centre, and of the corners.
    pub delays: [usize; 2],
    /// The SD of the noise that each driven node adds.
    pub own_noise: f64,
}

impl Default for NineNodes {
    fn default() -> Self {
        Self {
            rate_hz: 400.0,
            samples: 4800,
            rhythm_hz: 7.0,
            radius: 0.98,
            delays: [4, 8],
            own_noise: 0.5,
        }
    }
}

impl NineNodes {
    /// The index of the source, which is node 5.
    pub const SOURCE: usize = 4;

    /// The delay of the node with this index, counted row by row.
    pub fn delay(&self, node: usize) -> usize {
        if node == Self::SOURCE {
            0
        } else {
            self.delays[1 - node % 2]
        }
    }

    /// Nodes × samples. One state of `random` gives the same signal at any `snr_db`, and the same noise, scaled.
    pub fn draw(&self, snr_db: f64, random: &mut Stream) -> Array2<f64> {
        // Five seconds for the source to settle.
        let lead = (5.0 * self.rate_hz) as usize + self.delays[0].max(self.delays[1]);
        let pull = 2.0 * self.radius * (TAU * self.rhythm_hz / self.rate_hz).cos();
        let mut source = vec![0.0; 2];
        for n in 2..lead + self.samples {
            source
                .push(pull * source[n - 1] - self.radius.powi(2) * source[n - 2] + random.normal());
        }
        let deviation = aview1(&source).slice(s![lead..]).std(0.0);
        let mut nodes = Array2::from_shape_fn((9, self.samples), |(node, n)| {
            let own = if node == Self::SOURCE {
                0.0
            } else {
                self.own_noise * random.normal()
            };
            source[lead + n - self.delay(node)] / deviation + own
        });
        for mut node in nodes.outer_iter_mut() {
            let noise = node.std(0.0) * 10f64.powf(-snr_db / 20.0);
            node.mapv_inplace(|x| x + noise * random.normal());
        }
        nodes
    }
}
