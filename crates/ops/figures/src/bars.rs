//! `plot-bars`: a bar chart of any table.

use epicycle_data::{Cells, Table};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::axes::places;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::{heading, two_decimals};
use epicycle_plot::{Axis, Bars, Panel};

params! {
    pub(crate) struct PlotBars {
        /// The figure's title.
        title: String = String::new(),
        /// The label of the vertical axis.
        y_label: String = String::new(),
        /// The column that names each group of bars.
        by: String = "subject".into(),
    }
}

impl Params for PlotBars {}

impl Op for PlotBars {
    const NAME: &str = "plot-bars";
    const ABOUT: &str =
        "Draws a group of bars for each row of a table, with a bar for each column of numbers.";
    const INPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "Such as that of `summarise`, whose notes are shown too.",
    )];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("table").columns([&self.by]).named_by("by");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        let notes = table
            .text("note")
            .unwrap_or_else(|_| vec![String::new(); table.rows()]);
        let names = table
            .text(&self.by)?
            .into_iter()
            .zip(notes)
            .map(|(name, note)| {
                if note.is_empty() {
                    name
                } else {
                    format!("{name} ({note})")
                }
            });
        let numeric = table
            .columns()
            .iter()
            .filter(|column| column.name != self.by && matches!(column.cells, Cells::Numbers(_)));
        let columns: Vec<&String> = numeric.map(|column| &column.name).collect();
        if columns.is_empty() {
            return Err(Fault::Skipped("the table has no column of numbers".into()));
        }
        let width = 0.8 / columns.len() as f64;
        let mut panel = Panel::new("")
            .x(Axis::categories("", names))
            .y(Axis::linear(&self.y_label));
        for (index, name) in columns.into_iter().enumerate() {
            let x = places(table.rows())
                .into_iter()
                .map(|place| place - 0.4 + width * (index as f64 + 0.5));
            let values = table.numbers(name)?;
            panel = panel.mark(
                Bars::new(x, values)
                    .texts(values.iter().map(|value| two_decimals(*value)))
                    .width(width)
                    .label(heading(name)),
            );
        }
        finish(
            context,
            begin(context, &self.title).row([panel]).height(45.0),
            vec![("bars", table)],
        )
    }
}
