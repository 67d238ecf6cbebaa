//! `plot-effect-sizes` and `plot-effects-by-rate`.

use epicycle_data::Table;
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Color, ColorBar, Line, Panel, Points, Rules, Violins, format_number};

use crate::columns::{distinct, first, present, rows_where};
use crate::figures::axes::{extent, places};
use crate::figures::multifractal::courses::{beyond_text, fenced};
use crate::figures::page::{OUTPUTS, begin, finish};
use crate::figures::text::p_text;
use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

const EFFECTS: Port = Port::new("effects", TABLE, "From `effect-sizes`.");
const D: &str = "Cohen's D";

params! {
    pub(crate) struct PlotEffectSizes {
        /// The longest epoch to show, in seconds. By default all are, on a logarithmic axis.
        longest_s: Option<f64> = None,
        /// The most channels to draw; of more, those with the largest D.
        max_channels: usize = 12,
    }
}

impl Params for PlotEffectSizes {
    fn check(&self, check: &mut Check) {
        self.longest_s
            .iter()
            .for_each(|&s| check.positive("longest_s", s));
        check.within("max_channels", self.max_channels, 1..=100);
    }
}

impl Op for PlotEffectSizes {
    const NAME: &str = "plot-effect-sizes";
    const ABOUT: &str =
        "Draws each channel's effect sizes against the duration of an epoch, with a smooth curve.";
    const INPUTS: &[Port] = &[
        EFFECTS,
        Port::new(
            "curves",
            TABLE,
            "From `loess`, of `d` against `epoch_s` by `channel`.",
        ),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (effects, curves): (Table, Table) = (context.get("effects")?, context.get("curves")?);
        let effects = known(&effects, self.longest_s.unwrap_or(f64::INFINITY))?;
        let mut channels = Vec::new();
        for name in distinct(&effects, "channel")? {
            let own = rows_where(&effects, "channel", &name)?;
            channels.push((extent(own.numbers("d")?).1, name, own));
        }
        let count = channels.len();
        if count > self.max_channels {
            channels.sort_by(|a, b| b.0.total_cmp(&a.0));
            channels.truncate(self.max_channels);
        }
        let duration = "Duration of an epoch (s)";
        let x = self.longest_s.map_or(Axis::log(duration), |s| {
            Axis::linear(duration).limits(0.0, s)
        });
        let ((low, high), beyond) = fenced(effects.numbers("d")?);
        let sizes = distinct(&effects, "epoch_samples")?;
        let mut panels = Vec::new();
        for (_, name, own) in &channels {
            let mut panel = Panel::new(format!("Channel {name}"))
                .x(x.clone())
                .y(Axis::linear(D).limits(low.min(0.0), high.max(0.0)))
                .mark(Rules::horizontal([0.0]).dashed());
            for (index, size) in sizes.iter().enumerate() {
                let rows = rows_where(own, "epoch_samples", size)?;
                let dots = Points::new(rows.numbers("epoch_s")?, rows.numbers("d")?).size(3.0);
                let dots = dots.color(Color::ordered(index, sizes.len()));
                panel = panel.mark(dots.label(format!("{size} samples")));
            }
            let curve = rows_where(&curves, "channel", name)?;
            let line =
                Line::new(curve.numbers("epoch_s")?, curve.numbers("d")?).color(Color::BLACK);
            panels.push(panel.marks((curve.rows() > 0).then(|| line.width(1.0).label("LOESS"))));
        }
        let mut figure = begin(context, "The effect of a seizure on the width")
            .grid(panels)
            .columns(channels.len().min(3))
            .height(42.0)
            .note(dots_note(beyond));
        if count > channels.len() {
            figure = figure.note(format!(
                "Of {count} channels, those with the largest D are drawn."
            ));
        }
        finish(
            context,
            figure,
            vec![("effects", effects), ("curves", curves)],
        )
    }
}

params! {
    pub(crate) struct PlotEffectsByRate {}
}

impl Params for PlotEffectsByRate {}

impl Op for PlotEffectsByRate {
    const NAME: &str = "plot-effects-by-rate";
    const ABOUT: &str = "Draws a violin of the effect sizes at each sampling rate, with dots coloured by the duration of an epoch.";
    const INPUTS: &[Port] = &[
        EFFECTS,
        Port::new("test", TABLE, "From `linear-test`.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let effects = known(&context.get("effects")?, f64::INFINITY)?;
        let (each, d) = (effects.numbers("rate_hz")?, effects.numbers("d")?);
        let mut rates = present(each);
        rates.sort_by(f64::total_cmp);
        rates.dedup();
        let ((low, high), beyond) = fenced(d);
        // Wild values are held at the limit, which keeps a violin's shape and median.
        let at_rate = |&rate: &f64| -> Vec<f64> {
            (0..d.len())
                .filter(|&row| each[row] == rate)
                .map(|row| d[row].max(low).min(high))
                .collect()
        };
        // The golden ratio spreads the dots of a violin evenly across it.
        let across = |(row, &rate): (usize, &f64)| {
            let place = rates.partition_point(|&lower| lower < rate) as f64;
            place + 0.4 * ((row as f64 * 0.618_034).fract() - 0.5)
        };

        let violins = Violins::new(rates.iter().map(at_rate)).at(places(rates.len()));
        let dots = Points::new(each.iter().enumerate().map(across), d);
        let mut panel = Panel::new("")
            .x(Axis::categories(
                "Sampling rate (Hz)",
                rates.iter().map(|&rate| format_number(rate)),
            ))
            .y(Axis::linear(D).limits(low.min(0.0), high.max(0.0)))
            .colors(ColorBar::along(Axis::log("Duration of an epoch (s)")))
            .mark(Rules::horizontal([0.0]).dashed())
            .mark(violins.color(Color::GREY).without_points())
            .mark(dots.values(effects.numbers("epoch_s")?).size(2.6));
        if let Some(test) = context.maybe::<Table>("test")? {
            panel = panel.annotation(format!(
                "Slope against rate: F(1, {}) = {}, {}",
                first(&test, "df")?,
                format_number(first(&test, "f")?),
                p_text(first(&test, "p")?)
            ));
        }
        let figure = begin(context, "The effect of a seizure at each sampling rate")
            .row([panel])
            .height(65.0)
            .note(dots_note(beyond));
        finish(context, figure, vec![("effects", effects)])
    }
}

fn dots_note(beyond: usize) -> String {
    let beyond = beyond_text(beyond);
    format!(
        "Each dot is one channel in one seizure, at one sampling rate and size of epoch.{beyond}"
    )
}

/// The rows that have a D, and epochs up to `longest_s`.
fn known(effects: &Table, longest_s: f64) -> Result<Table> {
    let (durations, d) = (effects.numbers("epoch_s")?, effects.numbers("d")?);
    let shown = |&row: &usize| d[row].is_finite() && durations[row] <= longest_s;
    match &(0..d.len()).filter(shown).collect::<Vec<_>>()[..] {
        [] => Err(Fault::Skipped(
            "no epoch is short enough to have an effect size here".into(),
        )),
        rows => Ok(effects.select(rows)),
    }
}
