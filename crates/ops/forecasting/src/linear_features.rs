//! `linear-features`.

use epicycle_features::{Linear, LinearSettings};
use epicycle_op::kinds::{RECORDING, SERIES};
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, Seconds, Values, params};
use epicycle_ops_common::bands::{Band, check_bands};
use epicycle_ops_common::epochs::Taper;

use crate::window_pass::{
    UNFILTERED, WindowPass, check_band, check_window, usual_band, window_samples,
};

params! {
    pub(crate) struct LinearFeatures {
        /// The length of a window. Windows do not overlap.
        window: Seconds = Seconds(60.0),
        /// The bands whose share of the total power is a feature. A band holds its lower edge only, and is cut at half the sampling rate.
        bands: Vec<Band> = [("delta", 0.5, 4.0), ("theta", 4.0, 8.0), ("alpha", 8.0, 13.0), ("beta", 13.0, 30.0), ("gamma1", 30.0, 47.0), ("gamma2", 53.0, 75.0), ("gamma3", 75.0, 97.0), ("gamma4", 103.0, 128.0)]
            .map(|(name, low, high)| Band::new(name, low, high))
            .into(),
        /// The band of the total power. By default 0.5–180 Hz, or as much of that as filtering kept.
        total_hz: Option<[f64; 2]> = None,
        /// The band in which the spectral edge is found.
        edge_hz: [f64; 2] = [0.5, 40.0],
        /// The share of that band's power that lies up to the edge.
        edge_share: f64 = 0.5,
        /// The periodogram's taper.
        taper: Taper = Taper::Boxcar,
        /// Whether variance, skewness and kurtosis are added.
        moments: bool = false,
    }
}

impl Params for LinearFeatures {
    fn check(&self, check: &mut Check) {
        check_window(self.window, check);
        check_bands(&self.bands, check);
        let plain = |band: &Band| {
            let taken = Linear::NAMES
                .iter()
                .chain(&Linear::MOMENTS)
                .any(|name| *name == band.name);
            !taken && !band.name.contains(' ') && band.ranges().ranges_hz.len() == 1
        };
        check.that(
            "bands",
            self.bands.iter().all(plain),
            "have no `without`, and names that have no spaces and are not those of other features",
        );
        self.total_hz
            .iter()
            .for_each(|&band| check_band("total_hz", band, check));
        check_band("edge_hz", self.edge_hz, check);
        check.that(
            "edge_share",
            self.edge_share > 0.0 && self.edge_share <= 1.0,
            "be above 0 and at most 1",
        );
    }
}

impl Op for LinearFeatures {
    const NAME: &str = "linear-features";
    const ABOUT: &str = "Computes 14 spectral and temporal features of each channel in each window. From the periodogram come each band's share of the total power, that total, the spectral edge frequency and the power up to it. From the samples come Hjorth's mobility and complexity, and the first lag at which the autocorrelation is not above 0. A window that touches a gap, or is flat, is missing.";
    const CITES: &[&str] =
        &["Hjorth (1970), Electroencephalography and Clinical Neurophysiology 29:306."];
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording."),
        UNFILTERED,
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "features",
        SERIES,
        "`time_s` (the window's start) × `channel` × `feature`. Powers are in µV², the edge in Hz and the lag in s.",
    )];
    const PIECEWISE: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = context.recording("recording")?;
        let layout = recording.layout();
        let bands = self.bands_below(context, layout.rate / 2.0);
        let settings = LinearSettings {
            bands_hz: bands.iter().map(|(_, hz)| *hz).collect(),
            total_hz: self.total_hz.unwrap_or_else(|| usual_band(layout)),
            edge_hz: self.edge_hz,
            edge_share: self.edge_share,
            taper: self.taper.into(),
            moments: self.moments,
        };
        let kernel =
            || match Linear::new(&settings, window_samples(layout, self.window), layout.rate) {
                Ok(mut linear) => Ok(move |window: &[f32]| linear.compute(window)),
                Err(error) => Err(Fault::new(
                    error,
                    "fit `bands`, `total_hz`, `edge_hz` and `window` to this recording",
                )),
            };
        let bands = bands.iter().map(|(name, _)| *name);
        let moments = Linear::MOMENTS.into_iter().filter(|_| self.moments);
        let pass = WindowPass {
            recording: &*recording,
            window: self.window,
            names: bands
                .chain(Linear::NAMES)
                .chain(moments)
                .map(Into::into)
                .collect(),
            spans_s: None,
        };
        context.put("features", pass.run(context, kernel)?);
        Ok(())
    }
}

impl LinearFeatures {
    fn bands_below(&self, context: &Context<'_>, top_hz: f64) -> Vec<(&str, [f64; 2])> {
        let cut = self.bands.iter().map(|band| (band, band.hz[1].min(top_hz)));
        let kept = cut.filter(|&(band, high)| {
            let (name, remains) = (&band.name, band.hz[0] < high);
            if high < band.hz[1] {
                let fate = if remains {
                    "is cut at"
                } else {
                    "is left out, as it lies above"
                };
                context.warn(format!(
                    "the band `{name}` {fate} {top_hz} Hz, half the sampling rate"
                ));
            }
            remains
        });
        kept.map(|(band, high)| (band.name.as_str(), [band.hz[0], high]))
            .collect()
    }
}
