//! `relative-power`.

use epicycle_data::{Array, Axis, Table};
use epicycle_engine::{Context, Fault, Op, Params, Port, Result, natural_order, params};
use ndarray::{Array3, s};

use crate::banded::Banded;
use crate::columns::distinct;
use crate::kinds::{SERIES, TABLE};
use crate::values::{Values, listed};

params! {
    pub(crate) struct RelativePower {}
}

impl Params for RelativePower {}

impl Op for RelativePower {
    const NAME: &str = "relative-power";
    const ABOUT: &str = "Computes each band's share of log power, and averages it over each region's channels. The share is log10 of a band's power over the sum of log10 over all bands. It depends on the unit, which is µV², and is missing where that sum is not positive.";
    const INPUTS: &[Port] = &[
        Port::new("power", SERIES, "Band power."),
        Port::new("channels", TABLE, "From `regions`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new("series", SERIES, "`time_s` × `band` × `region`.")];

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
                bands /= if sum > 0.0 { sum } else { f64::NAN };
            }
        }

        let mut regions = distinct(&members, "region")?;
        regions.sort_by(|a, b| natural_order(a, b));
        let mut sums = Array3::<f64>::zeros((time.len, values.dim().0, regions.len()));
        let mut counts = sums.clone();
        let mut affected = Vec::new();
        for (name, region) in members
            .text("channel")?
            .into_iter()
            .zip(members.text("region")?)
        {
            let Some((channel, region)) = names
                .iter()
                .position(|known| *known == name)
                .zip(regions.iter().position(|known| *known == region))
            else {
                return Err(Fault::new(
                    format!("the band power has no channel `{name}`"),
                    "take the regions from this same band power",
                ));
            };
            for ((band, epoch), &share) in values
                .slice(s![.., channel, ..])
                .indexed_iter()
                .filter(|(_, share)| share.is_finite())
            {
                sums[(epoch, band, region)] += share;
                counts[(epoch, band, region)] += 1.0;
            }
            affected.extend((weak[channel] > 0).then(|| format!("{name} ({})", weak[channel])));
        }
        if !affected.is_empty() {
            context.warn(format!("epochs whose log powers do not sum to more than 0 count as missing; check the unit of {}", listed(affected)));
        }
        let means: Array3<f64> = sums / counts;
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
