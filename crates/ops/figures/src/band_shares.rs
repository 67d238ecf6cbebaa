//! `plot-band-shares`: each band's share of the circadian mode.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params};
use epicycle_ops_common::columns::{distinct, first, rows_where};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::places;
use epicycle_ops_drawing::colors::band_color;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Bars, Panel};

params! {
    pub(crate) struct PlotBandShares {}
}

impl Params for PlotBandShares {}

impl Op for PlotBandShares {
    const NAME: &str = "plot-band-shares";
    const ABOUT: &str = "Draws each band's share of the circadian mode, for every subject.";
    const INPUTS: &[Port] = &[Port::new("bands", TABLE, "From `contributions`.").gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("bands")
            .columns(["band", "circadian"])
            .numbers(["share_percent"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let all = by_subject(&context.gather("bands")?);
        let table: Table = rows_where(&all, "circadian", "yes")?;
        let (subjects, bands) = (distinct(&table, "subject")?, distinct(&table, "band")?);
        if bands.len() < 2 {
            return Err(Fault::Skipped(
                "no subject has a circadian mode in several bands".into(),
            ));
        }
        let layer = |band: &String| {
            let of_band = rows_where(&table, "band", band)?;
            let shares = subjects
                .iter()
                .map(|subject| first(&rows_where(&of_band, "subject", subject)?, "share_percent"));
            Ok((band.clone(), shares.collect::<Result<Vec<f64>>>()?))
        };
        let bars = Bars::stacked(
            places(subjects.len()),
            bands.iter().map(layer).collect::<Result<Vec<_>>>()?,
        )
        .colors((0..bands.len()).map(|band| band_color(&bands, band)));
        let panel = Panel::new("")
            .x(Axis::categories("Subject", &subjects))
            .y(Axis::linear("Share (%)").limits(0.0, 100.0))
            .mark(bars);
        let mut figure = begin(context, "Contribution of each band to the circadian mode")
            .row([panel])
            .height(45.0);
        let without = listed(
            distinct(&all, "subject")?
                .iter()
                .filter(|subject| !subjects.contains(subject)),
        );
        if !without.is_empty() {
            figure = figure.note(format!("No circadian mode in {without}."));
        }
        finish(context, figure, vec![("shares", table)])
    }
}
