//! Epicycle's side of `benches/cases/band_power.py`.

use epicycle_peers::{Job, Result, serve};
use epicycle_signal::{BandPower, BandPowerSettings, CleanSettings, Cleaner};
use ndarray::{Array2, Axis, Ix2};

fn main() -> Result<()> {
    serve(&[
        ("band-power", |job| band_power(job, false)),
        ("band-power-cleaned", |job| band_power(job, true)),
    ])
}

fn band_power(job: &Job, cleaned: bool) -> Result<()> {
    let signal = job.input::<Ix2>("signal")?.mapv(|x| x as f32);
    let rate = job.number("rate")?;
    let length = (30.0 * rate) as usize;
    let epochs = job.time(|| -> epicycle_signal::Result<Vec<_>> {
        let mut cleaner = Cleaner::new(&CleanSettings::default(), rate)?;
        let mut power = BandPower::new(&BandPowerSettings::default(), rate)?;
        let mut block = Array2::zeros((signal.nrows(), length));
        let epochs = signal.axis_chunks_iter(Axis(1), length).map(|epoch| {
            if !cleaned {
                return power.compute(epoch);
            }
            block.assign(&epoch);
            cleaner.clean(&mut block)?;
            power.compute(block.view())
        });
        epochs.collect()
    })??;
    let epochs: Vec<_> = epochs.iter().map(|epoch| epoch.view()).collect();
    job.output("log_power", &ndarray::stack(Axis(0), &epochs)?.ln())
}
