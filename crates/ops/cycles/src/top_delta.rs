//! `top-delta`: a seizure's severity as its peak delta power.

use epicycle_data::{Recording, Table};
use epicycle_op::kinds::{RECORDING, SEIZURES};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, params,
};
use epicycle_ops_common::spans::{ALL, all_seizures, quiet_before_s};
use epicycle_signal::{Band, BandPower, BandPowerSettings, Gaps};
use ndarray::Array2;
use rayon::prelude::*;

const COLUMN: &str = "top_delta";

params! {
    pub(crate) struct TopDelta {
        /// The length of the windows, which do not overlap.
        window: Seconds = Seconds(1.0),
        /// The band.
        band_hz: [f64; 2] = [1.0, 4.0],
        /// A seizure that begins sooner after the last one has ended gets no value.
        lead_gap: Seconds = Seconds(120.0),
    }
}

impl Params for TopDelta {
    fn check(&self, check: &mut Check) {
        check.that(
            "window",
            self.window.0 > 0.0 && self.window.0 <= 600.0,
            "be above 0s and at most 10min",
        );
        check.that(
            "band_hz",
            0.0 <= self.band_hz[0] && self.band_hz[0] < self.band_hz[1],
            "be two rising frequencies",
        );
    }
}

impl Op for TopDelta {
    const NAME: &str = "top-delta";
    const ABOUT: &str = "Measures each seizure's severity as its peak delta power. That is the natural log of the largest power over all channels and windows. A seizure that closely follows another, or was not wholly recorded, gets no value.";
    const CITES: &[&str] = &["Gascoigne et al. (2023), as cited by Panagiotopoulou (2024)."];
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording, usually cleaned."),
        Port::new("seizures", SEIZURES, "The seizures."),
        ALL,
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "seizures",
        SEIZURES,
        "The same, with the column `top_delta`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("seizures")
            .all_of("seizures")
            .numbers([COLUMN]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (recording, seizures): (_, Table) =
            (context.recording("recording")?, context.get("seizures")?);
        if seizures.has(COLUMN) {
            return Err(Fault::new(
                format!("the seizures already have a column `{COLUMN}`"),
                "rename it, or use it in place of this stage",
            ));
        }
        let all = all_seizures(context)?;
        let spans = seizures
            .numbers("onset_s")?
            .par_iter()
            .zip(seizures.numbers("offset_s")?);
        let peaks: Vec<_> = spans
            .map(|(&onset, &offset)| {
                context.stop_if_cancelled();
                if quiet_before_s(&all, onset)? < self.lead_gap.0 {
                    Ok(f64::NAN)
                } else {
                    self.peak(&*recording, onset, offset)
                }
            })
            .collect();
        context.put(
            "seizures",
            seizures.with_numbers(COLUMN, peaks.into_iter().collect::<Result<Vec<f64>>>()?),
        );
        Ok(())
    }
}

impl TopDelta {
    fn peak(&self, recording: &dyn Recording, onset_s: f64, offset_s: f64) -> Result<f64> {
        let layout = recording.layout();
        let bands = vec![Band::new("delta", self.band_hz[0], self.band_hz[1])];
        let settings = BandPowerSettings {
            window_s: self.window.0,
            bands,
            gaps: Gaps::NoneTolerated,
            ..BandPowerSettings::default()
        };
        let mut kernel = BandPower::new(&settings, layout.rate)?;
        let (window, start) = (kernel.window_samples() as u64, layout.sample_at(onset_s));
        let end =
            start.saturating_add(((layout.sample_at(offset_s) - start) / window).max(1) * window);
        if layout.recorded(start..end).next() != Some(start..end) {
            return Ok(f64::NAN);
        }
        let (mut reader, mut block, mut peak) = (
            recording.reader(),
            Array2::zeros((layout.channels.len(), window as usize)),
            f64::NAN,
        );
        for at in (start..end).step_by(window as usize) {
            reader.read(at, block.view_mut())?;
            peak = kernel
                .compute(block.view())?
                .fold(peak, |peak, &power| peak.max(power));
        }
        Ok(peak.ln())
    }
}
