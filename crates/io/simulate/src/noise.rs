//! Band-limited 1/f noise. Filtering days of white noise would take longer than
//! analysing it, so stretches are cut at random from a long loop.

use epicycle_numeric::Precision;
use epicycle_random::Stream;
use realfft::num_complex::Complex;

const LOOP_S: f64 = 256.0;

/// A loop of noise with unit variance.
pub(crate) struct Noise {
    /// The loop, and then its beginning again, so that no stretch wraps.
    samples: Vec<f32>,
    period: usize,
}

impl Noise {
    /// Noise between two frequencies, for stretches of up to `longest` samples.
    pub(crate) fn new(band_hz: [f64; 2], rate: f64, longest: usize, random: &mut Stream) -> Self {
        let period = ((LOOP_S * rate) as usize).next_power_of_two();
        let fft = f64::real_inverse(period);
        let mut spectrum = fft.make_input_vec();
        for (bin, value) in spectrum.iter_mut().enumerate().take(period / 2).skip(1) {
            let frequency = bin as f64 * rate / period as f64;
            if (band_hz[0]..band_hz[1]).contains(&frequency) {
                *value = Complex::from_polar(
                    frequency.powf(-0.5),
                    std::f64::consts::TAU * random.uniform(),
                );
            }
        }
        let mut wave = fft.make_output_vec();
        fft.process(&mut spectrum, &mut wave)
            .expect("the buffers come from the plan");
        let deviation = (wave.iter().map(|x| x * x).sum::<f64>() / period as f64)
            .sqrt()
            .max(f64::MIN_POSITIVE);
        let samples = wave
            .iter()
            .cycle()
            .take(period + longest)
            .map(|x| (x / deviation) as f32)
            .collect();
        Self { samples, period }
    }

    /// A stretch that starts at a random place.
    pub(crate) fn stretch(&self, random: &mut Stream) -> &[f32] {
        &self.samples[random.below(self.period)..]
    }
}
