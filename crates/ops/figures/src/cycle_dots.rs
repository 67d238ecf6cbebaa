//! `plot-cycle-dots`: each cycle's test, by subject and period.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_drawing::axes::{cycles_axis, extent, one_day};
use epicycle_ops_drawing::colors::band_color;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Panel, Points};

use crate::panels::subject_rows;

params! {
    pub(crate) struct PlotCycleDots {
        /// The figure's title.
        title: String = "Correlation with phase".into(),
        /// The column that sets a dot's area.
        column: String = "d".into(),
        /// Its name in the legend.
        label: String = "D".into(),
        /// Only larger values get a dot.
        above: f64 = 0.2,
        /// Whether each band has a panel of its own.
        split: bool = false,
    }
}

impl Params for PlotCycleDots {}

impl Op for PlotCycleDots {
    const NAME: &str = "plot-cycle-dots";
    const ABOUT: &str = "Draws a dot for each cycle's test by subject, period and band, filled where it survives correction.";
    const INPUTS: &[Port] = &[
        Port::new(
            "tests",
            TABLE,
            "From `fdr`: `subject`, `variable`, `period_s`, `q` and the column.",
        ),
        Port::new(
            "subjects",
            TABLE,
            "Each subject's own tests, so that the figure can name those that lack any.",
        )
        .gathered(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("tests")
            .columns(["subject", "variable"])
            .numbers(["period_s", "q"]);
        columns
            .needs("tests")
            .numbers([&self.column])
            .named_by("column");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let tests: Table = context.get("tests")?;
        let (subjects, bands, periods) = (
            distinct(&tests, "subject")?,
            distinct(&tests, "variable")?,
            extent(tests.numbers("period_s")?),
        );
        let frame = |title: &str| {
            let x = cycles_axis(periods);
            Panel::new(title)
                .x(x)
                .y(Axis::categories("", &subjects).reversed())
                .mark(one_day())
        };
        let mut panels = if self.split {
            Vec::new()
        } else {
            vec![frame("")]
        };
        for (index, band) in bands.iter().enumerate() {
            let own = rows_where(&tests, "variable", band)?;
            let [x, sizes, q] = [
                own.numbers("period_s")?,
                own.numbers(&self.column)?,
                own.numbers("q")?,
            ];
            let (lane, lanes) = if self.split {
                (0, 1)
            } else {
                (index, bands.len())
            };
            let heights = subject_rows(&own, &subjects, lane, lanes)?;
            let dots = [false, true].map(|significant| {
                let rows = || {
                    (0..own.rows()).filter(move |&row| {
                        sizes[row] > self.above && (q[row] <= 0.05) == significant
                    })
                };
                let y = rows().map(|row| heights[row]);
                // `size` is that of the largest dot, and all sets must share one scale.
                let largest = rows().map(|row| sizes[row]).fold(0.0, f64::max);
                let dots = Points::new(rows().map(|row| x[row]), y)
                    .sizes("", rows().map(|row| sizes[row]))
                    .size(7.0 * largest.sqrt().max(0.01));
                let dots = dots.color(band_color(&bands, index));
                if !significant {
                    dots.hollow()
                } else if self.split {
                    dots
                } else {
                    dots.label(band)
                }
            });
            let panel = if self.split {
                Some(frame(band))
            } else {
                panels.pop()
            };
            panels.extend(panel.map(|panel| panel.marks(dots)));
        }
        let height = 8.0
            + subjects.len() as f64
                * if self.split {
                    4.0
                } else {
                    2.0 * bands.len().max(3) as f64
                };
        let note = format!(
            "Area shows {}, where it is above {}. Filled: q ≤ 0.05 over all subjects and cycles. The dashed line is one day.",
            self.label, self.above
        );
        finish(
            context,
            begin(context, &self.title)
                .grid(panels)
                .columns(if self.split { 2 } else { 1 })
                .height(height)
                .note(note),
            vec![("tests", tests)],
        )
    }
}
