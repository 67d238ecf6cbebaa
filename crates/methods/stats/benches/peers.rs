//! Epicycle's side of the permutation test of `benches/cases/cycles.py`.

use epicycle_peers::{Job, Result, serve};
use epicycle_random::Stream;
use epicycle_stats::{Lasso, LassoSettings, PermutationSettings, condensed, order_test};
use ndarray::{Array2, Ix1, Ix2, arr0};

fn main() -> Result<()> {
    serve(&[("order-test", test)])
}

fn test(job: &Job) -> Result<()> {
    let response = job.input::<Ix1>("response")?.to_vec();
    let predictors = job.input::<Ix2>("predictors")?;
    let settings = PermutationSettings::default();
    let test = job.time(|| {
        let lasso = Lasso::new(&response, &LassoSettings::default())?;
        order_test(&lasso, predictors.view(), &[], &settings, &|_| ())
    })??;
    job.output("observed", &arr0(test.observed))?;
    job.output("null", &test.null)?;

    // The orders that the test drew, for the peer to use too.
    let shape = (settings.draws, condensed::items(response.len())?);
    let orders = (0..shape.0).flat_map(|draw| {
        let mut order: Vec<f64> = (0..shape.1).map(|item| item as f64).collect();
        Stream::new(settings.seed, "order", draw as u64).shuffle(&mut order);
        order
    });
    job.output("orders", &Array2::from_shape_vec(shape, orders.collect())?)
}
