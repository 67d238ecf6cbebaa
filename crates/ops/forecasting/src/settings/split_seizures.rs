//! The parameters of `split-seizures`, which other ops need too.

use std::ops::Range;

use epicycle_data::{DAY_S, Layout, Table};
use epicycle_learn::periods::{Class, Period, Seizure, Set, Timing};
use epicycle_op::{Check, Context, Fault, Params, Result, Seconds, listed, params};
use epicycle_ops_common::columns::heading;
use epicycle_ops_common::spans::quiet_before_s;

use crate::period_table::sets;

params! {
    pub(crate) struct SplitSeizures {
        /// The length of the preictal period, and so of a warning.
        pub(crate) preictal: Seconds = Seconds(3600.0),
        /// The time from its end to the onset, which is left for an intervention.
        intervention: Seconds = Seconds(300.0),
        /// The time after a seizure that is neither fitted nor scored.
        postictal: Seconds = Seconds(900.0),
        /// Interictal time for fitting is at least this far from every seizure.
        distance: Seconds = Seconds(4.0 * 3600.0),
        /// A seizure counts only if it begins at least this long after the last has ended,
        lead_gap: Seconds = Seconds(4800.0),
        /// and this share of its preictal period was recorded in its own set's time.
        pub(crate) min_coverage: f64 = 0.5,
        /// The test set begins when the first cluster is over: after this long without a seizure,
        quiet: Seconds = Seconds(3.0 * DAY_S),
        /// once this many seizures have counted.
        min_seizures: usize = 5,
        /// Or it begins this long after the start of the recording.
        cut: Option<Seconds> = None,
        /// The share of the seizures before the test set that train. The later ones validate.
        train_share: f64 = 0.6,
        /// Or the training, validation and test sets have these shares of all seizures, such as `[0.4, 0.3, 0.3]`.
        shares: Option<[f64; 3]> = None,
        /// Or this column of each subject's seizure table says `train`, `validation` or `test`.
        pub(crate) column: Option<String> = None,
        /// Whether each set needs interictal time of its own. `pair-periods` can do without.
        own_interictal: bool = true,
    }
}

impl Params for SplitSeizures {
    fn check(&self, check: &mut Check) {
        check.that("preictal", self.preictal.0 >= 1.0, "be at least 1s");
        check.that(
            "min_coverage",
            self.min_coverage > 0.0 && self.min_coverage <= 1.0,
            "be above 0 and at most 1",
        );
        check.positive("quiet", self.quiet.0);
        check.that("min_seizures", self.min_seizures >= 2, "be at least 2");
        check.that(
            "train_share",
            self.train_share > 0.0 && self.train_share < 1.0,
            "be above 0 and below 1",
        );
        let whole =
            |s: [f64; 3]| s.iter().all(|&s| s > 0.0) && (s.iter().sum::<f64>() - 1.0).abs() < 1e-6;
        check.that(
            "shares",
            self.shares.is_none_or(whole),
            "be three shares above 0 that add up to 1",
        );
        let ways = [
            self.cut.is_some(),
            self.shares.is_some(),
            self.column.is_some(),
        ];
        check.that(
            if ways[0] { "cut" } else { "column" },
            ways.iter().filter(|&&given| given).count() <= 1,
            "be the only one of `cut`, `shares` and `column` that is not `null`",
        );
    }
}

impl SplitSeizures {
    pub(crate) fn timing(&self) -> Timing {
        Timing {
            preictal_s: self.preictal.0,
            intervention_s: self.intervention.0,
            postictal_s: self.postictal.0,
            distance_s: self.distance.0,
        }
    }

    /// Whether enough was recorded of a span as long as the preictal period.
    pub(crate) fn is_covered(&self, layout: Option<&Layout>, span_s: &Range<f64>) -> bool {
        recorded_s(layout, span_s) >= self.min_coverage * self.preictal.0 - 0.1
    }

    pub(crate) fn seizures(
        &self,
        context: &Context<'_>,
        table: &Table,
        layout: Option<&Layout>,
    ) -> Result<Vec<Seizure>> {
        let seizure = |(&onset, &offset): (&f64, &f64)| {
            Ok(Seizure {
                // A seizure whose end is unknown is taken to end at once.
                span_s: onset..offset.max(onset),
                leads: quiet_before_s(table, onset)? >= self.lead_gap.0,
                recorded: self.is_covered(layout, &self.timing().preictal(onset)),
            })
        };
        let times = table
            .numbers("onset_s")?
            .iter()
            .zip(table.numbers("offset_s")?);
        let seizures: Vec<Seizure> = times.map(seizure).collect::<Result<_>>()?;
        let warn = |why: String, applies: fn(&Seizure) -> bool| {
            let numbers = listed((1..=seizures.len()).filter(|n| applies(&seizures[n - 1])));
            if !numbers.is_empty() {
                context.warn(format!("not counted, as {why}: seizure {numbers}"));
            }
        };
        warn(format!("within {} of the last", self.lead_gap), |s| {
            !s.leads
        });
        warn(
            "too little of the preictal period was recorded".into(),
            |s| s.leads && !s.recorded,
        );
        Ok(seizures)
    }

