//! `cycle-power`: the strength of circadian and ultradian rhythms.

use epicycle_data::Table;
use epicycle_op::kinds::{SERIES, SETTINGS, TABLE};
use epicycle_op::{Columns, Context, Fault, Op, Port, Result, Values, listed};
use epicycle_ops_common::columns::present;

use crate::settings::cycle_power::CyclePower;

impl Op for CyclePower {
    const NAME: &str = "cycle-power";
    const ABOUT: &str = "Computes the power of circadian and ultradian cycles in each variable. Gaps are imputed as in `normalise`, and a Butterworth band-pass runs forward and backward with odd padding. Power is the mean square over the epochs that were measured.";
    const INPUTS: &[Port] = &[Port::new(
        "series",
        SERIES,
        "A series, which may have gaps.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "power",
            TABLE,
            "`variable`, `cycle`, `power`, and the variable's `band` and `region`.",
        ),
        Port::new(
            "settings",
            SETTINGS,
            "These parameters, for ops that filter the series again.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("power")
            .text(["variable", "cycle"])
            .numbers(["power"])
            .text(["band", "region"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let bridged = self.bridge(context, &context.get("series")?)?;
        let (bands, regions) = (
            bridged.series.band_axis().text(),
            bridged.series.channels.text(),
        );
        let place = |index: usize| {
            (
                &bands[index / regions.len()],
                &regions[index % regions.len()],
            )
        };
        let name = |index: usize| {
            if bridged.series.bands.is_some() {
                format!("{} {}", place(index).0, place(index).1)
            } else {
                place(index).1.clone()
            }
        };
        let unusable = listed(
            (0..bridged.filled.len())
                .filter(|&index| bridged.filled[index].is_empty())
                .map(name),
        );
        if !unusable.is_empty() {
            context.warn(format!("no power, as missing too often: {unusable}"));
        }
        let mut power = Vec::new();
        for cycle in &self.cycles {
            context.stop_if_cancelled();
            power.push(match bridged.filter(cycle) {
                Ok(filtered) => filtered
                    .rows()
                    .into_iter()
                    .map(|row| {
                        ndarray::aview1(&present(row))
                            .pow2()
                            .mean()
                            .unwrap_or(f64::NAN)
                    })
                    .collect(),
                Err(Fault::Skipped(reason)) => {
                    context.warn(reason);
                    vec![f64::NAN; bridged.filled.len()]
                }
                Err(fault) => return Err(fault),
            });
        }
        let rows = || {
            (0..bridged.filled.len())
                .flat_map(|index| (0..self.cycles.len()).map(move |cycle| (index, cycle)))
        };
        let table = Table::new()
            .with_text("variable", rows().map(|(index, _)| name(index)))
            .with_text("cycle", rows().map(|(_, cycle)| &self.cycles[cycle].name))
            .with_numbers("power", rows().map(|(index, cycle)| power[cycle][index]))
            .with_text("band", rows().map(|(index, _)| place(index).0))
            .with_text("region", rows().map(|(index, _)| place(index).1));
        context.put("power", table);
        context.put("settings", epicycle_op::settings::describe(self)?);
        Ok(())
    }
}
