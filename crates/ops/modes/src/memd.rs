//! `memd`: multivariate empirical mode decomposition.

use epicycle_op::{Context, Op, Port, Result};

use crate::decomposition::{INPUTS, MEMD, OUTPUTS, run};
use crate::settings::memd::Memd;

impl Op for Memd {
    const NAME: &str = "memd";
    const ABOUT: &str = "Splits a series into oscillating modes, from fast to slow, and a residue, which sum to it. Envelopes are cubic splines through the extrema of projections on evenly spread directions, with mirrored ends, and their mean is sifted out. A mode has the same time scale in every variable.";
    const CITES: &[&str] = &[MEMD];
    const INPUTS: &[Port] = INPUTS;
    const OUTPUTS: &[Port] = OUTPUTS;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        run(self, context)
    }
}
