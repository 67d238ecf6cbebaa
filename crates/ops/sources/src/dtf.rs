//! `dtf`: one stationary model of a whole recording.

use std::ops::Range;

use epicycle_connectivity::{Covariances, frequency_grid, morlet_power};
use epicycle_data::{Recording, Table};
use epicycle_op::kinds::{RECORDING, TABLE};
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use ndarray::{Array1, Array2, Axis};
use rayon::prelude::*;

use crate::links::{gives_matrix, matrix_table};
use crate::model::{OrderRule, THESIS, check_band, require_band};
use crate::settings::morlet_band::MorletBand;

/// Roughly how many values, of all channels together, one block of a pass holds.
const BLOCK_VALUES: u64 = 1 << 21;
/// The blocks whose results are held at one time.
const BATCH: usize = 16;

params! {
    pub(crate) struct Dtf {
        /// The model's order. By default, the one with the least BIC.
        order: Option<usize> = None,
        /// The highest order that BIC may choose.
        max_order: usize = 10,
        /// The share by which each channel's variance is raised, for channels that are nearly combinations of others.
        ridge: f64 = 0.0,
        /// The lowest and highest frequency in Hz. By default, the band that `morlet-band` would find.
        band: Option<[f64; 2]> = None,
        /// The distance between the frequencies that are averaged.
        step_hz: f64 = 1.0,
    }
}

impl Params for Dtf {
    fn check(&self, check: &mut Check) {
        self.rule().check(check);
        check_band(self.band, self.step_hz, check);
    }
}

