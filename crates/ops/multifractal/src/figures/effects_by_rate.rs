//! `plot-effects-by-rate`: effect sizes against the sampling rate.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, present};
use epicycle_ops_drawing::axes::places;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::p_text;
use epicycle_plot::{Axis, Color, ColorBar, Panel, Points, Rules, Violins, format_number};

use crate::figures::courses::robust_limits;
use crate::figures::effect_axes::{D, EFFECTS, dots_note, known};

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

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("effects")
            .numbers(["rate_hz", "epoch_s", "d"]);
        columns.needs("test").numbers(["f", "df", "p"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let effects = known(&context.get("effects")?, f64::INFINITY)?;
        let (each, d) = (effects.numbers("rate_hz")?, effects.numbers("d")?);
        let mut rates = present(each);
        rates.sort_by(f64::total_cmp);
        rates.dedup();
        let ((low, high), beyond) = robust_limits(d);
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
