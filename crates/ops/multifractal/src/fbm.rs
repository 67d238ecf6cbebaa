//! `fbm`.

use epicycle_data::Table;
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::simulated_signal::signal_series;

const MAX_SAMPLES: usize = 1 << 26;

params! {
    pub(crate) struct Fbm {
        /// The Hurst exponent.
        hurst: f64 = 0.7,
        /// The number of windows.
        windows: usize = 1800,
        /// The samples in a window.
        window_samples: usize = 1024,
        /// Samples per second.
        rate_hz: f64 = 512.0,
        /// The first and the last window, from 1, of a rise in amplitude. `null` keeps the amplitude at 1.
        ramp: Option<[usize; 2]> = Some([450, 900]),
        /// The rise from one window to the next.
        rise: f64 = 0.01,
        /// `exact` is true fBm. `chained` takes the last window's final value as the increments' variance, as the published code does, which adds noise.
        variance: Variance = Variance::Exact,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Variance {
    Exact,
    Chained,
}

impl Params for Fbm {
    fn check(&self, check: &mut Check) {
        check.that(
            "hurst",
            self.hurst > 0.0 && self.hurst < 1.0,
            "be above 0 and below 1",
        );
        check.within("window_samples", self.window_samples, 2..=1 << 22);
        check.within(
            "windows",
            self.windows,
            1..=MAX_SAMPLES / self.window_samples.max(1),
        );
        check.positive("rate_hz", self.rate_hz);
        check.that(
            "ramp",
            self.ramp.is_none_or(|[first, last]| first <= last),
            "be the first window and then the last",
        );
        check.within("rise", self.rise, 0.0..=1.0);
    }
}

impl Op for Fbm {
    const NAME: &str = "fbm";
    const ABOUT: &str = "Simulates fractional Brownian motion whose amplitude is modulated. Each window is drawn by circulant embedding, and starts again near zero.";
    const CITES: &[&str] = &["França et al. (2018), Frontiers in Physiology 9:1767."];
    const INPUTS: &[Port] = &[];
    const OUTPUTS: &[Port] = &[
        Port::new("signal", SERIES, "`time_s` and `signal`."),
        Port::new(
            "windows",
            TABLE,
            "Each window's `time_s` (its start) and `amplitude`.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("windows")
            .numbers(["time_s"])
            .unit("s")
            .numbers(["amplitude"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let amplitude = |window: usize| match self.ramp {
            Some([first, last]) if (first..=last).contains(&window) => {
                1.0 + self.rise * (window - first) as f64
            }
            _ => 1.0,
        };
        let amplitudes: Vec<f64> = (1..=self.windows).map(amplitude).collect();
        let model = epicycle_fractal::Fbm {
            hurst: self.hurst,
            len: self.window_samples,
            variance: match self.variance {
                Variance::Exact => epicycle_fractal::Variance::Exact,
                Variance::Chained => epicycle_fractal::Variance::Chained,
            },
        };
        let signal = model.series(&amplitudes, context.seed())?;
        context.put("signal", signal_series(signal, self.rate_hz));
        let starts = (0..self.windows).map(|w| (w * self.window_samples) as f64 / self.rate_hz);
        let windows = Table::new().with_numbers("time_s", starts);
        context.put("windows", windows.with_numbers("amplitude", amplitudes));
        Ok(())
    }
}
