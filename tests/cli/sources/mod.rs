//! Directed flow between channels.

mod chapter;
mod dtf;
mod electrodes;
mod real;

use epicycle_random::Stream;

/// A recording at 100 Hz, with the row that `sample` gives for each time.
fn recording(names: &str, samples: usize, sample: impl FnMut(usize) -> Vec<f64>) -> String {
    let cell = |x: &f64| {
        if x.is_nan() {
            "NaN".into()
        } else {
            x.to_string()
        }
    };
    let rows = (0..samples)
        .map(sample)
        .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(",") + "\n");
    format!("{names}\n{}", rows.collect::<String>())
}

/// White noise in `count` channels, of which the first drives the second with a gain of 0.7.
fn driven(count: usize) -> impl FnMut(usize) -> Vec<f64> {
    let (mut random, mut last) = (Stream::new(1, "driven", 0), 0.0);
    move |_| {
        let mut row: Vec<f64> = (0..count).map(|_| random.normal()).collect();
        row[1] += 0.7 * std::mem::replace(&mut last, row[0]);
        row
    }
}
