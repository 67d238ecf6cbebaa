//! Barnes-Hut t-SNE (van der Maaten 2014, Journal of Machine Learning Research 15:3221).
//!
//! The `bhtsne` crate does the descent. Left to itself it starts from unseeded
//! draws, breaks ties between neighbours by chance, and sums in an order that
//! depends on the threads. So it gets its start, its neighbours and one thread.

use bhtsne::{Neighbor, tSNE};
use epicycle_numeric::{Error, Result, ensure, finite};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

/// How points are laid out. The first 250 iterations exaggerate attraction 12 times,
/// with a momentum of 0.5; the rest have 0.8, as in R's `Rtsne`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TsneSettings {
    /// The effective number of neighbours: by default 40.
    pub perplexity: f64,
    /// The steps of gradient descent: by default 1000.
    pub iterations: usize,
    /// The largest angle under which a cell of points counts as one: by default 0.5.
    pub theta: f64,
    /// The learning rate: by default 200.
    pub rate: f64,
    /// The seed of the random start.
    pub seed: u64,
}

impl Default for TsneSettings {
    fn default() -> Self {
        Self {
            perplexity: 40.0,
            iterations: 1000,
            theta: 0.5,
            rate: 200.0,
            seed: 0,
        }
    }
}

/// Lays out rows by their Euclidean distances, as rows × 2.
pub fn tsne(
    points: ArrayView2<'_, f64>,
    settings: &TsneSettings,
    on_iteration: &(dyn Fn() + Sync),
) -> Result<Array2<f64>> {
    let TsneSettings {
        perplexity,
        iterations,
        theta,
        rate,
        seed,
    } = *settings;
    let n = points.nrows();
    finite(points, "the input of t-SNE")?;
    ensure!(
        perplexity >= 1.0 && theta > 0.0 && theta <= 1.0 && rate > 0.0 && rate <= 1e6,
        "t-SNE needs a perplexity of at least 1, θ above 0 and up to 1, and a rate above 0 and up to a million"
    );
    ensure!(
        3.0 * perplexity <= n.saturating_sub(1) as f64,
        "{n} points allow a perplexity of at most {}, not {perplexity}",
        n.saturating_sub(1) / 3
    );
    let largest = points.fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    let columns: Vec<Vec<f64>> = points
        .columns()
        .into_iter()
        .map(|column| column.iter().map(|x| x / largest).collect())
        .collect();
    let count = (3.0 * perplexity) as usize;
    let neighbours: Vec<_> = (0..n)
        .into_par_iter()
        .map(|row| nearest(&columns, n, row, count))
        .collect();
    let mut random = Stream::new(seed, "t-SNE", 0);
    let start: Vec<f32> = (0..2 * n).map(|_| 1e-4 * random.normal() as f32).collect();

    let descend = || {
        let rows = vec![(); n];
        let mut fit = tSNE::<f32, ()>::new(&rows);
        fit.perplexity(perplexity as f32)
            .epochs(iterations)
            .learning_rate(rate as f32)
            .initial_embedding(start)
            .epoch_callback(|_, _| on_iteration())
            .barnes_hut_with_neighbors(theta as f32, &neighbours);
        fit.embedding()
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let pool = pool.map_err(|error| Error(format!("t-SNE cannot start its thread: {error}")))?;
    // A worker that waited on the pool itself would take up other work meanwhile.
    let layout = std::thread::scope(|scope| scope.spawn(|| pool.install(descend)).join());
    let layout = layout.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    let layout = Array2::from_shape_fn((n, 2), |(row, axis)| f64::from(layout[2 * row + axis]));
    finite(&layout, "the layout that t-SNE reached")?;
    Ok(layout)
}

/// The `count` rows nearest to `row`, earlier ones first among equals.
fn nearest(columns: &[Vec<f64>], n: usize, row: usize, count: usize) -> Vec<Neighbor<f32>> {
    let mut squares = vec![0.0; n];
    for column in columns {
        let own = column[row];
        squares
            .iter_mut()
            .zip(column)
            .for_each(|(sum, x)| *sum += (x - own) * (x - own));
    }
    // The bits of numbers that are not negative sort as the numbers do.
    let mut others: Vec<(u64, usize)> = squares
        .iter()
        .map(|square| square.to_bits())
        .zip(0..)
        .collect();
    others.swap_remove(row);
    others.select_nth_unstable(count - 1);
    others[..count].sort_unstable();
    // Affinities ignore a shift and a scale of a row's squares. From 0 to 1, not
    // even those of an outlier underflow.
    let (least, most) = (squares[others[0].1], squares[others[count - 1].1]);
    let neighbour = |&(_, index): &(u64, usize)| Neighbor {
        index,
        distance: ((squares[index] - least) / (most - least).max(f64::MIN_POSITIVE)).sqrt() as f32,
    };
    others[..count].iter().map(neighbour).collect()
}
