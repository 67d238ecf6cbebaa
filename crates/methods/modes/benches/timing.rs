//! Times the long computations on generated data of realistic sizes.
//!
//! Arguments pick cases by the start of their names. `RAYON_NUM_THREADS` sets the threads.

use std::f64::consts::TAU;
use std::time::Instant;

use epicycle_modes::nmf::{denoise, lrc};
use epicycle_modes::{Result, emd, memd};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2};

fn main() -> Result<()> {
    let picks: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let cases: [(&str, Case, usize, usize); 11] = [
        ("memd", decompose, 2880, 5),
        ("memd", decompose, 20_160, 5),
        ("memd", decompose, 20_160, 15),
        ("emd", each_alone, 10_000, 5),
        ("eemd", ensemble, 10_000, 5),
        ("ceemdan", complete_ensemble, 10_000, 5),
        ("na-memd", assisted, 10_000, 5),
        ("nmf", factorise, 320, 20_160),
        ("nmf", factorise, 640, 35_000),
        ("denoise", stabilise, 800, 400),
        ("denoise", stabilise, 2000, 6000),
    ];
    for (method, case, rows, columns) in cases {
        let name = format!("{method}-{rows}x{columns}");
        if picks.is_empty() || picks.iter().any(|pick| name.starts_with(pick)) {
            print!("{name}: ");
            case(rows, columns)?;
        }
    }
    Ok(())
}

type Case = fn(usize, usize) -> Result<()>;

fn decompose(length: usize, variables: usize) -> Result<()> {
    sift(length, variables, |x, settings| {
        memd::memd(x, settings, &|_| {})
    })
}

fn each_alone(length: usize, variables: usize) -> Result<()> {
    sift(length, variables, |x, settings| {
        emd::emd(x, settings, &|_| {})
    })
}

fn ensemble(length: usize, variables: usize) -> Result<()> {
    sift(length, variables, |x, settings| {
        emd::eemd(x, settings, &Default::default(), 1, &|_| {})
    })
}

fn complete_ensemble(length: usize, variables: usize) -> Result<()> {
    sift(length, variables, |x, settings| {
        emd::ceemdan(x, settings, &Default::default(), 1, &|_| {})
    })
}

fn assisted(length: usize, variables: usize) -> Result<()> {
    sift(length, variables, |x, settings| {
        memd::noise_assisted_memd(x, settings, &Default::default(), 1, &|_| {})
    })
}

fn sift(
    length: usize,
    variables: usize,
    method: fn(ArrayView2<f64>, &memd::Settings) -> Result<memd::Decomposition>,
) -> Result<()> {
    let mut stream = Stream::new(1, "bench", 0);
    let series = Array2::from_shape_fn((length, variables), |(t, variable)| {
        (TAU * t as f64 / 2880.0 + variable as f64).sin() + stream.normal()
    });
    let result = timed(|| method(series.view(), &memd::Settings::default()))?;
    println!(
        "{} sifts: {:?}",
        result.sifts.iter().sum::<usize>(),
        result.sifts
    );
    Ok(())
}

fn factorise(features: usize, length: usize) -> Result<()> {
    let x = mixture(features, length);
    let result = timed(|| lrc::factorise(x.view(), &lrc::Settings::default(), &|_| {}))?;
    println!("rank {}", result.rank);
    Ok(())
}

fn stabilise(windows: usize, features: usize) -> Result<()> {
    let x = mixture(windows, features).mapv(|x| x as f32);
    let result = timed(|| denoise::denoise(x.view(), &denoise::Settings::default(), 1, &|_| {}))?;
    let unconverged: usize = result
        .ranks
        .iter()
        .map(|rank| rank.unconverged_starts)
        .sum();
    println!("rank {}, {unconverged} starts unconverged", result.rank);
    Ok(())
}

/// Six sparse patterns, and noise.
fn mixture(rows: usize, columns: usize) -> Array2<f64> {
    let mut stream = Stream::new(1, "bench", 1);
    let [w, h] =
        [rows, columns].map(|n| Array2::from_shape_simple_fn((n, 6), || stream.uniform().powi(3)));
    w.dot(&h.t()).mapv(|x| x + 0.1 * stream.uniform())
}

fn timed<T>(work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    print!("{:.2} s, ", start.elapsed().as_secs_f64());
    result
}
