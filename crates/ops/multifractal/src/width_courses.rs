//! `width-courses`.

use epicycle_op::kinds::{SEIZURES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, params,
};
use epicycle_ops_common::rows::table;
use epicycle_ops_common::spans::{seizure_spans, within};

use crate::one_channel::{ONE_CHANNEL, one_channel, samples_of};
use crate::rates::{Base, check_grid, live, widths, working_bytes};

params! {
    pub(crate) struct WidthCourses {
        /// The seizure, counted from 1.
        seizure: usize = 1,
        /// The time on each side of its onset.
        around: Seconds = Seconds(450.0),
        /// The rates, as in `effect-sizes`.
        rates: Vec<Base> = vec![Base::new([1, 1], &[1, 2, 10, 50])],
        /// The sizes of epoch.
        epoch_samples: Vec<usize> = vec![1024, 2048, 4096, 8192, 16_384],
        /// The edge of the high-pass, or `null` for none.
        high_pass_hz: Option<f64> = Some(1.0),
        /// An order q is kept if both its fits have this R².
        r2_min: f64 = 0.9,
    }
}

impl Params for WidthCourses {
    fn check(&self, check: &mut Check) {
        check_grid(
            check,
            &self.rates,
            &self.epoch_samples,
            self.high_pass_hz,
            self.r2_min,
        );
        check.positive("seizure", self.seizure as f64);
        check.that(
            "around",
            (1.0..=3600.0).contains(&self.around.0),
            "lie between 1s and 1h",
        );
    }
}

impl Op for WidthCourses {
    const NAME: &str = "width-courses";
    const ABOUT: &str = "Follows the multifractal width through one seizure, at each sampling rate and size of epoch. The clip is prepared as in `effect-sizes`.";
    const INPUTS: &[Port] = &[
        ONE_CHANNEL,
        Port::new("seizures", SEIZURES, "Its seizures."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "widths",
            TABLE,
            "`rate_hz`, `epoch_samples`, `time_s` (the epoch's middle), `width`.",
        ),
        Port::new(
            "clip",
            TABLE,
            "One row: `channel`, `start_s`, `onset_s`, `offset_s`, `end_s`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("widths")
            .numbers(["rate_hz"])
            .unit("Hz")
            .numbers(["epoch_samples"])
            .numbers(["time_s"])
            .unit("s")
            .numbers(["width"]);
        columns
            .gives("clip")
            .text(["channel"])
            .numbers(["start_s", "onset_s", "offset_s", "end_s"])
            .unit("s");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = live(one_channel(context)?, self.epoch_samples[0]);
        let (layout, seizures) = (
            recording.layout(),
            seizure_spans(&context.get("seizures")?)?,
        );
        let recorded = |span: &&(f64, f64)| within(**span, (0.0, layout.duration_s()));
        let &(onset_s, offset_s) =
            seizures
                .get(self.seizure - 1)
                .filter(recorded)
                .ok_or_else(|| {
                    Fault::Skipped(format!(
                        "no seizure {} lies within the recording",
                        self.seizure
                    ))
                })?;
        let start = layout.sample_at(onset_s - self.around.0);
        let end = layout
            .samples()
            .min(layout.sample_at(onset_s + self.around.0));
        let [start_s, end_s] = [start, end].map(|sample| sample as f64 / layout.rate);
        context.needs(working_bytes(&self.rates, end - start))?;
        let clip = samples_of(&*recording, start..end)?;
        let mut rows = Vec::new();
        for base in &self.rates {
            for (rate, samples) in base.clips(&clip, layout.rate, self.high_pass_hz)? {
                for &size in &self.epoch_samples {
                    context.stop_if_cancelled();
                    let each = widths(&samples, size, self.r2_min)?.into_iter().enumerate();
                    rows.extend(each.map(|(epoch, width)| {
                        let time_s = start_s + (epoch as f64 + 0.5) * size as f64 / rate;
                        ([], [rate, size as f64, time_s, width])
                    }));
                }
            }
        }
        let columns = ["rate_hz", "epoch_samples", "time_s", "width"];
        context.put("widths", table([], columns, &rows));
        let clip = [(
            [layout.channels[0].clone()],
            [start_s, onset_s, offset_s, end_s],
        )];
        let columns = ["start_s", "onset_s", "offset_s", "end_s"];
        context.put("clip", table(["channel"], columns, &clip));
        Ok(())
    }
}
