//! The parameters of `multifractal`, which other ops need too.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{DAY_S, Layout, Recording, Table};
use epicycle_fractal::{Missing, Orders, Scales};
use epicycle_op::{Check, Context, Fault, Params, Result, listed, params};
use epicycle_ops_common::epochs::MAX_VALUES;
use ndarray::{Array3, s};

use crate::choices::{Feature, Method, Standardise, check_epoch, explained};
use crate::measure::{Meter, REASONS, Sources, moments, unstuck};

params! {
    pub(crate) struct Multifractal {
        /// How the spectrum is estimated. `mf-dfa-legacy` repeats the published mistake of boxes 2–8 samples long.
        pub(crate) method: Method = Method::ChhabraJensen,
        /// Any of `width`, `height`, `higuchi` and `dfa`, which follow `standardise`; `global_width` and `global_height`, with the whole recording's mean and SD; `raw_higuchi`, `raw_dfa`, `mean`, `sd` and `line_length` of the samples as they are; and relative power in `delta`, `theta`, `alpha`, `beta` and `gamma`.
        pub(crate) features: Vec<Feature> = vec![Feature::Width, Feature::Height],
        /// The samples in an epoch.
        pub(crate) epoch_samples: usize = 1024,
        /// Whose mean and SD make the z-scores that enter the sigmoid. `none` takes samples as they are, which Chhabra-Jensen needs to be positive.
        pub(crate) standardise: Standardise = Standardise::Epoch,
        /// The slope v of the sigmoid.
        pub(crate) slope: f64 = 1.0,
        /// Chhabra-Jensen keeps an order q if both its fits have this R². 0 keeps all.
        pub(crate) r2_min: f64 = 0.9,
        /// The orders q run from minus this to this.
        pub(crate) q_max: f64 = 15.0,
        /// The distance between orders.
        pub(crate) q_step: f64 = 1.0,
        /// The least and the greatest scale: numbers of boxes for Chhabra-Jensen, and otherwise their lengths in samples.
        pub(crate) scales: [usize; 2] = [4, 256],
        /// Higuchi's longest step, in samples. By default, a quarter of the epoch.
        pub(crate) k_max: Option<usize> = None,
        /// The edges of the five bands.
        pub(crate) band_edges_hz: [f64; 6] = [0.5, 4.0, 8.0, 15.0, 30.0, 60.0],
        /// The order of each band's Butterworth low-pass and high-pass.
        pub(crate) band_order: usize = 2,
        /// Whether those filters run forward only, rather than forward and backward.
        pub(crate) band_causal: bool = false,
    }
}

impl Params for Multifractal {
    fn check(&self, check: &mut Check) {
        let features = &self.features;
        let repeats = (0..features.len()).any(|i| features[..i].contains(&features[i]));
        check.that(
            "features",
            !features.is_empty() && !repeats,
            "list different features, such as [width, line_length]",
        );
        check.positive("slope", self.slope);
        check.within("r2_min", self.r2_min, 0.0..=1.0);
        check.positive("q_step", self.q_step);
        let fewest = epicycle_fractal::Method::from(self.method).fewest_orders();
        check.that(
            "q_max",
            self.q_step <= 0.0 || (fewest..=1000).contains(&self.orders().each_side()),
            format!("be from {fewest} to 1000 times `q_step`"),
        );
        check.that(
            "scales",
            self.box_scales().is_sound(),
            "be two powers of two from 4 up, the second at least four times the first",
        );
        check.that(
            "k_max",
            self.k_max.is_none_or(|k_max| k_max >= 2),
            "be at least 2",
        );
        check_epoch(check, "epoch_samples", self.epoch_samples, || {
            Meter::new(self, (0.0, 1.0))
        });
        let edges = self.band_edges_hz;
        check.that(
            "band_edges_hz",
            edges[0] > 0.0 && edges.is_sorted_by(|a, b| a < b),
            "be six rising frequencies above 0",
        );
        check.within("band_order", self.band_order, 1..=10);
    }
}

