//! `contributions`: which bands and channels carry each mode.

use epicycle_data::{Array, Axis, Table};
use epicycle_modes::contribution::{contributions, gini};
use epicycle_op::kinds::{TABLE, WEIGHTS};
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::banded::NO_BAND;
use epicycle_ops_common::columns::distinct;
use epicycle_ops_common::onsets::weights_of;
use ndarray::ArrayView2;

params! {
    pub(crate) struct Contributions {}
}

impl Params for Contributions {}

impl Op for Contributions {
    const NAME: &str = "contributions";
    const ABOUT: &str = "Traces each mode back to bands and channels. The columns of W are averaged, each weighted by its share of the mode's power. A band's Gini index is 0 if all its channels contribute equally, and near 1 if one alone does.";
    const INPUTS: &[Port] = &[
        Port::new("energy", TABLE, "From `hilbert`."),
        Port::new("peaks", TABLE, "From `hilbert`."),
        Port::new("weights", WEIGHTS, "From `nmf`."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "bands",
            TABLE,
            "`mode`, `band`, `share_percent`, `gini`, `period_s`, `circadian`. A series without bands has the one band `all`.",
        ),
        Port::new(
            "channels",
            TABLE,
            "`mode`, `band`, `channel`, `contribution`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("energy")
            .columns(["variable"])
            .numbers(["share"]);
        columns.needs("peaks").columns(["period_s", "circadian"]);
        columns
            .gives("bands")
            .numbers(["mode"])
            .text(["band"])
            .numbers(["share_percent"])
            .unit("%")
            .numbers(["gini"])
            .copies("peaks", ["period_s", "circadian"]);
        columns
            .gives("channels")
            .numbers(["mode"])
            .text(["band", "channel"])
            .numbers(["contribution"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (energy, peaks, weights): (Table, Table, Array) = (
            context.get("energy")?,
            context.get("peaks")?,
            context.get("weights")?,
        );
        let modes = peaks.rows();
        let shares = ArrayView2::from_shape(
            (modes, energy.rows() / modes.max(1)),
            energy.numbers("share")?,
        )?;
        let found = contributions(
            shares,
            weights_of(&weights, &distinct(&energy, "variable")?)?.view(),
        )?;
        let (bands, channels) = match weights.axes() {
            [bands, channels, _] if bands.name == "band" => (bands.text(), channels.text()),
            [channels, _] => (vec![NO_BAND.into()], channels.text()),
            _ => {
                return Err(Fault::new(
                    "the weights are not arranged by band and channel",
                    "factorise the output of `normalise`",
                ));
            }
        };
        let found = found
            .to_shape((modes, bands.len(), channels.len()))?
            .into_owned();

        let sums = found.sum_axis(ndarray::Axis(2));
        let percent = 100.0 * &sums
            / sums
                .sum_axis(ndarray::Axis(1))
                .insert_axis(ndarray::Axis(1));
        let indices: Result<Vec<f64>> = found
            .rows()
            .into_iter()
            .map(|band| Ok(gini(band)?.unwrap_or(f64::NAN)))
            .collect();
        let axes = vec![
            Axis::counted("mode", modes),
            Axis::labels("band", &bands),
            Axis::labels("channel", channels),
        ];
        let each_band = peaks.select(
            &(0..modes * bands.len())
                .map(|row| row / bands.len())
                .collect::<Vec<_>>(),
        );
        let table = Array::new("share_percent", axes[..2].to_vec(), percent)
            .to_table()
            .with_numbers("gini", indices?)
            .with("period_s", each_band.cells("period_s")?.clone())
            .with("circadian", each_band.cells("circadian")?.clone());
        context.put("bands", table);
        context.put(
            "channels",
            Array::new("contribution", axes, found).to_table(),
        );
        Ok(())
    }
}
