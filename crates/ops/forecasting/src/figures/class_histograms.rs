//! `plot-class-histograms`.

use epicycle_data::Table;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Problem, Result, params};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::heading;
use epicycle_plot::{Axis, Histogram, Panel};

use crate::figures::class_colors::COLORS;
use crate::window_table::{WINDOWS, Windows, needs_windows};

/// More channels than this are thinned out.
const MOST_CHANNELS: usize = 16;

params! {
    pub(crate) struct PlotClassHistograms {
        /// The feature.
        feature: String = "P1".into(),
        /// The seizure whose pair of periods is shown. By default, the first that has one.
        seizure: Option<usize> = None,
    }
}

impl Params for PlotClassHistograms {}

impl Op for PlotClassHistograms {
    const NAME: &str = "plot-class-histograms";
    const ABOUT: &str = "Draws the distributions of a feature in one seizure's pair of periods, in up to 16 evenly chosen channels.";
    const INPUTS: &[Port] = &[WINDOWS];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_windows(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let windows = Windows::get(context)?;
        let (features, paired) = (windows.by_feature(), windows.paired());
        let Some((_, variables)) = features.iter().find(|(name, _)| *name == self.feature) else {
            let known = features.iter().map(|(name, _)| name);
            return Err(Problem::unknown("there is no feature", &self.feature, known).into());
        };
        let Some(&seizure) = paired
            .iter()
            .find(|&&index| self.seizure.is_none_or(|number| number == index + 1))
        else {
            return Err(Fault::Skipped("the seizure has no pair of periods".into()));
        };
        let (names, classes) = (windows.class_names(), windows.classes(Some(seizure)));
        let shown: Vec<String> = variables
            .iter()
            .step_by(variables.len().div_ceil(MOST_CHANNELS))
            .cloned()
            .collect();
        let values = [
            windows.values(&classes[0], &shown)?,
            windows.values(&classes[1], &shown)?,
        ];
        let panel = |(index, variable): (usize, &String)| {
            let histogram = |class: usize| {
                Histogram::new(values[class].column(index))
                    .color(COLORS[class])
                    .label(heading(&names[class]))
            };
            Panel::new(windows.parts(variable).0)
                .x(Axis::linear(&self.feature))
                .y(Axis::linear("Windows").integer())
                .marks([0, 1].map(histogram))
        };
        let figure = begin(
            context,
            &format!(
                "{} before seizure {}, and far from any",
                self.feature,
                seizure + 1
            ),
        )
        .grid(shown.iter().enumerate().map(panel))
        .columns(4)
        .height(22.0);
        let table = |class: usize| {
            (shown.iter().zip(values[class].columns()))
                .fold(Table::new(), |table, (name, column)| {
                    table.with_numbers(name, column.to_vec())
                })
        };
        let tables = [0, 1].map(table);
        finish(
            context,
            figure,
            vec![(
                "values",
                Table::stack("class", names.iter().map(String::as_str).zip(&tables)),
            )],
        )
    }
}
