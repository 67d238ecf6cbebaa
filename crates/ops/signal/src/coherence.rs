//! `coherence`: each seizure as a sequence of networks.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use epicycle_connectivity::{CoherenceSettings, Networks, coherence_networks, unusable_channels};
use epicycle_data::{Array, Axis, Layout, Recording, Table};
use epicycle_op::kinds::{NETWORKS, RECORDING, SEIZURES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, listed, params,
};
use epicycle_ops_common::bands::{Band, check_bands, classical};
use epicycle_ops_common::faults::inside;
use epicycle_ops_common::filtering::below_nyquist;
use epicycle_ops_common::networks::SCHROEDER;
use epicycle_signal::{BandPass, CleanSettings, Cleaner, Reference};
use epicycle_stats::condensed;
use ndarray::{Array2, s};
use rayon::prelude::*;

use crate::mains::{check_notches, mains_notches};

/// Longer "seizures" are a slip in the table, and would not fit in memory.
const LONGEST_S: f64 = 3.0 * 3600.0;

params! {
    pub(crate) struct Coherence {
        /// The length of a window, which gives one network.
        window: Seconds = Seconds(10.0),
        /// The time from one window to the next.
        step: Seconds = Seconds(1.0),
        /// The length of Welch's segments.
        segment: Seconds = Seconds(2.0),
        /// The share of a segment that the next one repeats.
        overlap: f64 = 0.5,
        /// The bands, which are cut to what filtering has kept.
        bands: Vec<Band> = [classical(), vec![Band::new("high gamma", 80.0, 150.0)]].concat(),
        /// The frequency of the mains.
        mains_hz: f64 = 50.0,
        /// How many multiples of the mains frequency are notched out.
        notches: usize = 2,
        /// A notch's frequency over its width.
        notch_q: f64 = 30.0,
        /// The band-pass.
        band_hz: [f64; 2] = [1.0, 150.0],
        /// The design order of the band-pass.
        order: usize = 2,
        /// The signal filtered on either side of a seizure, where there is any, so that the filters have settled.
        margin: Seconds = Seconds(3.0),
    }
}

impl Params for Coherence {
    fn check(&self, check: &mut Check) {
        check.that(
            "window",
            self.window.0 > 0.0 && self.window.0 <= 3600.0,
            "be above 0s and at most 1h",
        );
        check.positive("step", self.step.0);
        check.that(
            "segment",
            self.segment.0 > 0.0 && self.segment <= self.window,
            format!(
                "be above 0s and no longer than `window`, which is {}",
                self.window
            ),
        );
        check.that(
            "overlap",
            (0.0..1.0).contains(&self.overlap),
            "be at least 0 and below 1",
        );
        check_bands(&self.bands, check);
        check_notches(self.mains_hz, self.notches, self.notch_q, check);
        check.that(
            "band_hz",
            0.0 < self.band_hz[0] && self.band_hz[0] < self.band_hz[1],
            "be two rising frequencies above 0",
        );
        check.within("order", self.order, 1..=10);
        check.that("margin", self.margin.0 <= 600.0, "be at most 10min");
    }
}

