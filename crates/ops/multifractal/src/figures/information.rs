//! `plot-information`: the mutual information of each pair of columns.

use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::two_decimals;
use epicycle_plot::{Axis, ColorBar, Heatmap, Panel, Text};

use crate::figures::pair_matrix::{PAIRS, check_columns, matrix};
use crate::figures::words::{DAGGER, label};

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

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("pairs")
            .columns(["x", "y"])
            .numbers(["information_bits"]);
    }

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
