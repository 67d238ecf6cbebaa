//! `bispectral-features`.

use epicycle_data::Layout;
use epicycle_features::{Bispectrum, BispectrumSettings};
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, Seconds, params};

use crate::ops::band_power::Taper;
use crate::ops::forecasting::period_table::spans;
use crate::ops::forecasting::window_pass::{
    UNFILTERED, WindowPass, check_band, check_window, usual_band, window_samples,
};
use epicycle_op::Values;
use epicycle_op::kinds::{RECORDING, SERIES, SETTINGS, TABLE};
use epicycle_op::settings::describe;

params! {
    pub(crate) struct BispectralFeatures {
        /// The length of a window. Windows do not overlap.
        pub(crate) window: Seconds = Seconds(30.0),
        /// The samples in each of the segments that are averaged.
        pub(crate) segment_samples: usize = 256,
        /// The share of a segment that the next one repeats.
        overlap: f64 = 0.5,
        /// The taper of a segment.
        taper: Taper = Taper::Boxcar,
        /// The region's least f₂, and its greatest f₁ + f₂. By default 0.5–180 Hz, or as much of that as filtering kept.
        band_hz: Option<[f64; 2]> = None,
    }
}

impl Params for BispectralFeatures {
    fn check(&self, check: &mut Check) {
        check_window(self.window, check);
        check.within("segment_samples", self.segment_samples, 8..=8192);
        check.that(
            "overlap",
            (0.0..1.0).contains(&self.overlap),
            "be at least 0 and below 1",
        );
        self.band_hz
            .iter()
            .for_each(|&band| check_band("band_hz", band, check));
    }
}

impl Op for BispectralFeatures {
    const NAME: &str = "bispectral-features";
    const ABOUT: &str = "Computes three features of the bispectrum of each channel in each window. B(f₁, f₂) is the mean over demeaned segments of X(f₁)·X(f₂)·X*(f₁ + f₂), where X is the transform divided by its length. Over the region f₂ ≤ f₁, Mave is the mean of |B|, and P1 and P2 are the entropies of the shares of |B| and of |B|². A window that touches a gap, or is flat, is missing.";
    const CITES: &[&str] = &["Nikias and Raghuveer (1987), Proceedings of the IEEE 75:869."];
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording."),
        UNFILTERED,
        Port::new(
            "periods",
            TABLE,
            "`start_s` and `end_s`. Only windows in or near these are computed.",
        )
        .optional(),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "features",
            SERIES,
            "`time_s` (the window's start) × `channel` × `feature`. Mave is in µV³, and entropies in nats.",
        ),
        Port::new(
            "settings",
            SETTINGS,
            "These parameters, for `plot-bispectrum`.",
        ),
    ];
    const PIECEWISE: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = context.recording("recording")?;
        let kernel = || {
            let mut bispectrum = self.kernel(recording.layout())?;
            Ok(move |window: &[f32]| bispectrum.compute(window).map(Vec::from))
        };
        let pass = WindowPass {
            recording: &*recording,
            window: self.window,
            names: Bispectrum::NAMES.map(Into::into).into(),
            spans_s: context.maybe("periods")?.as_ref().map(spans).transpose()?,
        };
        context.put("features", pass.run(context, kernel)?);
        context.put("settings", describe(self)?);
        Ok(())
    }
}

impl BispectralFeatures {
    pub(crate) fn kernel(&self, layout: &Layout) -> Result<Bispectrum> {
        let settings = BispectrumSettings {
            segment: self.segment_samples,
            overlap: self.overlap,
            taper: self.taper.into(),
            band_hz: self.band_hz.unwrap_or_else(|| usual_band(layout)),
        };
        Bispectrum::new(&settings, window_samples(layout, self.window), layout.rate).map_err(
            |error| {
                Fault::new(
                    error,
                    "fit `band_hz`, `segment_samples` and `window` to this recording",
                )
            },
        )
    }
}