impl Multifractal {
    /// Epoch × channel × feature for one short stretch, whose start is the first epoch's.
    /// Global features take the stretch's own mean and SD.
    pub(crate) fn of_stretch(
        &self,
        recording: &Arc<dyn Recording>,
        samples: Range<u64>,
    ) -> Result<Array3<f64>> {
        let mut sources = Sources::new(self, recording)?;
        if self.is_global() {
            sources.whole = moments(&*unstuck(recording), samples.clone(), self.epoch_samples)?;
        }
        let shape = (
            (samples.end - samples.start) as usize / self.epoch_samples,
            recording.layout().channels.len(),
            self.features.len() + 1,
        );
        let values = Array3::from_shape_vec(shape, sources.measure(self, samples)?)?;
        Ok(values.slice(s![.., .., ..-1]).to_owned())
    }

    pub(crate) fn orders(&self) -> Orders {
        Orders {
            greatest: self.q_max,
            step: self.q_step,
        }
    }

    pub(crate) fn box_scales(&self) -> Scales {
        let [least, greatest] = self.scales;
        Scales { least, greatest }
    }

    /// The edges of a feature that is a band.
    pub(crate) fn band_hz(&self, feature: Feature) -> Option<[f64; 2]> {
        let band = Feature::BANDS.iter().position(|&band| band == feature)?;
        Some([self.band_edges_hz[band], self.band_edges_hz[band + 1]])
    }

    pub(crate) fn is_global(&self) -> bool {
        self.standardise == Standardise::Global
            || self.features.contains(&Feature::GlobalWidth)
            || self.features.contains(&Feature::GlobalHeight)
    }

    pub(crate) fn count_epochs(&self, layout: &Layout) -> Result<usize> {
        let epochs = layout.samples() / self.epoch_samples as u64;
        let width = layout.channels.len() * (self.features.len() + 1);
        if epochs.saturating_mul(width as u64) > MAX_VALUES {
            let days = layout.duration_s() / DAY_S;
            return Err(Fault::new(
                format!("the recording spans {days:.0} days, which is too many epochs to hold"),
                "check the files' start times with `epicycle inspect`, or use fewer channels or a larger `epoch_samples`",
            ));
        } else if epochs == 0 {
            return Err(Fault::new(
                format!(
                    "the recording has {} samples, less than one epoch of {}",
                    layout.samples(),
                    self.epoch_samples
                ),
                "set a smaller `epoch_samples`, such as 512, and if need be smaller `scales`",
            ));
        }
        Ok(epochs as usize)
    }

    /// Counts the epochs without a value, and warns of those that were recorded.
    pub(crate) fn quality(&self, context: &Context<'_>, layout: &Layout, values: &[f64]) -> Table {
        let (len, width) = (self.epoch_samples as u64, self.features.len() + 1);
        let epochs = values.chunks(width * layout.channels.len());
        let total = epochs.len() as f64;
        let mut counts = vec![[0.0; REASONS.len() + 1]; layout.channels.len()];
        let mut unrecorded = 0.0;
        for (start, epoch) in (0..).step_by(self.epoch_samples).zip(epochs) {
            if layout.recorded(start..start + len).next() != Some(start..start + len) {
                unrecorded += 1.0;
                continue;
            }
            for (count, channel) in counts.iter_mut().zip(epoch.chunks(width)) {
                count[channel[width - 1] as usize] += 1.0;
            }
        }
        if unrecorded == total {
            context.warn("every epoch is missing, since no unbroken stretch holds a whole one");
        }
        let mut table = Table::new()
            .with_text("channel", &layout.channels)
            .with_numbers("epochs", counts.iter().map(|_| total))
            .with_numbers("complete", counts.iter().map(|count| count[0]))
            .with_numbers("unrecorded", counts.iter().map(|_| unrecorded));
        for (index, reason) in (1..).zip(REASONS) {
            let (column, why) = explained(reason);
            table = table.with_numbers(column, counts.iter().map(|count| count[index]));
            let hit = || {
                layout
                    .channels
                    .iter()
                    .zip(&counts)
                    .filter(|c| c.1[index] > 0.0)
            };
            let lost: f64 = hit().map(|(_, count)| count[index]).sum();
            // Every recording has a few epochs that cannot be fitted, so those get no warning.
            let usual = if reason == Missing::NoFit { 0.01 } else { 0.0 };
            if lost > usual * total * counts.len() as f64 {
                let channels = match hit().count() {
                    count @ 7.. => format!("{count} channels"),
                    _ => listed(hit().map(|(channel, _)| channel)),
                };
                let of = total * hit().count() as f64;
                context.warn(format!(
                    "{lost} of {of} epochs of {channels} are missing: {why}"
                ));
            }
        }
        table
    }
}
