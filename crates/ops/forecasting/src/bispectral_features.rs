//! `bispectral-features`.

use epicycle_features::Bispectrum;
use epicycle_op::kinds::{RECORDING, SERIES, SETTINGS, TABLE};
use epicycle_op::settings::describe;
use epicycle_op::{Columns, Context, Op, Port, Result, Values};

use crate::period_table::{needs_spans, spans};
use crate::settings::bispectral_features::BispectralFeatures;
use crate::window_pass::{UNFILTERED, WindowPass};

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

    fn columns(&self, columns: &mut Columns) {
        needs_spans(columns);
    }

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
