//! `emd`: empirical mode decomposition of each variable by itself.

use epicycle_op::{Context, Op, Port, Result};

use crate::decomposition::{INPUTS, OUTPUTS, run};
use crate::settings::emd::Emd;

impl Op for Emd {
    const NAME: &str = "emd";
    const ABOUT: &str = "Splits each variable into modes by itself. A mode's number need not mean the same time scale in two variables, and a variable with fewer modes has zeros in the rest.";
    const CITES: &[&str] = &["Huang et al. (1998), Proceedings of the Royal Society A 454:903."];
    const INPUTS: &[Port] = INPUTS;
    const OUTPUTS: &[Port] = OUTPUTS;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        run(self, context)
    }
}
