//! `p-model`.

use epicycle_fractal::{Multifractal, Settings};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::rows::table;

use crate::simulated_signal::signal_series;

params! {
    pub(crate) struct PModel {
        /// The share of a box that one of its halves gets.
        p: f64 = 0.4,
        /// The number of halvings; the series has 2 to this power of samples.
        levels: u32 = 16,
        /// The seed that decides which half gets more, apart from the study's. The default gives the published series.
        pattern_seed: u32 = 42,
        /// Samples per second.
        rate_hz: f64 = 512.0,
    }
}

impl Params for PModel {
    fn check(&self, check: &mut Check) {
        check.within("p", self.p, 0.001..=0.999);
        check.within("levels", self.levels, 8..=22);
        check.positive("rate_hz", self.rate_hz);
    }
}

impl Op for PModel {
    const NAME: &str = "p-model";
    const ABOUT: &str = "Makes a binomial cascade, whose multifractal spectrum is known in closed form. The Chhabra-Jensen estimate of the whole series is given beside it.";
    const CITES: &[&str] = &["Meneveau and Sreenivasan (1987), Physical Review Letters 59:1424."];
    const INPUTS: &[Port] = &[];
    const OUTPUTS: &[Port] = &[
        Port::new("signal", SERIES, "`time_s` and `signal`, whose mean is 1."),
        Port::new(
            "spectrum",
            TABLE,
            "`q`, `alpha`, `f`, `exact_alpha`, `exact_f`.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: `width`, `height`, and the `largest_error` of α and f.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("spectrum")
            .numbers(["q", "alpha", "f", "exact_alpha", "exact_f"]);
        columns
            .gives("summary")
            .numbers(["width", "height", "largest_error"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let model = epicycle_fractal::PModel {
            p: self.p,
            levels: self.levels,
            seed: self.pattern_seed,
        };
        let signal = model.series()?;
        let settings = Settings {
            sigmoid: None,
            r2_min: 0.0,
            ..Settings::default()
        };
        let estimate = Multifractal::new(signal.len(), &settings)?
            .spectra(&signal)
            .pop();
        let spectrum = estimate
            .and_then(|estimate| estimate.ok())
            .ok_or_else(|| Fault::new("the cascade has no spectrum", "move `p` nearer to 0.5"))?;
        let mut rows = Vec::new();
        let mut error: f64 = 0.0;
        for point in spectrum.kept() {
            let (alpha, f) = model.exact(point.q);
            error = error.max((point.alpha - alpha).abs().max((point.f - f).abs()));
            rows.push(([], [point.q, point.alpha, point.f, alpha, f]));
        }
        let columns = ["q", "alpha", "f", "exact_alpha", "exact_f"];
        context.put("spectrum", table([], columns, &rows));
        let summary = [([], [spectrum.width(), spectrum.height(), error])];
        context.put(
            "summary",
            table([], ["width", "height", "largest_error"], &summary),
        );
        context.put("signal", signal_series(signal, self.rate_hz));
        Ok(())
    }
}
