//! `plot-scatter-matrix`: each pair of columns as a scatter plot.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::only_columns;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::two_decimals;
use epicycle_plot::scatter_matrix;

use crate::figures::pair_matrix::{PAIRS, check_columns, matrix};
use crate::figures::words::{DAGGER, symbol};
use crate::named_measures::{needs_measures, skip_if_absent};

/// More dots than this add nothing to a small panel.
const MOST_POINTS: usize = 4000;

params! {
    pub(crate) struct PlotScatterMatrix {
        /// The figure's title.
        title: String = "Correlations between features".into(),
        /// The columns.
        columns: Vec<String> = vec!["width".into(), "height".into()],
    }
}

impl Params for PlotScatterMatrix {
    fn check(&self, check: &mut Check) {
        check_columns(check, &self.columns);
    }
}

impl Op for PlotScatterMatrix {
    const NAME: &str = "plot-scatter-matrix";
    const ABOUT: &str =
        "Draws each column of a table against each other one, with their correlations.";
    const INPUTS: &[Port] = &[
        Port::new("table", TABLE, "Such as that of `label-epochs`."),
        PAIRS,
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_measures(columns, "columns", &self.columns);
        columns.needs("pairs").columns(["x", "y"]).numbers(["r"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        skip_if_absent(&table, &self.columns)?;
        let (r, pairs) = matrix(&context.get("pairs")?, &self.columns, "r")?;
        let step = table.rows().div_ceil(MOST_POINTS).max(1);
        let columns: Vec<&str> = self.columns.iter().map(String::as_str).collect();
        let rows: Vec<usize> = (0..table.rows()).step_by(step).collect();
        let shown = only_columns(&table, &columns)?.select(&rows);
        let values = columns
            .iter()
            .map(|name| shown.numbers(name).map(<[f64]>::to_vec));
        let values = values.collect::<epicycle_data::Result<Vec<_>>>()?;
        let names: Vec<String> = columns.iter().map(|name| symbol(name).into()).collect();
        let thinned = match step {
            1 => String::new(),
            _ => format!(", and one in {step} is drawn"),
        };
        let figure = scatter_matrix(
            begin(context, &self.title),
            &names,
            &values,
            |row, column| two_decimals(r[(row, column)]),
        );
        let figure = figure.note(format!(
            "Numbers are Pearson's correlations over all {} epochs{thinned}. {DAGGER}",
            table.rows()
        ));
        finish(context, figure, vec![("points", shown), ("pairs", pairs)])
    }
}
