//! `hilbert`: the period and power of each mode.

use epicycle_data::{Array, Axis, DAY_S, Table};
use epicycle_modes::spectrum::{self, Peak, Settings, Spectra};
use epicycle_modes::{contribution, hilbert};
use epicycle_op::{Check, Context, Op, Params, Port, Result, params};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::decomposition::warn_if_unaligned;
use epicycle_op::kinds::{MODES, SETTINGS, SPECTRA, TABLE};
use epicycle_op::{Values, yes_no};

/// A mode with this many times the circadian one's peak power is far stronger.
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
enum Rule {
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

impl Op for Hilbert {
    const NAME: &str = "hilbert";
    const ABOUT: &str = "Computes each mode's marginal Hilbert spectrum and its peak. Squared amplitude is summed in bins of instantaneous frequency, over measured epochs only, and averaged over variables. The circadian mode is by default the one that peaks nearest to one cycle a day, with a warning if a candidate with twice its power is passed over. The peak is a single noisy bin, so the period that halves a mode's power is given too. The residue has neither.";
    const CITES: &[&str] = &["Huang et al. (1998), Proceedings of the Royal Society A 454:903."];
    const INPUTS: &[Port] = &[Port::new("modes", MODES, "The modes.")];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "peaks",
            TABLE,
            "`mode`; its peak's `period_s`, `cycles_per_day` and `power`; its `median_period_s` and `total_power`; `circadian`.",
        ),
        Port::new("spectra", SPECTRA, "`mode` × `cycles_per_day`."),
        Port::new(
            "energy",
            TABLE,
            "`mode`, `variable`, mean squared amplitude as `power`, and its `share` of the mode's.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: `components`, `modes`, `circadian_mode`, `circadian_period_h`, `circadian_median_h`, `circadian_is_highest`.",
        ),
        Port::new(
            "settings",
            SETTINGS,
            "These parameters, for `noise-overlap` and `choose-cycles`.",
        ),
    ];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let modes: Array = context.get("modes")?;
        warn_if_unaligned(context, &modes);
        let (time, (_, count, variables)) = (modes.time()?, modes.three()?.dim());
        let measured = time.measured();
        let analytic = hilbert::analytic(modes.three()?.permuted_axes([1, 0, 2]), time.step_s)?;
        let spectra = spectrum::marginal(&analytic, Some(&measured), &self.settings())?;
        let mut peaks = spectra.peaks();
        let mut medians = spectra.medians();
        (peaks[count - 1], medians[count - 1]) = (None, None);
        let circadian = self.circadian(&peaks);
        self.warn_if_passed_over(context, &peaks, circadian);
        let days = time.len as f64 * time.step_s / DAY_S;
        if circadian.is_some() && days < 3.0 {
            context.warn(format!("the circadian mode rests on only {days:.1} days"));
        }

        let of_peaks = |value: fn(&Peak) -> f64| {
            peaks
                .iter()
                .map(move |peak| peak.as_ref().map_or(f64::NAN, value))
        };
        let table = Table::new()
            .with_numbers("mode", (1..=count).map(|mode| mode as f64))
            .with_numbers("period_s", of_peaks(|peak| DAY_S / peak.frequency))
            .with_numbers("cycles_per_day", of_peaks(|peak| peak.frequency))
            .with_numbers("power", of_peaks(|peak| peak.power))
            .with_numbers(
                "median_period_s",
                medians
                    .iter()
                    .map(|median| median.map_or(f64::NAN, |per_day| DAY_S / per_day)),
            )
            .with_numbers("total_power", spectra.power.sum_axis(ndarray::Axis(1)))
            .with_text(
                "circadian",
                (0..count).map(|mode| yes_no(circadian == Some(mode))),
            );
        context.put("peaks", table);

        let daily = circadian.and_then(|mode| peaks[mode].as_ref());
        let highest =
            daily.is_some_and(|daily| peaks.iter().flatten().all(|peak| peak.power <= daily.power));
        let summary = Table::new()
            .with_numbers("components", [variables as f64])
            .with_numbers("modes", [count as f64])
            .with_numbers(
                "circadian_mode",
                [circadian.map_or(f64::NAN, |mode| mode as f64 + 1.0)],
            )
            .with_numbers(
                "circadian_period_h",
                [daily.map_or(f64::NAN, |peak| 24.0 / peak.frequency)],
            )
            .with_numbers(
                "circadian_median_h",
                [circadian
                    .and_then(|mode| medians[mode])
                    .map_or(f64::NAN, |per_day| 24.0 / per_day)],
            )
            .with_text(
                "circadian_is_highest",
                [if daily.is_some() { yes_no(highest) } else { "" }],
            );
        context.put("summary", summary);

        let energy = contribution::energy(&analytic, Some(&measured))?;
        let table = Array::new("power", modes.axes()[1..].to_vec(), energy.mean).to_table();
        let marked = (0..table.rows()).map(|row| yes_no(circadian == Some(row / variables)));
        context.put(
            "energy",
            table
                .with_numbers("share", energy.share.iter().copied())
                .with_text("circadian", marked),
        );
        context.put("spectra", labelled(spectra));
        context.put("settings", epicycle_op::settings::describe(self)?);
        Ok(())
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

    /// The circadian mode among `peaks`, in which the residue has none.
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

    fn warn_if_passed_over(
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

pub(crate) fn labelled(spectra: Spectra) -> Array {
    let axes = vec![
        Axis::counted("mode", spectra.power.nrows()),
        Axis::numbers("cycles_per_day", spectra.frequency),
    ];
    Array::new("power", axes, spectra.power)
}