impl Op for Dtf {
    const NAME: &str = "dtf";
    const ABOUT: &str = "Gives the directed transfer function between all channels of a recording. One multivariate autoregressive model is fitted by the Yule-Walker equations, and its normalised DTF is averaged over a band. What flows into a channel, from itself too, sums to 1. A recording with gaps or missing samples is fitted by least squares instead, on the samples that have every channel at every lag. The channels are not rescaled, so they should share a unit.";
    const CITES: &[&str] = &[THESIS];
    const INPUTS: &[Port] = &[Port::new(
        "recording",
        RECORDING,
        "The recording, or a `clip` of it that is stationary.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new("flow", TABLE, "`from`, `to`, `value`."),
        Port::new(
            "model",
            TABLE,
            "One row: `order`, `bic`, `low_hz`, `high_hz`, `samples`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        gives_matrix(columns, "flow");
        columns
            .gives("model")
            .numbers(["order", "bic"])
            .numbers(["low_hz", "high_hz"])
            .unit("Hz")
            .numbers(["samples"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = context.recording("recording")?;
        let (layout, rule) = (recording.layout(), self.rule());
        self.band
            .iter()
            .try_for_each(|&band| require_band(band, layout.rate))?;
        let pass = Passes {
            context,
            recording: &*recording,
            finds_band: self.band.is_none(),
        };
        context.needs(pass.bytes(0))?;
        let (means, broken) = pass.means()?;
        let channels = layout.channels.len();
        let rows = channels * (rule.max_lag() + 1);
        let columns = if broken { rows } else { channels };
        context.needs(pass.bytes(rows * columns))?;
        let covariances = pass.covariances(&means, rule.max_lag(), broken)?;
        if broken {
            context.warn(format!(
                "the signal has gaps, so the model is fitted by least squares to the {} samples that follow {} unbroken ones",
                covariances.samples(),
                rule.max_lag()
            ));
        }
        let chosen = rule.choose(context, &covariances, &layout.channels)?;
        if chosen.at_limit {
            context.warn(format!(
                "BIC has no minimum below order {}, the highest tried",
                chosen.order
            ));
        }
        let band = self.band.map_or_else(|| pass.band(&means), Ok)?;
        let model = covariances.fit(chosen.order, self.ridge)?;
        let flow = model.dtf(&frequency_grid(band, self.step_hz), layout.rate)?;
        context.put("flow", matrix_table(&layout.channels, flow.view()));
        let facts = [
            ("order", chosen.order as f64),
            ("bic", model.bic[chosen.order - 1]),
            ("low_hz", band[0]),
            ("high_hz", band[1]),
            ("samples", covariances.samples() as f64),
        ];
        context.put(
            "model",
            facts
                .into_iter()
                .fold(Table::new(), |table, (name, value)| {
                    table.with_numbers(name, [value])
                }),
        );
        Ok(())
    }
}

impl Dtf {
    fn rule(&self) -> OrderRule {
        OrderRule {
            order: self.order,
            max_order: self.max_order,
            ridge: self.ridge,
        }
    }
}

/// The passes over a recording. Each needs the last one's result, so none is cached in pieces.
struct Passes<'a> {
    context: &'a Context<'a>,
    recording: &'a dyn Recording,
    /// Whether a third pass finds the frequency band.
    finds_band: bool,
}

impl Passes<'_> {
    /// Each channel's mean over the samples at which none is missing, and whether a gap lies between any of those.
    fn means(&self) -> Result<(Array1<f64>, bool)> {
        let channels = &self.recording.layout().channels;
        let sums = |samples: Range<u64>| {
            let (start, block) = (samples.start, self.read(samples)?);
            let whole: Vec<usize> = (0..block.ncols())
                .filter(|&n| block.column(n).iter().all(|x| x.is_finite()))
                .collect();
            let present =
                block.map_axis(Axis(1), |row| row.iter().filter(|x| x.is_finite()).count());
            Ok((
                block.select(Axis(1), &whole).sum_axis(Axis(1)),
                whole.len(),
                present,
                [whole.first(), whole.last()].map(|end| end.map(|&n| start + n as u64)),
            ))
        };
        let (sum, count, present, [first, last]) = self.sum(0, sums, |a, b| {
            a.0 += &b.0;
            a.1 += b.1;
            a.2 += &b.2;
            a.3 = [a.3[0].or(b.3[0]), b.3[1].or(a.3[1])];
        })?;
        let emptiest = (0..channels.len())
            .min_by_key(|&channel| present[channel])
            .unwrap_or(0);
        let (name, most) = (
            &channels[emptiest],
            present.iter().copied().max().unwrap_or(0),
        );
        if count == 0 {
            return Err(Fault::new(
                format!(
                    "there is no sample at which every channel has a value; {name} has the fewest"
                ),
                "leave out the channels that are missing",
            ));
        } else if count < most {
            self.context.warn(format!(
                "{} of {most} samples are left out because a channel is missing, most often {name}",
                most - count
            ));
        }
        let span = last.zip(first).map_or(0, |(last, first)| last - first + 1);
        Ok((sum / count as f64, span > count as u64))
    }

    fn covariances(
        &self,
        means: &Array1<f64>,
        max_lag: usize,
        broken: bool,
    ) -> Result<Covariances> {
        let of_block = if broken {
            Covariances::of_broken_block
        } else {
            Covariances::of_block
        };
        let share = |samples: Range<u64>| {
            let history = samples.start.min(max_lag as u64);
            let block = self.read(samples.start - history..samples.end)?
                - means.view().insert_axis(Axis(1));
            Ok(of_block(block.view(), history as usize, max_lag))
        };
        self.sum(1, share, |a, b| a.add(&b))
    }

    fn band(&self, means: &Array1<f64>) -> Result<[f64; 2]> {
        let (morlet, rate) = (MorletBand::default(), self.recording.layout().rate);
        let frequencies = morlet.frequencies(rate);
        let spectrum = |samples| {
            let mut block = self.read(samples)? - means.view().insert_axis(Axis(1));
            block.mapv_inplace(|x| if x.is_finite() { x } else { 0.0 });
            Ok(morlet_power(block.view(), rate, &frequencies, morlet.cycles)?.sum_axis(Axis(1)))
        };
        let spectrum = self.sum(2, spectrum, |a, b| *a += &b)?;
        let [low, high, _] = morlet.band(self.context, &frequencies, &spectrum.to_vec())?;
        Ok([low, high])
    }

    fn block_samples(&self) -> u64 {
        (BLOCK_VALUES / self.recording.layout().channels.len().max(16) as u64).max(4096)
    }

    /// The memory that a pass needs: each thread's block with its spectra and wavelets, and a
    /// batch of results, each of which holds `sums` numbers.
    fn bytes(&self, sums: usize) -> usize {
        let layout = self.recording.layout();
        let frequencies = MorletBand::default().frequencies(layout.rate);
        let wavelets = if self.finds_band {
            frequencies.len()
        } else {
            0
        };
        let length = self.block_samples();
        let blocks = layout.samples().div_ceil(length) as usize;
        let each =
            length.min(layout.samples()) as usize * (48 * layout.channels.len() + 16 * wavelets);
        rayon::current_num_threads().min(blocks) * each + 8 * sums * (blocks.min(BATCH) + 1)
    }

    fn read(&self, samples: Range<u64>) -> Result<Array2<f64>> {
        Ok(self.recording.stretch(samples)?.mapv(f64::from))
    }

    /// Adds up the results of all blocks, in their order, as pass number `index`.
    fn sum<T: Send>(
        &self,
        index: usize,
        of_block: impl Fn(Range<u64>) -> Result<T> + Sync,
        add: impl Fn(&mut T, T),
    ) -> Result<T> {
        let layout = self.recording.layout();
        let length = self.block_samples();
        let blocks: Vec<Range<u64>> = layout
            .segments
            .iter()
            .flat_map(|run| {
                run.clone()
                    .step_by(length as usize)
                    .map(|start| start..run.end.min(start + length))
            })
            .collect();
        let passes = if self.finds_band { 3.0 } else { 2.0 };
        let (mut total, mut done) = (None, 0);
        for batch in blocks.chunks(BATCH) {
            let results: Vec<Result<T>> = batch.par_iter().cloned().map(&of_block).collect();
            for result in results {
                match &mut total {
                    Some(total) => add(total, result?),
                    None => total = Some(result?),
                }
            }
            done += batch.len();
            self.context
                .progress((index as f64 + done as f64 / blocks.len() as f64) / passes);
        }
        total.ok_or_else(|| Fault::Skipped("its recording is empty".into()))
    }
}
