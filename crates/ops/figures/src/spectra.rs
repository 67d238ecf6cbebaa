//! `plot-spectra`: every subject's marginal Hilbert spectrum.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{SPECTRA, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::{extent, one_day};
use epicycle_ops_drawing::colors::RESULT;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish, of};
use epicycle_plot::{Axis, Color, Line, Panel, Points};

use crate::panels::{periods, summed};

params! {
    pub(crate) struct PlotSpectra {
        /// How many of each subject's highest peaks get a bubble.
        peaks: usize = 3,
    }
}

impl Params for PlotSpectra {}

impl Op for PlotSpectra {
    const NAME: &str = "plot-spectra";
    const ABOUT: &str = "Draws every subject's spectrum, summed over its modes. It can add the spectrum without noise overlap, and bubbles for the highest peaks.";
    const INPUTS: &[Port] = &[
        Port::new("spectra", SPECTRA, "From `hilbert`.").gathered(),
        Port::new("peaks", TABLE, "From `hilbert`.")
            .gathered()
            .optional(),
        Port::new("remaining", SPECTRA, "From `noise-overlap`.")
            .gathered()
            .optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("peaks").numbers(["period_s", "power"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (all, remaining) = (
            context.gather::<Array>("spectra")?,
            context.gather::<Array>("remaining")?,
        );
        let mut tables = Vec::new();
        for (subject, spectra) in &all {
            let table = Table::new()
                .with_numbers("period_s", periods(spectra))
                .with_numbers("power", summed(spectra)?);
            let rest = of(&remaining, subject)
                .map(summed)
                .transpose()?
                .filter(|rest| rest.len() == table.rows());
            tables.push((
                subject.clone(),
                rest.into_iter().fold(table, |table, rest| {
                    table.with_numbers("power_without_overlap", rest)
                }),
            ));
        }
        let stacked = by_subject(&tables);
        let present = || {
            stacked
                .numbers("period_s")
                .into_iter()
                .flatten()
                .zip(stacked.numbers("power").into_iter().flatten())
                .filter(|(_, power)| **power > 0.0)
        };
        let ((shortest, longest), (weakest, strongest)) = (
            extent(present().map(|bin| bin.0)),
            extent(present().map(|bin| bin.1)),
        );
        let period_axis = || Axis::period("Period").limits(shortest / 1.2, longest * 1.2);

        let mut panels = Vec::new();
        for (subject, table) in &tables {
            let (x, power) = (table.numbers("period_s")?, table.numbers("power")?);
            let panel = Panel::new(subject)
                .x(period_axis())
                .y(Axis::log("Power").limits(weakest, strongest * 2.0))
                .mark(one_day());
            panels.push(match table.numbers("power_without_overlap") {
                Ok(rest) => panel
                    .mark(
                        Line::new(x, power)
                            .width(0.6)
                            .color(Color::GREY)
                            .label("All samples"),
                    )
                    .mark(
                        Line::new(x, rest)
                            .width(0.6)
                            .color(RESULT)
                            .label("Without noise overlap"),
                    ),
                Err(_) => panel.mark(Line::new(x, power).width(0.6).color(RESULT)),
            });
        }
        let title = if remaining.is_empty() {
            "Marginal Hilbert spectra"
        } else {
            "Marginal Hilbert spectra, with and without noise overlap"
        };
        let (mut figure, mut numbers) = (
            begin(context, title).grid(panels).columns(3).height(26.0),
            Vec::new(),
        );
        let peaks = context.gather::<Table>("peaks")?;
        if !peaks.is_empty() {
            let (bubbles, table) = self.bubbles(&peaks)?;
            figure = figure
                .row([bubbles.x(period_axis())])
                .height(12.0 + 5.0 * peaks.len() as f64);
            numbers.push(("peaks", table));
        }
        numbers.push(("spectra", stacked));
        finish(context, figure, numbers)
    }
}

impl PlotSpectra {
    fn bubbles(&self, peaks: &[(String, Table)]) -> Result<(Panel, Table)> {
        let (mut highest, mut rows) = (Vec::new(), Vec::new());
        for (row, (subject, table)) in peaks.iter().enumerate() {
            let power = table.numbers("power")?;
            let mut order: Vec<usize> = (0..power.len())
                .filter(|&mode| power[mode].is_finite())
                .collect();
            order.sort_by(|&a, &b| power[b].total_cmp(&power[a]));
            order.truncate(self.peaks);
            rows.extend(order.iter().map(|_| row as f64));
            highest.push((
                subject.clone(),
                table.select(&order).with_numbers(
                    "relative_power",
                    order.iter().map(|&mode| power[mode] / power[order[0]]),
                ),
            ));
        }
        let table = by_subject(&highest);
        let panel = Panel::new(format!("The {} highest peaks", self.peaks))
            .y(Axis::categories("", peaks.iter().map(|(subject, _)| subject)).reversed())
            .mark(one_day())
            .mark(
                Points::new(table.numbers("period_s")?, rows)
                    .sizes("Relative power", table.numbers("relative_power")?)
                    .size(11.0),
            );
        Ok((panel, table))
    }
}
