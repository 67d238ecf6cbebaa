//! `loess`.

use std::collections::HashMap;

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::only_columns;
use epicycle_ops_common::rows::complete;

/// The points of each curve.
const POINTS: usize = 201;

params! {
    pub(crate) struct Loess {
        /// The column of the predictor.
        x: String = "x".into(),
        /// The column of the response.
        y: String = "y".into(),
        /// Rows that are equal in these columns get a curve of their own.
        by: Vec<String> = Vec::new(),
        /// Rows with a larger x are left out.
        x_max: Option<f64> = None,
        /// The share of the rows in each local fit.
        span: f64 = 0.75,
        /// The degree of each local polynomial.
        degree: usize = 2,
    }
}

impl Params for Loess {
    fn check(&self, check: &mut Check) {
        check.that(
            "span",
            self.span > 0.0 && self.span <= 1.0,
            "be above 0 and at most 1",
        );
        check.within("degree", self.degree, 1..=2);
        check.that(
            "y",
            self.x != self.y && !self.by.contains(&self.x) && !self.by.contains(&self.y),
            "differ from `x`, and neither may be in `by`",
        );
    }
}

impl Op for Loess {
    const NAME: &str = "loess";
    const ABOUT: &str = "Fits a smooth curve by local regression with tricube weights, and finds its highest point. A group with too few different values of x has no curve.";
    const CITES: &[&str] =
        &["Cleveland and Devlin (1988), Journal of the American Statistical Association 83:596."];
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "The points.")];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "curves",
            TABLE,
            "The columns of `by`, x and y, at evenly spaced x.",
        ),
        Port::new(
            "peaks",
            TABLE,
            "The same at each curve's highest point, with the number of `points` fitted.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("table")
            .numbers([&self.x])
            .named_by("x")
            .numbers([&self.y])
            .named_by("y")
            .columns(&self.by)
            .named_by("by");
        for port in ["curves", "peaks"] {
            columns
                .gives(port)
                .copies("table", &self.by)
                .numbers([&self.x, &self.y]);
        }
        columns.gives("peaks").numbers(["points"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        let (x, y) = (table.numbers(&self.x)?, table.numbers(&self.y)?);
        let by: Vec<&str> = self.by.iter().map(String::as_str).collect();
        let keys = only_columns(&table, &by)?;
        let (mut places, mut groups) = (HashMap::new(), Vec::<Vec<usize>>::new());
        for row in 0..table.rows() {
            let key: Vec<String> = keys.columns().iter().map(|c| c.cells.text(row)).collect();
            let place = *places.entry(key).or_insert(groups.len());
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(row);
        }
        let smoother = epicycle_stats::Loess {
            span: self.span,
            degree: self.degree,
        };
        // Each point is the index of a row of its group, then x and y.
        let (mut curves, mut peaks, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for rows in groups {
            context.stop_if_cancelled();
            let near = || {
                rows.iter()
                    .filter(|&&row| self.x_max.is_none_or(|most| x[row] <= most))
            };
            let (x, y): (Vec<f64>, Vec<f64>) = near().map(|&row| (x[row], y[row])).unzip();
            let (x, y) = complete(&x, &y);
            let low = x.iter().copied().fold(f64::MAX, f64::min);
            let high = x.iter().copied().fold(f64::MIN, f64::max);
            let at = |i: usize| low + (high - low) * i as f64 / (POINTS - 1) as f64;
            let at: Vec<f64> = (0..POINTS).map(at).collect();
            let fitted = match x.is_empty() {
                true => None,
                false => smoother.fit(&x, &y, &at)?,
            };
            let curve = at.into_iter().zip(fitted.unwrap_or_default());
            let curve: Vec<_> = curve.map(|(x, y)| (rows[0], x, y)).collect();
            let finite = curve.iter().copied().filter(|point| point.2.is_finite());
            let peak = finite.max_by(|a, b| a.2.total_cmp(&b.2));
            peaks.push(peak.unwrap_or((rows[0], f64::NAN, f64::NAN)));
            counts.push(x.len() as f64);
            curves.extend(curve);
        }
        let tabulated = |points: &[(usize, f64, f64)]| {
            let rows: Vec<usize> = points.iter().map(|point| point.0).collect();
            keys.select(&rows)
                .with_numbers(&self.x, points.iter().map(|point| point.1))
                .with_numbers(&self.y, points.iter().map(|point| point.2))
        };
        context.put("curves", tabulated(&curves));
        context.put("peaks", tabulated(&peaks).with_numbers("points", counts));
        Ok(())
    }
}
