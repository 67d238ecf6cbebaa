//! `plot-noise-levels`.

use epicycle_data::Table;
use epicycle_op::kinds::SETTINGS;
use epicycle_op::settings::recover;
use epicycle_op::{Check, Context, Op, Params, Port, Result, params};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::colors::{FAINT, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin_simulated, brief, finish};
use epicycle_plot::{Axis, Line, Panel, format_number};

use crate::settings::nine_nodes::NineNodes;

params! {
    pub(crate) struct PlotNoiseLevels {
        /// The node to draw.
        node: usize = 5,
        /// The signal-to-noise ratios in dB.
        snr_db: Vec<f64> = vec![12.0, 0.0, -12.0],
    }
}

impl Params for PlotNoiseLevels {
    fn check(&self, check: &mut Check) {
        check.within("node", self.node, 1..=9);
        check.that(
            "snr_db",
            (1..=8).contains(&self.snr_db.len()) && self.snr_db.iter().all(|snr| snr.abs() <= 60.0),
            "list from 1 to 8 ratios between -60 and 60",
        );
    }
}

impl Op for PlotNoiseLevels {
    const NAME: &str = "plot-noise-levels";
    const ABOUT: &str = "Draws one node of the nine-node simulation at several levels of noise.";
    const INPUTS: &[Port] = &[Port::new("simulation", SETTINGS, "From `nine-nodes`.")];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;
    const SEEDED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let simulation: NineNodes = recover(context, "simulation")?;
        let times: Vec<f64> = (0..simulation.model().samples)
            .map(|n| n as f64 / simulation.rate_hz)
            .collect();
        let (mut numbers, mut panels) = (
            Table::new().with_numbers("time_s", times.clone()),
            Vec::new(),
        );
        for &snr_db in &self.snr_db {
            let noisy = simulation.draw(context.seed(), 0, snr_db);
            let [noisy, filtered] = [noisy.clone(), simulation.filtered(noisy)?]
                .map(|nodes| nodes.row(self.node - 1).mapv(brief));
            panels.push(
                Panel::new(format!("{} dB", format_number(snr_db)))
                    .x(Axis::linear("Time (s)").limits(0.0, extent(&times).1))
                    .y(Axis::linear("Amplitude"))
                    .mark(Line::new(&times, &noisy).color(FAINT).label("With noise"))
                    .mark(
                        Line::new(&times, &filtered)
                            .color(RESULT)
                            .width(0.4)
                            .label("After the band-pass"),
                    ),
            );
            numbers = numbers
                .with_numbers(&format!("noisy_{snr_db}_db"), noisy)
                .with_numbers(&format!("filtered_{snr_db}_db"), filtered);
        }
        let figure = begin_simulated(
            context,
            &format!("Node {} at each signal-to-noise ratio", self.node),
        )
        .grid(panels)
        .columns(1)
        .height(22.0)
        .note("Amplitudes are in standard deviations of the source.");
        finish(context, figure, vec![("signals", numbers)])
    }
}
