//! `plot-gini`: how unevenly channels contribute to each mode.

use epicycle_data::DAY_S;
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params,
};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::colors::band_color;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Panel, Violins};

use crate::regional::refuse_unknown_band;

params! {
    pub(crate) struct PlotGini {
        /// The bands to draw. `null` draws all.
        bands: Option<Vec<String>> = None,
        /// The number of log-spaced edges that group modes by period.
        edges: usize = 12,
        /// The first and last edge, as log10 of days.
        log10_days: [f64; 2] = [-3.3, 1.008],
    }
}

impl Params for PlotGini {
    fn check(&self, check: &mut Check) {
        check.within("edges", self.edges, 2..=100);
        check.that(
            "log10_days",
            self.log10_days[0] < self.log10_days[1],
            "be two rising numbers",
        );
    }
}

impl Op for PlotGini {
    const NAME: &str = "plot-gini";
    const ABOUT: &str =
        "Draws violins of the Gini index of all subjects' modes, grouped by period.";
    const INPUTS: &[Port] = &[Port::new("bands", TABLE, "From `contributions`.").gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("bands")
            .columns(["band"])
            .numbers(["period_s", "gini"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let all = by_subject(&context.gather("bands")?);
        let present = distinct(&all, "band")?;
        for band in self.bands.iter().flatten() {
            refuse_unknown_band(&present, band)?;
        }
        let bands: Vec<&String> = present
            .iter()
            .filter(|band| {
                self.bands
                    .as_ref()
                    .is_none_or(|wanted| wanted.contains(band))
            })
            .collect();
        if bands.is_empty() {
            return Err(Fault::Skipped(format!(
                "the series has none of the `bands` asked for, only {}",
                listed(&present)
            )));
        }
        let [low, high] = self.log10_days;
        let edge =
            |index: f64| DAY_S * 10f64.powf(low + (high - low) * index / (self.edges - 1) as f64);
        let groups = || (0..self.edges - 1).map(|group| group as f64);
        let (mut panels, mut tables) = (Vec::new(), Vec::new());
        for &band in &bands {
            let place = present.iter().position(|name| name == band).unwrap_or(0);
            let table = rows_where(&all, "band", band)?;
            let (periods, indices) = (table.numbers("period_s")?, table.numbers("gini")?);
            let group_of = |period: &f64| {
                groups().find(|&group| (edge(group)..edge(group + 1.0)).contains(period))
            };
            let members = |group| {
                periods
                    .iter()
                    .zip(indices)
                    .filter(move |(period, _)| group_of(period) == Some(group))
                    .map(|(_, gini)| gini)
            };
            let violins =
                Violins::new(groups().map(members)).at(groups().map(|group| edge(group + 0.5)));
            let period_axis =
                Axis::period("Period of the mode").limits(edge(0.0), edge((self.edges - 1) as f64));
            panels.push(
                Panel::new(band)
                    .x(period_axis)
                    .y(Axis::linear("Gini index").min(0.0))
                    .mark(violins.color(band_color(&present, place))),
            );
            let starts: Vec<f64> = periods
                .iter()
                .map(|period| group_of(period).map_or(f64::NAN, edge))
                .collect();
            tables.push(table.with_numbers("group_from_s", starts));
        }
        let figure = begin(context, "How unevenly channels contribute to each mode")
            .grid(panels)
            .columns(if bands.len() > 1 { 2 } else { 1 })
            .height(42.0);
        finish(
            context,
            figure,
            bands.into_iter().map(String::as_str).zip(tables).collect(),
        )
    }
}
