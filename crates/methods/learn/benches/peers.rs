//! Epicycle's side of the SVM in `benches/cases/forecasting.py`.

use epicycle_learn::{Labelled, Svm, SvmSettings};
use epicycle_peers::{Job, Result, serve};
use ndarray::{Ix1, Ix2, s};

fn main() -> Result<()> {
    serve(&[("svm", svm)])
}

fn svm(job: &Job) -> Result<()> {
    let positive = job
        .input::<Ix1>("positive")?
        .iter()
        .map(|&y| y == 1.0)
        .collect();
    let data = Labelled::new(job.input::<Ix2>("x")?, positive)?;
    let settings = SvmSettings {
        gamma: 1.0 / data.rows().ncols() as f64,
        ..SvmSettings::default()
    };
    let decide = |(svm, _): (Svm, bool)| svm.decide(data.rows().slice(s![..100, ..]));
    job.output(
        "decisions",
        &job.time(|| Svm::fit(&data, &settings).map(decide))??,
    )
}
