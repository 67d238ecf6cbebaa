//! The parameters of `bispectral-features`, which other ops need too.

use epicycle_data::Layout;
use epicycle_features::{Bispectrum, BispectrumSettings};
use epicycle_op::{Check, Fault, Params, Result, Seconds, params};
use epicycle_ops_common::epochs::Taper;

use crate::window_pass::{check_band, check_window, usual_band, window_samples};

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
