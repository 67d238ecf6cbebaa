//! Time for null draws and whole tests, on one thread.

#[path = "../tests/support/subject.rs"]
mod subject;

use std::hint::black_box;
use std::time::Instant;

use epicycle_random::Stream;
use epicycle_stats::{
    CircularRegression, CircularSettings, Lasso, LassoSettings, MantelSettings,
    PermutationSettings, PreferenceSettings, Reordering, TsneSettings, auc_by_row, mantel,
    order_test, phase_preference, rolling_median, tsne,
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
    circular_regression()?;
    series();
    layout();
    Ok(())
}

fn circular_regression() -> epicycle_stats::Result<()> {
    for (seizures, modes) in [(20, 10), (27, 11), (60, 11)] {
        let (y, phases) = subject::noise(&mut Stream::new(1, "bench", 0), seizures, modes);
        let (candidates, settings) = (subject::candidates(modes), CircularSettings::default());
        let regression = CircularRegression::new(&y, phases.view(), None, &candidates, &settings)?;
        let draws = PermutationSettings::default();
        let test = best_ms(1, || {
            regression.calibrated_test(Reordering::Shuffle, &draws, &|_| ())
        });
        let nested = best_ms(1, || regression.nested(&|_| ()));
        println!(
            "{seizures} seizures × {modes} modes: {:.2} s a calibrated test of {} draws \
             ({:.1} ms each), {nested:.0} ms a nested fit",
            test / 1e3,
            draws.draws,
            test / draws.draws as f64
        );
    }
    Ok(())
}

fn series() {
    let mut random = Stream::new(1, "bench", 0);
    let values = Array2::from_shape_simple_fn((35_000, 60), || random.normal());
    let classes: Vec<bool> = (0..60).map(|region| region % 3 > 0).collect();
    let auc = best_ms(5, || auc_by_row(values.view(), &classes));
    let series = values.column(0).to_vec();
    let median = best_ms(5, || rolling_median(&series, 4320));
    let events: Vec<usize> = (0..60).map(|_| random.below(35_000)).collect();
    let settings = PreferenceSettings::default();
    let preference = best_ms(3, || {
        phase_preference(values.view(), &events, &settings, &|_| ())
    });
    println!(
        "35,000 epochs × 60: {auc:.0} ms the AUCs, {median:.1} ms a rolling median, \
         {preference:.0} ms a shift test of 60 events"
    );
}

fn layout() {
    let mut random = Stream::new(1, "bench", 0);
    let points = Array2::from_shape_simple_fn((16_000, 6), || random.normal());
    let time = best_ms(1, || tsne(points.view(), &TsneSettings::default(), &|| ()));
    println!("16,000 × 6: {:.1} s a t-SNE", time / 1e3);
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
