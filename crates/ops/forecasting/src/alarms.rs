//! `alarms`.

use std::collections::BTreeMap;

use epicycle_data::{Array, DAY_S, Table, Time};
use epicycle_learn::alarms::{Score, Truth, firing_power, raise};
use epicycle_learn::periods::{Class, Period, Set};
use epicycle_op::kinds::{SERIES, SETTINGS, TABLE};
use epicycle_op::settings::recover;
use epicycle_op::{
    Check, Columns, Context, Fault, Gives, Op, Params, Port, Result, Seconds, Values, listed,
    params, yes_no,
};

use crate::period_table::{ending_in, from_table, needs_periods, touching, within};
use crate::settings::split_seizures::SplitSeizures;

params! {
    pub(crate) struct Alarms {
        /// The probability from which a window's output is 1.
        cutoff: f64 = 0.5,
        /// The firing powers to try as the threshold. Give one to fix it.
        thresholds: Vec<f64> = (0..=20).map(|step| f64::from(step) / 20.0).collect(),
    }
}

/// The data that scoring needs, for both the validation and the test set.
struct Record<'a> {
    time: &'a Time,
    probability: Vec<f64>,
    periods: Vec<Period>,
    split: SplitSeizures,
    /// The number of windows in a preictal period.
    length: usize,
}

/// Each window's label and firing power when one set is scored. Windows of the other sets
/// are labelled [`Truth::Removed`].
struct Course {
    truth: Vec<Truth>,
    power: Vec<f64>,
}

impl Params for Alarms {
    fn check(&self, check: &mut Check) {
        check.within("cutoff", self.cutoff, 0.0..=1.0);
        let sound =
            !self.thresholds.is_empty() && self.thresholds.iter().all(|t| (0.0..=1.0).contains(t));
        check.that("thresholds", sound, "list numbers from 0 to 1");
    }
}

