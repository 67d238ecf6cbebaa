//! `plot-network`.

use std::f64::consts::TAU;

use epicycle_data::Table;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::rows_where;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::two_digits;
use epicycle_plot::{Axis, Color, Graph, Panel, Points};

use crate::figures::link_matrix::{LINKS, STYLES};
use crate::links::{Matrices, needs_links};
use crate::roles::ROLES;

params! {
    pub(crate) struct PlotNetwork {
        /// The most links to draw.
        strongest: usize = 30,
    }
}

impl Params for PlotNetwork {
    fn check(&self, check: &mut Check) {
        check.within("strongest", self.strongest, 1..=1000);
    }
}

impl Op for PlotNetwork {
    const NAME: &str = "plot-network";
    const ABOUT: &str =
        "Draws the strongest directed links as arrows, between channels on a circle.";
    const INPUTS: &[Port] = LINKS;
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_links(columns, "matrix");
        columns.needs("electrodes").columns(["name", "role"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let matrices = Matrices::read(&context.get("matrix")?)?;
        let (names, mean) = (&matrices.channels, matrices.mean());
        let mut links: Vec<_> = mean
            .indexed_iter()
            .filter(|((to, from), value)| to != from && **value > 0.0)
            .collect();
        links.sort_by(|a, b| b.1.total_cmp(a.1));
        let all = links.len();
        links.truncate(self.strongest);
        let most = links.first().map_or(0.0, |link| *link.1);
        let angle = |channel: usize| TAU * channel as f64 / names.len() as f64;
        let (x, y): (Vec<f64>, Vec<f64>) = (0..names.len())
            .map(|channel| angle(channel).sin_cos())
            .unzip();
        let graph = links.iter().rev().fold(
            Graph::new(&x, &y).names(names).color(Color::GREY),
            |graph, &((to, from), value)| graph.edge(from, to, value / most),
        );
        let (mut colors, mut key) = (vec![Color::WHITE; names.len()], Vec::new());
        if let Some(electrodes) = context.maybe::<Table>("electrodes")? {
            for (role, (label, color)) in ROLES.into_iter().zip(STYLES).take(2) {
                let members = rows_where(&electrodes, "role", role)?.text("name")?;
                let own = colors
                    .iter_mut()
                    .zip(names)
                    .filter(|(_, name)| members.contains(name));
                own.for_each(|(own, _)| *own = color);
                // Dots that are only in the legend.
                key.push(
                    Points::new([f64::NAN], [f64::NAN])
                        .size(6.0)
                        .color(color)
                        .label(label),
                );
            }
        }
        let panel = Panel::new("")
            .x(Axis::hidden())
            .y(Axis::hidden())
            .square()
            .mark(graph.colors(colors).size(9.0))
            .marks(key);
        let note = match all {
            0 => "No link passed its test.".into(),
            _ => format!(
                "The {} strongest of {all} links. The thickest arrow has a flow of {}.",
                links.len(),
                two_digits(most)
            ),
        };
        let drawn = Table::new()
            .with_text("from", links.iter().map(|((_, from), _)| &names[*from]))
            .with_text("to", links.iter().map(|((to, _), _)| &names[*to]))
            .with_numbers("value", links.iter().map(|link| *link.1));
        let side = (names.len() as f64 * 2.5).clamp(80.0, 165.0);
        finish(
            context,
            begin(context, "Strongest links")
                .row([panel])
                .height(side)
                .note(note),
            vec![("links", drawn)],
        )
    }
}
