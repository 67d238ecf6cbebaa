//! `class-anova`.

use epicycle_data::Table;
use epicycle_learn::detrend;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::rows::mean_sd;
use epicycle_stats::{anova, signed_rank};
use ndarray::Axis;

use crate::window_table::{WINDOWS, Windows, needs_windows};

params! {
    pub(crate) struct ClassAnova {
        /// Whether a window is one sample, the mean of its channels. Otherwise each channel is a sample.
        channel_means: bool = false,
    }
}

impl Params for ClassAnova {}

impl Op for ClassAnova {
    const NAME: &str = "class-anova";
    const ABOUT: &str = "Compares each feature between two classes of windows by a one-way ANOVA. Neighbouring windows and channels are not independent, so its p is far too small. p_seizures takes one mean from each of a seizure's two periods, and allows for a straight trend in `time_s`. It is the larger of two two-sided p-values: that of the class in a regression of the means on class and time, and the exact signed-rank test of the seizures' differences less that trend. It does not allow for a cycle that seizures follow. Without `time_s` it is the signed-rank test alone, with a warning.";
    const INPUTS: &[Port] = &[WINDOWS];
    const OUTPUTS: &[Port] = &[Port::new(
        "tests",
        TABLE,
        "`feature`, each class's mean and SD (such as `preictal_mean`), `f`, its second `df`, `p`, `seizures`, `p_seizures`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        needs_windows(columns);
        // The means and SDs are named after the classes.
        columns
            .gives("tests")
            .text(["feature"])
            .open()
            .numbers(["f", "df"])
            .p_values(["p"])
            .numbers(["seizures"])
            .p_values(["p_seizures"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let windows = Windows::get(context)?;
        if windows.times_s()?.is_none() && !windows.paired().is_empty() {
            context.warn(String::from(
                "the windows have no `time_s`, so `p_seizures` can pass on a trend alone",
            ));
        }
        let features = windows.by_feature();
        let rows = features
            .iter()
            .map(|(_, variables)| self.test(&windows, variables));
        let rows: Vec<Table> = rows.collect::<Result<_>>()?;
        context.put(
            "tests",
            Table::stack("feature", features.iter().map(|f| f.0.as_str()).zip(&rows)),
        );
        Ok(())
    }
}

impl ClassAnova {
    fn test(&self, windows: &Windows, variables: &[String]) -> Result<Table> {
        let samples = |rows: &[usize]| -> Result<Vec<f64>> {
            let values = windows.values(rows, variables)?;
            let means = values.mean_axis(Axis(1)).filter(|_| self.channel_means);
            Ok(means.map_or_else(|| values.iter().copied().collect(), |means| means.to_vec()))
        };
        let [negative, positive] = windows.classes(None);
        let (classes, mut row) = ([samples(&negative)?, samples(&positive)?], Table::new());
        for (name, values) in windows.class_names().iter().zip(&classes).rev() {
            let (mean, sd) = mean_sd(values);
            row = row
                .with_numbers(&format!("{name}_mean"), [mean])
                .with_numbers(&format!("{name}_sd"), [sd]);
        }
        let test = anova(&[&classes[0], &classes[1]])?;
        let [f, df, p] = test.map_or([f64::NAN; 3], |test| [test.f, test.df[1] as f64, test.p]);
        let times_s = windows.times_s()?;
        let point = |rows: Vec<usize>| -> Result<(f64, f64)> {
            let total_s: f64 = times_s.map_or(0.0, |times| rows.iter().map(|&r| times[r]).sum());
            Ok((total_s / rows.len() as f64, mean_sd(&samples(&rows)?).0))
        };
        let mut pairs = Vec::new();
        for seizure in windows.paired() {
            let [negative, positive] = windows.classes(Some(seizure));
            pairs.push([point(negative)?, point(positive)?]);
        }
        let p_seizures = if times_s.is_none() {
            let differences: Vec<f64> = pairs.iter().map(|[a, b]| b.1 - a.1).collect();
            signed_rank(&differences, 0.0)?.map(|test| test.p_two_sided)
        } else if let Some(fit) = detrend(&pairs) {
            // Ranks alone pass when a step in level tilts the line, and so shifts every difference.
            signed_rank(&fit.differences, 0.0)?.map(|test| test.p_two_sided.max(fit.p))
        } else {
            None
        };
        Ok(row
            .with_numbers("f", [f])
            .with_numbers("df", [df])
            .with_numbers("p", [p])
            .with_numbers("seizures", [pairs.len() as f64])
            .with_numbers("p_seizures", [p_seizures.unwrap_or(f64::NAN)]))
    }
}