impl Op for Coherence {
    const NAME: &str = "coherence";
    const ABOUT: &str = "Turns each seizure into a sequence of coherence networks. After a common average, mains notches and a band-pass, every window gives the coherence of each channel pair in each band, scaled to sum to 1 in each band. A seizure shorter than a window gives one window centred on it. These steps follow a recollection of Schroeder et al., and could not be checked against their paper or code.";
    const CITES: &[&str] = &[SCHROEDER];
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording, not cleaned."),
        Port::new("seizures", SEIZURES, "The seizures."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "networks",
            NETWORKS,
            "`window` × `feature`, seizure after seizure.",
        ),
        Port::new(
            "windows",
            TABLE,
            "For each `seizure`: how many `windows` it has (0 if left out), and their `step_s`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("windows")
            .numbers(["seizure", "windows"])
            .numbers(["step_s"])
            .unit("s");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = context.recording("recording")?;
        let layout = recording.layout();
        if layout.channels.len() < 3 {
            return Err(Fault::Skipped("networks need at least 3 channels".into()));
        }
        let (cleaning, settings) = self.settings(context, layout);
        let mut spans = locate(
            context,
            layout,
            &context.get("seizures")?,
            settings.window_samples(layout.rate) as u64,
        )?;
        let channels = usable_channels(context, &*recording, &mut spans)?;

        self.reserve(context, layout, &spans)?;

        let (margin, done) = (layout.sample_at(self.margin.0), AtomicUsize::new(0));
        let of_seizure = |span: &Range<u64>| -> Result<Networks> {
            let before = margin.min(span.start);
            let mut block = recording
                .stretch(span.start - before..span.end + margin)?
                .select(ndarray::Axis(0), &channels);
            Cleaner::new(&cleaning, layout.rate)?.clean(&mut block)?;
            let seizure = block.slice(s![
                ..,
                before as usize..(before + span.end - span.start) as usize
            ]);
            let networks = coherence_networks(seizure, layout.rate, &settings, &|_| {
                context.stop_if_cancelled()
            })
            .map_err(|error| {
                let onset_s = span.start as f64 / layout.rate;
                inside(format!("the seizure at {onset_s:.0} s"), error)
            })?;
            context
                .progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / spans.len() as f64);
            Ok(networks)
        };
        let found: Vec<_> = spans
            .par_iter()
            .with_max_len(1)
            .map(|span| span.as_ref().map(of_seizure).transpose())
            .collect();
        let found = found.into_iter().collect::<Result<Vec<_>>>()?;

        let counts: Vec<usize> = found
            .iter()
            .map(|each| {
                each.as_ref()
                    .map_or(0, |networks| networks.features.nrows())
            })
            .collect();
        let bands = found
            .iter()
            .flatten()
            .next()
            .map(|networks| networks.bands.clone())
            .unwrap_or_default();
        for lost in self
            .bands
            .iter()
            .filter(|band| bands.iter().all(|kept| kept.name != band.name))
        {
            context.warn(format!(
                "the band `{}` lies beyond what the recording holds, and is left out",
                lost.name
            ));
        }
        let name = |index: usize| &layout.channels[channels[index]];
        let features: Vec<String> = bands
            .iter()
            .flat_map(|band| {
                condensed::pairs(channels.len())
                    .map(move |(a, b)| format!("{} {} {}", band.name, name(a), name(b)))
            })
            .collect();
        let shape = (counts.iter().sum(), features.len());
        let mut values = Vec::with_capacity(shape.0 * shape.1);
        found
            .into_iter()
            .flatten()
            .for_each(|networks| values.extend(networks.features));
        let axes = vec![
            Axis::counted("window", shape.0),
            Axis::labels("feature", features),
        ];
        context.put(
            "networks",
            Array::new("coherence", axes, Array2::from_shape_vec(shape, values)?),
        );
        let windows = Table::new()
            .with_numbers("seizure", (1..=counts.len()).map(|number| number as f64))
            .with_numbers("windows", counts.iter().map(|&count| count as f64))
            .with_numbers("step_s", counts.iter().map(|_| self.step.0));
        context.put("windows", windows);
        Ok(())
    }
}

impl Coherence {
    /// All networks twice, and each thread's seizure with its spectra.
    fn reserve(
        &self,
        context: &Context<'_>,
        layout: &Layout,
        spans: &[Option<Range<u64>>],
    ) -> Result<()> {
        let seconds = || {
            spans
                .iter()
                .flatten()
                .map(|span| (span.end - span.start) as f64 / layout.rate)
        };
        let channels = layout.channels.len() as f64;
        let network = 2.0 * channels * channels * self.bands.len() as f64;
        let windows: f64 = seconds()
            .map(|seconds| 1.0 + (seconds - self.window.0) / self.step.0)
            .sum();
        let longest = seconds().fold(0.0, f64::max) + 2.0 * self.margin.0;
        let each = longest * (24.0 * channels * layout.rate + 6.0 * network / self.step.0);
        let threads = rayon::current_num_threads().min(spans.len()) as f64;
        context.needs((2.0 * windows * network + threads * each) as usize)
    }

