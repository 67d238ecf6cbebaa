//! `plot-seizures`: seizures' traces, pathways and dissimilarity.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{MATRICES, RECORDING, SEIZURES, TABLE};
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_drawing::axes::{extent, padded};
use epicycle_ops_drawing::colors::{FAINT, RESULT, SEIZURE};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, ColorBar, Line, Panel, Points, Rules};

use crate::panels::{matrix_panel, needs_pathways, pathways_panel, raw_traces};

/// How much signal is shown on either side of a seizure.
const MARGIN_S: f64 = 5.0;
/// A longer seizure is cut off here.
const LONGEST_S: f64 = 120.0;

params! {
    pub(crate) struct PlotSeizures {
        /// How many seizures, from the first, have their traces drawn.
        traces: usize = 2,
        /// How many have a panel for their pathway.
        pathways: usize = 24,
    }
}

impl Params for PlotSeizures {
    fn check(&self, check: &mut Check) {
        check.within("traces", self.traces, 0..=20);
        check.within("pathways", self.pathways, 0..=120);
    }
}

impl Op for PlotSeizures {
    const NAME: &str = "plot-seizures";
    const ABOUT: &str = "Draws seizures' traces, their pathways and their dissimilarity.";
    const INPUTS: &[Port] = &[
        Port::new("dissimilarity", MATRICES, "From `dtw`."),
        Port::new("pathways", TABLE, "From `mds`.").optional(),
        Port::new("recording", RECORDING, "With `seizures`, for the traces.").optional(),
        Port::new("seizures", SEIZURES, "The seizures.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_pathways(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let dissimilarity: Array = context.get("dissimilarity")?;
        let matrix = dissimilarity.three()?.index_axis_move(ndarray::Axis(0), 0);
        let (mut figure, mut numbers) = (
            begin(context, "Seizure dissimilarity"),
            vec![("dissimilarity", dissimilarity.to_table())],
        );
        if let (Some(recording), Some(seizures)) = (
            context.maybe_recording("recording")?,
            context.maybe::<Table>("seizures")?,
        ) {
            let (layout, onsets, offsets) = (
                recording.layout(),
                seizures.numbers("onset_s")?,
                seizures.numbers("offset_s")?,
            );
            let (mut panels, mut tables) = (Vec::new(), Vec::new());
            for index in (0..onsets.len().min(matrix.nrows()))
                .filter(|&index| !matrix[(index, index)].is_nan())
                .take(self.traces)
            {
                let (onset, length) = (onsets[index], offsets[index] - onsets[index]);
                let samples = layout.sample_at(onset - MARGIN_S)
                    ..layout.sample_at(onset + length.min(LONGEST_S) + MARGIN_S);
                let recorded = layout
                    .recorded(samples)
                    .reduce(|first, last| first.start..last.end)
                    .unwrap_or_default();
                context.needs(8 * layout.channels.len() * recorded.clone().count())?;
                let (panel, table) = raw_traces(
                    &format!("Seizure {}", index + 1),
                    &*recording,
                    recorded,
                    layout.sample_at(onset),
                )?;
                let ends =
                    Rules::vertical([0.0, length].into_iter().filter(|&time| time <= LONGEST_S))
                        .color(SEIZURE);
                panels.push(panel.x(Axis::time("Time from onset")).mark(ends));
                tables.push(((index + 1).to_string(), table));
            }
            if !panels.is_empty() {
                figure = figure.grid(panels).columns(2).height(42.0);
                numbers.push((
                    "raw",
                    Table::stack(
                        "seizure",
                        tables
                            .iter()
                            .map(|(number, table)| (number.as_str(), table)),
                    ),
                ));
            }
        }

        let mut last = Vec::new();
        if let Some(pathways) = context.maybe::<Table>("pathways")? {
            let seizures = distinct(&pathways, "seizure")?;
            let panels = seizures
                .iter()
                .take(self.pathways)
                .map(|seizure| among_all(&pathways, seizure))
                .collect::<Result<Vec<_>>>()?;
            if !panels.is_empty() {
                let columns = if panels.len() <= 8 {
                    panels.len().max(4)
                } else {
                    7
                };
                figure = figure.grid(panels).columns(columns).height(20.0);
                figure = figure.note("Each small panel shows one seizure among all windows (grey), from its first window (dot) on, in the plane of the large one.");
            }
            last.push(pathways_panel(&pathways)?);
            numbers.push(("pathways", pathways));
        }
        last.push(matrix_panel(
            "Dissimilarity",
            &dissimilarity.axes()[1].values(),
            matrix,
            ColorBar::sequential("Mean L1 distance"),
        ));
        finish(context, figure.row(last).height(55.0), numbers)
    }
}

/// One seizure's pathway, over the windows of all seizures.
fn among_all(pathways: &Table, seizure: &str) -> Result<Panel> {
    /// Enough to show where the windows lie, and few enough for a small file.
    const BACKGROUND: usize = 250;
    let own = rows_where(pathways, "seizure", seizure)?;
    let (x, y, all_x, all_y) = (
        own.numbers("x")?,
        own.numbers("y")?,
        pathways.numbers("x")?,
        pathways.numbers("y")?,
    );
    let axis = |all| {
        let (low, high) = padded(extent(all), 0.05);
        Axis::hidden().limits(low, high)
    };
    let stride = all_x.len().div_ceil(BACKGROUND);
    let background = Points::new(all_x.iter().step_by(stride), all_y.iter().step_by(stride))
        .color(FAINT)
        .size(1.5);
    let panel = Panel::new(seizure)
        .x(axis(all_x))
        .y(axis(all_y))
        .square()
        .mark(background);
    Ok(panel
        .mark(Line::new(x, y).color(RESULT).width(1.0))
        .mark(Points::new([x[0]], [y[0]]).color(SEIZURE).size(3.5)))
}
