//! `plot-periods`.

use std::ops::Range;

use epicycle_data::{Recording, Table};
use epicycle_learn::periods::{Class, Period, Set};
use epicycle_op::kinds::{RECORDING, TABLE};
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::axes::onset_rules;
use epicycle_ops_drawing::colors::{ORDINARY, PREICTAL, SEIZURE};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish, timed_table};
use epicycle_ops_drawing::text::heading;
use epicycle_plot::{Axis, Color, Panel, Ribbon, Spans, Traces};
use ndarray::Array2;

use crate::period_table::{from_table, needs_periods, to_table};

/// A trace shows the least and the greatest sample in each of this many stretches.
const STRETCHES: u64 = 900;

params! {
    pub(crate) struct PlotPeriods {
        /// The most channels to show, evenly chosen.
        max_channels: usize = 4,
    }
}

impl Params for PlotPeriods {
    fn check(&self, check: &mut Check) {
        check.within("max_channels", self.max_channels, 1..=16);
    }
}

impl Op for PlotPeriods {
    const NAME: &str = "plot-periods";
    const ABOUT: &str = "Draws the signal up to the first training seizure with its periods marked, and the three sets over the whole recording.";
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording."),
        Port::new("periods", TABLE, "From `split-seizures`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_periods(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (recording, periods) = (
            context.recording("recording")?,
            from_table(&context.get("periods")?)?,
        );
        let first = periods
            .iter()
            .find(|period| period.class == Class::Preictal);
        let Some((first, seizure)) = first.and_then(|period| Some((period, period.seizure?)))
        else {
            return Err(Fault::Skipped("no seizure has a preictal period".into()));
        };
        let own = |class| {
            periods
                .iter()
                .filter(move |p| p.seizure == Some(seizure) && p.class == class)
        };
        let onset_s = own(Class::Intervention).next().unwrap_or(first).span_s.end;
        let margin_s = 0.2 * (onset_s - first.span_s.start);
        let shown_s = (first.span_s.start - margin_s).max(0.0)..onset_s + margin_s;
        let (traces, raw) = self.envelopes(&*recording, &shown_s, onset_s)?;
        let shade = |(class, label, color)| {
            let spans = own(class).map(|p| {
                (
                    p.span_s.start - onset_s,
                    p.span_s.end.min(shown_s.end) - onset_s,
                )
            });
            Spans::new(spans).color(color).label(label)
        };
        let classes = [
            (Class::Preictal, "Preictal", PREICTAL),
            (Class::Intervention, "Intervention", Color::GREEN),
            (Class::Ictal, "Seizure", SEIZURE),
        ];
        let signal =
            Panel::new(format!("Before seizure {}", seizure + 1))
                .x(Axis::time("Time from onset")
                    .limits(shown_s.start - onset_s, shown_s.end - onset_s))
                .y(Axis::linear("Channel"))
                .marks(classes.map(shade))
                .mark(traces);
        let figure = begin(context, "Periods and sets")
            .row([signal])
            .height(42.0)
            .row([timeline(&periods, recording.layout().duration_s())])
            .height(22.0)
            .note(
                "Blank time is not fitted to: it is near a seizure, or just before the test set.",
            );
        finish(
            context,
            figure,
            vec![("periods", to_table(&periods)), ("raw", raw)],
        )
    }
}

impl PlotPeriods {
    /// An hour of every channel may not fit in memory, so it is read a stretch at a time.
    fn envelopes(
        &self,
        recording: &dyn Recording,
        span_s: &Range<f64>,
        zero_s: f64,
    ) -> Result<(Traces, Table)> {
        let layout = recording.layout();
        let samples = layout.sample_at(span_s.start)..layout.sample_at(span_s.end);
        let length = (samples.end - samples.start).div_ceil(STRETCHES).max(1) as usize;
        let count = self.max_channels.min(layout.channels.len());
        let chosen = (0..count).map(|index| (index * layout.channels.len() / count, Vec::new()));
        let (mut chosen, mut times): (Vec<(usize, Vec<f64>)>, _) = (chosen.collect(), Vec::new());
        let (mut reader, mut block) = (
            recording.reader(),
            Array2::zeros((layout.channels.len(), length)),
        );
        for start in samples.step_by(length) {
            reader.read(start, block.view_mut())?;
            times.extend([start as f64 / layout.rate - zero_s; 2]);
            for (channel, values) in &mut chosen {
                let extremes = [f32::min, f32::max]
                    .map(|pick| block.row(*channel).fold(f32::NAN, |a, &b| pick(a, b)));
                values.extend(extremes.map(f64::from));
            }
        }
        let named = || {
            chosen
                .iter()
                .map(|(channel, values)| (&layout.channels[*channel], values))
        };
        let table = timed_table(&times, named());
        Ok((
            Traces::new(times, named()).shared_scale(if layout.microvolts { "µV" } else { "" }),
            table,
        ))
    }
}

fn timeline(periods: &[Period], end_s: f64) -> Panel {
    let of = |class| periods.iter().filter(move |period| period.class == class);
    let bars = |class| {
        let x = of(class).flat_map(|p| [p.span_s.start, p.span_s.end.min(end_s), f64::NAN]);
        let edge = |by: f64| of(class).flat_map(move |p| [f64::from(p.set as u8) + by; 3]);
        Ribbon::new(x, edge(-0.35), edge(0.35))
    };
    Panel::new("Sets")
        .x(Axis::time("Time").limits(0.0, end_s))
        .y(Axis::categories("", Set::ALL.map(|set| heading(set.name()))).reversed())
        .mark(bars(Class::Interictal).color(ORDINARY).label("Interictal"))
        .mark(bars(Class::Preictal).color(PREICTAL).label("Preictal"))
        .mark(onset_rules(of(Class::Ictal).map(|p| p.span_s.start)))
}
