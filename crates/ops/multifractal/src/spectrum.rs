//! `multifractal-spectrum`: all of one epoch's spectrum.

use epicycle_data::Recording;
use epicycle_fractal::{
    Conventional, Missing, Multifractal, Orders, Scales, Settings, Sigmoid, log_partition,
};
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, params, yes_no,
};
use epicycle_ops_common::rows::table;

use crate::choices::{Method, check_epoch, explained};
use crate::one_channel::{ONE_CHANNEL, one_channel, samples_of};

params! {
    pub(crate) struct MultifractalSpectrum {
        /// The epoch is the first from this time on that is whole and not flat.
        start: Seconds = Seconds(0.0),
        /// The samples in the epoch.
        epoch_samples: usize = 1024,
        /// How the spectrum is estimated.
        method: Method = Method::ChhabraJensen,
        /// Whether the epoch is z-scored and passed through the sigmoid.
        sigmoid: bool = true,
        /// There is a spectrum for each of these multiples of the epoch's SD in its z-scores.
        sd_factors: Vec<f64> = vec![1.0],
        /// Chhabra-Jensen keeps an order q if both its fits have this R². 0 keeps all.
        r2_min: f64 = 0.9,
        /// The orders q are the whole numbers from minus this to this.
        q_max: u32 = 15,
    }
}

impl Params for MultifractalSpectrum {
    fn check(&self, check: &mut Check) {
        let factors = &self.sd_factors;
        check.that(
            "sd_factors",
            factors.first().is_some_and(|&least| least > 0.0) && factors.is_sorted_by(|a, b| a < b),
            "list rising numbers above 0",
        );
        check.within("r2_min", self.r2_min, 0.0..=1.0);
        let fewest = epicycle_fractal::Method::from(self.method).fewest_orders();
        check.within("q_max", self.q_max as usize, fewest..=1000);
        check_epoch(check, "epoch_samples", self.epoch_samples, || {
            Multifractal::new(self.epoch_samples, &self.settings(1.0))
        });
    }
}

impl Op for MultifractalSpectrum {
    const NAME: &str = "multifractal-spectrum";
    const ABOUT: &str =
        "Gives the whole multifractal spectrum of one epoch, with the fit at each order q.";
    const CITES: &[&str] = &["Chhabra and Jensen (1989), Physical Review Letters 62:1327."];
    const INPUTS: &[Port] = &[ONE_CHANNEL];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "spectrum",
            TABLE,
            "`kept`, `sd_factor`, `q`, `alpha`, `f`, `exponent` (D(q) for Chhabra-Jensen, otherwise h(q)), `r2`.",
        ),
        Port::new(
            "summary",
            TABLE,
            "`sd_factor`, the epoch's `start_s` and `end_s`, `width`, `height`, `orders_kept`.",
        ),
        Port::new(
            "partition",
            TABLE,
            "For Chhabra-Jensen: `sd_factor`, `q`, `boxes`, and `log_sum`, which is log₁₀ Σ Pᵠ.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns.gives("spectrum").flags(["kept"]).numbers([
            "sd_factor",
            "q",
            "alpha",
            "f",
            "exponent",
            "r2",
        ]);
        columns
            .gives("summary")
            .numbers(["sd_factor"])
            .numbers(["start_s", "end_s"])
            .unit("s")
            .numbers(["width", "height", "orders_kept"]);
        columns
            .gives("partition")
            .numbers(["sd_factor", "q", "boxes", "log_sum"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        self.method.warn_of_r2(context, self.r2_min);
        let recording = one_channel(context)?;
        let (start, epoch) = self.epoch(&*recording)?;
        let [start_s, end_s] =
            [start, start + epoch.len() as u64].map(|at| at as f64 / recording.layout().rate);
        let (mut points, mut summary, mut partition) = (Vec::new(), Vec::new(), Vec::new());
        for &factor in &self.sd_factors {
            let settings = self.settings(factor);
            let estimate = Multifractal::new(epoch.len(), &settings)?
                .spectra(&epoch)
                .pop();
            let spectrum = estimate.unwrap_or(Err(Missing::NoFit)).map_err(|reason| {
                let why = explained(reason).1;
                Fault::Skipped(format!("the epoch at {start_s} s has no spectrum: {why}"))
            })?;
            let (width, height) = (spectrum.width(), spectrum.height());
            let kept = spectrum.kept().count() as f64;
            summary.push(([], [factor, start_s, end_s, width, height, kept]));
            let measure = settings.sigmoid.map_or(epoch.clone(), |s| s.apply(&epoch));
            for p in &spectrum.0 {
                let numbers = [factor, p.q, p.alpha, p.f, p.exponent, p.r2];
                points.push(([yes_no(p.kept).to_string()], numbers));
                if self.method == Method::ChhabraJensen {
                    partition.extend(Scales::default().doubling().into_iter().map(|boxes| {
                        let log_sum = log_partition(&measure, boxes, p.q) / std::f64::consts::LN_10;
                        ([], [factor, p.q, boxes as f64, log_sum])
                    }));
                }
            }
        }
        let columns = ["sd_factor", "q", "alpha", "f", "exponent", "r2"];
        context.put("spectrum", table(["kept"], columns, &points));
        let columns = [
            "sd_factor",
            "start_s",
            "end_s",
            "width",
            "height",
            "orders_kept",
        ];
        context.put("summary", table([], columns, &summary));
        let columns = ["sd_factor", "q", "boxes", "log_sum"];
        context.put("partition", table([], columns, &partition));
        Ok(())
    }
}

impl MultifractalSpectrum {
    fn settings(&self, sd_factor: f64) -> Settings {
        Settings {
            method: self.method.into(),
            sigmoid: self.sigmoid.then_some(Sigmoid {
                slope: 1.0 / sd_factor,
                fixed: None,
            }),
            orders: Orders {
                greatest: self.q_max.into(),
                step: 1.0,
            },
            scales: Scales::default(),
            r2_min: self.r2_min,
        }
    }

    /// The epoch's first sample, and its values.
    fn epoch(&self, recording: &dyn Recording) -> Result<(u64, Vec<f64>)> {
        let (layout, len) = (recording.layout(), self.epoch_samples as u64);
        for stretch in layout.recorded(layout.sample_at(self.start.0)..layout.samples()) {
            for start in
                (stretch.start..(stretch.end + 1).saturating_sub(len)).step_by(len as usize)
            {
                let epoch = samples_of(recording, start..start + len)?;
                if Conventional::of(&epoch).is_ok() {
                    return Ok((start, epoch));
                }
            }
        }
        Err(Fault::Skipped(format!(
            "from {} on, it has no {len} samples in a row that are present and not flat",
            self.start
        )))
    }
}
