//! A multilayer perceptron with ReLU units and a two-way softmax, trained by stochastic
//! gradient descent on the mean cross-entropy of each batch.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView1, ArrayView2, Axis};

use crate::holdout::{Holdout, Labelled};

/// How a network is built and trained.
#[derive(Clone, Debug, PartialEq)]
pub struct MlpSettings {
    /// The units in each hidden layer.
    pub hidden: Vec<usize>,
    /// The learning rate.
    pub rate: f64,
    /// The share of the last step that is added to the next.
    pub momentum: f64,
    /// The rows in a batch. They are shuffled for each epoch.
    pub batch: usize,
    /// The passes over the training rows.
    pub epochs: usize,
    /// The epochs from one checkpoint to the next. The last epoch has one too.
    pub checkpoint: usize,
    /// Whether to stop when the validation loss first rises.
    pub stop_at_rise: bool,
    /// The seed.
    pub seed: u64,
}

/// A network.
#[derive(Clone, Debug, PartialEq)]
pub struct Mlp {
    sizes: Vec<usize>,
    parameters: Vec<f64>,
}

/// The losses after an epoch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Checkpoint {
    /// The epoch, from 1.
    pub epoch: usize,
    /// The mean over that epoch's batches.
    pub train_loss: f64,
    /// The mean over the validation rows.
    pub validation_loss: f64,
}

/// A trained network, and how it came about.
#[derive(Clone, Debug, PartialEq)]
pub struct Training {
    /// The network at the checkpoint with the lowest validation loss.
    pub network: Mlp,
    /// That checkpoint's index.
    pub kept: usize,
    /// All checkpoints.
    pub checkpoints: Vec<Checkpoint>,
}

impl Mlp {
    /// A network with layers of these `sizes`, from the inputs to the 2 outputs. For each
    /// layer in turn, `parameters` has its weights (inputs × units), then its biases.
    pub fn new(sizes: Vec<usize>, parameters: Vec<f64>) -> Result<Self> {
        ensure!(
            sizes.len() >= 2 && sizes.last() == Some(&2) && !sizes.contains(&0),
            "a network needs inputs, 2 outputs and no empty layer, not layers of {sizes:?}"
        );
        let needed: usize = sizes.windows(2).map(|pair| (pair[0] + 1) * pair[1]).sum();
        ensure!(
            parameters.len() == needed,
            "layers of {sizes:?} have {needed} parameters, not {}",
            parameters.len()
        );
        Ok(Self { sizes, parameters })
    }

    /// The sizes of its layers.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// Its parameters, as [`Self::new`] takes them.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// Trains from weights that are uniform in ±1/√inputs, on one thread.
    pub fn train(data: &Holdout, settings: &MlpSettings, on_epoch: &dyn Fn()) -> Result<Training> {
        ensure!(
            settings.batch > 0 && settings.epochs > 0 && settings.checkpoint > 0,
            "the batch, the epochs and the time between checkpoints must be at least 1"
        );
        let sizes = [&[data.train.rows.ncols()], &settings.hidden[..], &[2]].concat();
        let mut random = Stream::new(settings.seed, "initial weights", 0);
        let bounds = (sizes.windows(2))
            .flat_map(|pair| vec![(pair[0] as f64).sqrt().recip(); (pair[0] + 1) * pair[1]]);
        let start = bounds
            .map(|bound| bound * (2.0 * random.uniform() - 1.0))
            .collect();
        let mut network = Self::new(sizes, start)?;
        let mut velocity = vec![0.0; network.parameters.len()];
        let mut order: Vec<usize> = (0..data.train.positive.len()).collect();
        let mut training = Training {
            network: network.clone(),
            kept: 0,
            checkpoints: Vec::new(),
        };
        for epoch in 1..=settings.epochs {
            Stream::new(settings.seed, "batches", epoch as u64).shuffle(&mut order);
            let mut train_loss = 0.0;
            for batch in order.chunks(settings.batch) {
                let positive: Vec<bool> = batch.iter().map(|&r| data.train.positive[r]).collect();
                let (loss, gradient) =
                    network.gradient(data.train.rows.select(Axis(0), batch), &positive);
                train_loss += loss * batch.len() as f64 / order.len() as f64;
                for ((weight, v), g) in network
                    .parameters
                    .iter_mut()
                    .zip(&mut velocity)
                    .zip(gradient)
                {
                    *v = settings.momentum * *v + g;
                    *weight -= settings.rate * *v;
                }
            }
            on_epoch();
            ensure!(
                train_loss.is_finite() && network.parameters.iter().all(|p| p.is_finite()),
                hint = "use a lower learning rate",
                "training diverged in epoch {epoch}"
            );
            if epoch % settings.checkpoint != 0 && epoch != settings.epochs {
                continue;
            }
            let validation_loss = network.loss(&data.validation);
            let kept = training.checkpoints.get(training.kept);
            let better = kept.is_none_or(|kept| validation_loss < kept.validation_loss);
            if better {
                (training.network, training.kept) = (network.clone(), training.checkpoints.len());
            }
            training.checkpoints.push(Checkpoint {
                epoch,
                train_loss,
                validation_loss,
            });
            if settings.stop_at_rise && !better {
                break;
            }
        }
        Ok(training)
    }

