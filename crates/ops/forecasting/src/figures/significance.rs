//! `plot-significance`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, first};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, ColorBar, Heatmap, Panel};
use ndarray::Array2;

params! {
    pub(crate) struct PlotSignificance {}
}

impl Params for PlotSignificance {}

impl Op for PlotSignificance {
    const NAME: &str = "plot-significance";
    const ABOUT: &str =
        "Maps the percentage of seizures with a significant test, by feature and channel.";
    const INPUTS: &[Port] = &[Port::new("significant", TABLE, "From `class-rank-sum`.").gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("significant")
            .columns(["feature", "channel"])
            .numbers(["seizures", "percent"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let tables = context.gather::<Table>("significant")?;
        let mut figure = begin(context, "Seizures with a significant difference");
        for (subject, table) in &tables {
            let (features, channels) = (distinct(table, "feature")?, distinct(table, "channel")?);
            let mut map = Array2::from_elem((features.len(), channels.len()), f64::NAN);
            let cells = table
                .text("feature")?
                .into_iter()
                .zip(table.text("channel")?);
            for ((feature, channel), &percent) in cells.zip(table.numbers("percent")?) {
                let place = |names: &[String], name| {
                    names.iter().position(|other| *other == name).unwrap_or(0)
                };
                map[[place(&features, feature), place(&channels, channel)]] = percent;
            }
            let panel = Panel::new(subject)
                .x(Axis::categories("Channel", &channels))
                .y(Axis::categories("", &features).reversed())
                .colors(ColorBar::sequential("Seizures (%)").limits(0.0, 100.0))
                .mark(Heatmap::new(map.view()))
                .annotation(format!("{} seizures", first(table, "seizures")?));
            figure = figure
                .row([panel])
                .height((4.0 * features.len() as f64).max(21.0));
        }
        let figure = figure.note("Mann-Whitney tests take windows as independent, which they are not: many pass without any effect.");
        finish(context, figure, vec![("significant", by_subject(&tables))])
    }
}
