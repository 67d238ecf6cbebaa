//! `extremes`: how often a feature is far above its mean, before and after an insult.

use epicycle_data::{Array, DAY_S};
use epicycle_fractal::Moments;
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, listed, params,
};
use epicycle_ops_common::rows::table;
use ndarray::{Array2, ArrayView2, s};

use crate::study_phases::{BASELINE, PHASES, POST, feature_of};

params! {
    pub(crate) struct Extremes {
        /// The feature.
        feature: String = "width".into(),
        /// The threshold lies this many SDs above the mean.
        deviations: f64 = 3.0,
        /// Whether each subject has a threshold of its own, rather than one for all.
        per_subject: bool = false,
        /// Whether the mean and SD are those of the baseline alone, rather than of both phases.
        baseline_only: bool = false,
        /// The length of a day, counted from each phase's first epoch with a value.
        day: Seconds = Seconds(DAY_S),
        /// A day needs values in this share of its epochs, or its percentage is missing.
        min_coverage: f64 = 0.05,
    }
}

impl Params for Extremes {
    fn check(&self, check: &mut Check) {
        check.positive("deviations", self.deviations);
        check.that("day", self.day.0 >= 60.0, "be at least 1min");
        check.within("min_coverage", self.min_coverage, 0.0..=1.0);
    }
}

