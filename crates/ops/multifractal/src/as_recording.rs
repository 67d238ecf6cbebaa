//! `as-recording`: a series as a recording.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Array, Layout, Origin, Reader, Recording};
use epicycle_op::kinds::SERIES;
use epicycle_op::{Context, Op, Params, Port, Result, Values, handle, params};
use epicycle_ops_common::grid::VIEW;
use ndarray::{Array2, ArrayView2, ArrayViewMut2, s};

params! {
    pub(crate) struct AsRecording {}
}

impl Params for AsRecording {}

impl Op for AsRecording {
    const NAME: &str = "as-recording";
    const ABOUT: &str = "Treats a series as a recording, with a channel for each variable. Its first value is the recording's first sample, imputed epochs are missing, and values are rounded to single precision.";
    const INPUTS: &[Port] = &[Port::new("series", SERIES, "Such as that of `fbm`.")];
    const OUTPUTS: &[Port] = &[VIEW];
    const VIEW: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("series")?;
        let time = series.time()?;
        let layout = Layout {
            rate: 1.0 / time.step_s,
            channels: series.variables(),
            microvolts: false,
            segments: std::iter::once(0..time.len as u64).collect(),
            clock_s: time.clock_s.map(|clock_s| clock_s + time.start_s),
            preprocessed: true,
            pass_band: None,
            mains_hz: None,
        };
        if time.start_s != 0.0 {
            context.warn(format!(
                "the series begins at {} s, which is 0 s of this recording; count the times of its seizures and sleep stages from there",
                time.start_s
            ));
        }
        let mut samples = series.flat().t().mapv(|value| value as f32);
        for (mut sample, measured) in samples.columns_mut().into_iter().zip(time.measured()) {
            if !measured {
                sample.fill(f32::NAN);
            }
        }
        context.output(
            "recording",
            handle(Arc::new(SeriesRecording { layout, samples })),
        );
        Ok(())
    }
}

struct SeriesRecording {
    layout: Layout,
    samples: Array2<f32>,
}

impl SeriesRecording {
    fn within(&self, samples: Range<u64>) -> ArrayView2<'_, f32> {
        let at = |sample: u64| sample.min(self.layout.samples()) as usize;
        self.samples
            .slice(s![.., at(samples.start)..at(samples.end)])
    }
}

impl Recording for SeriesRecording {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self)
    }

    /// The series may come from a file, whose content a piece's key otherwise lacks.
    fn origin(&self, samples: Range<u64>) -> Origin {
        let values = self.within(samples).into_iter();
        let bytes: Vec<u8> = values.flat_map(|value| value.to_le_bytes()).collect();
        Origin {
            facts: format!("values {}", blake3::hash(&bytes)),
            bytes: Vec::new(),
        }
    }
}

impl Reader for &SeriesRecording {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> epicycle_data::Result<()> {
        let held = self.within(start..start + block.ncols() as u64);
        block.slice_mut(s![.., held.ncols()..]).fill(f32::NAN);
        block.slice_mut(s![.., ..held.ncols()]).assign(&held);
        Ok(())
    }
}
