//! `tsne`.

use std::sync::atomic::{AtomicUsize, Ordering};

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params,
};
use epicycle_ops_common::columns::only_columns;
use epicycle_ops_common::rows::measures;
use epicycle_ops_common::subjects::by_subject;
use epicycle_stats::TsneSettings;
use ndarray::Array2;

use crate::named_measures::{needs_measures, skip_if_absent};

params! {
    pub(crate) struct Tsne {
        /// The column that names each row's class. Rows without one are left out.
        by: String = "stage".into(),
        /// The measures, which are not rescaled. By default, the columns of numbers that all subjects have, but for `time_s`.
        columns: Option<Vec<String>> = None,
        /// About how many neighbours each point keeps.
        perplexity: f64 = 40.0,
        /// The steps of gradient descent.
        iterations: usize = 1000,
        /// Of more rows than this, evenly spaced ones are taken.
        max_points: usize = 20_000,
    }
}

impl Params for Tsne {
    fn check(&self, check: &mut Check) {
        check.within("perplexity", self.perplexity, 1.0..=1000.0);
        check.within("iterations", self.iterations, 1..=100_000);
        check.within("max_points", self.max_points, 10..=1_000_000);
    }
}

impl Op for Tsne {
    const NAME: &str = "tsne";
    const ABOUT: &str = "Places all subjects' rows in a plane by Barnes-Hut t-SNE, so that similar ones lie near each other. The layout depends on the seed, and the distances between far points mean little.";
    const CITES: &[&str] =
        &["van der Maaten (2014), Journal of Machine Learning Research 15:3221."];
    const INPUTS: &[Port] =
        &[Port::new("table", TABLE, "Such as that of `label-epochs`.").gathered()];
    const OUTPUTS: &[Port] = &[Port::new(
        "points",
        TABLE,
        "`subject`, the class, any `time_s`, and `x` and `y`.",
    )];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        // The op adds the column `subject` itself, and a table without the default column skips it.
        let by = Some(&self.by).filter(|by| *by != "subject");
        columns
            .needs("table")
            .columns(by.filter(|by| **by != Self::default().by))
            .named_by("by")
            .unless_omitted();
        let named = self.columns.iter().flatten();
        needs_measures(columns, "columns", named.filter(|name| **name != self.by));
        columns
            .gives("points")
            .text(["subject"])
            .copies("table", by)
            .copies("table", ["time_s"])
            .numbers(["x", "y"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let tables = context.gather::<Table>("table")?;
        let all = by_subject(&tables);
        let shared = |name: &String| tables.iter().all(|(_, own)| own.has(name));
        let wanted = self.columns.clone().unwrap_or_else(|| measures(&all));
        skip_if_absent(&all, wanted.iter().chain([&self.by]))?;
        let (columns, lacking): (Vec<String>, Vec<String>) = wanted
            .into_iter()
            .filter(|name| *name != self.by)
            .partition(shared);
        if columns.is_empty() {
            return Err(Fault::Skipped(
                "the subjects have no measure in common".into(),
            ));
        } else if !lacking.is_empty() {
            context.warn(format!(
                "left out, as some subjects lack them: {}",
                listed(lacking)
            ));
        }
        let values = columns.iter().map(|name| all.numbers(name));
        let values = values.collect::<epicycle_data::Result<Vec<_>>>()?;
        let labels = all.text(&self.by)?;
        let usable = |&row: &usize| {
            !labels[row].is_empty() && values.iter().all(|column| column[row].is_finite())
        };
        let usable: Vec<usize> = (0..all.rows()).filter(usable).collect();
        let count = usable.len().min(self.max_points);
        if count as f64 <= 3.0 * self.perplexity + 1.0 {
            return Err(Fault::Skipped(format!(
                "{count} complete rows are too few for a `perplexity` of {}, which needs over three times as many",
                self.perplexity
            )));
        } else if count < usable.len() {
            context.warn(format!(
                "the map has {count} of {} rows; `max_points` sets how many",
                usable.len()
            ));
        }
        let rows: Vec<usize> = (0..count)
            .map(|i| usable[i * usable.len() / count])
            .collect();
        let points = Array2::from_shape_fn((count, values.len()), |(i, j)| values[j][rows[i]]);
        let settings = TsneSettings {
            perplexity: self.perplexity,
            iterations: self.iterations,
            seed: context.seed(),
            ..TsneSettings::default()
        };
        let done = AtomicUsize::new(0);
        let map = epicycle_stats::tsne(points.view(), &settings, &|| {
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            context.progress(done as f64 / self.iterations as f64);
        })?;
        let mut kept = vec!["subject", &self.by, "time_s"];
        kept.dedup();
        kept.retain(|name| all.has(name));
        let table = only_columns(&all, &kept)?
            .select(&rows)
            .with_numbers("x", map.column(0).to_vec())
            .with_numbers("y", map.column(1).to_vec());
        context.put("points", table);
        Ok(())
    }
}
