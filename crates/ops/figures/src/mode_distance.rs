//! `plot-mode-distance`: one mode's distances against seizure dissimilarity.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{MODES, SEIZURES, TABLE, WEIGHTS};
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, only_columns, rows_where};
use epicycle_ops_common::onsets::{ModeSpace, mode_name, mode_number};
use epicycle_ops_common::pairs::{KEYS, RESPONSE, seizures_of};
use epicycle_ops_drawing::axes::time_axis;
use epicycle_ops_drawing::colors::{RESULT, SEIZURE};
use epicycle_ops_drawing::page::{OUTPUTS, begin, brief, finish};
use epicycle_ops_drawing::text::{heading, p_text, two_decimals};
use epicycle_plot::{Axis, ColorBar, Line, Panel, Points, Text};
use epicycle_stats::condensed;

use crate::panels::{imputed, matrix_panel, needs_pathways, pathways_panel, predictor_label};

params! {
    pub(crate) struct PlotModeDistance {
        /// The mode to draw. `null` takes the one that correlates best, the residue apart.
        mode: Option<usize> = None,
    }
}

impl Params for PlotModeDistance {}

impl Op for PlotModeDistance {
    const NAME: &str = "plot-mode-distance";
    const ABOUT: &str = "Draws one mode's distances between seizures against their dissimilarity.";
    const INPUTS: &[Port] = &[
        Port::new("pairs", TABLE, "From `seizure-pairs`."),
        Port::new("mantel", TABLE, "From `mantel`."),
        Port::new(
            "modes",
            MODES,
            "With `seizures`, for the distance to the first seizure over time.",
        )
        .optional(),
        Port::new("weights", WEIGHTS, "W.").optional(),
        Port::new("seizures", SEIZURES, "The seizures.").optional(),
        Port::new("peaks", TABLE, "From `hilbert`, for the mode's period.").optional(),
        Port::new("pathways", TABLE, "From `mds`.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("pairs").numbers(KEYS).numbers([RESPONSE]);
        columns
            .needs("mantel")
            .columns(["predictor"])
            .numbers(["rho", "p"]);
        needs_pathways(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (pairs, mantel): (Table, Table) = (context.get("pairs")?, context.get("mantel")?);
        let mode = self.choose(&mantel)?;
        let (name, seizures) = (mode_name(mode), seizures_of(&pairs)?);
        let label = predictor_label(&name, context.maybe("peaks")?.as_ref());
        let (distance, response) = (pairs.numbers(&name)?, pairs.numbers(RESPONSE)?);
        let (mut figure, mut numbers) = (
            begin(
                context,
                &format!("{} and seizure dissimilarity", heading(&label)),
            ),
            Vec::new(),
        );
        if let Some((panel, table)) = over_time(context, mode, &seizures)? {
            figure = figure.row([panel]).height(30.0);
            numbers.push(("over-time", table));
        }

        let test = rows_where(&mantel, "predictor", &name)?;
        let matrix = |title, label, values| {
            Ok::<_, Fault>(matrix_panel(
                title,
                &seizures,
                condensed::to_square(values)?.view(),
                ColorBar::sequential(label),
            ))
        };
        let scatter = Panel::new("Pairs of seizures")
            .x(Axis::linear("Mode distance"))
            .y(Axis::linear("Dissimilarity"))
            .mark(Points::new(distance, response))
            .annotation(format!(
                "ρ = {}, {}",
                two_decimals(first(&test, "rho")?),
                p_text(first(&test, "p")?)
            ))
            .square();
        let matrices = [
            matrix("Mode distance", "Distance", distance)?,
            matrix("Seizure dissimilarity", "Dissimilarity", response)?,
        ];
        figure = match context.maybe::<Table>("pathways")? {
            Some(pathways) => {
                let figure = figure
                    .row(matrices)
                    .height(52.0)
                    .row([pathways_panel(&pathways)?, scatter])
                    .height(52.0);
                numbers.push(("pathways", pathways));
                figure
            }
            None => figure.row(matrices.into_iter().chain([scatter])),
        };
        if self.mode.is_none() {
            figure = figure.note("This mode has the highest Spearman ρ. The p-value of its Mantel test is not corrected for that choice.");
        }
        let shown = only_columns(&pairs, &[KEYS[0], KEYS[1], RESPONSE, &name])?;
        numbers.extend([("pairs", shown), ("mantel", test)]);
        finish(context, figure, numbers)
    }
}

impl PlotModeDistance {
    /// The number of the mode to draw.
    fn choose(&self, mantel: &Table) -> Result<usize> {
        let (names, rho) = (mantel.text("predictor")?, mantel.numbers("rho")?);
        let modes = || {
            names
                .iter()
                .zip(rho)
                .filter_map(|(name, rho)| Some((mode_number(name)?, *rho)))
        };
        let residue = modes().map(|(mode, _)| mode).max();
        let candidates = modes().filter(|&(mode, rho)| {
            self.mode
                .map_or(Some(mode) != residue && rho.is_finite(), |wanted| {
                    mode == wanted
                })
        });
        let best = candidates.max_by(|a, b| a.1.total_cmp(&b.1));
        best.map(|(mode, _)| mode)
            .ok_or_else(|| Fault::Skipped("it has no such mode".into()))
    }
}

/// The mode's distance from its state at the first seizure that was used.
fn over_time(context: &Context<'_>, mode: usize, used: &[f64]) -> Result<Option<(Panel, Table)>> {
    let (Some(modes), Some(seizures)) = (
        context.maybe::<Array>("modes")?,
        context.maybe::<Table>("seizures")?,
    ) else {
        return Ok(None);
    };
    let (time, space, onsets) = (
        modes.time()?,
        ModeSpace::new(context, &modes)?,
        seizures.numbers("onset_s")?,
    );
    let epochs: Option<Vec<usize>> = used
        .iter()
        .map(|&number| time.epoch_of(*onsets.get((number as usize).checked_sub(1)?)?))
        .collect();
    let Some(epochs) = epochs.filter(|_| mode <= space.count()) else {
        return Ok(None);
    };
    let times: Vec<f64> = (0..time.len).map(|epoch| time.at(epoch)).collect();
    let distances: Vec<f64> = (0..time.len)
        .map(|epoch| brief(space.distance(mode - 1, epochs[0], epoch)))
        .collect();
    let panel = Panel::new(format!(
        "Distance from the mode's state at seizure {}",
        used[0]
    ))
    .x(time_axis(time))
    .y(Axis::linear("Mode distance"))
    .marks(imputed(time))
    .mark(Line::new(&times, &distances).color(RESULT))
    .mark(
        Points::new(
            epochs.iter().map(|&e| times[e]),
            epochs.iter().map(|&e| distances[e]),
        )
        .color(SEIZURE)
        .label("Seizure onset"),
    )
    .marks(
        epochs
            .iter()
            .zip(used)
            .map(|(&e, number)| Text::new(times[e], distances[e], number.to_string())),
    );
    Ok(Some((
        panel,
        Table::new()
            .with_numbers("time_s", times)
            .with_numbers("distance", distances),
    )))
}
