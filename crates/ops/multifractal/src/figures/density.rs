//! `plot-feature-density`.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::rows::table;
use epicycle_ops_drawing::axes::{chosen_rule, extent, padded};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, ColorBar, Hexbins, Panel, Rules};

use crate::figures::extreme_axes::PHASE_NAMES;
use crate::figures::words::{DAGGER, label};
use crate::study_phases::{BASELINE, PHASES, POST, feature_of};

/// The cells along each side of the table of counts.
const CELLS: usize = 50;

params! {
    pub(crate) struct PlotFeatureDensity {
        /// The feature along the horizontal axis, which is that of the thresholds.
        x: String = "width".into(),
        /// The feature along the vertical axis.
        y: String = "height".into(),
    }
}

impl Params for PlotFeatureDensity {}

impl Op for PlotFeatureDensity {
    const NAME: &str = "plot-feature-density";
    const ABOUT: &str =
        "Draws how many of all subjects' epochs have each pair of values, in each phase.";
    const INPUTS: &[Port] = &[
        BASELINE,
        POST,
        Port::new("thresholds", TABLE, "From `extremes`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("thresholds").numbers(["mean", "threshold"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let thresholds: Table = context.get("thresholds")?;
        let mut clouds = Vec::new();
        for phase in PHASES {
            let (mut x, mut y) = (Vec::new(), Vec::new());
            for (_, series) in context.gather::<Array>(phase)? {
                x.extend(feature_of(&series, &self.x)?);
                y.extend(feature_of(&series, &self.y)?);
            }
            clouds.push([x, y]);
        }
        let [across, up] =
            [0, 1].map(|side| padded(extent(clouds.iter().flat_map(|cloud| &cloud[side])), 0.03));
        let (mut panels, mut cells) = (Vec::new(), Vec::new());
        for (([x, y], name), phase) in clouds.iter().zip(PHASE_NAMES).zip(PHASES) {
            let counted = counts(x, y, across, up);
            let epochs: f64 = counted.iter().map(|cell| cell[2]).sum();
            cells.extend(counted.into_iter().map(|cell| ([phase.to_string()], cell)));
            let rule = |column| thresholds.numbers(column).map(Rules::vertical);
            panels.push(
                Panel::new(name)
                    .x(Axis::linear(label(&self.x)).limits(across.0, across.1))
                    .y(Axis::linear(label(&self.y)).limits(up.0, up.1))
                    .colors(ColorBar::along(Axis::log("Epochs")))
                    .mark(Hexbins::new(x, y).range(across, up))
                    .mark(rule("mean")?.label("Mean"))
                    .mark(chosen_rule(rule("threshold")?).label("Threshold"))
                    .annotation(format!("{epochs} epochs")),
            );
        }
        let figure = begin(context, "All epochs, before and after the insult")
            .grid(panels)
            .columns(2)
            .height(58.0)
            .note(DAGGER);
        let cells = table(["phase"], [&self.x, &self.y, "epochs"], &cells);
        finish(
            context,
            figure,
            vec![("counts", cells), ("thresholds", thresholds)],
        )
    }
}

/// The centre and the count of each rectangular cell that has points.
fn counts(x: &[f64], y: &[f64], across: (f64, f64), up: (f64, f64)) -> Vec<[f64; 3]> {
    let cell = |value: f64, (low, high): (f64, f64)| {
        (((value - low) / (high - low) * CELLS as f64) as usize).min(CELLS - 1)
    };
    let centre = |cell: usize, (low, high): (f64, f64)| {
        low + (high - low) * (cell as f64 + 0.5) / CELLS as f64
    };
    let mut counts = vec![0.0; CELLS * CELLS];
    for (&x, &y) in x
        .iter()
        .zip(y)
        .filter(|(x, y)| x.is_finite() && y.is_finite())
    {
        counts[cell(x, across) * CELLS + cell(y, up)] += 1.0;
    }
    let filled = counts.into_iter().enumerate().filter(|cell| cell.1 > 0.0);
    filled
        .map(|(i, count)| [centre(i / CELLS, across), centre(i % CELLS, up), count])
        .collect()
}
