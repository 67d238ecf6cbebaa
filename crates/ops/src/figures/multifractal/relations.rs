//! `plot-scatter-matrix` and `plot-information`.

use epicycle_data::Table;
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, ColorBar, Heatmap, Panel, Text, scatter_matrix};
use ndarray::Array2;

use crate::columns::only_columns;
use crate::figures::multifractal::words::{DAGGER, label, symbol};
use crate::figures::page::{OUTPUTS, begin, finish};
use crate::figures::text::two_decimals;
use crate::rows::require;
use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

const PAIRS: Port = Port::new("pairs", TABLE, "From `correlate`.");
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

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        require(&table, &self.columns)?;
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

params! {
    pub(crate) struct PlotInformation {
        /// The columns.
        columns: Vec<String> = vec!["width".into(), "height".into()],
    }
}

impl Params for PlotInformation {
    fn check(&self, check: &mut Check) {
        check_columns(check, &self.columns);
    }
}

impl Op for PlotInformation {
    const NAME: &str = "plot-information";
    const ABOUT: &str = "Draws the mutual information of each pair of columns as a map.";
    const INPUTS: &[Port] = &[PAIRS];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (bits, pairs) = matrix(&context.get("pairs")?, &self.columns, "information_bits")?;
        let axis = || Axis::categories("", self.columns.iter().map(|name| label(name)));
        let cells = bits.indexed_iter().filter(|(_, bits)| bits.is_finite());
        let texts = cells.map(|((row, column), &bits)| {
            Text::new(column as f64, row as f64, two_decimals(bits)).centered()
        });
        let panel = Panel::new("")
            .x(axis())
            .y(axis().reversed())
            .colors(ColorBar::sequential("Mutual information (bits)"))
            .mark(Heatmap::new(bits.view()))
            .marks(texts);
        let figure = begin(context, "Information shared between features")
            .row([panel])
            .height(75.0)
            .note(DAGGER);
        finish(context, figure, vec![("pairs", pairs)])
    }
}

fn check_columns(check: &mut Check, columns: &[String]) {
    let sound =
        (2..=12).contains(&columns.len()) && crate::columns::first_repeat(columns).is_none();
    check.that("columns", sound, "list from 2 to 12 different columns");
}

/// One number of each pair as a symmetric matrix, and the rows that it comes from.
fn matrix(pairs: &Table, columns: &[String], number: &str) -> Result<(Array2<f64>, Table)> {
    let (x, y, values) = (pairs.text("x")?, pairs.text("y")?, pairs.numbers(number)?);
    if let Some(name) = columns
        .iter()
        .find(|name| !x.contains(name) && !y.contains(name))
    {
        return Err(Fault::Skipped(format!("no pair has `{name}`")));
    }
    let place = |name: &String| columns.iter().position(|column| column == name);
    let (mut matrix, mut rows) = (Array2::from_elem([columns.len(); 2], f64::NAN), Vec::new());
    for (row, &value) in values.iter().enumerate() {
        if let Some((a, b)) = place(&x[row]).zip(place(&y[row])) {
            (matrix[(a, b)], matrix[(b, a)]) = (value, value);
            rows.push(row);
        }
    }
    Ok((matrix, pairs.select(&rows)))
}
