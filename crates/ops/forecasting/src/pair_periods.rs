//! `pair-periods`.

use std::collections::BTreeSet;
use std::ops::Range;

use epicycle_data::Table;
use epicycle_learn::periods::{Class, Period, Set};
use epicycle_op::kinds::{RECORDING, SETTINGS, TABLE};
use epicycle_op::settings::recover;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params};

use crate::period_table::{from_table, gives_periods, needs_periods, to_table};
use crate::settings::split_seizures::SplitSeizures;

params! {
    pub(crate) struct PairPeriods {}
}

impl Params for PairPeriods {}

impl Op for PairPeriods {
    const NAME: &str = "pair-periods";
    const ABOUT: &str = "Pairs each preictal period with a random interictal period of the same length, which joins its set. None is used twice. It is drawn from the set's own time, at least `distance` before the preictal period; failing that, from the rest of the set's own time; failing that, with a warning, from an earlier set's time.";
    const INPUTS: &[Port] = &[
        Port::new("periods", TABLE, "From `split-seizures`."),
        Port::new("split", SETTINGS, "That stage's `settings`."),
        Port::new("recording", RECORDING, "For its gaps; no samples are read.").optional(),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "periods",
            TABLE,
            "Only the pairs; both periods have their seizure's number.",
        ),
        Port::new(
            "earlier",
            TABLE,
            "The same for `class-rank-sum`: an interictal period that is not `distance` before its preictal one is drawn again from any time that is, or else loses its seizure's number.",
        ),
        Port::new(
            "needed",
            TABLE,
            "The periods of both tables, whose features are needed.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: `seizures`, and those of each set.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_periods(columns);
        for port in ["periods", "earlier", "needed"] {
            gives_periods(columns, port);
        }
        columns.gives("summary").numbers([
            "seizures",
            "train_seizures",
            "validation_seizures",
            "test_seizures",
        ]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let split: SplitSeizures = recover(context, "split")?;
        let (periods, recording) = (
            from_table(&context.get("periods")?)?,
            context.maybe_recording("recording")?,
        );
        let layout = recording.as_ref().map(|recording| recording.layout());
        let (timing, seed) = (split.timing(), context.seed());
        let recorded = |span: &Range<f64>| split.is_covered(layout, span);
        let paired = timing.pair(&periods, recorded, seed);
        let earlier = timing.pair_earlier(&periods, &paired, recorded, seed);
        let warn = |what: &str, among: &[Period], applies: &dyn Fn(&Period) -> bool| {
            let numbers: BTreeSet<usize> = (among.iter().filter(|&period| applies(period)))
                .filter_map(|period| Some(period.seizure? + 1))
                .collect();
            if !numbers.is_empty() {
                context.warn(format!("{what}: seizure {}", listed(numbers)));
            }
        };
        warn(
            "left out, as no interictal period is free",
            &periods,
            &|p: &Period| p.class == Class::Preictal && !paired.contains(p),
        );
        let is_borrowed = |p: &Period| {
            (periods.iter()).any(|from| from.span_s.contains(&p.span_s.start) && from.set != p.set)
        };
        warn(
            "paired with an earlier set's time, as its own set has none free, so a drift can pass for a difference of class",
            &paired,
            &is_borrowed,
        );
        warn(
            "for the Mann-Whitney test only, paired with an earlier set's time, as its own set has none early enough",
            &earlier,
            &|p: &Period| is_borrowed(p) && !paired.contains(p),
        );
        warn(
            "left out of the Mann-Whitney test, as no free interictal period is early enough",
            &paired,
            &|p: &Period| earlier.iter().filter(|e| e.seizure == p.seizure).count() < 2,
        );
        let mut summary = Table::new().with_numbers("seizures", [(paired.len() / 2) as f64]);
        for set in Set::ALL {
            let pairs = paired.iter().filter(|period| period.set == set).count() / 2;
            if pairs == 0 {
                return Err(Fault::new(
                    format!(
                        "no seizure of the {} set has an interictal period to pair with",
                        set.name()
                    ),
                    "in the split, set a shorter `distance` or `preictal`",
                ));
            }
            summary = summary.with_numbers(&format!("{}_seizures", set.name()), [pairs as f64]);
        }
        context.put("periods", to_table(&paired));
        context.put("earlier", to_table(&earlier));
        let is_new = |p: &&Period| paired.iter().all(|old| old.span_s != p.span_s);
        let redrawn = earlier.iter().filter(is_new);
        let mut needed: Vec<Period> = paired.iter().chain(redrawn).cloned().collect();
        needed.sort_by(|a, b| a.span_s.start.total_cmp(&b.span_s.start));
        context.put("needed", to_table(&needed));
        context.put("summary", summary);
        Ok(())
    }
}
