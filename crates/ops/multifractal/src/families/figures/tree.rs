//! What the figures of families share: the clustered seizures, and their colours.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Port, Result, Values};
use epicycle_ops_common::columns::first;
use epicycle_ops_common::groups::levels;
use epicycle_ops_drawing::axes::chosen_rule;
use epicycle_ops_drawing::colors::group_color;
use epicycle_plot::{Axis, Color, Panel, Rules, Tree};

use crate::families::membership::{by_family, indices};
use crate::figures::words::symbol;

pub(crate) const MEMBERS: Port = Port::new("members", TABLE, "From `cluster-seizures`.");
pub(crate) const MERGES: Port = Port::new("merges", TABLE, "From `cluster-seizures`.");
pub(crate) const SUMMARY: Port = Port::new("summary", TABLE, "From `cluster-seizures`.");
pub(crate) const GROUPS: Port = Port::new("groups", TABLE, "From `compare-durations`.").optional();

/// The most rotated names that fit side by side along an axis.
const MOST_NAMES: usize = 55;

/// Declares the columns that [`Clustered`] needs to draw the tree.
pub(crate) fn needs_tree(columns: &mut Columns) {
    columns
        .needs(MEMBERS.name)
        .columns(["subject", "seizure"])
        .numbers(["family", "leaf"]);
    columns.needs(MERGES.name).numbers(["a", "b", "height"]);
    columns
        .needs(SUMMARY.name)
        .columns(["feature"])
        .numbers(["height"]);
}

/// Declares the columns that [`Groups::read`] needs.
pub(crate) fn needs_seizure_groups(columns: &mut Columns) {
    columns.needs(GROUPS.name).columns(["subject", "group"]);
}

/// The outputs of `cluster-seizures`.
pub(crate) struct Clustered {
    pub(crate) members: Table,
    pub(crate) merges: Table,
    pub(crate) feature: String,
    pub(crate) height: f64,
    /// Each seizure's family, from 0.
    pub(crate) labels: Vec<usize>,
    /// The seizures' rows, in the tree's order from left to right.
    pub(crate) leaves: Vec<usize>,
}

impl Clustered {
    pub(crate) fn read(context: &Context<'_>) -> Result<Self> {
        let (members, summary): (Table, Table) = (context.get("members")?, context.get("summary")?);
        let places = indices(&members, "leaf", members.rows())?;
        let mut leaves: Vec<usize> = (0..members.rows()).collect();
        leaves.sort_by_key(|&row| places[row]);
        Ok(Self {
            merges: context.get("merges")?,
            feature: summary.text("feature")?.concat(),
            height: first(&summary, "height")?,
            labels: indices(&members, "family", members.rows())?,
            leaves,
            members,
        })
    }

    pub(crate) fn family_colors(&self) -> Vec<Color> {
        let families = by_family(&self.labels);
        let color = |&label: &usize| family_color(&families, label);
        self.labels.iter().map(color).collect()
    }

    /// The leaves' names, if they fit.
    pub(crate) fn axis(&self) -> Result<Axis> {
        let (subjects, seizures) = (self.members.text("subject")?, self.members.text("seizure")?);
        let alone = subjects.iter().all(|subject| *subject == subjects[0]);
        let name = |&row: &usize| {
            if alone {
                seizures[row].clone()
            } else {
                format!("{}·{}", subjects[row], seizures[row])
            }
        };
        let axis = Axis::categories(
            if alone { "Seizure" } else { "Subject·seizure" },
            self.leaves.iter().map(name),
        );
        Ok(if self.leaves.len() > MOST_NAMES {
            axis.hide()
        } else {
            axis
        })
    }

    /// The dendrogram, with a colour for each seizure that reaches up to `cut`.
    pub(crate) fn panel(&self, colors: Vec<Color>, cut: f64) -> Result<Panel> {
        let nodes = |column| indices(&self.merges, column, 2 * self.leaves.len());
        let pairs = nodes("a")?
            .into_iter()
            .zip(nodes("b")?)
            .map(<[usize; 2]>::from);
        let merges: Vec<_> = pairs
            .zip(self.merges.numbers("height")?.iter().copied())
            .collect();
        let tree = Tree::new(&merges, &self.leaves).colors(colors).cut(cut);
        Ok(Panel::new("")
            .x(self.axis()?)
            .y(Axis::linear("Distance"))
            .mark(tree))
    }

    /// The dendrogram with its families and its cut.
    pub(crate) fn cut_panel(&self) -> Result<Panel> {
        Ok(self
            .panel(self.family_colors(), self.height)?
            .mark(chosen_rule(Rules::horizontal([self.height])).label("Cut")))
    }
}

/// Neighbours in the tree differ in colour, and a seizure alone is black.
pub(crate) fn family_color(families: &[Vec<usize>], family: usize) -> Color {
    let earlier = families[..family]
        .iter()
        .filter(|rows| rows.len() > 1)
        .count();
    if families[family].len() > 1 {
        Color::series(earlier % 5, 5)
    } else {
        Color::BLACK
    }
}

/// The groups of the seizures' subjects.
pub(crate) struct Groups {
    pub(crate) cells: Vec<String>,
    pub(crate) levels: Vec<(String, Color)>,
}

impl Groups {
    pub(crate) fn read(context: &Context<'_>, members: &Table) -> Result<Option<Self>> {
        let Some(table) = context.maybe::<Table>("groups")? else {
            return Ok(None);
        };
        if table.text("subject")? != members.text("subject")? {
            return Err(Fault::new(
                "`groups` and `members` list different seizures",
                "make both from the same `trace-distances` stage",
            ));
        }
        let cells = table.text("group")?;
        let colors = [0, 1].map(|level| group_color(level, 2));
        let levels = levels(&cells).into_iter().cloned().zip(colors).collect();
        Ok(Some(Self { cells, levels }))
    }

    pub(crate) fn level(&self, row: usize) -> Option<usize> {
        self.levels
            .iter()
            .position(|level| level.0 == self.cells[row])
    }
}

/// A feature's name in a title.
pub(crate) fn feature_title(feature: &str) -> String {
    match feature {
        "width" | "height" => symbol(feature).into(),
        other => other.replace('_', " "),
    }
}