    fn settings(
        &self,
        context: &Context<'_>,
        layout: &Layout,
    ) -> (CleanSettings, CoherenceSettings) {
        let [low_hz, high_hz] = below_nyquist(context, self.band_hz, layout.rate);
        let [kept_low, kept_high] = layout.pass_band.unwrap_or([low_hz, high_hz]);
        let cleaning = CleanSettings {
            outliers: None,
            reference: Reference::Average,
            notches: mains_notches(context, layout, self.mains_hz, self.notches, self.notch_q),
            band_pass: Some(BandPass {
                low_hz,
                high_hz,
                order: self.order,
            }),
        };
        let settings = CoherenceSettings {
            window_s: self.window.0,
            step_s: self.step.0,
            segment_s: self.segment.0,
            overlap_s: self.overlap * self.segment.0,
            bands: self.bands.iter().map(Band::ranges).collect(),
            pass_band_hz: (low_hz.max(kept_low), high_hz.min(kept_high)),
            // The edge has been lowered already, if it had to be.
            max_share_of_rate: 0.5,
            ..CoherenceSettings::default()
        };
        (cleaning, settings)
    }
}

/// Each seizure's samples, at least one window long; none if not all were recorded.
fn locate(
    context: &Context<'_>,
    layout: &Layout,
    seizures: &Table,
    window: u64,
) -> Result<Vec<Option<Range<u64>>>> {
    let mut spans = Vec::new();
    for (&onset, &offset) in seizures
        .numbers("onset_s")?
        .iter()
        .zip(seizures.numbers("offset_s")?)
    {
        let number = spans.len() + 1;
        if offset - onset > LONGEST_S {
            return Err(Fault::new(
                format!("seizure {number} lasts {:.1} h", (offset - onset) / 3600.0),
                "check its offset; times are in seconds",
            ));
        }
        let (start, end) = (layout.sample_at(onset), layout.sample_at(offset));
        let segment = layout.segments.iter().find(|s| {
            onset >= 0.0 && s.start <= start && end <= s.end && s.end - s.start >= window
        });
        spans.push(segment.map(|segment| {
            if end - start >= window {
                return start..end;
            }
            let start = ((start + end).saturating_sub(window) / 2)
                .clamp(segment.start, segment.end - window);
            start..start + window
        }));
        if segment.is_none() {
            let place = if onset < 0.0 || end > layout.samples() {
                format!(
                    "it is not within the recording's {:.0} s",
                    layout.duration_s()
                )
            } else {
                "a gap in the recording leaves no room for its windows".into()
            };
            context.warn(format!(
                "seizure {number} ({onset} s to {offset} s) is left out: {place}"
            ));
        }
    }
    Ok(spans)
}

/// The channels that every seizure has. A seizure that lacks most is left out instead.
fn usable_channels(
    context: &Context<'_>,
    recording: &dyn Recording,
    spans: &mut [Option<Range<u64>>],
) -> Result<Vec<usize>> {
    let names = &recording.layout().channels;
    let mut lost = std::collections::BTreeSet::new();
    for (index, span) in spans.iter_mut().enumerate() {
        let Some(samples) = span.clone() else {
            continue;
        };
        let unusable = unusable_channels(recording.stretch(samples)?.view());
        if 2 * unusable.len() > names.len() {
            context.warn(format!(
                "seizure {} is left out: most channels are flat or have missing samples in it",
                index + 1
            ));
            *span = None;
        } else {
            lost.extend(unusable);
        }
    }
    if spans.is_empty() {
        return Err(Fault::Skipped("it has no seizures".into()));
    }
    if spans.iter().all(Option::is_none) {
        let message = format!(
            "no seizure lies in a recorded stretch of the recording's {:.0} s that holds a whole window",
            recording.layout().duration_s()
        );
        return Err(Fault::new(
            message,
            "give seizure times in seconds from the recording's start, or set a shorter `window`",
        ));
    }
    if !lost.is_empty() {
        context.warn(format!(
            "left out of all networks, as flat or missing in a seizure: channel {}",
            listed(lost.iter().map(|&c| &names[c]))
        ));
    }
    if names.len() - lost.len() < 3 {
        return Err(Fault::Skipped(
            "fewer than 3 channels are usable in every seizure".into(),
        ));
    }
    Ok((0..names.len())
        .filter(|channel| !lost.contains(channel))
        .collect())
}
