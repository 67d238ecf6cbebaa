//! `montage`: a view of the differences between pairs of channels.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use epicycle_data::{Layout, nearest};
use epicycle_op::{
    Check, Context, Fault, Op, Params, Port, Result, Values, handle, listed, params,
};
use epicycle_ops_common::grid::{
    Kernel, SOURCE, VIEW, block_of, on_grid, stuck_samples, without_stuck,
};
use ndarray::Array2;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::neighbours::{name_pairs, neighbours};

params! {
    pub(crate) struct Montage {
        /// `none` passes the recording through, such as one that is bipolar already.
        reference: Reference = Reference::Bipolar,
        /// The contacts in a row of each grid, such as `{G: 8}`, so that `G8` is not paired with `G9`.
        grids: BTreeMap<String, u64> = BTreeMap::new(),
        /// The pairs by name, such as `[[Fp1, F7], [F7, T3]]`, in place of neighbouring contacts.
        pairs: Vec<[String; 2]> = Vec::new(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Reference {
    Bipolar,
    None,
}

impl Params for Montage {
    fn check(&self, check: &mut Check) {
        check.that(
            "grids",
            self.grids.values().all(|&row| row >= 2),
            "give at least 2 contacts in a row",
        );
        let distinct = self
            .pairs
            .iter()
            .filter(|[a, b]| a != b)
            .collect::<BTreeSet<_>>();
        check.that(
            "pairs",
            distinct.len() == self.pairs.len(),
            "list each pair once, with two different channels",
        );
    }
}

impl Op for Montage {
    const NAME: &str = "montage";
    const ABOUT: &str = "Subtracts from each contact the next one on its electrode, such as A2 from A1. Channels in no such pair are left out and named. A difference is missing wherever either channel is, or has stayed at one value for a second.";
    const INPUTS: &[Port] = &[SOURCE];
    const OUTPUTS: &[Port] = &[VIEW];
    const VIEW: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let source = context.recording("recording")?;
        if self.reference == Reference::None {
            context.output("recording", handle(source));
            return Ok(());
        }
        let channels = &source.layout().channels;
        let find = |name: &String| {
            channels
                .iter()
                .position(|channel| channel == name)
                .ok_or_else(|| {
                    let near =
                        nearest(name, channels).map(|near| format!("did you mean `{near}`? "));
                    Fault::new(
                        format!("`pairs` names `{name}`, which the recording lacks"),
                        format!(
                            "{}its channels are {}",
                            near.unwrap_or_default(),
                            listed(channels)
                        ),
                    )
                })
        };
        let pairs = if self.pairs.is_empty() {
            neighbours(context, channels, &self.grids)?
        } else {
            self.pairs
                .iter()
                .map(|[a, b]| Ok((find(a)?, find(b)?)))
                .collect::<Result<_>>()?
        };
        let layout = Layout {
            channels: name_pairs(context, channels, &pairs),
            ..source.layout().clone()
        };
        // Causal, since a forecast may follow.
        let source = without_stuck(source, stuck_samples(&layout), true);
        context.output(
            "recording",
            handle(on_grid(source, layout, Differences(pairs))),
        );
        Ok(())
    }
}

#[derive(Clone)]
struct Differences(Vec<(usize, usize)>);

impl Kernel for Differences {
    fn block_around(&self, sample: u64) -> Range<u64> {
        block_of(4096, sample)
    }

    fn facts(&self) -> String {
        format!("differences {:?}", self.0)
    }

    fn compute(
        &mut self,
        _: Range<u64>,
        start: u64,
        samples: &mut Array2<f32>,
    ) -> epicycle_signal::Result<u64> {
        *samples = epicycle_signal::bipolar(samples.view(), &self.0)?;
        Ok(start)
    }
}
