//! Signals without structure in time, to compare a recording with.

use epicycle_random::Stream;

/// The same samples in random order. Missing ones stay where they are, or they would spoil every epoch.
pub fn shuffled(samples: &[f64], random: &mut Stream) -> Vec<f64> {
    let mut finite: Vec<f64> = samples.iter().copied().filter(|x| x.is_finite()).collect();
    random.shuffle(&mut finite);
    let mut surrogate = samples.to_vec();
    let places = surrogate.iter_mut().filter(|x| x.is_finite());
    places.zip(finite).for_each(|(place, x)| *place = x);
    surrogate
}

/// Gaussian white noise with an SD of 1.
pub fn white_noise(len: usize, random: &mut Stream) -> Vec<f64> {
    (0..len).map(|_| random.normal()).collect()
}
