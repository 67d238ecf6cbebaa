//! The parameters of `hilbert`, which other ops need too.

use epicycle_modes::spectrum;
use epicycle_modes::spectrum::{Peak, Settings};
use epicycle_op::{Check, Context, Params, params};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// `hilbert` warns if another candidate has this many times the circadian mode's peak power.
const FAR_STRONGER: f64 = 2.0;

params! {
    pub(crate) struct Hilbert {
        /// The number of log-spaced edges of the frequency bins.
        edges: usize = Settings::default().edges,
        /// The first edge, in cycles a day.
        min_per_day: f64 = Settings::default().lowest,
        /// The last edge, in cycles a day. `null` is half the rate of epochs: 1440 for 30 s.
        max_per_day: Option<f64> = None,
        /// A bin with fewer samples is zero.
        min_samples: usize = Settings::default().min_samples,
        /// The cycles a day within which the circadian mode must peak.
        circadian_per_day: [f64; 2] = Settings::default().circadian_range,
        /// Which mode is circadian. `nearest` is the published rule: the one that peaks nearest to one cycle a day, however weak. `strongest` is the highest peak within `circadian_per_day`.
        circadian_rule: Rule = Rule::Nearest,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Rule {
    Nearest,
    Strongest,
}

impl Params for Hilbert {
    fn check(&self, check: &mut Check) {
        check.within("edges", self.edges, 2..=100_000);
        check.positive("min_per_day", self.min_per_day);
        check.that(
            "max_per_day",
            self.max_per_day
                .is_none_or(|highest| highest > self.min_per_day),
            "be above `min_per_day`",
        );
        check.that(
            "circadian_per_day",
            0.0 < self.circadian_per_day[0]
                && self.circadian_per_day[0] < self.circadian_per_day[1],
            "be two rising frequencies above 0",
        );
    }
}

impl Hilbert {
    pub(crate) fn settings(&self) -> Settings {
        Settings {
            edges: self.edges,
            lowest: self.min_per_day,
            highest: self.max_per_day,
            min_samples: self.min_samples,
            circadian_range: self.circadian_per_day,
            ..Settings::default()
        }
    }

    /// The index of the circadian mode. The residue's entry in `peaks` must be `None`.
    pub(crate) fn circadian(&self, peaks: &[Option<Peak>]) -> Option<usize> {
        match self.circadian_rule {
            Rule::Nearest => spectrum::circadian_mode(peaks, &self.settings()),
            Rule::Strongest => self.strongest(peaks).map(|(mode, _)| mode),
        }
    }

    /// The highest peak in the circadian range, with its mode.
    fn strongest(&self, peaks: &[Option<Peak>]) -> Option<(usize, Peak)> {
        let [low, high] = self.circadian_per_day;
        let peaks = peaks.iter().enumerate();
        peaks
            .filter_map(|(mode, peak)| Some((mode, (*peak)?)))
            .filter(|(_, peak)| (low..=high).contains(&peak.frequency))
            .max_by(|(_, a), (_, b)| a.power.total_cmp(&b.power))
    }

    pub(crate) fn warn_if_passed_over(
        &self,
        context: &Context<'_>,
        peaks: &[Option<Peak>],
        chosen: Option<usize>,
    ) {
        let Some((mode, strongest)) = self.strongest(peaks) else {
            return;
        };
        let name =
            |mode: usize, peak: Peak| format!("mode {} ({:.1} h)", mode + 1, 24.0 / peak.frequency);
        let rival = name(mode, strongest);
        let finding = match chosen.and_then(|mode| Some((mode, peaks[mode]?))) {
            Some((_, peak)) if strongest.power < FAR_STRONGER * peak.power => return,
            Some((mode, peak)) => format!(
                "{} is taken as circadian for being nearest to 24 h, but {rival} has {:.1} times its peak power",
                name(mode, peak),
                strongest.power / peak.power
            ),
            None => format!(
                "no mode is taken as circadian, as the one nearest to 24 h is outside `circadian_per_day`, but {rival} is within it"
            ),
        };
        context.warn(format!(
            "{finding}; `circadian_rule: strongest` takes that one"
        ));
    }
}
