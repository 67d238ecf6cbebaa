//! `choose-cycles`: the modes that count as cycles.

use epicycle_data::{Array, DAY_S, Table};
use epicycle_modes::spectrum::{Peak, marginal};
use epicycle_op::kinds::{MODES, SETTINGS, TABLE};
use epicycle_op::settings::recover;
use epicycle_op::{
    Check, Columns, Context, Op, Params, Port, Result, Seconds, Values, params, yes_no,
};
use ndarray::s;

use crate::decomposition::is_aligned;
use crate::settings::hilbert::Hilbert;

params! {
    pub(crate) struct ChooseCycles {
        /// How many of the fastest modes are dropped.
        drop_fastest: usize = 1,
        /// Modes with a period up to this are kept, and so is the circadian mode.
        keep_up_to: Seconds = Seconds(DAY_S),
        /// A slower mode is kept if it fits this many times into the recording.
        min_repeats: f64 = 3.0,
    }
}

impl Params for ChooseCycles {
    fn check(&self, check: &mut Check) {
        check.positive("min_repeats", self.min_repeats);
    }
}

impl Op for ChooseCycles {
    const NAME: &str = "choose-cycles";
    const ABOUT: &str = "Chooses the modes that count as cycles; a cycle is one mode in one variable. The fastest mode, the residue and slow modes that the recording holds too few times are dropped. Where a decomposition does not align modes across variables, each variable's modes have their own periods and ranks.";
    const INPUTS: &[Port] = &[
        Port::new("modes", MODES, "The modes."),
        Port::new("hilbert", SETTINGS, "The settings of the `hilbert` stage."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "cycles",
        TABLE,
        "`cycle`, `mode`, `variable`, `period_s`, `power`, `circadian`, `kept`, the `rank` of a kept mode's peak, and why others are `dropped`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("cycles")
            .text(["cycle"])
            .numbers(["mode"])
            .text(["variable"])
            .numbers(["period_s"])
            .unit("s")
            .numbers(["power"])
            .flags(["circadian", "kept"])
            .numbers(["rank"])
            .text(["dropped"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let modes: Array = context.get("modes")?;
        let (time, values, variables) = (
            modes.time()?,
            modes.three()?.permuted_axes([1, 0, 2]),
            modes.axes()[2].text(),
        );
        let hilbert: Hilbert = recover(context, "hilbert")?;
        let (settings, measured) = (hilbert.settings(), time.measured());
        let together = if is_aligned(&modes) {
            variables.len()
        } else {
            1
        };
        let mut rows = Vec::new();
        for start in (0..variables.len()).step_by(together) {
            let analytic = epicycle_modes::hilbert::analytic(
                values.slice(s![.., .., start..start + together]),
                time.step_s,
            )?;
            let mut peaks = marginal(&analytic, Some(&measured), &settings)?.peaks();
            // The last mode is the residue, whose peak does not count.
            peaks.last_mut().map(Option::take);
            let circadian = hilbert.circadian(&peaks);
            let dropped: Vec<&str> = (0..peaks.len())
                .map(|mode| {
                    self.why_dropped(&peaks, mode, circadian, time.len as f64 * time.step_s)
                })
                .collect();
            let kept = || {
                peaks
                    .iter()
                    .zip(&dropped)
                    .filter(|(_, why)| why.is_empty())
                    .filter_map(|(peak, _)| peak.as_ref())
            };
            for (mode, peak) in peaks.iter().enumerate() {
                let (period_s, power) = peak.as_ref().map_or((f64::NAN, f64::NAN), |peak| {
                    (DAY_S / peak.frequency, peak.power)
                });
                let rank = if dropped[mode].is_empty() {
                    1.0 + kept().filter(|other| other.power > power).count() as f64
                } else {
                    f64::NAN
                };
                rows.extend((start..start + together).map(|variable| Row {
                    mode,
                    variable,
                    period_s,
                    power,
                    circadian: circadian == Some(mode),
                    rank,
                    dropped: dropped[mode],
                }));
            }
        }
        rows.sort_by_key(|row| (row.mode, row.variable));
        let table = Table::new()
            .with_text(
                "cycle",
                rows.iter()
                    .map(|row| format!("mode {} {}", row.mode + 1, variables[row.variable])),
            )
            .with_numbers("mode", rows.iter().map(|row| row.mode as f64 + 1.0))
            .with_text("variable", rows.iter().map(|row| &variables[row.variable]))
            .with_numbers("period_s", rows.iter().map(|row| row.period_s))
            .with_numbers("power", rows.iter().map(|row| row.power))
            .with_text("circadian", rows.iter().map(|row| yes_no(row.circadian)))
            .with_text(
                "kept",
                rows.iter().map(|row| yes_no(row.dropped.is_empty())),
            )
            .with_numbers("rank", rows.iter().map(|row| row.rank))
            .with_text("dropped", rows.iter().map(|row| row.dropped));
        context.put("cycles", table);
        Ok(())
    }
}

struct Row {
    mode: usize,
    variable: usize,
    period_s: f64,
    power: f64,
    circadian: bool,
    rank: f64,
    dropped: &'static str,
}

impl ChooseCycles {
    /// Why `mode` is dropped, or an empty text if it is kept.
    fn why_dropped(
        &self,
        peaks: &[Option<Peak>],
        mode: usize,
        circadian: Option<usize>,
        length_s: f64,
    ) -> &'static str {
        match peaks[mode].as_ref().map(|peak| DAY_S / peak.frequency) {
            _ if mode + 1 == peaks.len() => "residue",
            _ if mode < self.drop_fastest => "fastest",
            None => "no peak",
            Some(period_s)
                if period_s <= self.keep_up_to.0
                    || circadian == Some(mode)
                    || period_s * self.min_repeats <= length_s =>
            {
                ""
            }
            Some(_) => "too slow",
        }
    }
}