    /// The seizures that count, but have too little of their preictal period in their own set.
    /// The sets are not moved for them, so nothing earlier depends on them.
    pub(crate) fn cut_short(
        &self,
        seizures: &[Seizure],
        layout: Option<&Layout>,
        starts_s: [f64; 2],
    ) -> Vec<usize> {
        let is_short = |seizure: &Seizure| {
            let onset_s = seizure.span_s.start;
            let Range { start, end } = self.timing().preictal(onset_s);
            let begun = starts_s.into_iter().filter(|&set_s| set_s <= onset_s);
            !self.is_covered(layout, &(begun.fold(start, f64::max).min(end)..end))
        };
        (0..seizures.len())
            .filter(|&index| seizures[index].counts() && is_short(&seizures[index]))
            .collect()
    }

    /// When the validation and the test set begin.
    pub(crate) fn starts(
        &self,
        table: &Table,
        seizures: &[Seizure],
        counted: &[usize],
    ) -> Result<[f64; 2]> {
        // A set ends with its last seizure's postictal period, or when the next must be forecast.
        let after = |count: usize| {
            let (last, next) = (&seizures[counted[count - 1]], &seizures[counted[count]]);
            let end_s = last.span_s.end + self.postictal.0;
            end_s.min(next.span_s.start)
        };
        let share = |share: f64, of: usize, most: usize| {
            ((share * of as f64).round() as usize).clamp(1, most)
        };
        let all = counted.len();
        if let Some([train, validation, _]) = self.shares {
            let train = share(train, all, all - 2);
            return Ok([train, train + share(validation, all, all - train - 1)].map(after));
        }
        if let Some(column) = &self.column {
            let sets = sets(table, heading(table, &[column]))?;
            let up_to = |set| counted.iter().filter(|&&index| sets[index] <= set).count();
            let (train, fit) = (up_to(Set::Train), up_to(Set::Validation));
            if !sets.is_sorted() || train == 0 || fit == train || fit == all {
                return Err(Fault::new(
                    format!(
                        "column `{column}` must have training, then validation, then test seizures"
                    ),
                    "keep the sets in time order, and give each a seizure that counts",
                ));
            }
            return Ok([train, fit].map(after));
        }
        let cut_s = match self.cut {
            Some(cut) => cut.0,
            None => self.end_of_first_cluster(seizures)?,
        };
        match counted
            .iter()
            .filter(|&&index| seizures[index].span_s.start < cut_s)
            .count()
        {
            fit @ 0..2 => Err(Fault::new(
                format!(
                    "{fit} seizures count before the cut, and training and validation need one each"
                ),
                "set a later `cut`",
            )),
            fit => Ok([after(share(self.train_share, fit, fit - 1)), cut_s]),
        }
    }

    fn end_of_first_cluster(&self, seizures: &[Seizure]) -> Result<f64> {
        let (mut counted, mut cut_s) = (0, 0.0);
        for seizure in seizures {
            if counted >= self.min_seizures && seizure.span_s.start >= cut_s {
                return Ok(cut_s);
            }
            counted += usize::from(seizure.counts());
            cut_s = cut_s.max(seizure.span_s.end + self.quiet.0);
        }
        Err(Fault::new(
            format!(
                "there is nothing to test on: {counted} seizures count, and none comes after the first {} and a quiet {}",
                self.min_seizures, self.quiet
            ),
            "set `shares: [0.4, 0.3, 0.3]`, a `cut` time, a shorter `quiet` or a lower `min_seizures`",
        ))
    }

    pub(crate) fn refuse_empty_classes(
        &self,
        periods: &[Period],
        layout: Option<&Layout>,
        starts_s: [f64; 2],
    ) -> Result<()> {
        for set in Set::ALL {
            let has = |class| {
                let mut members = periods.iter().filter(|p| p.set == set && p.class == class);
                members.any(|period| recorded_s(layout, &period.span_s) > 0.0)
            };
            let scorable = set == Set::Test && has(Class::Near);
            let (lacking, remedy) = if !has(Class::Preictal) {
                (
                    "no seizure that counts, with `min_coverage` of its preictal period in the set"
                        .into(),
                    "",
                )
            } else if self.own_interictal && !has(Class::Interictal) && !scorable {
                (
                    format!(
                        "no recorded time that is {} from every seizure",
                        self.distance
                    ),
                    "set a shorter `distance`, or ",
                )
            } else {
                continue;
            };
            let [validation, test] = starts_s.map(|start| start / 3600.0);
            return Err(Fault::new(
                format!(
                    "the {} set has {lacking} (validation begins at {validation:.1} h, and test at {test:.1} h)",
                    set.name()
                ),
                format!("{remedy}split elsewhere with `cut`, `shares` or `column`"),
            ));
        }
        Ok(())
    }
}

/// Without a layout, all time from 0 s on counts as recorded.
fn recorded_s(layout: Option<&Layout>, span_s: &Range<f64>) -> f64 {
    layout.map_or(span_s.end - span_s.start.max(0.0), |layout| {
        let runs = layout.recorded(layout.sample_at(span_s.start)..layout.sample_at(span_s.end));
        runs.map(|run| run.end - run.start).sum::<u64>() as f64 / layout.rate
    })
}
