//! `eemd`: ensemble empirical mode decomposition.

use epicycle_op::{Context, Op, Port, Result};

use crate::decomposition::{INPUTS, OUTPUTS, run};
use crate::settings::eemd::Eemd;

impl Op for Eemd {
    const NAME: &str = "eemd";
    const ABOUT: &str = "Splits each variable into the mean modes of many noisy copies. The noise keeps an intermittent rhythm from mixing modes, and cancels in pairs so that the modes sum to the series. Modes are not aligned across variables.";
    const CITES: &[&str] = &["Wu and Huang (2009), Advances in Adaptive Data Analysis 1:1."];
    const INPUTS: &[Port] = INPUTS;
    const OUTPUTS: &[Port] = OUTPUTS;
    const SEEDED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        run(self, context)
    }
}
