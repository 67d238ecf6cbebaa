//! Noise-assisted MEMD.
//!
//! Channels of white noise are appended to the series, the whole is decomposed,
//! and they are dropped again. The noise has extrema at every scale, so each mode
//! keeps to about an octave even where the series is quiet. None is added to the
//! series itself. Its SD is ε × the root mean square of the variables' SDs.
//!
//! Source: Rehman and Mandic (2011), IEEE Trans. Signal Process. 59:2421.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2, s};

use super::decompose::memd;
use super::decomposition::{Decomposition, unit};
use super::settings::{Settings, check};
use crate::Progress;
use crate::noise::{check_size, deviation};

/// The channels of noise that are appended.
#[derive(Clone, Debug, PartialEq)]
pub struct NoiseChannels {
    /// How many there are.
    pub channels: usize,
    /// Their SD, as a share of the root mean square of the variables' SDs.
    pub noise: f64,
}

impl Default for NoiseChannels {
    fn default() -> Self {
        Self {
            channels: 2,
            noise: 0.2,
        }
    }
}

/// Decomposes `series`, time × variables, together with channels of noise.
pub fn noise_assisted_memd(
    series: ArrayView2<f64>,
    settings: &Settings,
    noise: &NoiseChannels,
    seed: u64,
    progress: Progress,
) -> Result<Decomposition> {
    check(series, settings)?;
    check_size(noise.noise)?;
    ensure!(
        (1..=64).contains(&noise.channels),
        "there must be 1 to 64 channels of noise, not {}",
        noise.channels
    );
    let (length, variables) = series.dim();
    let unit = unit(series.fold(0.0, |largest: f64, x| largest.max(x.abs())));
    let variances =
        (series.columns().into_iter()).map(|column| deviation(&(&column / unit).to_vec()).powi(2));
    let size = noise.noise * (variances.sum::<f64>() / variables as f64).sqrt() * unit;

    let mut extended = Array2::zeros((length, variables + noise.channels));
    extended.slice_mut(s![.., ..variables]).assign(&series);
    for channel in 0..noise.channels {
        let mut stream = Stream::new(seed, "noise channel", channel as u64);
        let mut column = extended.column_mut(variables + channel);
        column.iter_mut().for_each(|x| *x = size * stream.normal());
    }
    ensure!(
        extended.iter().all(|x| x.is_finite()),
        "the noise overflowed: the series' values are too large"
    );
    let all = memd(extended.view(), settings, progress)?;
    let modes = all.modes.slice(s![.., .., ..variables]);
    Ok(Decomposition {
        modes: modes.as_standard_layout().into_owned(),
        ..all
    })
}