impl Op for Extremes {
    const NAME: &str = "extremes";
    const ABOUT: &str = "Gives the percentage of epochs in which a feature reaches its mean plus some SDs, by subject, phase and day. No distribution is fitted; a Gaussian would give 0.135% at 3 SDs. A subject's channels are pooled, and missing epochs are left out. A phase begins at its first epoch with a value, and days are paired by their number.";
    const INPUTS: &[Port] = &[BASELINE, POST];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "changes",
            TABLE,
            "`subject`, `difference` and `largest_daily_difference`: post less baseline, in percentage points.",
        ),
        Port::new(
            "percent",
            TABLE,
            "`subject`, and its percentage in `baseline` and `post`.",
        ),
        Port::new(
            "phases",
            TABLE,
            "`subject`, `phase`, `epochs`, `missing`, `percent`.",
        ),
        Port::new(
            "days",
            TABLE,
            "`subject`, `phase`, `day` (from 1), `epochs`, `percent`.",
        ),
        Port::new(
            "thresholds",
            TABLE,
            "`subjects` (one, or `all`), `mean`, `sd`, `threshold`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("changes")
            .text(["subject"])
            .numbers(["difference", "largest_daily_difference"])
            .unit("%");
        columns
            .gives("percent")
            .text(["subject"])
            .numbers(PHASES)
            .unit("%");
        columns
            .gives("phases")
            .text(["subject", "phase"])
            .numbers(["epochs", "missing"])
            .numbers(["percent"])
            .unit("%");
        columns
            .gives("days")
            .text(["subject", "phase"])
            .numbers(["day", "epochs"])
            .numbers(["percent"])
            .unit("%");
        columns
            .gives("thresholds")
            .text(["subjects"])
            .numbers(["mean", "sd", "threshold"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let subjects = self.subjects(context)?;
        let moments = |phases: &[Phase; 2]| {
            let used = &phases[..2 - usize::from(self.baseline_only)];
            let each = used
                .iter()
                .flat_map(|phase| phase.values.as_slice())
                .map(Moments::of);
            each.fold(Moments::default(), Moments::join)
        };
        let mut scopes: Vec<_> = subjects
            .iter()
            .map(|(id, own)| (id.clone(), moments(own)))
            .collect();
        if !self.per_subject {
            let all = scopes
                .iter()
                .fold(Moments::default(), |all, own| all.join(own.1));
            scopes = vec![("all".into(), all)];
        }
        let threshold = |(scope, moments): (String, Moments)| {
            let (mean, sd) = moments.mean_sd();
            ([scope], [mean, sd, mean + self.deviations * sd])
        };
        let thresholds: Vec<_> = scopes.into_iter().map(threshold).collect();

        let (mut changes, mut percents) = (Vec::new(), Vec::new());
        let (mut by_phase, mut by_day) = (Vec::new(), Vec::new());
        for ((subject, phases), threshold) in subjects.iter().zip(thresholds.iter().cycle()) {
            let threshold = threshold.1[2];
            let [(before, days_before), (after, days_after)] = [0, 1].map(|index| {
                let (phase, names) = (&phases[index], [subject.clone(), PHASES[index].into()]);
                let (count, percent) = share(phase.values.view(), threshold);
                let missing = phase.values.len() as f64 - count;
                by_phase.push((names.clone(), [count, missing, percent]));
                let days = self.days(phase, threshold);
                by_day.extend((1..).zip(&days).map(|(day, &(count, percent))| {
                    (names.clone(), [f64::from(day), count, percent])
                }));
                (percent, days)
            });
            let daily = days_after.iter().zip(&days_before).map(|(a, b)| a.1 - b.1);
            let largest = daily.fold(f64::NAN, f64::max);
            changes.push(([subject.clone()], [after - before, largest]));
            percents.push(([subject.clone()], [before, after]));
        }
        let columns = ["difference", "largest_daily_difference"];
        context.put("changes", table(["subject"], columns, &changes));
        context.put("percent", table(["subject"], PHASES, &percents));
        let (labels, columns) = (["subject", "phase"], ["epochs", "missing", "percent"]);
        context.put("phases", table(labels, columns, &by_phase));
        context.put("days", table(labels, ["day", "epochs", "percent"], &by_day));
        let columns = ["mean", "sd", "threshold"];
        context.put("thresholds", table(["subjects"], columns, &thresholds));
        Ok(())
    }
}

struct Phase {
    step_s: f64,
    /// Epoch × channel.
    values: Array2<f64>,
}

impl Extremes {
    /// The subjects that have values in both phases.
    fn subjects(&self, context: &Context<'_>) -> Result<Vec<(String, [Phase; 2])>> {
        let (baseline, post) = (
            context.gather::<Array>(PHASES[0])?,
            context.gather::<Array>(PHASES[1])?,
        );
        let phase = |series: &Array| -> Result<Phase> {
            let values = feature_of(series, &self.feature)?;
            // A clip keeps its recording's timeline, so a phase can begin long after zero.
            let first = values
                .outer_iter()
                .position(|epoch| epoch.iter().any(|x| x.is_finite()))
                .unwrap_or(0);
            Ok(Phase {
                step_s: series.time()?.step_s,
                values: values
                    .slice(s![first.., ..])
                    .as_standard_layout()
                    .into_owned(),
            })
        };
        let mut subjects = Vec::new();
        for (subject, before) in &baseline {
            if let Some((_, after)) = post.iter().find(|(other, _)| other == subject) {
                let phases = [phase(before)?, phase(after)?];
                if phases
                    .iter()
                    .all(|phase| phase.values.iter().any(|x| x.is_finite()))
                {
                    subjects.push((subject.clone(), phases));
                }
            }
        }
        let mut left: Vec<&String> = baseline.iter().chain(&post).map(|own| &own.0).collect();
        left.retain(|&subject| subjects.iter().all(|kept| kept.0 != *subject));
        left.sort();
        left.dedup();
        if subjects.is_empty() {
            return Err(Fault::Skipped(
                "no subject has values in both phases".into(),
            ));
        } else if !left.is_empty() {
            context.warn(format!(
                "left out, without values in both phases: {}",
                listed(left)
            ));
        }
        let steps = || {
            subjects
                .iter()
                .flat_map(|own| &own.1)
                .map(|phase| phase.step_s)
        };
        let (shortest, longest) = (
            steps().fold(f64::MAX, f64::min),
            steps().fold(0.0, f64::max),
        );
        if longest > 1.01 * shortest {
            context.warn(format!(
                "epochs last from {shortest} s to {longest} s, and the width depends on that; `resample` all recordings to one rate"
            ));
        }
        Ok(subjects)
    }

    /// The count and percentage of each day. An epoch belongs to the day in which it starts.
    fn days(&self, phase: &Phase, threshold: f64) -> Vec<(f64, f64)> {
        let (epochs, channels) = phase.values.dim();
        let per_day = self.day.0 / phase.step_s;
        let first = |day: usize| ((day as f64 * per_day - 1e-9).ceil() as usize).min(epochs);
        let each = |day: usize| {
            let (count, percent) = share(
                phase.values.slice(s![first(day)..first(day + 1), ..]),
                threshold,
            );
            let enough = count >= self.min_coverage * per_day * channels as f64;
            (count, if enough { percent } else { f64::NAN })
        };
        (0..)
            .take_while(|&day| first(day) < epochs)
            .map(each)
            .collect()
    }
}

/// How many values there are, and the percentage that reach the threshold.
fn share(values: ArrayView2<'_, f64>, threshold: f64) -> (f64, f64) {
    let count = values.iter().filter(|value| value.is_finite()).count() as f64;
    let extreme = values.iter().filter(|&&value| value >= threshold).count() as f64;
    let percent = if threshold.is_nan() {
        f64::NAN
    } else {
        100.0 * extreme / count
    };
    (count, percent)
}
