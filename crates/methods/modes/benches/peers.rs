//! Epicycle's side of the MEMD and NMF of `benches/cases/cycles.py`.

use epicycle_modes::memd::{self, Flat};
use epicycle_modes::nmf::lrc::{self, Refinement};
use epicycle_peers::{Job, Result, serve};
use ndarray::Ix2;

fn main() -> Result<()> {
    serve(&[
        ("memd", decompose),
        ("nmf", |job| factorise(job, None)),
        ("nmf-refined", |job| {
            factorise(job, Some(Refinement::default()))
        }),
    ])
}

fn decompose(job: &Job) -> Result<()> {
    let series = job.input::<Ix2>("series")?;
    let settings = memd::Settings {
        flat: Flat::Reference,
        ..Default::default()
    };
    let found = job.time(|| memd::memd(series.view(), &settings, &|_| {}))??;
    job.output("modes", &found.modes)
}

fn factorise(job: &Job, refine: Option<Refinement>) -> Result<()> {
    let x = job.input::<Ix2>("x")?;
    let settings = lrc::Settings {
        refine,
        ..Default::default()
    };
    let found = job.time(|| lrc::factorise(x.view(), &settings, &|_| {}))??;
    let errors: Vec<f64> = found.ranks.iter().map(|fit| fit.error).collect();
    job.output("errors", &errors)?;
    job.output("w", &found.w)?;
    job.output("h", &found.h)
}
