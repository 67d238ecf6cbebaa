//! Epicycle's side of the bispectrum in `benches/cases/forecasting.py`.

use epicycle_features::{Bispectrum, BispectrumSettings};
use epicycle_peers::{Job, Result, serve};
use epicycle_signal::Taper;
use ndarray::Ix2;

fn main() -> Result<()> {
    serve(&[
        ("bispectrum", bispectrum),
        ("bispectrum-single", bispectrum),
    ])
}

fn bispectrum(job: &Job) -> Result<()> {
    let windows = job.input::<Ix2>("windows")?;
    let (length, samples): (_, Vec<f32>) =
        (windows.ncols(), windows.iter().map(|&x| x as f32).collect());
    let settings = BispectrumSettings {
        segment: 256,
        overlap: 0.5,
        taper: Taper::Boxcar,
        band_hz: [0.5, 180.0],
    };
    let mut kernel = Bispectrum::new(&settings, length, 400.0)?;
    let features: Vec<[f64; 3]> = job.time(|| {
        samples
            .chunks(length)
            .filter_map(|w| kernel.compute(w))
            .collect()
    })?;
    for (index, name) in Bispectrum::NAMES.into_iter().enumerate() {
        job.output(name, &features.iter().map(|f| f[index]).collect::<Vec<_>>())?;
    }
    Ok(())
}
