//! `band-power`: the pass over a whole recording.

use std::ops::Range;

use epicycle_data::{Array, Axis, Layout, Recording, Time};
use epicycle_op::kinds::{RECORDING, SERIES};
use epicycle_op::pass::Pass;
use epicycle_op::{Check, Context, Op, Params, Port, Result, Seconds, Values, params};
use epicycle_ops_common::bands::{Band, check_bands, classical};
use epicycle_ops_common::epochs::{PIECE_S, Taper, count_epochs};
use epicycle_signal::{BandPowerSettings, Gaps};
use ndarray::{Array2, Array3};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

params! {
    pub(crate) struct BandPower {
        /// The time from one value to the next.
        epoch: Seconds = Seconds(30.0),
        /// The length of Welch's windows.
        window: Seconds = Seconds(3.0),
        /// The share of a window that the next one repeats.
        overlap: f64 = 0.0,
        /// The periodic taper of a window.
        taper: Taper = Taper::Hann,
        /// What is removed from each window.
        detrend: Detrend = Detrend::None,
        /// The bands; both edges belong to a band. `without: [[47.5, 52.5]]` leaves ranges out of one.
        bands: Vec<Band> = classical(),
        /// An epoch with a gap uses its longest unbroken stretch, if that is this long. `null` tolerates no gap.
        min_unbroken: Option<Seconds> = Some(Seconds(15.0)),
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Detrend {
    None,
    Constant,
    Linear,
}

impl Params for BandPower {
    fn check(&self, check: &mut Check) {
        check.that(
            "epoch",
            self.epoch.0 > 0.0 && self.epoch.0 <= PIECE_S,
            "be above 0s and at most 1h",
        );
        check.that(
            "window",
            self.window.0 > 0.0 && self.window <= self.epoch,
            format!(
                "be above 0s and no longer than `epoch`, which is {}",
                self.epoch
            ),
        );
        check.that(
            "overlap",
            (0.0..1.0).contains(&self.overlap),
            "be at least 0 and below 1",
        );
        check_bands(&self.bands, check);
    }
}

impl Op for BandPower {
    const NAME: &str = "band-power";
    const ABOUT: &str = "Computes the power of each channel in each band, for every whole epoch. Welch's one-sided density is integrated over each band by Simpson's rule. No window spans a gap, and a flat channel is missing rather than zero. The recording is not cleaned unless it comes from `clean`.";
    const CITES: &[&str] =
        &["Welch (1967), IEEE Transactions on Audio and Electroacoustics 15:70."];
    const INPUTS: &[Port] = &[Port::new("recording", RECORDING, "The recording.")];
    const OUTPUTS: &[Port] = &[Port::new(
        "power",
        SERIES,
        "`time_s` (the epoch's start) × `channel` × `band`, in µV².",
    )];
    const PIECEWISE: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = context.recording("recording")?;
        let layout = recording.layout();
        epicycle_signal::BandPower::new(&self.settings(), layout.rate)?;
        let width = layout.channels.len() * self.bands.len();
        let epochs = count_epochs(layout, self.epoch, "epoch", width)?;
        let [low, high] = layout.pass_band.unwrap_or([0.0, f64::INFINITY]);
        for band in self
            .bands
            .iter()
            .filter(|band| band.hz[0] < low || band.hz[1] > high)
        {
            context.warn(format!(
                "the band `{}` reaches beyond the {low}–{high} Hz that filtering kept",
                band.name
            ));
        }

        let pass = Pass {
            recording: &*recording,
            epochs,
            per_piece: (PIECE_S / self.epoch.0).round() as usize,
            width,
            holds_epoch: true,
        };
        let power = pass.run(
            context,
            |piece| self.edge(layout, piece.start)..self.edge(layout, piece.end),
            |piece| self.compute(&*recording, piece),
        )?;
        if power.iter().all(|value| value.is_nan()) {
            context.warn("every epoch is missing: the signal is flat, or its unbroken stretches are too short");
        }

        let time = Time {
            clock_s: layout.clock_s,
            ..Time::new(self.epoch.0, epochs)
        };
        let axes = vec![
            Axis::time(time),
            Axis::labels("channel", &layout.channels),
            Axis::labels("band", self.bands.iter().map(|band| &band.name)),
        ];
        let power =
            Array3::from_shape_vec((epochs, layout.channels.len(), self.bands.len()), power)?;
        context.put(
            "power",
            Array::new("power", axes, power).in_unit(if layout.microvolts { "µV²" } else { "" }),
        );
        Ok(())
    }
}

impl BandPower {
    /// The first sample of `epoch`.
    fn edge(&self, layout: &Layout, epoch: usize) -> u64 {
        layout.sample_at(epoch as f64 * self.epoch.0)
    }

    fn compute(&self, recording: &dyn Recording, epochs: Range<usize>) -> Result<Vec<f64>> {
        let layout = recording.layout();
        let mut kernel = epicycle_signal::BandPower::new(&self.settings(), layout.rate)?;
        let (mut reader, mut block, mut power) =
            (recording.reader(), Array2::zeros((0, 0)), Vec::new());
        for epoch in epochs {
            let start = self.edge(layout, epoch);
            let shape = (
                layout.channels.len(),
                (self.edge(layout, epoch + 1) - start) as usize,
            );
            if block.dim() != shape {
                block = Array2::zeros(shape);
            }
            reader.read(start, block.view_mut())?;
            power.extend(kernel.compute(block.view())?);
        }
        Ok(power)
    }

    fn settings(&self) -> BandPowerSettings {
        BandPowerSettings {
            window_s: self.window.0,
            overlap: self.overlap,
            taper: self.taper.into(),
            detrend: match self.detrend {
                Detrend::None => epicycle_signal::Detrend::None,
                Detrend::Constant => epicycle_signal::Detrend::Constant,
                Detrend::Linear => epicycle_signal::Detrend::Linear,
            },
            bands: self.bands.iter().map(Band::ranges).collect(),
            gaps: self
                .min_unbroken
                .map_or(Gaps::NoneTolerated, |least| Gaps::LongestStretch {
                    min_s: least.0,
                }),
        }
    }
}
