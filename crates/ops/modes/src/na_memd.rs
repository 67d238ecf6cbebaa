//! `na-memd`: noise-assisted multivariate empirical mode decomposition.

use epicycle_op::{Context, Op, Port, Result};

use crate::decomposition::{INPUTS, MEMD, OUTPUTS, run};
use crate::settings::na_memd::NoiseAssistedMemd;

impl Op for NoiseAssistedMemd {
    const NAME: &str = "na-memd";
    const ABOUT: &str = "Runs MEMD with added channels of white noise, which are then dropped. The noise steadies the modes' time scales without being added to the series. A mode has the same time scale in every variable.";
    const CITES: &[&str] = &[
        MEMD,
        "Rehman and Mandic (2011), IEEE Transactions on Signal Processing 59:2421.",
    ];
    const INPUTS: &[Port] = INPUTS;
    const OUTPUTS: &[Port] = OUTPUTS;
    const SEEDED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        run(self, context)
    }
}
