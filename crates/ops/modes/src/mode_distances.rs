//! `mode-distances`: how far apart each mode is at the onsets of each pair of seizures.

use epicycle_data::Array;
use epicycle_op::kinds::{MATRICES, MODES, SEIZURES, WEIGHTS};
use epicycle_op::{Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::onsets::{ModeSpace, TIME, between, mode_name, onset_epochs};
use epicycle_ops_common::pairs::matrices;

use crate::decomposition::warn_if_unaligned;

params! {
    pub(crate) struct ModeDistances {
        /// How many epochs before the onset's own the modes are read.
        lag_epochs: usize = 0,
    }
}

impl Params for ModeDistances {}

impl Op for ModeDistances {
    const NAME: &str = "mode-distances";
    const ABOUT: &str = "Measures how far apart each mode is at the onsets of each pair of seizures. The difference is mapped back to bands and channels through W, and its Euclidean length taken. The residue counts as the last mode, and the time between onsets is given in epochs. A seizure whose epoch was imputed is left out.";
    const INPUTS: &[Port] = &[
        Port::new("modes", MODES, "The modes."),
        Port::new(
            "weights",
            WEIGHTS,
            "W. Without it, the modes' variables count as they are.",
        )
        .optional(),
        Port::new("seizures", SEIZURES, "The seizures."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "distances",
        MATRICES,
        "The matrices `time`, `mode 1`, `mode 2` and so on.",
    )];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let modes: Array = context.get("modes")?;
        warn_if_unaligned(context, &modes);
        let space = ModeSpace::new(context, &modes)?;
        let epochs = onset_epochs(
            context,
            &context.get("seizures")?,
            modes.time()?,
            self.lag_epochs,
        )?;
        let mut all = vec![(TIME.into(), between(&epochs, |a, b| a.abs_diff(b) as f64))];
        all.extend((0..space.count()).map(|mode| {
            (
                mode_name(mode + 1),
                between(&epochs, |a, b| space.distance(mode, a, b)),
            )
        }));
        context.put("distances", matrices(all));
        Ok(())
    }
}
