//! `auc-over-time`: whether a cycle is weaker in pathological regions all the time.

use epicycle_data::{Array, Axis, Table};
use epicycle_op::kinds::{SERIES, SETTINGS, TABLE};
use epicycle_op::settings::recover;
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::present;
use epicycle_ops_common::pathology::are_pathological;
use epicycle_stats::{auc_by_row, rolling_median};
use ndarray::{Array4, aview1, s};

use crate::settings::cycle_power::CyclePower;

params! {
    pub(crate) struct AucOverTime {
        /// The rolling median spans this many periods of the cycle.
        periods: f64 = 1.5,
    }
}

impl Params for AucOverTime {
    fn check(&self, check: &mut Check) {
        check.that(
            "periods",
            self.periods > 0.0 && self.periods <= 1000.0,
            "be above 0 and at most 1000",
        );
    }
}

impl Op for AucOverTime {
    const NAME: &str = "auc-over-time";
    const ABOUT: &str = "Computes the AUC of each epoch's squared cycle values, its rolling median, and the share of time above 0.5. A cycle's period is that of its band's geometric centre, or a day for the circadian one.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "The series."),
        Port::new(
            "cycles",
            SETTINGS,
            "The settings of the `cycle-power` stage.",
        ),
        Port::new("classes", TABLE, "From `auc`."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "shares",
            TABLE,
            "`band`, `cycle`, the `share` of time that the rolling median is above 0.5, and the `raw_share` of the AUC itself.",
        ),
        Port::new(
            "courses",
            SERIES,
            "`time_s` × `band` × `cycle` × `curve` (`auc` or `median`).",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("classes").columns(["region", "pathological"]);
        columns
            .gives("shares")
            .text(["band", "cycle"])
            .numbers(["share", "raw_share"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let op = recover::<CyclePower>(context, "cycles")?;
        let bridged = op.bridge(context, &context.get("series")?)?;
        let (time, bands) = (&bridged.series.time, bridged.series.band_axis());
        let healthy: Vec<bool> =
            are_pathological(&context.get("classes")?, &bridged.series.channels.text())?
                .iter()
                .map(|flag| !flag)
                .collect();
        let mut courses =
            Array4::from_elem((time.len, bands.text().len(), op.cycles.len(), 2), f64::NAN);
        for (index, cycle) in op.cycles.iter().enumerate() {
            let filtered = match bridged.filter(cycle) {
                // `cycle-power` has already warned that the series cannot show this cycle.
                Err(Fault::Skipped(_)) => continue,
                filtered => filtered?,
            };
            let window = ((self.periods * cycle.period_s() / time.step_s).round() as usize).max(1);
            for (band, values) in filtered.outer_iter().enumerate() {
                let auc = auc_by_row(values.t().pow2().view(), &healthy)?;
                let median: Vec<f64> = rolling_median(&auc, window)?
                    .into_iter()
                    .zip(&auc)
                    .map(|(median, auc)| if auc.is_nan() { f64::NAN } else { median })
                    .collect();
                courses
                    .slice_mut(s![.., band, index, 0])
                    .assign(&aview1(&auc));
                courses
                    .slice_mut(s![.., band, index, 1])
                    .assign(&aview1(&median));
            }
            context.progress((index + 1) as f64 / op.cycles.len() as f64);
        }

        let shares = courses.map_axis(ndarray::Axis(0), |course| {
            aview1(&present(course))
                .mapv(|auc| f64::from(auc > 0.5))
                .mean()
                .unwrap_or(f64::NAN)
        });
        let cycles = Axis::labels("cycle", op.cycles.iter().map(|cycle| &cycle.name));
        let table: Table = Array::new(
            "share",
            vec![bands.clone(), cycles.clone()],
            shares.slice(s![.., .., 1]).to_owned(),
        )
        .to_table();
        context.put(
            "shares",
            table.with_numbers("raw_share", shares.slice(s![.., .., 0]).iter().copied()),
        );
        context.put(
            "courses",
            Array::new(
                "value",
                vec![
                    Axis::time(time.clone()),
                    bands,
                    cycles,
                    Axis::labels("curve", ["auc", "median"]),
                ],
                courses,
            ),
        );
        Ok(())
    }
}
