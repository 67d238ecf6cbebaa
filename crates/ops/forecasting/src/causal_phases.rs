//! `causal-phases`.

use epicycle_data::{Array, Axis, DAY_S, Time};
use epicycle_features::{CausalCycle, Complex};
use epicycle_op::kinds::SERIES;
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::banded::Banded;
use epicycle_ops_common::cycle::{Cycle, check_cycles};
use ndarray::{Array3, ArrayView2};

params! {
    pub(crate) struct CausalPhases {
        /// The cycles, each with its edges in cycles a day, as in `cycle-power`.
        cycles: Vec<Cycle> = vec![Cycle { name: "circadian".into(), per_day: [0.8, 1.3] }],
        /// Whether the series is power, whose logarithm is followed.
        log: bool = true,
        /// There is no phase until this many central periods have been measured, at the start and after a gap that long.
        warm_up_periods: f64 = 2.0,
    }
}

impl Params for CausalPhases {
    fn check(&self, check: &mut Check) {
        check_cycles(&self.cycles, check);
        check.that(
            "cycles",
            self.cycles.iter().all(|cycle| !cycle.name.contains(' ')),
            "have names without spaces",
        );
        check.within("warm_up_periods", self.warm_up_periods, 0.5..=100.0);
    }
}

impl Op for CausalPhases {
    const NAME: &str = "causal-phases";
    const ABOUT: &str = "Follows the phase of slow cycles from the past alone, so that it can be a feature for forecasting. Each channel loses its running mean and drives two complex resonators, tuned to the cycle's geometric centre. The phase is the angle of the sum over a band's channels, and is 0 at the cycle's peaks. It runs on through short gaps. Imputed epochs count as missing, since imputation looks ahead.";
    const INPUTS: &[Port] = &[Port::new(
        "series",
        SERIES,
        "Such as band power. Not that of `normalise`, `nmf` or `memd`, which use the whole record.",
    )];
    const OUTPUTS: &[Port] = &[Port::new(
        "phases",
        SERIES,
        "`time_s` × `band` × `feature`, with the features `CYCLE_cos` and `CYCLE_sin`. Each is known at its epoch's end.",
    )];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let mut series = Banded::of(&context.get("series")?)?;
        if self.log {
            if series.values.iter().any(|&value| value < 0.0) {
                return Err(Fault::new(
                    "the series has negative values, so it is not power",
                    "set `log: false`",
                ));
            }
            series.values.mapv_inplace(f64::ln);
        }
        let (time, measured) = (&series.time, series.time.measured());
        let mut phases = Array3::from_elem(
            (time.len, series.values.dim().0, 2 * self.cycles.len()),
            f64::NAN,
        );
        for (index, cycle) in self.cycles.iter().enumerate() {
            let refuse = |why: &dyn std::fmt::Display, remedy| {
                Fault::new(format!("cycle `{}`: {why}", cycle.name), remedy)
            };
            let follower = CausalCycle::new(
                cycle.per_day.map(|edge| edge * time.step_s / DAY_S),
                self.warm_up_periods,
            )
            .map_err(|error| refuse(&error, "use shorter epochs, or a slower cycle"))?;
            for (band, channels) in series.values.outer_iter().enumerate() {
                context.stop_if_cancelled();
                for (epoch, sum) in summed(&follower, channels, &measured)
                    .into_iter()
                    .enumerate()
                {
                    phases[[epoch, band, 2 * index]] = sum.re / sum.norm();
                    phases[[epoch, band, 2 * index + 1]] = sum.im / sum.norm();
                }
            }
            if phases
                .index_axis(ndarray::Axis(2), 2 * index)
                .iter()
                .all(|value| value.is_nan())
            {
                return Err(refuse(
                    &"the series is flat, or ends before the warm-up does",
                    "use a faster cycle, or a lower `warm_up_periods`",
                ));
            }
        }
        let names = self
            .cycles
            .iter()
            .flat_map(|cycle| ["cos", "sin"].map(|part| format!("{}_{part}", cycle.name)));
        let time = Time {
            imputed: Vec::new(),
            ..time.clone()
        };
        let axes = vec![
            Axis::time(time),
            series.band_axis(),
            Axis::labels("feature", names),
        ];
        context.put("phases", Array::new("value", axes, phases));
        Ok(())
    }
}

/// For each epoch, the sum of the resonators' outputs over the channels that have a phase.
/// Without such a channel the sum is 0, whose phase is undefined.
fn summed(
    follower: &CausalCycle,
    channels: ArrayView2<'_, f64>,
    measured: &[bool],
) -> Vec<Complex<f64>> {
    let mut sums = vec![Complex::ZERO; measured.len()];
    for channel in channels.rows() {
        let values = channel
            .iter()
            .zip(measured)
            .map(|(&value, &is)| if is { value } else { f64::NAN });
        for (sum, value) in sums.iter_mut().zip(follower.follow(values)) {
            *sum += value.unwrap_or_default();
        }
    }
    sums
}
