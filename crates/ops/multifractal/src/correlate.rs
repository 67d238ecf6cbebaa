//! `correlate`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::rows::{complete, measures, table};
use rayon::prelude::*;

use crate::named_measures::{needs_measures, skip_if_absent};

params! {
    pub(crate) struct Correlate {
        /// The pairs of columns, such as `[[sd, width]]`. By default, all pairs of columns of numbers but `time_s`.
        pairs: Option<Vec<[String; 2]>> = None,
        /// Each column is first replaced by its moving median over this many rows.
        trend: usize = 1,
    }
}

impl Params for Correlate {
    fn check(&self, check: &mut Check) {
        check.within("trend", self.trend, 1..=1_000_000);
    }
}

impl Op for Correlate {
    const NAME: &str = "correlate";
    const ABOUT: &str = "Gives Pearson's correlation, the least-squares line and the mutual information of pairs of columns. The information is that of a Gaussian copula, corrected for bias, so it can be slightly negative. Each pair uses the rows that have both values. There is no p-value, since successive epochs are not independent.";
    const CITES: &[&str] = &["Ince et al. (2017), Human Brain Mapping 38:1541."];
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "Such as that of `label-epochs`.")];
    const OUTPUTS: &[Port] = &[Port::new(
        "pairs",
        TABLE,
        "`x`, `y`, `rows`, `r`, `information_bits`, and the `intercept` and `slope` of y against x.",
    )];

    fn columns(&self, columns: &mut Columns) {
        needs_measures(columns, "pairs", self.pairs.iter().flatten().flatten());
        columns
            .gives("pairs")
            .text(["x", "y"])
            .numbers(["rows", "r"])
            .numbers(["information_bits"])
            .unit("bit")
            .numbers(["intercept", "slope"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let input: Table = context.get("table")?;
        let names = measures(&input);
        let later = |(i, x): (usize, &String)| -> Vec<[String; 2]> {
            names[i + 1..]
                .iter()
                .map(|y| [x.clone(), y.clone()])
                .collect()
        };
        let pairs = match &self.pairs {
            Some(pairs) => pairs.clone(),
            None => names.iter().enumerate().flat_map(later).collect(),
        };
        skip_if_absent(&input, pairs.iter().flatten())?;
        let column = |name: &str| -> Result<Vec<f64>> {
            let values = input.numbers(name)?;
            Ok(match self.trend {
                1 => values.to_vec(),
                window => epicycle_stats::rolling_median(values, window)?,
            })
        };
        let row = |pair: [String; 2]| {
            context.stop_if_cancelled();
            let (x, y) = complete(&column(&pair[0])?, &column(&pair[1])?);
            let r = epicycle_stats::pearson(&x, &y)?.map(|test| test.statistic);
            // Ties are ranked by position, so a constant would seem to carry information.
            let bits = epicycle_stats::copula_information(&x, &y)?.filter(|_| r.is_some());
            let (intercept, slope) = epicycle_stats::line_fit(&x, &y)?.unzip();
            let [r, bits, intercept, slope] =
                [r, bits, intercept, slope].map(|value| value.unwrap_or(f64::NAN));
            Ok((pair, [x.len() as f64, r, bits, intercept, slope]))
        };
        let rows: Vec<Result<_>> = pairs.into_par_iter().map(row).collect();
        let rows: Vec<_> = rows.into_iter().collect::<Result<_>>()?;
        let columns = ["rows", "r", "information_bits", "intercept", "slope"];
        context.put("pairs", table(["x", "y"], columns, &rows));
        Ok(())
    }
}