impl Op for Alarms {
    const NAME: &str = "alarms";
    const ABOUT: &str = "Raises alarms by firing power, and scores them on the continuous test record. Firing power is the mean output over the last preictal period's length; missing, ictal and postictal windows count 0. When it rises to the threshold, a warning of that length begins and blocks further alarms. An alarm is true only in a preictal period. The threshold is the highest with the best (sensitivity + 1 − time in warning)/2 on the validation set. p is the chance that a Poisson predictor with the same time in warning predicts as many seizures; p_fisher also allows for the uncertainty of that time.";
    const CITES: &[&str] = &["Snyder et al. (2008), Journal of Neural Engineering 5:392."];
    const INPUTS: &[Port] = &[
        Port::new(
            "probability",
            SERIES,
            "Each window's probability of being preictal.",
        ),
        Port::new("periods", TABLE, "From `split-seizures`."),
        Port::new("split", SETTINGS, "That stage's `settings`."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "scores",
            TABLE,
            "One row for the test set: `preictal_min`, `threshold`, `seizures`, `predicted`, `sensitivity_percent`, `time_in_warning`, `auc`, `above_chance_percent`, `false_alarms_per_day` of interictal time, `window_roc_auc`, `p`, `p_fisher`.",
        ),
        Port::new(
            "thresholds",
            TABLE,
            "The validation set's scores at each threshold, and which was `chosen`.",
        ),
        Port::new(
            "alarms",
            TABLE,
            "The test set's alarms: `time_s`, `true`, `seizure`, `lead_min`.",
        ),
        Port::new(
            "course",
            TABLE,
            "The test set's windows: `time_s` (the window's end), `probability`, `firing_power`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        needs_periods(columns);
        let first = columns
            .gives("scores")
            .numbers(["preictal_min"])
            .unit("min")
            .numbers(["threshold"]);
        gives_scores(first)
            .numbers(["above_chance_percent"])
            .unit("%")
            .numbers(["false_alarms_per_day"])
            .unit("1/d")
            .numbers(["window_roc_auc"])
            .p_values(["p", "p_fisher"]);
        gives_scores(columns.gives("thresholds").numbers(["threshold"])).flags(["chosen"]);
        columns
            .gives("alarms")
            .numbers(["time_s"])
            .unit("s")
            .flags(["true"])
            .numbers(["seizure"])
            .numbers(["lead_min"])
            .unit("min");
        columns
            .gives("course")
            .numbers(["time_s"])
            .unit("s")
            .numbers(["probability", "firing_power"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("probability")?;
        let record = Record::new(context, &series)?;
        let (length, validation) = (
            record.length,
            record.course(context, Set::Validation, self.cutoff)?,
        );
        let score_at = |&threshold: &f64| {
            Score::new(
                &raise(&validation.power, threshold, length),
                &validation.truth,
                length,
            )
        };
        let tried: Vec<Score> = self.thresholds.iter().map(score_at).collect();
        // Rounded, so that scores that are equal as fractions are tied.
        let merit = |index: usize| ((tried[index].auc() * 1e12).round(), self.thresholds[index]);
        let chosen = (0..tried.len()).fold(0, |best, next| {
            if merit(next) > merit(best) {
                next
            } else {
                best
            }
        });
        let threshold = self.thresholds[chosen];
        let thresholds = with_scores(
            Table::new().with_numbers("threshold", self.thresholds.clone()),
            &tried,
        );
        context.put(
            "thresholds",
            thresholds.with_text(
                "chosen",
                (0..tried.len()).map(|index| yes_no(index == chosen)),
            ),
        );

        let test = record.course(context, Set::Test, self.cutoff)?;
        let alarms = raise(&test.power, threshold, length);
        context.put("scores", record.scores(&test, &alarms, threshold)?);
        context.put("alarms", record.alarms(&test, &alarms));
        let windows = || record.windows_of(Set::Test);
        let shown = |w: usize| {
            if test.truth[w] == Truth::Removed {
                f64::NAN
            } else {
                record.probability[w]
            }
        };
        let course = Table::new()
            .with_numbers("time_s", windows().map(|window| record.time.at(window + 1)))
            .with_numbers("probability", windows().map(shown))
            .with_numbers("firing_power", windows().map(|window| test.power[window]));
        context.put("course", course);
        Ok(())
    }
}

impl<'a> Record<'a> {
    fn new(context: &Context<'_>, series: &'a Array) -> Result<Self> {
        let (time, values) = (series.time()?, series.flat());
        if values.ncols() != 1
            || values
                .iter()
                .any(|&p| !p.is_nan() && !(0.0..=1.0).contains(&p))
        {
            return Err(Fault::new(
                "`probability` must be one variable with values from 0 to 1",
                "take it from `classify`, with a classifier that is one model",
            ));
        }
        let split: SplitSeizures = recover(context, "split")?;
        let length = (split.preictal.0 / time.step_s).round().max(1.0);
        if (length * time.step_s / split.preictal.0 - 1.0).abs() > 1e-6 {
            context.warn(format!(
                "{} is no whole number of {} windows, so warnings last {length} windows",
                split.preictal,
                Seconds(time.step_s)
            ));
        }
        let measured = values.iter().zip(time.measured());
        Ok(Self {
            time,
            probability: measured
                .map(|(&p, measured)| if measured { p } else { f64::NAN })
                .collect(),
            periods: from_table(&context.get("periods")?)?,
            split,
            length: length as usize,
        })
    }

    fn windows_of(&self, set: Set) -> std::ops::Range<usize> {
        let mut spans = self
            .periods
            .iter()
            .filter(|p| p.set == set)
            .map(|p| &p.span_s);
        let Some(first) = spans.next() else {
            return 0..0;
        };
        within(
            self.time,
            &(first.start..spans.next_back().unwrap_or(first).end),
        )
    }

    fn course(&self, context: &Context<'_>, set: Set, cutoff: f64) -> Result<Course> {
        let (truth, left_out) = self.truth(set);
        if !left_out.is_empty() {
            context.warn(format!(
                "not scored, as too many preictal windows are missing: seizure {}",
                listed(left_out.iter().map(|index| index + 1))
            ));
        }
        let all = Score::new(&[], &truth, self.length);
        if all.seizures == 0 || all.interictal == 0 {
            return Err(Fault::new(
                format!(
                    "the {} set has {} seizures and {} interictal windows to score, and needs both",
                    set.name(),
                    all.seizures,
                    all.interictal
                ),
                "in the split, lower `min_coverage`, or split elsewhere with `cut`, `shares` or `column`",
            ));
        }
        let outputs = truth.iter().zip(&self.probability);
        let outputs: Vec<bool> = outputs
            .map(|(&truth, &p)| truth != Truth::Removed && p >= cutoff)
            .collect();
        Ok(Course {
            power: firing_power(&outputs, self.length),
            truth,
        })
    }

    /// Each window's label, and the seizures that have too few windows to be scored.
    fn truth(&self, set: Set) -> (Vec<Truth>, Vec<usize>) {
        let (time, own) = (self.time, self.windows_of(set));
        let of = |classes: &'static [Class]| {
            (self.periods.iter()).filter(move |p| p.set == set && classes.contains(&p.class))
        };
        let mut truth = vec![Truth::Removed; time.len];
        for period in of(&[Class::Interictal, Class::Near]) {
            truth[touching(time, &period.span_s)].fill(Truth::Interictal);
        }
        for period in of(&[Class::Preictal, Class::Intervention]) {
            truth[touching(time, &period.span_s)].fill(Truth::Late);
        }
        let mut counts = BTreeMap::new();
        for (period, seizure) in of(&[Class::Preictal]).filter_map(|p| Some((p, p.seizure?))) {
            truth[ending_in(time, &period.span_s)].fill(Truth::Preictal(seizure));
            counts.insert(seizure, 0.0);
        }
        for period in of(&[Class::Unused, Class::Ictal, Class::Postictal]) {
            truth[touching(time, &period.span_s)].fill(Truth::Removed);
        }
        for (window, truth) in truth.iter_mut().enumerate() {
            if !own.contains(&window) || self.probability[window].is_nan() {
                *truth = Truth::Removed;
            } else if let Truth::Preictal(seizure) = truth {
                counts.entry(*seizure).and_modify(|count| *count += 1.0);
            }
        }
        let needed = (self.split.min_coverage * self.split.preictal.0 / time.step_s + 1e-9)
            .floor()
            .max(1.0);
        counts.retain(|_, count| *count < needed);
        for truth in &mut truth {
            if matches!(truth, Truth::Preictal(seizure) if counts.contains_key(seizure)) {
                *truth = Truth::Removed;
            }
        }
        (truth, counts.into_keys().collect())
    }

    fn scores(&self, test: &Course, alarms: &[usize], threshold: f64) -> Result<Table> {
        let score = Score::new(alarms, &test.truth, self.length);
        let class = |is: fn(&Truth) -> bool| -> Vec<f64> {
            (test.truth.iter().zip(&self.probability))
                .filter(|(truth, _)| is(truth))
                .map(|(_, &p)| p)
                .collect()
        };
        let roc = epicycle_stats::auc(
            &class(|t| matches!(t, Truth::Preictal(_))),
            &class(|t| *t == Truth::Interictal),
        )?;
        let (chance, days) = (
            score.time_in_warning(),
            score.interictal as f64 * self.time.step_s / DAY_S,
        );
        let first = Table::new()
            .with_numbers("preictal_min", [self.split.preictal.0 / 60.0])
            .with_numbers("threshold", [threshold]);
        Ok(with_scores(first, std::slice::from_ref(&score))
            .with_numbers(
                "above_chance_percent",
                [100.0 * (score.sensitivity() - chance)],
            )
            .with_numbers("false_alarms_per_day", [score.false_alarms as f64 / days])
            .with_numbers("window_roc_auc", [roc.unwrap_or(f64::NAN)])
            .with_numbers(
                "p",
                [epicycle_stats::binomial_tail(
                    score.predicted,
                    score.seizures,
                    chance,
                )?],
            )
            .with_numbers("p_fisher", [score.p_fisher()]))
    }

    fn alarms(&self, test: &Course, alarms: &[usize]) -> Table {
        let seizure = |window: usize| match test.truth[window] {
            Truth::Preictal(seizure) => Some(seizure),
            _ => None,
        };
        let lead_min = |window: usize| {
            let seizure = Some(seizure(window)?);
            let preictal = self
                .periods
                .iter()
                .rfind(|p| p.class == Class::Preictal && p.seizure == seizure)?;
            Some(
                (preictal.span_s.end + self.split.timing().intervention_s
                    - self.time.at(window + 1))
                    / 60.0,
            )
        };
        let each = || alarms.iter().copied();
        Table::new()
            .with_numbers("time_s", each().map(|window| self.time.at(window + 1)))
            .with_text(
                "true",
                each().map(|window| yes_no(seizure(window).is_some())),
            )
            .with_numbers(
                "seizure",
                each().map(|w| seizure(w).map_or(f64::NAN, |index| (index + 1) as f64)),
            )
            .with_numbers(
                "lead_min",
                each().map(|window| lead_min(window).unwrap_or(f64::NAN)),
            )
    }
}

/// Declares the columns that [`with_scores`] adds.
fn gives_scores(output: Gives<'_>) -> Gives<'_> {
    output
        .numbers(["seizures", "predicted"])
        .numbers(["sensitivity_percent"])
        .unit("%")
        .numbers(["time_in_warning", "auc"])
}

fn with_scores(table: Table, scores: &[Score]) -> Table {
    table
        .with_numbers("seizures", scores.iter().map(|score| score.seizures as f64))
        .with_numbers(
            "predicted",
            scores.iter().map(|score| score.predicted as f64),
        )
        .with_numbers(
            "sensitivity_percent",
            scores.iter().map(|score| 100.0 * score.sensitivity()),
        )
        .with_numbers("time_in_warning", scores.iter().map(Score::time_in_warning))
        .with_numbers("auc", scores.iter().map(Score::auc))
}
