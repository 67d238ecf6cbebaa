//! Epicycle's side of `benches/cases/multifractal.py`.

use epicycle_fractal::{Higuchi, Method, Multifractal, Settings, Spectrum};
use epicycle_peers::{Job, Result, serve};
use ndarray::{Array2, Ix2};

fn main() -> Result<()> {
    serve(&[
        ("chhabra-jensen", chhabra_jensen),
        ("mf-dfa", mf_dfa),
        ("higuchi", higuchi),
    ])
}

/// The length of an epoch, and all samples.
fn epochs(job: &Job) -> Result<(usize, Vec<f64>)> {
    let epochs = job.input::<Ix2>("epochs")?;
    Ok((epochs.ncols(), epochs.into_iter().collect()))
}

fn chhabra_jensen(job: &Job) -> Result<()> {
    let (len, samples) = epochs(job)?;
    let estimator = Multifractal::new(len, &Settings::default())?;
    let (width, height): (Vec<f64>, Vec<f64>) = job.time(|| {
        let spectra = estimator.spectra(&samples).into_iter().flatten();
        spectra.map(|s| (s.width(), s.height())).unzip()
    })?;
    job.output("width", &width)?;
    job.output("height", &height)
}

fn mf_dfa(job: &Job) -> Result<()> {
    let (len, samples) = epochs(job)?;
    let settings = Settings {
        method: Method::MfDfa,
        ..Settings::default()
    };
    let estimator = Multifractal::new(len, &settings)?;
    let spectra = job.time(|| estimator.spectra(&samples))?;
    let points = spectra.into_iter().flatten().flat_map(|Spectrum(all)| all);
    let h = points.filter(|point| point.q != 0.0).map(|p| p.exponent);
    let h = Array2::from_shape_vec((samples.len() / len, 30), h.collect())?;
    job.output("h", &h)
}

fn higuchi(job: &Job) -> Result<()> {
    let (len, samples) = epochs(job)?;
    let estimator = Higuchi::new(len, len / 4, None)?;
    let dimensions = job.time(|| estimator.dimensions(&samples))?;
    let dimensions: Vec<f64> = dimensions.into_iter().flatten().collect();
    job.output("dimension", &dimensions)
}
