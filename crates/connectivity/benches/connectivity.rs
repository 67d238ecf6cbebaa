//! Time for networks, dissimilarity and scaling, on one thread.

use std::hint::black_box;
use std::time::Instant;

use epicycle_connectivity::{
    CoherenceSettings, MdsSettings, coherence_networks, dissimilarity, embed,
};
use epicycle_random::Stream;
use ndarray::Array2;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()?;
    let mut random = Stream::new(1, "bench", 0);
    let mut noise =
        |shape: (usize, usize)| Array2::from_shape_simple_fn(shape, || random.uniform() as f32);
    let (signal, features) = (noise((128, 60 * 1024)), noise((1800, 2976)));
    let seizures: Vec<_> = (0..30).map(|i| 60 * i..60 * (i + 1)).collect();
    time("networks of 60 s × 128 channels × 1024 Hz", || {
        coherence_networks(
            signal.view(),
            1024.0,
            &CoherenceSettings::default(),
            &|_| (),
        )
    });
    time(
        "dissimilarity of 30 seizures × 60 windows × 2976 features",
        || dissimilarity(features.view(), &seizures, &|_| ()),
    );
    time("scaling of the same", || {
        embed(features.view(), &MdsSettings::default(), &|_| ())
    });
    Ok(())
}

/// The best of several runs is the one least interrupted.
fn time<T>(name: &str, work: impl Fn() -> epicycle_connectivity::Result<T>) {
    let seconds = |_| {
        let start = Instant::now();
        black_box(work().expect("the input is valid"));
        start.elapsed().as_secs_f64()
    };
    println!(
        "{name}: {:.3} s",
        (0..5).map(seconds).fold(f64::MAX, f64::min)
    );
}
