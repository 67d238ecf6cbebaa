//! `morlet-band`.

use epicycle_connectivity::morlet_power;
use epicycle_data::{Array, Axis, Table, Time};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{Columns, Context, Op, Port, Result, Values};
use ndarray::{Array2, s};

use crate::epochs::{EPOCHS, Epochs};
use crate::settings::morlet_band::MorletBand;

/// The most times in the output `power`.
const COLUMNS: usize = 400;

impl Op for MorletBand {
    const NAME: &str = "morlet-band";
    const ABOUT: &str = "Finds the frequency band of the seizures' rhythm. Morlet wavelet power is averaged over time, channels and seizures, and the band is the run of frequencies around its peak that exceed a share of it.";
    const INPUTS: &[Port] = &[Port::new("epochs", EPOCHS, "From `seizure-epochs`.")];
    const OUTPUTS: &[Port] = &[
        Port::new("band", TABLE, "One row: `low_hz`, `high_hz`, `peak_hz`."),
        Port::new(
            "power",
            SERIES,
            "`time_s` from the onset × `frequency_hz`, averaged over channels and seizures.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("band")
            .numbers(["low_hz", "high_hz", "peak_hz"])
            .unit("Hz");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let epochs = Epochs::get(context, "epochs")?;
        let (frequencies, samples) = (self.frequencies(epochs.rate), epochs.samples());
        let mut power = Array2::zeros((frequencies.len(), samples));
        for (_, signal) in &epochs.seizures {
            context.stop_if_cancelled();
            let own = morlet_power(signal.view(), epochs.rate, &frequencies, self.cycles)?;
            power.scaled_add(1.0 / epochs.seizures.len() as f64, &own);
        }
        let spectrum = power.sum_axis(ndarray::Axis(1)).to_vec();
        let [low, high, peak] = self.band(context, &frequencies, &spectrum)?;
        context.put(
            "band",
            Table::new()
                .with_numbers("low_hz", [low])
                .with_numbers("high_hz", [high])
                .with_numbers("peak_hz", [peak]),
        );
        let width = samples.div_ceil(COLUMNS);
        let time = Time {
            start_s: epochs.start_s,
            ..Time::new(width as f64 / epochs.rate, samples / width)
        };
        let means = Array2::from_shape_fn((time.len, frequencies.len()), |(column, frequency)| {
            power
                .slice(s![frequency, column * width..(column + 1) * width])
                .sum()
                / width as f64
        });
        let axes = vec![Axis::time(time), Axis::numbers("frequency_hz", frequencies)];
        context.put("power", Array::new("power", axes, means));
        Ok(())
    }
}
