//! `ceemdan`: complete ensemble empirical mode decomposition with adaptive noise.

use epicycle_op::{Context, Op, Port, Result};

use crate::decomposition::{INPUTS, OUTPUTS, run};
use crate::settings::ceemdan::Ceemdan;

impl Op for Ceemdan {
    const NAME: &str = "ceemdan";
    const ABOUT: &str = "Splits each variable by improved complete ensemble EMD with adaptive noise. Each mode is taken from what is left with fresh noise of its own time scale. Modes are not aligned across variables.";
    const CITES: &[&str] = &[
        "Colominas, Schlotthauer and Torres (2014), Biomedical Signal Processing and Control 14:19.",
    ];
    const INPUTS: &[Port] = INPUTS;
    const OUTPUTS: &[Port] = OUTPUTS;
    const SEEDED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        run(self, context)
    }
}
