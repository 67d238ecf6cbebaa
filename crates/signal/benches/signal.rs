//! Nanoseconds per sample to clean 30 s epochs and take their band power.

use std::hint::black_box;
use std::time::Instant;

use epicycle_random::Stream;
use epicycle_signal::{BandPower, BandPowerSettings, CleanSettings, Cleaner, Result};
use ndarray::Array2;

fn main() -> Result<()> {
    for (channels, rate) in [(64, 512), (8, 256), (10, 256), (12, 256), (128, 1024)] {
        let mut random = Stream::new(1, "bench", 0);
        let epoch = Array2::from_shape_simple_fn((channels, 30 * rate), || random.normal() as f32);
        let mut cleaner = Cleaner::new(&CleanSettings::default(), rate as f64)?;
        let mut power = BandPower::new(&BandPowerSettings::default(), rate as f64)?;
        let mut block = epoch.clone();
        // The best of many short runs is the one that nothing interrupted.
        let (mut clean_s, mut power_s) = (f64::MAX, f64::MAX);
        for _ in 0..100 {
            block.assign(&epoch);
            let start = Instant::now();
            cleaner.clean(&mut block)?;
            clean_s = clean_s.min(start.elapsed().as_secs_f64());
            let start = Instant::now();
            black_box(power.compute(block.view())?);
            power_s = power_s.min(start.elapsed().as_secs_f64());
        }
        let [clean, power] = [clean_s, power_s].map(|s| s * 1e9 / epoch.len() as f64);
        println!(
            "{channels} channels, {rate} Hz: cleaning {clean:.2}, band power {power:.2} ns a sample"
        );
    }
    Ok(())
}
