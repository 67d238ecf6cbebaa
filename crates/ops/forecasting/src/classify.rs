//! `classify`.

use epicycle_data::{Array, Axis};
use epicycle_op::kinds::SERIES;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use ndarray::Array2;
use rayon::prelude::*;

use crate::classifier::{CLASSIFIER, load, needs_classifier};

/// The windows that one thread classifies at a time.
const BATCH: usize = 2048;

params! {
    pub(crate) struct Classify {}
}

impl Params for Classify {}

impl Op for Classify {
    const NAME: &str = "classify";
    const ABOUT: &str = "Gives each window of a series its probability of the positive class. A window that was imputed, or lacks a variable that the classifier uses, has none.";
    const INPUTS: &[Port] = &[
        Port::new("features", SERIES, "The features of each window."),
        Port::new("classifier", CLASSIFIER, "From `svm` or `mlp`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "probability",
        SERIES,
        "`time_s` (the window's start) × `model`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        needs_classifier(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (series, classifiers) = (context.get::<Array>("features")?, load(context)?);
        let (time, values, variables) = (series.time()?, series.flat(), series.variables());
        let (measured, mut all) = (
            time.measured(),
            Array2::from_elem((time.len, classifiers.len()), f64::NAN),
        );
        for (classifier, mut out) in classifiers.iter().zip(all.columns_mut()) {
            let column = |name: &String| {
                variables
                    .iter()
                    .position(|other| other == name)
                    .ok_or_else(|| {
                        Fault::new(
                            format!("the classifier uses `{name}`, which the features lack"),
                            "give it the series that its windows came from",
                        )
                    })
            };
            let columns: Vec<usize> = classifier
                .variables
                .iter()
                .map(column)
                .collect::<Result<_>>()?;
            let usable =
                |&w: &usize| measured[w] && columns.iter().all(|&c| values[[w, c]].is_finite());
            let windows: Vec<usize> = (0..time.len).filter(usable).collect();
            let classify = |batch: &[usize]| {
                context.stop_if_cancelled();
                let rows = Array2::from_shape_fn((batch.len(), columns.len()), |(w, c)| {
                    values[[batch[w], columns[c]]]
                });
                classifier.probabilities(rows.view())
            };
            let found: Vec<f64> = windows.par_chunks(BATCH).flat_map_iter(classify).collect();
            windows
                .iter()
                .zip(found)
                .for_each(|(&window, p)| out[window] = p);
        }
        let axes = vec![
            Axis::time(time.clone()),
            Axis::labels("model", classifiers.iter().map(|c| &c.name)),
        ];
        context.put("probability", Array::new("probability", axes, all));
        Ok(())
    }
}
