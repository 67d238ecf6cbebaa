//! `hilbert`: the period and power of each mode.

use epicycle_data::{Array, DAY_S, Table};
use epicycle_modes::spectrum::Peak;
use epicycle_modes::{contribution, hilbert, spectrum};
use epicycle_op::kinds::{MODES, SETTINGS, SPECTRA, TABLE};
use epicycle_op::{Columns, Context, Op, Port, Result, Values, yes_no};

use crate::decomposition::{labelled, warn_if_unaligned};
use crate::settings::hilbert::Hilbert;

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

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("peaks")
            .numbers(["mode"])
            .numbers(["period_s"])
            .unit("s")
            .numbers(["cycles_per_day"])
            .unit("1/d")
            .numbers(["power"])
            .numbers(["median_period_s"])
            .unit("s")
            .numbers(["total_power"])
            .flags(["circadian"]);
        columns
            .gives("energy")
            .numbers(["mode"])
            .text(["variable"])
            .numbers(["power", "share"])
            .flags(["circadian"]);
        columns
            .gives("summary")
            .numbers(["components", "modes", "circadian_mode"])
            .numbers(["circadian_period_h", "circadian_median_h"])
            .unit("h")
            .flags(["circadian_is_highest"]);
    }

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
