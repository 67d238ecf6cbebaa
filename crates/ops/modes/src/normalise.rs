//! `normalise`: from band power to the matrix that is factorised.

use epicycle_data::{Array, Axis, Table, Time};
use epicycle_modes::impute;
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params,
};
use epicycle_ops_common::banded::{Banded, NO_BAND, split_by_missing};
use epicycle_ops_common::bands::{Band, classical};
use epicycle_random::Stream;
use ndarray::{ArrayView1, ArrayViewMut2, s};

params! {
    pub(crate) struct Normalise {
        /// Whether to take the logarithm first.
        log: bool = true,
        /// Whether each band is reduced to its median over channels, before gaps are imputed.
        median: bool = false,
        /// Whether to squeeze the z-scores between 0 and 1 at the end.
        sigmoid: bool = true,
        /// The noise added across a gap, as a multiple of the SD beside it.
        noise: f64 = impute::Settings::default().noise_factor,
        /// A channel is dropped if it is missing in a larger share of the recorded epochs.
        max_missing: f64 = 0.2,
    }
}

impl Params for Normalise {
    fn check(&self, check: &mut Check) {
        check.within("noise", self.noise, 0.0..=10.0);
        check.that(
            "max_missing",
            (0.0..1.0).contains(&self.max_missing),
            "be at least 0 and below 1",
        );
    }
}

impl Op for Normalise {
    const NAME: &str = "normalise";
    const ABOUT: &str = "Takes the log, z-scores each band, imputes gaps and applies a sigmoid. A band is z-scored over all its channels and measured epochs together; a series without bands is one band. A gap is bridged by a ramp between the means on either side, plus noise, and a trailing gap is cut off. An epoch in which anything was imputed is masked again in every later statistic.";
    const INPUTS: &[Port] = &[Port::new(
        "series",
        SERIES,
        "Band power, or any other series.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "series",
            SERIES,
            "`time_s` × `band` × `channel` (with `median`, no channel), with nothing missing.",
        ),
        Port::new(
            "quality",
            TABLE,
            "One row: `epochs`, `measured_percent`, `imputed_spans`, `longest_span_min`, `dropped_channels`.",
        ),
        Port::new(
            "imputed",
            TABLE,
            "`start_s` and `end_s` of each imputed span.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("quality")
            .numbers(["epochs"])
            .numbers(["measured_percent"])
            .unit("%")
            .numbers(["imputed_spans"])
            .numbers(["longest_span_min"])
            .unit("min")
            .text(["dropped_channels"]);
        columns
            .gives("imputed")
            .numbers(["start_s", "end_s"])
            .unit("s");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let input: Array = context.get("series")?;
        let Banded {
            time,
            bands,
            channels,
            mut values,
        } = Banded::of(&input)?;
        drop(input);
        if self.log {
            if let Some(((_, channel, epoch), value)) =
                values.indexed_iter().find(|(_, value)| **value < 0.0)
            {
                let message = format!(
                    "`{}` is {value} at {} s, which has no logarithm",
                    channels.text()[channel],
                    time.at(epoch)
                );
                return Err(Fault::new(
                    message,
                    "set `log: false` for a series that is not raw power",
                ));
            }
            values.mapv_inplace(f64::ln);
        }
        values.mapv_inplace(|value| if value.is_finite() { value } else { f64::NAN });

        let names = channels.text();
        let is_in_a_name = |band: &&Band| {
            names
                .iter()
                .any(|name| name.to_lowercase().contains(&band.name))
        };
        if bands.is_none() && classical().iter().filter(is_in_a_name).count() > 1 {
            context.warn("the variables are named after bands, but are normalised as one; to keep bands apart, use the columns time_s, channel, band and power");
        }
        let (mut kept, dropped) = split_by_missing(&values, self.max_missing);
        if !dropped.is_empty() {
            values = values.select(ndarray::Axis(1), &kept);
            context.warn(format!(
                "dropped, as flat or missing too often: {} {}",
                channels.name,
                listed(dropped.iter().map(|&c| &names[c]))
            ));
        }
        if kept.is_empty() {
            return Err(Fault::new(
                "every channel is flat or missing too often",
                "check the recording with `epicycle inspect`, or raise `max_missing`",
            ));
        }
        values.outer_iter_mut().try_for_each(standardise)?;
        if self.median {
            let is_partial = |epoch: &ndarray::ArrayView2<'_, f64>| {
                epoch.iter().any(|value| value.is_nan())
                    && epoch.iter().any(|value| value.is_finite())
            };
            let partial = values
                .axis_iter(ndarray::Axis(2))
                .filter(is_partial)
                .count();
            if partial > 0 {
                context.warn(format!("in {partial} epochs the median lacks some channels, which can shift it; a lower `max_missing` drops those channels"));
            }
            let middle = |channels: ArrayView1<'_, f64>| {
                epicycle_stats::median(&channels.to_vec()).unwrap_or(f64::NAN)
            };
            values = values
                .map_axis(ndarray::Axis(1), middle)
                .insert_axis(ndarray::Axis(1));
            kept.truncate(1);
        }
        let any = |epoch: usize, test: fn(f64) -> bool| {
            values
                .slice(s![.., .., epoch])
                .iter()
                .any(|&value| test(value))
        };
        let len = (0..time.len)
            .rfind(|&epoch| any(epoch, f64::is_finite))
            .map_or(0, |last| last + 1);
        let measured: Vec<bool> = time
            .measured()
            .iter()
            .take(len)
            .enumerate()
            .map(|(epoch, &was)| was && !any(epoch, f64::is_nan))
            .collect();
        if !measured.contains(&true) {
            return Err(Fault::new(
                "no epoch has a value for every channel",
                "check the recording with `epicycle inspect`, or change `max_missing`",
            ));
        }
        values.slice_collapse(s![.., .., ..len]);

