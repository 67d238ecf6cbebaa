//! `mlp`.

use std::sync::{Mutex, PoisonError};

use epicycle_data::Table;
use epicycle_learn::{Mlp, MlpSettings};
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Op, Params, Port, Result, Values, listed, params, yes_no,
};
use rayon::prelude::*;

use crate::classifier::{Classifier, FITTED, Model, SELECTION, declare_fit, selected, store};
use crate::window_table::{WINDOWS, Windows};

params! {
    pub(crate) struct FitMlp {
        /// Whether each feature has a network of its own, whose inputs are the channels.
        per_feature: bool = false,
        /// The units in each hidden layer.
        hidden: Vec<usize> = vec![30, 60, 30],
        /// The learning rate.
        learning_rate: f64 = 0.001,
        /// The share of the last step that is added to the next.
        momentum: f64 = 0.0,
        /// The windows in a batch.
        batch: usize = 200,
        /// The passes over the training windows.
        epochs: usize = 10_000,
        /// The epochs from one checkpoint to the next.
        checkpoint: usize = 10,
        /// Whether to stop when the validation loss first rises.
        stop_at_rise: bool = false,
    }
}

impl Params for FitMlp {
    fn check(&self, check: &mut Check) {
        let sound =
            self.hidden.len() <= 20 && self.hidden.iter().all(|units| (1..=2000).contains(units));
        check.that("hidden", sound, "list up to 20 layers of 1 to 2000 units");
        check.positive("learning_rate", self.learning_rate);
        check.that(
            "momentum",
            (0.0..1.0).contains(&self.momentum),
            "be at least 0 and below 1",
        );
        check.that("batch", self.batch > 0, "be at least 1");
        check.within("epochs", self.epochs, 1..=10_000_000);
        check.that("checkpoint", self.checkpoint > 0, "be at least 1");
    }
}

impl Op for FitMlp {
    const NAME: &str = "mlp";
    const ABOUT: &str = "Fits a multilayer perceptron with ReLU units and a softmax. Its weights start uniform in ±1/√inputs, and stochastic gradient descent lowers the cross-entropy of the z-scored training windows. The checkpoint with the lowest validation loss is kept. Classes are not weighted, so they should be of similar size.";
    const INPUTS: &[Port] = &[WINDOWS, SELECTION];
    const OUTPUTS: &[Port] = &[
        FITTED,
        Port::new(
            "losses",
            TABLE,
            "`model`, `epoch`, `train_loss`, `validation_loss`, `kept`.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        declare_fit(columns);
        columns
            .gives("losses")
            .text(["model"])
            .numbers(["epoch", "train_loss", "validation_loss"])
            .flags(["kept"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let windows = Windows::get(context)?;
        let variables = selected(context, &windows)?;
        let mut groups = if self.per_feature {
            windows.by_feature()
        } else {
            vec![("MLP".into(), variables.clone())]
        };
        groups
            .iter_mut()
            .for_each(|group| group.1.retain(|name| variables.contains(name)));
        groups.retain(|group| !group.1.is_empty());
        let settings = MlpSettings {
            hidden: self.hidden.clone(),
            rate: self.learning_rate,
            momentum: self.momentum,
            batch: self.batch,
            epochs: self.epochs,
            checkpoint: self.checkpoint,
            stop_at_rise: self.stop_at_rise,
            seed: context.seed(),
        };
        let (done, total) = (Mutex::new(0_usize), groups.len() * self.epochs);
        let on_epoch = || {
            let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += 1;
            if done.is_multiple_of(total.div_ceil(200)) {
                context.progress(*done as f64 / total as f64);
            }
        };
        let fit = |(name, variables): (String, Vec<String>)| -> Result<(Classifier, Table)> {
            let data = windows.holdout(&variables)?;
            let training = Mlp::train(&data, &settings, &on_epoch)?;
            let points = &training.checkpoints;
            let losses = Table::new()
                .with_numbers("epoch", points.iter().map(|point| point.epoch as f64))
                .with_numbers("train_loss", points.iter().map(|point| point.train_loss))
                .with_numbers(
                    "validation_loss",
                    points.iter().map(|point| point.validation_loss),
                )
                .with_text(
                    "kept",
                    (0..points.len()).map(|index| yes_no(index == training.kept)),
                );
            Ok((
                Classifier {
                    name,
                    variables,
                    scaler: data.scaler,
                    model: Model::Mlp(training.network),
                },
                losses,
            ))
        };
        let fits: Vec<_> = groups.into_par_iter().map(fit).collect();
        let (classifiers, losses): (Vec<Classifier>, Vec<Table>) =
            fits.into_iter().collect::<Result<_>>()?;
        let named = || classifiers.iter().map(|c| c.name.as_str()).zip(&losses);
        let ends_best = |table: &Table| {
            table
                .find("kept")
                .is_some_and(|kept| kept.text(table.rows() - 1) == yes_no(true))
        };
        let unfinished = listed(
            named()
                .filter(|(_, table)| ends_best(table))
                .map(|(name, _)| name),
        );
        if !unfinished.is_empty() {
            context.warn(format!(
                "the validation loss was still falling after {} epochs: {unfinished}",
                self.epochs
            ));
        }
        context.put("classifier", store(&classifiers));
        context.put("losses", Table::stack("model", named()));
        Ok(())
    }
}
