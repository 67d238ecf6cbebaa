//! `plot-dendrogram`.

use epicycle_op::{Columns, Context, Op, Params, Port, Result, params};
use epicycle_ops_common::columns::distinct;
use epicycle_ops_drawing::axes::places;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Bars, Color, Figure, Line, Panel, Points, format_number};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::families::figures::tree::{
    Clustered, GROUPS, Groups, MEMBERS, MERGES, SUMMARY, feature_title, needs_seizure_groups,
    needs_tree,
};

params! {
    pub(crate) struct PlotDendrogram {
        /// `plain` is the whole tree. `groups` colours it by group and leaves out a far outlier's height. `facts` adds the cut, and each seizure's subject, group and duration.
        show: Show = Show::Plain,
        /// Words to end the title with.
        remark: String = String::new(),
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Show {
    Plain,
    Groups,
    Facts,
}

impl Params for PlotDendrogram {}

impl Op for PlotDendrogram {
    const NAME: &str = "plot-dendrogram";
    const ABOUT: &str = "Draws the tree of seizures.";
    const INPUTS: &[Port] = &[MEMBERS, MERGES, SUMMARY, GROUPS];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_tree(columns);
        needs_seizure_groups(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let tree = Clustered::read(context)?;
        let groups = Groups::read(context, &tree.members)?;
        let figure = begin(
            context,
            &format!(
                "Seizures by the course of their {} {}",
                feature_title(&tree.feature),
                self.remark
            ),
        );
        let figure = match self.show {
            Show::Plain => figure
                .row([tree.panel(Vec::new(), f64::INFINITY)?])
                .height(60.0),
            Show::Groups => by_group(figure, &tree, groups.as_ref())?,
            Show::Facts => with_facts(figure, &tree, groups.as_ref())?,
        };
        let members = match groups {
            Some(groups) => tree.members.with_text("group", groups.cells),
            None => tree.members,
        };
        finish(
            context,
            figure,
            vec![("members", members), ("merges", tree.merges)],
        )
    }
}

fn by_group(figure: Figure, tree: &Clustered, groups: Option<&Groups>) -> Result<Figure> {
    let color = |row| {
        groups
            .and_then(|groups| Some(groups.levels[groups.level(row)?].1))
            .unwrap_or(Color::BLACK)
    };
    let n = tree.leaves.len();
    let mut panel = tree.panel((0..n).map(color).collect(), f64::INFINITY)?;
    if let Some(groups) = groups {
        let classes = tree
            .leaves
            .iter()
            .map(|&row| groups.level(row).unwrap_or(usize::MAX));
        panel = panel.mark(
            Points::new(places(n), vec![0.0; n])
                .size(2.5)
                .classes(groups.levels.clone(), classes),
        );
    }
    Ok(match tree.merges.numbers("height")? {
        [.., below, top] if *top > 1.5 * below && *below > 0.0 => figure
            .row([panel.y(Axis::linear("Distance").max(1.1 * below))])
            .height(60.0)
            .note(format!(
                "The last merge, at {}, lies above the panel.",
                format_number(*top)
            )),
        _ => figure.row([panel]).height(60.0),
    })
}

fn with_facts(figure: Figure, tree: &Clustered, groups: Option<&Groups>) -> Result<Figure> {
    let (x, colors) = (places(tree.leaves.len()), tree.family_colors());
    let (axis, colors): (_, Vec<Color>) = (
        tree.axis()?,
        tree.leaves.iter().map(|&row| colors[row]).collect(),
    );
    let bare = || Panel::new("").x(axis.clone().hide());
    let (subjects, owners) = (
        distinct(&tree.members, "subject")?,
        tree.members.text("subject")?,
    );
    // Unlike dots, lines add no margin to the axis, so the rows line up with the leaves.
    let lanes = |names: Vec<String>, lane: &dyn Fn(usize) -> Option<usize>| {
        let bar = |(place, &row): (usize, &usize)| {
            let y = lane(row)? as f64;
            let (left, right) = (place as f64 - 0.4, place as f64 + 0.4);
            Some(
                Line::new([left, right], [y, y])
                    .width(5.0)
                    .color(colors[place]),
            )
        };
        bare()
            .y(Axis::categories("", names).reversed())
            .marks(tree.leaves.iter().enumerate().filter_map(bar))
    };
    let mut figure = figure
        .no_letters()
        .row([tree.cut_panel()?.x(axis.clone().hide())])
        .height(48.0);
    if subjects.len() > 1 {
        let lane = |row: usize| subjects.iter().position(|subject| *subject == owners[row]);
        figure = figure
            .row([lanes(subjects.clone(), &lane)])
            .height(3.2 * (subjects.len() + 1) as f64);
    }
    if let Some(groups) = groups {
        let names = groups.levels.iter().map(|level| level.0.clone()).collect();
        figure = figure
            .row([lanes(names, &|row| groups.level(row))])
            .height(9.0);
    }
    let durations_s = tree.members.numbers("duration_s")?;
    let bars =
        Bars::new(&x, tree.leaves.iter().map(|&row| durations_s[row])).colors(colors.clone());
    Ok(figure
        .row([Panel::new("")
            .x(axis.clone())
            .y(Axis::linear("Duration (s)"))
            .mark(bars)])
        .height(20.0)
        .note("Each column is a seizure, in the colour of its family. A seizure alone is black."))
}