    /// The probability of the positive class for each row.
    pub fn probabilities(&self, rows: ArrayView2<'_, f64>) -> Vec<f64> {
        self.forward(rows.to_owned())
            .1
            .into_iter()
            .map(logistic)
            .collect()
    }

    /// The mean cross-entropy.
    pub fn loss(&self, data: &Labelled) -> f64 {
        cross_entropy(&self.forward(data.rows.clone()).1, &data.positive)
    }

    /// The mean cross-entropy, and its derivative by each parameter.
    pub fn gradient(&self, rows: Array2<f64>, positive: &[bool]) -> (f64, Vec<f64>) {
        let (inputs, odds) = self.forward(rows);
        let mut error = Array2::zeros((odds.len(), 2));
        for (row, (&odds, &is)) in odds.iter().zip(positive).enumerate() {
            let excess = (logistic(odds) - f64::from(is)) / positive.len() as f64;
            (error[[row, 0]], error[[row, 1]]) = (-excess, excess);
        }
        let mut parts = Vec::new();
        for (depth, ((weights, _), input)) in
            self.layers().into_iter().zip(&inputs).enumerate().rev()
        {
            parts.push(error.sum_axis(Axis(0)).to_vec());
            parts.push(input.t().dot(&error).iter().copied().collect());
            if depth > 0 {
                error = error.dot(&weights.t());
                error.zip_mut_with(input, |e, &unit| *e = if unit > 0.0 { *e } else { 0.0 });
            }
        }
        parts.reverse();
        (cross_entropy(&odds, positive), parts.concat())
    }

    /// Each layer's input, and each row's log odds of the positive class.
    fn forward(&self, mut rows: Array2<f64>) -> (Vec<Array2<f64>>, Vec<f64>) {
        let mut inputs = Vec::new();
        for (depth, (weights, biases)) in self.layers().into_iter().enumerate() {
            if depth > 0 {
                rows.mapv_inplace(|unit| unit.max(0.0));
            }
            let output = rows.dot(&weights) + biases;
            inputs.push(std::mem::replace(&mut rows, output));
        }
        (inputs, (&rows.column(1) - &rows.column(0)).to_vec())
    }

    fn layers(&self) -> Vec<(ArrayView2<'_, f64>, ArrayView1<'_, f64>)> {
        let mut rest = &self.parameters[..];
        let layers = self.sizes.windows(2).map(|pair| {
            let (weights, biases);
            (weights, rest) = rest.split_at(pair[0] * pair[1]);
            (biases, rest) = rest.split_at(pair[1]);
            let weights = ArrayView2::from_shape((pair[0], pair[1]), weights);
            (weights.expect("the slice has that size"), biases.into())
        });
        layers.collect()
    }
}

fn logistic(odds: f64) -> f64 {
    1.0 / (1.0 + (-odds).exp())
}

fn cross_entropy(odds: &[f64], positive: &[bool]) -> f64 {
    let each = odds.iter().zip(positive).map(|(&odds, &is)| {
        let against = if is { -odds } else { odds };
        against.max(0.0) + (-against.abs()).exp().ln_1p()
    });
    each.sum::<f64>() / odds.len() as f64
}
