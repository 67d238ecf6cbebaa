//! `cycle-series`: one cycle of each variable, filtered out of a series.

use epicycle_data::{Array, Axis};
use epicycle_op::kinds::{SERIES, SETTINGS};
use epicycle_op::settings::recover;
use epicycle_op::{Context, Op, Params, Port, Result, Values, params};

use crate::settings::cycle_power::CyclePower;

params! {
    pub(crate) struct CycleSeries {
        /// The cycle, by its name in `cycle-power`.
        cycle: String = "circadian".into(),
    }
}

impl Params for CycleSeries {}

impl Op for CycleSeries {
    const NAME: &str = "cycle-series";
    const ABOUT: &str = "Gives one cycle of each variable over time, filtered exactly as in `cycle-power`. Imputed epochs are missing again.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "The series."),
        Port::new(
            "cycles",
            SETTINGS,
            "The settings of the `cycle-power` stage.",
        ),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "series",
        SERIES,
        "`time_s` × `band` × `region`, named after the cycle.",
    )];
    const SEEDED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let op = recover::<CyclePower>(context, "cycles")?;
        let bridged = op.bridge(context, &context.get("series")?)?;
        let series = &bridged.series;
        let axes = vec![
            Axis::time(series.time.clone()),
            series.band_axis(),
            Axis::labels("region", series.channels.text()),
        ];
        context.put(
            "series",
            Array::new(
                &self.cycle,
                axes,
                bridged
                    .filter(op.cycle(&self.cycle)?)?
                    .permuted_axes([2, 0, 1]),
            ),
        );
        Ok(())
    }
}
