//! Epicycle's side of `benches/cases/sources.py` and `dtw.py`.

use epicycle_connectivity::{KalmanForm, PhaseSurrogates, Swadtf, dissimilarity};
use epicycle_peers::{Job, Result, serve};
use ndarray::{Ix1, Ix2, Ix3};

fn main() -> Result<()> {
    serve(&[
        ("swadtf-9", swadtf),
        ("swadtf-32", swadtf),
        ("swadtf-114", swadtf),
        ("dtw", dtw),
    ])
}

fn swadtf(job: &Job) -> Result<()> {
    let (signal, rate_hz) = (job.input::<Ix2>("signal")?, job.number("rate")?);
    let surrogates = job.number("surrogates")? as usize;
    let method = Swadtf {
        order: 10,
        form: KalmanForm::Shared,
        update: 0.001,
        rate_hz,
        frequencies_hz: job.input::<Ix1>("frequencies")?.to_vec(),
        warm_up: (5.0 * rate_hz) as usize,
        step: (rate_hz / 20.0) as usize,
    };
    let (observed, _counts) = job.time(|| -> Result<_> {
        let observed = method.mean(signal.view())?;
        let counts = PhaseSurrogates::new(signal.view(), 0.0)?.count_reaching(
            observed.view(),
            1,
            0..surrogates,
            |x| method.mean(x),
        )?;
        Ok((observed, counts))
    })??;
    job.output("swadtf", &observed)
}

fn dtw(job: &Job) -> Result<()> {
    let networks = job.input::<Ix3>("networks")?.mapv(|x| x as f32);
    let (count, windows, features) = networks.dim();
    let rows = networks.into_shape_with_order((count * windows, features))?;
    let seizures: Vec<_> = (0..count).map(|s| s * windows..(s + 1) * windows).collect();
    let matrix = job.time(|| dissimilarity(rows.view(), &seizures, &|_| ()))??;
    job.output("dissimilarity", &matrix)
}