        let settings = impute::Settings {
            noise_factor: self.noise,
            ..Default::default()
        };
        for (index, mut band) in values.outer_iter_mut().enumerate() {
            for (series, &channel) in band.outer_iter_mut().zip(&kept) {
                impute::impute(
                    series,
                    &settings,
                    &mut Stream::new(
                        context.seed(),
                        "impute",
                        (index * names.len() + channel) as u64,
                    ),
                )?;
            }
        }
        if self.sigmoid {
            values.mapv_inplace(|z| 1.0 / (1.0 + (-z).exp()));
        }

        let time = time.with_measured(&measured);
        report_quality(context, &time, listed(dropped.iter().map(|&c| &names[c])));
        let channels = Axis::labels(&channels.name, kept.iter().map(|&c| &names[c]));
        let values = values.permuted_axes([2, 0, 1]);
        context.put(
            "series",
            match bands {
                _ if self.median => {
                    let bands = bands.unwrap_or_else(|| Axis::labels("band", [NO_BAND]));
                    Array::new(
                        "value",
                        vec![Axis::time(time), bands],
                        values.remove_axis(ndarray::Axis(2)),
                    )
                }
                Some(bands) => Array::new("value", vec![Axis::time(time), bands, channels], values),
                None => Array::new(
                    "value",
                    vec![Axis::time(time), channels],
                    values.remove_axis(ndarray::Axis(1)),
                ),
            },
        );
        Ok(())
    }
}

fn standardise(mut band: ArrayViewMut2<'_, f64>) -> Result<()> {
    let measured = || band.iter().filter(|value| value.is_finite());
    let count = measured().count() as f64;
    let mean = measured().sum::<f64>() / count;
    let deviation = (measured().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
    if deviation <= 1e-12 * mean.abs() {
        return Err(Fault::new(
            "a band is constant, so it has no z-score",
            "check that the series holds a signal",
        ));
    }
    band.mapv_inplace(|value| (value - mean) / deviation);
    Ok(())
}

fn report_quality(context: &Context<'_>, time: &Time, dropped: String) {
    let lengths = || time.imputed.iter().map(|span| span.len());
    let imputed_percent = 100.0 * lengths().sum::<usize>() as f64 / time.len as f64;
    if imputed_percent > 10.0 {
        context.warn(format!(
            "{imputed_percent:.0}% of the epochs hold imputed values"
        ));
    }
    let quality = Table::new()
        .with_numbers("epochs", [time.len as f64])
        .with_numbers("measured_percent", [100.0 - imputed_percent])
        .with_numbers("imputed_spans", [time.imputed.len() as f64])
        .with_numbers(
            "longest_span_min",
            [lengths().max().unwrap_or(0) as f64 * time.step_s / 60.0],
        )
        .with_text("dropped_channels", [dropped]);
    context.put("quality", quality);
    let spans = Table::new()
        .with_numbers(
            "start_s",
            time.imputed.iter().map(|span| time.at(span.start)),
        )
        .with_numbers("end_s", time.imputed.iter().map(|span| time.at(span.end)));
    context.put("imputed", spans);
}
