//! `bridge-seizures`: replaces the epochs of seizures in a series with imputed values.

use epicycle_data::Array;
use epicycle_modes::impute::{Settings, impute};
use epicycle_op::kinds::{SEIZURES, SERIES};
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, Seconds, Values, params};
use epicycle_ops_common::spans::{ALL, all_seizures, seizure_spans};
use epicycle_random::Stream;
use ndarray::s;

params! {
    pub(crate) struct BridgeSeizures {
        /// The time after a seizure that is bridged with it.
        after: Seconds = Seconds(120.0),
        /// The noise added across a seizure, as a multiple of the SD beside it.
        noise: f64 = Settings::default().noise_factor,
    }
}

impl Params for BridgeSeizures {
    fn check(&self, check: &mut Check) {
        check.within("noise", self.noise, 0.0..=10.0);
    }
}

impl Op for BridgeSeizures {
    const NAME: &str = "bridge-seizures";
    const ABOUT: &str = "Bridges the epochs of seizures as if they were gaps. Left in, a seizure's own power makes a crest in the modes, so that seizures seem to keep to one phase. These epochs are not marked as imputed, since phases are to be read there; cycles of a few minutes then say little.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "A series with nothing missing."),
        Port::new("seizures", SEIZURES, "The seizures."),
        ALL,
    ];
    const OUTPUTS: &[Port] = &[Port::new("series", SERIES, "The same, bridged.")];
    const SEEDED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("series")?;
        let (time, mut values) = (series.time()?, series.flat().to_owned());
        if values.iter().any(|value| !value.is_finite()) {
            return Err(Fault::new(
                "the series has gaps of its own",
                "fill them first, as the op `normalise` does",
            ));
        }
        let in_epochs =
            |time_s: f64| ((time_s - time.start_s) / time.step_s).clamp(0.0, time.len as f64);
        for (onset, offset) in seizure_spans(&all_seizures(context)?)? {
            values
                .slice_mut(s![
                    in_epochs(onset).floor() as usize
                        ..in_epochs(offset + self.after.0).ceil() as usize,
                    ..
                ])
                .fill(f64::NAN);
        }
        if values.iter().all(|value| value.is_nan()) {
            return Err(Fault::Skipped("seizures fill the whole series".into()));
        }
        let settings = Settings {
            noise_factor: self.noise,
            ..Settings::default()
        };
        for (index, variable) in values.columns_mut().into_iter().enumerate() {
            impute(
                variable,
                &settings,
                &mut Stream::new(context.seed(), "bridge seizures", index as u64),
            )?;
        }
        let values = values.into_shape_with_order(series.values().shape())?;
        context.put(
            "series",
            Array::new(&series.name, series.axes().to_vec(), values).in_unit(&series.unit),
        );
        Ok(())
    }
}
