//! Time for a null draw and a Mantel test, on one thread.

use std::hint::black_box;
use std::time::Instant;

use epicycle_random::Stream;
use epicycle_stats::{
    Lasso, LassoSettings, MantelSettings, PermutationSettings, mantel, order_test,
};
use ndarray::Array2;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()?;
    for (pairs, count) in [(2415, 17), (190, 15)] {
        let mut random = Stream::new(1, "bench", 0);
        let x = Array2::from_shape_simple_fn((pairs, count), || random.normal());
        let y: Vec<f64> = x
            .outer_iter()
            .map(|row| row[0] + row[1] + random.normal())
            .collect();
        let lasso = Lasso::new(&y, &LassoSettings::default())?;
        let settings = PermutationSettings { draws: 4, seed: 1 };
        // Four draws and the real fit.
        let draw = best_ms(50, || order_test(&lasso, x.view(), &[], &settings, &|_| ())) / 5.0;
        let test = best_ms(5, || {
            mantel(&y, x.view(), &MantelSettings::default(), &|_| ())
        });
        println!("{pairs} pairs × {count}: {draw:.3} ms a null draw, {test:.0} ms a Mantel test");
    }
    Ok(())
}

/// The best of several runs is the one least interrupted.
fn best_ms<T>(runs: usize, work: impl Fn() -> epicycle_stats::Result<T>) -> f64 {
    let time = |_| {
        let start = Instant::now();
        black_box(work().expect("the input is valid"));
        start.elapsed().as_secs_f64() * 1e3
    };
    (0..runs).map(time).fold(f64::MAX, f64::min)
}
