//! `plot-effect-sizes`: the effect size of each measure.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, Line, Panel, Points, Rules};

use crate::figures::courses::robust_limits;
use crate::figures::effect_axes::{D, EFFECTS, dots_note, known};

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

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("effects")
            .columns(["channel", "epoch_samples"])
            .numbers(["epoch_s", "d"]);
        columns
            .needs("curves")
            .columns(["channel"])
            .numbers(["epoch_s", "d"]);
    }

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
        let ((low, high), beyond) = robust_limits(effects.numbers("d")?);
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
