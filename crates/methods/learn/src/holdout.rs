//! Labelled rows, and z-scores that come from the training rows alone.

use epicycle_numeric::{Result, ensure, finite};
use ndarray::{Array2, ArrayView2, Axis};

/// Finite rows of two classes, neither of them empty.
#[derive(Clone, Debug)]
pub struct Labelled {
    pub(crate) rows: Array2<f64>,
    pub(crate) positive: Vec<bool>,
}

/// Each column's mean and standard deviation (with n − 1).
#[derive(Clone, Debug, PartialEq)]
pub struct Scaler {
    /// The means.
    pub mean: Vec<f64>,
    /// The standard deviations; 0 for a constant column, whose z-scores are all 0.
    pub sd: Vec<f64>,
}

/// Training and validation rows, as z-scores of the training rows.
#[derive(Clone, Debug)]
pub struct Holdout {
    /// What made the z-scores.
    pub scaler: Scaler,
    /// The rows to fit.
    pub train: Labelled,
    /// The rows that choose among fits.
    pub validation: Labelled,
}

impl Labelled {
    /// Rows × features, and whether each row is of the positive class.
    pub fn new(rows: Array2<f64>, positive: Vec<bool>) -> Result<Self> {
        ensure!(
            rows.nrows() == positive.len(),
            "there are {} rows, and classes for {}",
            rows.nrows(),
            positive.len()
        );
        ensure!(rows.ncols() > 0, "the rows have no features");
        finite(&rows, "a row of features")?;
        class_sizes(&positive)?;
        Ok(Self { rows, positive })
    }

    /// Rows × features.
    pub fn rows(&self) -> ArrayView2<'_, f64> {
        self.rows.view()
    }

    /// Whether each row is of the positive class.
    pub fn positive(&self) -> &[bool] {
        &self.positive
    }

    fn with_rows(&self, rows: Array2<f64>) -> Self {
        Self {
            rows,
            positive: self.positive.clone(),
        }
    }
}

impl Scaler {
    fn fit(rows: ArrayView2<'_, f64>) -> Self {
        let n = rows.nrows() as f64;
        let moments = rows.columns().into_iter().map(|column| {
            // From the first value, so that a constant column has an SD of exactly 0.
            let shifted = || column.iter().map(|x| x - column[0]);
            let mean = shifted().sum::<f64>() / n;
            let squares: f64 = shifted().map(|x| (x - mean).powi(2)).sum();
            (column[0] + mean, (squares / (n - 1.0)).sqrt())
        });
        let (mean, sd) = moments.unzip();
        Self { mean, sd }
    }

    /// The z-scores of rows with the fitted columns.
    pub fn apply(&self, rows: ArrayView2<'_, f64>) -> Array2<f64> {
        Array2::from_shape_fn(rows.dim(), |(row, column)| match self.sd[column] {
            0.0 => 0.0,
            sd => (rows[[row, column]] - self.mean[column]) / sd,
        })
    }
}

impl Holdout {
    /// Standardises both sets by `train`.
    pub fn new(train: &Labelled, validation: &Labelled) -> Result<Self> {
        ensure!(
            train.rows.ncols() == validation.rows.ncols(),
            "training and validation rows differ in their number of features"
        );
        let scaler = Scaler::fit(train.rows());
        finite(&scaler.sd, "the spread of the features")?;
        ensure!(
            scaler.sd.iter().any(|&sd| sd > 0.0),
            "no feature varies among the training rows"
        );
        Ok(Self {
            train: train.with_rows(scaler.apply(train.rows())),
            validation: validation.with_rows(scaler.apply(validation.rows())),
            scaler,
        })
    }

    /// Only these features.
    #[must_use]
    pub fn columns(&self, columns: &[usize]) -> Self {
        let pick = |values: &[f64]| columns.iter().map(|&column| values[column]).collect();
        let narrow = |set: &Labelled| set.with_rows(set.rows.select(Axis(1), columns));
        Self {
            scaler: Scaler {
                mean: pick(&self.scaler.mean),
                sd: pick(&self.scaler.sd),
            },
            train: narrow(&self.train),
            validation: narrow(&self.validation),
        }
    }
}

/// The numbers of negative and of positive rows, neither of which may be 0.
pub(crate) fn class_sizes(positive: &[bool]) -> Result<[f64; 2]> {
    let positives = positive.iter().filter(|&&is| is).count();
    let negatives = positive.len() - positives;
    ensure!(
        positives > 0 && negatives > 0,
        "both classes are needed, but {positives} rows are positive and {negatives} negative"
    );
    Ok([negatives as f64, positives as f64])
}
