//! `nine-nodes`.

use epicycle_op::kinds::SETTINGS;
use epicycle_op::settings::describe;
use epicycle_op::{Context, Op, Port, Result, Values};

use crate::epochs::{EPOCHS, Epochs};
use crate::model::THESIS;
use crate::nodes::node_names;
use crate::settings::nine_nodes::NineNodes;

impl Op for NineNodes {
    const NAME: &str = "nine-nodes";
    const ABOUT: &str = "Simulates a seizure on a grid of 3 × 3 nodes, whose centre, node 5, drives the others. The source is a second-order autoregressive rhythm. Each other node repeats it after a delay with noise of its own, and then all nine get white noise. The thesis used a recorded trace, and delays that it does not give.";
    const CITES: &[&str] = &[THESIS];
    const INPUTS: &[Port] = &[];
    const OUTPUTS: &[Port] = &[
        Port::new("epochs", EPOCHS, "One epoch of the channels 1 to 9."),
        Port::new(
            "settings",
            SETTINGS,
            "Its parameters, for `noise-sweep` and the figures.",
        ),
    ];
    const SEEDED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let epochs = Epochs {
            rate: self.rate_hz,
            start_s: 0.0,
            channels: node_names(),
            seizures: vec![(
                1.0,
                self.filtered(self.draw(context.seed(), 0, self.snr_db))?,
            )],
        };
        context.put("epochs", epochs.to_array());
        context.put("settings", describe(self)?);
        Ok(())
    }
}
