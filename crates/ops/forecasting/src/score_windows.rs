//! `score-windows`.

use epicycle_data::Table;
use epicycle_learn::periods::Set;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};

use crate::classifier::{CLASSIFIER, Classifier, load, needs_classifier};
use crate::window_table::{WINDOWS, Windows, needs_windows_in_sets};

params! {
    pub(crate) struct ScoreWindows {
        /// The probability from which a window is called positive.
        cutoff: f64 = 0.5,
    }
}

impl Params for ScoreWindows {
    fn check(&self, check: &mut Check) {
        check.within("cutoff", self.cutoff, 0.0..=1.0);
    }
}

impl Op for ScoreWindows {
    const NAME: &str = "score-windows";
    const ABOUT: &str = "Gives the percentage of windows that a classifier gets right in each set, without smoothing. The balanced percentage is the mean of the two classes' own, which is 50 by chance whatever their sizes.";
    const INPUTS: &[Port] = &[
        WINDOWS,
        Port::new("classifier", CLASSIFIER, "From `svm` or `mlp`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "accuracy",
        TABLE,
        "`model`, `train_percent`, `validation_percent`, `test_percent`, `test_balanced_percent`, `test_roc_auc`, `test_windows`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        needs_windows_in_sets(columns);
        needs_classifier(columns);
        columns
            .gives("accuracy")
            .text(["model"])
            .numbers([
                "train_percent",
                "validation_percent",
                "test_percent",
                "test_balanced_percent",
            ])
            .unit("%")
            .numbers(["test_roc_auc", "test_windows"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (windows, classifiers) = (Windows::get(context)?, load(context)?);
        let rows = classifiers
            .iter()
            .map(|classifier| self.score(&windows, classifier));
        let rows: Vec<Table> = rows.collect::<Result<_>>()?;
        context.put(
            "accuracy",
            Table::stack(
                "model",
                classifiers.iter().map(|c| c.name.as_str()).zip(&rows),
            ),
        );
        Ok(())
    }
}

impl ScoreWindows {
    fn score(&self, windows: &Windows, classifier: &Classifier) -> Result<Table> {
        let mut row = Table::new();
        for set in Set::ALL {
            let data = windows.labelled(set, &classifier.variables)?;
            let mut classes = [Vec::new(), Vec::new()];
            for (p, &is) in classifier
                .probabilities(data.rows())
                .into_iter()
                .zip(data.positive())
            {
                classes[usize::from(is)].push(p);
            }
            let right = [0, 1].map(|c| {
                classes[c]
                    .iter()
                    .filter(|&&p| usize::from(p >= self.cutoff) == c)
                    .count() as f64
            });
            let sizes = classes.each_ref().map(|class| class.len() as f64);
            let percent = 100.0 * (right[0] + right[1]) / (sizes[0] + sizes[1]);
            row = row.with_numbers(&format!("{}_percent", set.name()), [percent]);
            if set == Set::Test {
                row = row
                    .with_numbers(
                        "test_balanced_percent",
                        [50.0 * (right[0] / sizes[0] + right[1] / sizes[1])],
                    )
                    .with_numbers(
                        "test_roc_auc",
                        [epicycle_stats::auc(&classes[1], &classes[0])?.unwrap_or(f64::NAN)],
                    )
                    .with_numbers("test_windows", [sizes[0] + sizes[1]]);
            }
        }
        Ok(row)
    }
}
