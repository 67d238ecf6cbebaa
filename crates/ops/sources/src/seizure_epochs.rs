//! `seizure-epochs`: a stretch of signal at each seizure's onset.

use std::collections::BTreeSet;
use std::ops::Range;

use epicycle_connectivity::unusable_channels;
use epicycle_data::{Layout, RAW, Table};
use epicycle_op::kinds::{RECORDING, SEIZURES};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, listed, params,
};
use epicycle_ops_common::spans::NUMBER;

use crate::epochs::{EPOCHS, Epochs};

params! {
    pub(crate) struct SeizureEpochs {
        /// How long before the onset an epoch begins.
        before: Seconds = Seconds(0.0),
        /// How long after the onset it ends.
        after: Seconds = Seconds(5.0),
        /// The column of the seizures that stands for the onset. Another can mark stretches that were picked by eye.
        column: String = "onset_s".into(),
        /// The most seizures to take, earliest first; `null` takes all.
        max_seizures: Option<usize> = Some(3),
        /// The fewest usable seizures to accept.
        min_seizures: usize = 1,
        /// The numbers of the seizures to choose from, counted from 1. By default, all.
        only: Vec<usize> = Vec::new(),
    }
}

impl Params for SeizureEpochs {
    fn check(&self, check: &mut Check) {
        let length = self.before.0 + self.after.0;
        check.that(
            "after",
            length > 0.0 && length <= 600.0,
            "give, with `before`, an epoch above 0s and at most 10min long",
        );
        check.that(
            "max_seizures",
            self.max_seizures != Some(0),
            "be at least 1",
        );
        check.within(
            "min_seizures",
            self.min_seizures,
            1..=self.max_seizures.unwrap_or(1000).max(1),
        );
        check.that("only", !self.only.contains(&0), "count seizures from 1");
    }
}

impl Op for SeizureEpochs {
    const NAME: &str = "seizure-epochs";
    const ABOUT: &str = "Cuts a stretch of signal at the onset of each of the first seizures. A seizure whose stretch was not wholly recorded is passed over, and a channel that is flat or missing in any stretch is left out of all. Nothing else of the recording is read.";
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording."),
        Port::new(
            "seizures",
            SEIZURES,
            "The seizures, numbered by any column `seizure_number`, or else from 1.",
        ),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "epochs",
        EPOCHS,
        "`time_s` from the onset × `seizure` × `channel`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("seizures")
            .numbers([&self.column])
            .named_by("column");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (recording, seizures): (_, Table) =
            (context.recording("recording")?, context.get("seizures")?);
        let (layout, onsets) = (recording.layout(), seizures.numbers(&self.column)?);
        let numbers = numbers(&seizures)?;
        if let Some(number) = self.only.iter().find(|number| !numbers.contains(number)) {
            return Err(Fault::new(
                format!("there is no seizure {number} among the {}", onsets.len()),
                "correct `only`",
            ));
        } else if onsets.is_empty() && self.min_seizures == 1 {
            return Err(Fault::Skipped("it has no seizures".into()));
        }
        let candidates = numbers
            .into_iter()
            .zip(onsets)
            .filter(|(number, _)| self.only.is_empty() || self.only.contains(number));
        // Memory holds the epochs as they are read, and two copies in double precision.
        let samples: usize = candidates
            .clone()
            .filter_map(|(_, &onset_s)| self.samples(layout, onset_s))
            .take(self.max_seizures.unwrap_or(usize::MAX))
            .map(Iterator::count)
            .sum();
        context.needs(20 * layout.channels.len() * samples)?;
        let (mut taken, mut lost) = (Vec::new(), BTreeSet::new());
        for (number, &onset_s) in candidates {
            context.stop_if_cancelled();
            if Some(taken.len()) == self.max_seizures {
                break;
            }
            let pass_over =
                |why: &str| context.warn(format!("seizure {number} is left out: {why}"));
            let Some(samples) = self.samples(layout, onset_s) else {
                pass_over(&if onset_s.is_nan() {
                    format!("it has no `{}`", self.column)
                } else {
                    let (from, to) = (onset_s - self.before.0, onset_s + self.after.0);
                    format!("{from:.2} s to {to:.2} s was not wholly recorded")
                });
                continue;
            };
            let block = recording.stretch(samples)?;
            let unusable = unusable_channels(block.view());
            if 2 * unusable.len() > layout.channels.len() {
                pass_over("most channels are flat or have missing samples in its epoch");
                continue;
            }
            lost.extend(unusable);
            taken.push((number as f64, block));
        }
        if taken.len() < self.min_seizures {
            return Err(Fault::new(
                format!(
                    "{} of {} seizures have a usable epoch from {} before the onset to {} after it, in a recording of {:.1} s; at least {} must",
                    taken.len(),
                    onsets.len(),
                    self.before,
                    self.after,
                    layout.duration_s(),
                    self.min_seizures
                ),
                "give more seizures, in seconds from the recording's start, or shorten `before` and `after`",
            ));
        }
        if let Some(count) = self
            .max_seizures
            .filter(|&count| self.only.is_empty() && taken.len() < count)
        {
            context.warn(format!("what follows rests on {} of the {count} seizures wanted, as there are no more usable ones", taken.len()));
        }
        if !lost.is_empty() {
            let names = listed(lost.iter().map(|&channel| &layout.channels[channel]));
            context.warn(format!(
                "left out of all epochs, as flat or missing in one: channel {names}"
            ));
        }
        let kept: Vec<usize> = (0..layout.channels.len())
            .filter(|channel| !lost.contains(channel))
            .collect();
        if kept.len() < 2 {
            return Err(Fault::Skipped(
                "fewer than 2 channels are usable in every seizure".into(),
            ));
        }
        let epochs = Epochs {
            rate: layout.rate,
            start_s: 0.0 - layout.sample_at(self.before.0) as f64 / layout.rate,
            channels: kept
                .iter()
                .map(|&channel| layout.channels[channel].clone())
                .collect(),
            seizures: taken
                .into_iter()
                .map(|(number, block)| {
                    (
                        number,
                        block.select(ndarray::Axis(0), &kept).mapv(f64::from),
                    )
                })
                .collect(),
        };
        let mut array = epochs.to_array();
        array.tags.push(RAW.into());
        context.put(
            "epochs",
            array.in_unit(if layout.microvolts { "µV" } else { "" }),
        );
        Ok(())
    }
}

impl SeizureEpochs {
    /// The epoch at an onset, if all of it was recorded.
    fn samples(&self, layout: &Layout, onset_s: f64) -> Option<Range<u64>> {
        let onset = (onset_s >= 0.0).then(|| layout.sample_at(onset_s))?;
        let start = onset.checked_sub(layout.sample_at(self.before.0))?;
        let samples = start..onset.checked_add(layout.sample_at(self.after.0))?;
        (layout.recorded(samples.clone()).next()? == samples).then_some(samples)
    }
}

fn numbers(seizures: &Table) -> Result<Vec<usize>> {
    if !seizures.has(NUMBER) {
        return Ok((1..=seizures.rows()).collect());
    }
    let given = seizures.numbers(NUMBER)?;
    let numbers: Vec<usize> = given.iter().map(|&number| number as usize).collect();
    if given
        .iter()
        .any(|number| *number < 1.0 || number.fract() != 0.0)
        || BTreeSet::from_iter(&numbers).len() < numbers.len()
    {
        return Err(Fault::new(
            format!(
                "the seizures' column `{NUMBER}` does not hold different whole numbers from 1 on"
            ),
            "correct it, or rename it",
        ));
    }
    Ok(numbers)
}
