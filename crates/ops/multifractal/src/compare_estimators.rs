//! `compare-estimators`.

use epicycle_data::Array;
use epicycle_fractal::{Multifractal, Settings, Spectrum};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::present;
use epicycle_ops_common::rows::{mean_sd, table};

use crate::choices::{Method, check_epoch, name};

const METHODS: [Method; 4] = [
    Method::ChhabraJensen,
    Method::MfDma,
    Method::MfDfa,
    Method::MfDfaLegacy,
];

params! {
    pub(crate) struct CompareEstimators {
        /// The samples in an epoch.
        epoch_samples: usize = 1024,
        /// Chhabra-Jensen keeps an order q if both its fits have this R². The published figure keeps all.
        r2_min: f64 = 0.0,
    }
}

impl Params for CompareEstimators {
    fn check(&self, check: &mut Check) {
        check.within("r2_min", self.r2_min, 0.0..=1.0);
        check_epoch(check, "epoch_samples", self.epoch_samples, || {
            METHODS
                .iter()
                .try_for_each(|&m| self.estimator(m).map(drop))
        });
    }
}

impl Op for CompareEstimators {
    const NAME: &str = "compare-estimators";
    const ABOUT: &str = "Measures how much each estimator's width and height vary over the epochs of a series. Each epoch is z-scored and passed through the sigmoid, in double precision throughout.";
    const CITES: &[&str] = &[
        "Kantelhardt et al. (2002), Physica A 316:87.",
        "Gu and Zhou (2010), Physical Review E 82:011136.",
    ];
    const INPUTS: &[Port] = &[Port::new(
        "series",
        SERIES,
        "One variable, such as that of `p-model`.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "summary",
            TABLE,
            "`method`, `epochs`, `width_mean`, `width_variance`, `height_mean`, `height_variance`.",
        ),
        Port::new("epochs", TABLE, "`method`, `time_s`, `width`, `height`."),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns.gives("summary").text(["method"]).numbers([
            "epochs",
            "width_mean",
            "width_variance",
            "height_mean",
            "height_variance",
        ]);
        columns
            .gives("epochs")
            .text(["method"])
            .numbers(["time_s"])
            .unit("s")
            .numbers(["width", "height"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("series")?;
        let (time, values) = (series.time()?, series.flat());
        if values.ncols() != 1 || time.len < self.epoch_samples {
            return Err(Fault::new(
                format!(
                    "the series has {} variables and {} samples",
                    values.ncols(),
                    time.len
                ),
                format!(
                    "give one `variable` with at least {} samples",
                    self.epoch_samples
                ),
            ));
        }
        let samples = values.column(0).to_vec();
        let (mut summary, mut epochs) = (Vec::new(), Vec::new());
        for method in METHODS {
            context.stop_if_cancelled();
            let spectra = self.estimator(method)?.spectra(&samples);
            let [width, height] = [Spectrum::width, Spectrum::height].map(|size| {
                let each = spectra.iter().map(|s| s.as_ref().map_or(f64::NAN, size));
                each.collect::<Vec<f64>>()
            });
            let ((w, w_sd), (h, h_sd)) = (mean_sd(&width), mean_sd(&height));
            let count = present(&width).len() as f64;
            summary.push(([name(method)], [count, w, w_sd * w_sd, h, h_sd * h_sd]));
            epochs.extend((0..spectra.len()).map(|epoch| {
                let start_s = time.at(epoch * self.epoch_samples);
                ([name(method)], [start_s, width[epoch], height[epoch]])
            }));
        }
        let columns = [
            "epochs",
            "width_mean",
            "width_variance",
            "height_mean",
            "height_variance",
        ];
        context.put("summary", table(["method"], columns, &summary));
        let columns = ["time_s", "width", "height"];
        context.put("epochs", table(["method"], columns, &epochs));
        Ok(())
    }
}

impl CompareEstimators {
    fn estimator(&self, method: Method) -> epicycle_fractal::Result<Multifractal> {
        let settings = Settings {
            method: method.into(),
            r2_min: self.r2_min,
            ..Settings::default()
        };
        Multifractal::new(self.epoch_samples, &settings)
    }
}
