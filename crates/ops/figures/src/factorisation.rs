//! `plot-factorisation`: a series and its NMF factors.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{SEIZURES, SERIES, TABLE, WEIGHTS};
use epicycle_op::{Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::rows_where;
use epicycle_ops_drawing::axes::{chosen_rule, onset_rules, time_axis};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, ColorBar, Line, Panel, Rules};

use crate::panels::{SAMPLED, averaged, feature_map, imputed, lanes, sample_of_raw, weights_panel};

params! {
    pub(crate) struct PlotFactorisation {}
}

impl Params for PlotFactorisation {}

impl Op for PlotFactorisation {
    const NAME: &str = "plot-factorisation";
    const ABOUT: &str = "Draws raw traces, the series X, and its factors W and H.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "X."),
        Port::new("weights", WEIGHTS, "W."),
        Port::new("components", SERIES, "H."),
        Port::new("ranks", TABLE, "The rank search.").optional(),
        SAMPLED,
        Port::new("seizures", SEIZURES, "To mark their onsets.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (series, weights, components): (Array, Array, Array) = (
            context.get("series")?,
            context.get("weights")?,
            context.get("components")?,
        );
        let (mut figure, mut numbers) = (begin(context, "Factorisation"), Vec::new());
        if let Some(recording) = context.maybe_recording("recording")? {
            let (panel, table) = sample_of_raw(&*recording)?;
            figure = figure.row([panel]).height(36.0);
            numbers.push(("raw", table));
        }

        let time = series.time()?;
        let (shown, table) = averaged(&series)?;
        let (panel, map) = feature_map("Normalised series X", &series.axes()[1..], shown.view());
        let x = panel
            .x(time_axis(time))
            .colors(ColorBar::sequential("X"))
            .mark(map.x(time.start_s, time.at(time.len)));
        let (traces, h) = lanes(
            components.time()?,
            &components.variables(),
            components.flat(),
        );
        let seizures = context.maybe::<Table>("seizures")?;
        let onsets = seizures
            .as_ref()
            .map(|seizures| seizures.numbers("onset_s"))
            .transpose()?
            .filter(|onsets| !onsets.is_empty());
        let h_panel = Panel::new("Components H")
            .x(time_axis(time))
            .marks(imputed(time))
            .mark(traces)
            .marks(onsets.map(onset_rules));
        numbers.extend([("x", table), ("w", weights.to_table()), ("h", h)]);

        let mut last = vec![weights_panel(&weights)?];
        if let Some(ranks) = context
            .maybe::<Table>("ranks")?
            .filter(|ranks| ranks.rows() > 1)
        {
            let chosen = rows_where(&ranks, "chosen", "yes")?;
            for (column, title, label) in [
                ("error", "Error", "Mean |X − WH|"),
                ("correlation", "Redundancy", "Largest |correlation|"),
            ] {
                let line = Line::new(ranks.numbers("rank")?, ranks.numbers(column)?);
                let rule = chosen_rule(Rules::vertical(chosen.numbers("rank")?));
                last.push(
                    Panel::new(title)
                        .x(Axis::linear("Rank").integer())
                        .y(Axis::linear(label))
                        .mark(rule)
                        .mark(line),
                );
            }
            numbers.push(("ranks", ranks));
        }
        finish(
            context,
            figure
                .row([x])
                .height(42.0)
                .row([h_panel])
                .height(42.0)
                .row(last)
                .height(36.0),
            numbers,
        )
    }
}
