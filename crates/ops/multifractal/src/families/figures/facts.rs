//! `plot-family-facts`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::axes::places;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::{heading, p_text};
use epicycle_plot::{Axis, Bars, Color, Panel, Violins};

use crate::families::figures::tree::{GROUPS, Groups, MEMBERS, family_color, needs_seizure_groups};
use crate::families::membership::{by_family, indices};

params! {
    pub(crate) struct PlotFamilyFacts {}
}

impl Params for PlotFamilyFacts {}

impl Op for PlotFamilyFacts {
    const NAME: &str = "plot-family-facts";
    const ABOUT: &str = "Draws the families of each subject, the durations and groups in each family, and the durations in each group.";
    const INPUTS: &[Port] = &[
        MEMBERS,
        Port::new("subjects", TABLE, "From `describe-families`."),
        GROUPS,
        Port::new("tests", TABLE, "From `compare-durations`.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("members").numbers(["family", "duration_s"]);
        columns
            .needs("subjects")
            .columns(["subject"])
            .numbers(["families"]);
        needs_seizure_groups(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (mut members, subjects): (Table, Table) =
            (context.get("members")?, context.get("subjects")?);
        let families = by_family(&indices(&members, "family", members.rows())?);
        let durations_s = members.numbers("duration_s")?.to_vec();
        let (family_axis, duration_axis) = (
            Axis::categories("Family", 1..=families.len()),
            Axis::linear("Duration (s)"),
        );
        let violin = |place: usize, rows: &[usize], color: Color| {
            Violins::new([rows.iter().map(|&row| durations_s[row])])
                .at([place as f64])
                .color(color)
        };
        let of_family =
            |family: usize| violin(family, &families[family], family_color(&families, family));
        let mut figure = begin(context, "Families, subjects and durations").row([
            Panel::new("Families of each subject")
                .x(Axis::categories("Subject", subjects.text("subject")?))
                .y(Axis::linear("Families").integer())
                .mark(
                    Bars::new(places(subjects.rows()), subjects.numbers("families")?)
                        .color(Color::GREY),
                ),
            Panel::new("Duration by family")
                .x(family_axis.clone())
                .y(duration_axis.clone())
                .marks((0..families.len()).map(of_family)),
        ]);

        let tests = context.maybe::<Table>("tests")?;
        if let Some(groups) = Groups::read(context, &members)? {
            let within = |level: usize, rows: &[usize]| -> Vec<usize> {
                rows.iter()
                    .copied()
                    .filter(|&row| groups.level(row) == Some(level))
                    .collect()
            };
            let levels = || groups.levels.iter().enumerate();
            let counts = |level| {
                families
                    .iter()
                    .map(|rows| within(level, rows).len() as f64)
                    .collect::<Vec<_>>()
            };
            let bars = Bars::stacked(
                places(families.len()),
                levels().map(|(level, (name, _))| (name, counts(level))),
            );
            let mut results = Vec::new();
            if let Some(tests) = &tests {
                let each = tests.text("unit")?.into_iter().zip(tests.numbers("p")?);
                results.extend(each.map(|(unit, &p)| format!("over {unit}, {}", p_text(p))));
            }
            figure = figure.row([
                Panel::new("Groups in each family")
                    .x(family_axis)
                    .y(Axis::linear("Seizures").integer())
                    .mark(bars.colors(groups.levels.iter().map(|level| level.1))),
                Panel::new("Duration by group")
                    .annotation(heading(&results.join("; ")))
                    .x(Axis::categories(
                        "",
                        groups.levels.iter().map(|level| &level.0),
                    ))
                    .y(duration_axis)
                    .marks(levels().map(|(level, (_, color))| {
                        violin(level, &within(level, &families.concat()), *color)
                    })),
            ]);
            members = members.with_text("group", &groups.cells);
        }
        let numbers = [("members", members), ("subjects", subjects)]
            .into_iter()
            .chain(tests.map(|tests| ("tests", tests)));
        finish(context, figure, numbers.collect())
    }
}
