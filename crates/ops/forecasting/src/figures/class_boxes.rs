//! `plot-class-boxes`.

use epicycle_data::Table;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::heading;
use epicycle_plot::{Axis, Boxes, Panel};

use crate::figures::class_colors::COLORS;
use crate::window_table::{WINDOWS, Windows, needs_windows};

params! {
    pub(crate) struct PlotClassBoxes {
        /// How far whiskers may reach, in interquartile ranges.
        whiskers: f64 = 1.0,
    }
}

impl Params for PlotClassBoxes {
    fn check(&self, check: &mut Check) {
        check.within("whiskers", self.whiskers, 0.0..=100.0);
    }
}

impl Op for PlotClassBoxes {
    const NAME: &str = "plot-class-boxes";
    const ABOUT: &str =
        "Draws box plots of each feature in the two classes of windows, with all channels pooled.";
    const INPUTS: &[Port] = &[WINDOWS.gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_windows(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (mut panels, mut rows, mut columns) = (Vec::new(), Vec::new(), 1);
        for (subject, table) in context.gather("windows")? {
            let windows = Windows::new(&table)?;
            let (features, names) = (windows.by_feature(), windows.class_names());
            columns = features.len().min(4);
            for (feature, variables) in features {
                let mut panel = Panel::new(&subject)
                    .x(Axis::categories("", names.iter().map(|name| heading(name))))
                    .y(Axis::linear(heading(&feature)));
                for (class, members) in windows.classes(None).iter().enumerate() {
                    let values: Vec<f64> =
                        windows.values(members, &variables)?.into_iter().collect();
                    let quartiles = epicycle_stats::quantiles(&values, &[0.25, 0.5, 0.75])
                        .unwrap_or(vec![f64::NAN; 3]);
                    let row = Table::new()
                        .with_text("feature", [&feature])
                        .with_text("class", [&names[class]]);
                    let named = ["lower_quartile", "median", "upper_quartile"]
                        .into_iter()
                        .zip(quartiles);
                    rows.push((
                        subject.clone(),
                        named.fold(row, |row, (name, value)| row.with_numbers(name, [value])),
                    ));
                    panel = panel.mark(
                        Boxes::new([values])
                            .at([class as f64])
                            .whiskers(self.whiskers)
                            .color(COLORS[class]),
                    );
                }
                panels.push(panel);
            }
        }
        let figure = begin(context, "Features by class")
            .grid(panels)
            .columns(columns)
            .height(28.0)
            .note(format!(
                "Whiskers reach the last value within {} × the interquartile range.",
                self.whiskers
            ));
        finish(context, figure, vec![("quartiles", by_subject(&rows))])
    }
}
