//! `relative-power`: each band's share of log power, by region.

use epicycle_data::{Array, Axis, Table, natural_order};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Problem, Result, Values, listed, params,
};
use epicycle_ops_common::banded::{Banded, split_by_missing};
use epicycle_ops_common::columns::{distinct, rows_where};
use ndarray::{Array3, s};

params! {
    pub(crate) struct RelativePower {
        /// A channel that is missing in a larger share of the recorded epochs is dropped, unless its region has no better one.
        max_missing: f64 = 0.05,
    }
}

impl Params for RelativePower {
    fn check(&self, check: &mut Check) {
        check.that(
            "max_missing",
            (0.0..1.0).contains(&self.max_missing),
            "be at least 0 and below 1",
        );
    }
}

impl Op for RelativePower {
    const NAME: &str = "relative-power";
    const ABOUT: &str = "Computes each band's share of log power, and averages it over each region's channels. The share is log10 of a band's power over the sum of log10 over all bands. It depends on the unit, which is µV², and is missing where that sum is not positive. A region is missing whenever one of its channels is, since a mean of fewer channels would make a step that passes for a cycle.";
    const INPUTS: &[Port] = &[
        Port::new("power", SERIES, "Band power."),
        Port::new("channels", TABLE, "From `regions`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new("series", SERIES, "`time_s` × `band` × `region`.")];

    fn columns(&self, columns: &mut Columns) {
        columns.needs("channels").columns(["channel", "region"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (power, members): (Array, Table) = (context.get("power")?, context.get("channels")?);
        let Banded {
            time,
            bands,
            channels,
            mut values,
        } = Banded::of(&power)?;
        let bands = bands
            .filter(|bands| bands.text().len() > 1)
            .ok_or_else(|| {
                Fault::new(
                    "relative power needs several bands",
                    "give it the output of `band-power`",
                )
            })?;
        if power.unit != "µV²" {
            context.warn(
                "relative log power depends on the unit, and this power is not known to be in µV²",
            );
        }
        let (names, mut weak) = (channels.text(), vec![0; values.dim().1]);
        for (channel, mut of_channel) in values.axis_iter_mut(ndarray::Axis(1)).enumerate() {
            for mut bands in of_channel.columns_mut() {
                bands.mapv_inplace(f64::log10);
                let sum = bands.sum();
                weak[channel] += usize::from(sum <= 0.0);
                bands /= if sum > 0.0 && sum.is_finite() {
                    sum
                } else {
                    f64::NAN
                };
            }
        }

        let mut regions = distinct(&members, "region")?;
        regions.sort_by(|a, b| natural_order(a, b));
        let mut means = Array3::<f64>::zeros((time.len, values.dim().0, regions.len()));
        let (mut affected, mut dropped, reliable) = (
            Vec::new(),
            Vec::new(),
            split_by_missing(&values, self.max_missing).0,
        );
        for (region, mut mean) in regions.iter().zip(means.axis_iter_mut(ndarray::Axis(2))) {
            let find = |name: &String| {
                let place = names.iter().position(|known| known == name);
                place.ok_or_else(|| {
                    Fault::from(Problem::unknown(
                        "the band power has no channel",
                        name,
                        &names,
                    ))
                })
            };
            let own = rows_where(&members, "region", region)?
                .text("channel")?
                .iter()
                .map(find)
                .collect::<Result<Vec<_>>>()?;
            let mut used: Vec<usize> = own
                .iter()
                .copied()
                .filter(|channel| reliable.contains(channel))
                .collect();
            if used.is_empty() {
                used.extend(own.iter().min_by_key(|&&channel| {
                    values
                        .slice(s![0, channel, ..])
                        .iter()
                        .filter(|value| value.is_nan())
                        .count()
                }));
            }
            used.iter().for_each(|&channel| {
                mean.scaled_add(
                    1.0 / used.len() as f64,
                    &values.slice(s![.., channel, ..]).t(),
                )
            });
            dropped.extend(
                own.iter()
                    .filter(|channel| !used.contains(channel))
                    .map(|&channel| &names[channel]),
            );
            affected.extend(
                own.iter()
                    .filter(|&&channel| weak[channel] > 0)
                    .map(|&channel| format!("{} ({})", names[channel], weak[channel])),
            );
        }
        if !affected.is_empty() {
            context.warn(format!("epochs whose log powers do not sum to more than 0 count as missing; check the unit of {}", listed(affected)));
        }
        if !dropped.is_empty() {
            context.warn(format!(
                "dropped from their regions, as flat or missing too often: channel {}",
                listed(dropped)
            ));
        }
        context.put(
            "series",
            Array::new(
                "relative_power",
                vec![Axis::time(time), bands, Axis::labels("region", regions)],
                means,
            ),
        );
        Ok(())
    }
}
