//! `plot-families`.

use epicycle_data::Table;
use epicycle_op::kinds::{SETTINGS, TABLE};
use epicycle_op::settings::recover;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::flags;
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::{extent, padded};
use epicycle_ops_drawing::page::{OUTPUTS, begin, brief, finish};
use epicycle_plot::{Axis, Color, Line, Panel, format_number};

use crate::families::figures::tree::{
    Clustered, MEMBERS, MERGES, SUMMARY, family_color, feature_title, needs_tree,
};
use crate::families::membership::by_family;
use crate::families::settings::trace_distances::TraceDistances;
use crate::families::trace::{Trace, needs_traces};

/// Only this many of the largest families get a panel.
const MOST_PANELS: usize = 20;

params! {
    pub(crate) struct PlotFamilies {}
}

impl Params for PlotFamilies {}

impl Op for PlotFamilies {
    const NAME: &str = "plot-families";
    const ABOUT: &str = "Draws a cut through the tree of seizures, and each family's traces warped onto its medoid. Epochs that match one epoch of the medoid are averaged.";
    const INPUTS: &[Port] = &[
        MEMBERS,
        MERGES,
        SUMMARY,
        Port::new("traces", TABLE, "From `trace-distances`."),
        Port::new("warping", SETTINGS, "From `trace-distances`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_tree(columns);
        columns.needs("members").columns(["medoid"]);
        columns.needs("traces").columns(["subject"]);
        needs_traces(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let tree = Clustered::read(context)?;
        let traces = Trace::all(&context.get("traces")?, &tree.feature)?;
        if traces.len() != tree.members.rows() {
            return Err(Fault::new(
                "`traces` and `members` list different seizures",
                "make both from the same `trace-distances` stage",
            ));
        }
        let warping = recover::<TraceDistances>(context, "warping")?.warping();
        let (families, medoids) = (by_family(&tree.labels), flags(&tree.members, "medoid")?);
        let mut shown: Vec<usize> = (0..families.len()).collect();
        shown.sort_by_key(|&family| std::cmp::Reverse(families[family].len()));
        shown.truncate(MOST_PANELS);
        shown.sort_unstable();

        let (low, high) = padded(extent(traces.iter().flat_map(|trace| &trace.scores)), 0.03);
        let y = Axis::linear(format!("PC1 of {}", feature_title(&tree.feature))).limits(low, high);
        let (mut panels, mut numbers) = (Vec::new(), Vec::new());
        for family in shown {
            let rows = &families[family];
            let Some(medoid) = rows
                .iter()
                .find(|&&row| medoids[row])
                .map(|&row| &traces[row])
            else {
                continue;
            };
            let mut panel = Panel::new(format!("Family {}", family + 1))
                .annotation(format!("n = {}", rows.len()))
                .x(Axis::linear("Medoid's time from onset (s)"))
                .y(y.clone());
            for trace in rows.iter().map(|&row| &traces[row]) {
                let warped = warping.onto(&trace.scores, &medoid.scores)?;
                panel = panel.mark(
                    Line::new(&medoid.times_s, &warped)
                        .width(0.5)
                        .color(family_color(&families, family)),
                );
                let table = Table::new()
                    .with_text("seizure", warped.iter().map(|_| &trace.seizure))
                    .with_numbers("family", warped.iter().map(|_| (family + 1) as f64))
                    .with_numbers("time_s", medoid.times_s.clone())
                    .with_numbers("score", warped.into_iter().map(brief));
                numbers.push((trace.subject.clone(), table));
            }
            panels.push(
                panel.mark(
                    Line::new(&medoid.times_s, &medoid.scores)
                        .width(0.6)
                        .color(Color::BLACK)
                        .label("Medoid"),
                ),
            );
        }
        let count = if families.len() == 1 {
            "One family".into()
        } else {
            format!("{} families", families.len())
        };
        let mut figure = begin(
            context,
            &format!("{count}, at a height of {}", format_number(tree.height)),
        )
        .row([tree.cut_panel()?])
        .height(40.0)
        .grid(panels)
        .height(24.0)
        .note("Families are numbered from the left of the tree.");
        if families.len() > MOST_PANELS {
            figure = figure.note(format!("Only the {MOST_PANELS} largest are drawn."));
        }
        finish(
            context,
            figure,
            vec![("members", tree.members), ("warped", by_subject(&numbers))],
        )
    }
}
