//! `plot-groups`: each cycle's AUC for groups of participants.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, present, rows_where};
use epicycle_ops_common::groups::{groups_of, levels};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::{auc_axis, extent};
use epicycle_ops_drawing::colors::group_color;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::p_text;
use epicycle_plot::{Axis, Panel, Rules, Violins};

use crate::regional::{choose_band, in_band};

params! {
    pub(crate) struct PlotGroups {
        /// The participants' column of groups.
        by: String = "outcome".into(),
        /// The band to draw, if the series has bands.
        band: String = "delta".into(),
    }
}

impl Params for PlotGroups {}

impl Op for PlotGroups {
    const NAME: &str = "plot-groups";
    const ABOUT: &str = "Draws violins of each cycle's AUC for groups of participants.";
    const INPUTS: &[Port] = &[
        Port::new("values", TABLE, "From `auc`.").gathered(),
        Port::new("participants", TABLE, "From `participants`."),
        Port::new("tests", TABLE, "From `relate`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("values")
            .columns(["band", "cycle"])
            .numbers(["auc"]);
        columns.needs("participants").columns(["subject"]);
        columns
            .needs("tests")
            .columns(["column", "measure", "band", "cycle"])
            .numbers(["p"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (values, participants): (_, Table) = (
            by_subject(&context.gather("values")?),
            context.get("participants")?,
        );
        let (column, membership) = groups_of(&participants, &self.by)?;
        let (subjects, groups, bands) = (
            participants.text("subject")?,
            levels(&membership),
            distinct(&values, "band")?,
        );
        if groups.len() < 2 {
            return Err(Fault::Skipped(format!(
                "`{column}` has fewer than two groups"
            )));
        }
        let band = &bands[choose_band(&bands, &self.band)?];
        let values = rows_where(&values, "band", band)?;
        let group_of = |subject: &String| {
            subjects
                .iter()
                .position(|known| known == subject)
                .map_or("", |row| &membership[row])
        };
        let values = values
            .clone()
            .with_text("group", values.text("subject")?.iter().map(group_of));
        let tests = rows_where(
            &rows_where(
                &rows_where(&context.get("tests")?, "column", column)?,
                "measure",
                "auc",
            )?,
            "band",
            band,
        )?;

        let mut panels = Vec::new();
        for cycle in distinct(&values, "cycle")? {
            let (of_cycle, p) = (
                rows_where(&values, "cycle", &cycle)?,
                extent(rows_where(&tests, "cycle", &cycle)?.numbers("p")?).0,
            );
            let mut panel = Panel::new(cycle)
                .x(Axis::categories("", &groups))
                .y(auc_axis("AUC"))
                .mark(Rules::horizontal([0.5]).dashed());
            for (index, group) in groups.iter().enumerate() {
                let own = present(rows_where(&of_cycle, "group", group)?.numbers("auc")?);
                panel = panel.mark(
                    Violins::new([own])
                        .at([index as f64])
                        .color(group_color(index, groups.len())),
                );
            }
            panels.push(panel.annotation(p_text(p)));
        }
        let note = if groups.len() == 2 {
            "Two-sided rank-sum tests, not corrected."
        } else {
            "The least p of each group's two-sided rank-sum test against the rest, not corrected."
        };
        let figure = begin(
            context,
            &format!("AUC{} by {}", in_band(band), column.replace('_', " ")),
        )
        .grid(panels)
        .columns(3)
        .height(32.0)
        .note(note);
        finish(context, figure, vec![("values", values), ("tests", tests)])
    }
}
