//! `cluster-seizures`: families of seizures that evolve alike.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{MATRICES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Problem, Result, Values, listed, params,
    yes_no,
};
use epicycle_ops_common::columns::require_seizures;
use epicycle_stats::{Dendrogram, condensed, mean_silhouette, spearman};
use ndarray::ArrayView2;

use crate::choices::is_feature;
use crate::families::membership::by_family;

params! {
    pub(crate) struct ClusterSeizures {
        /// The feature whose distances are clustered. `null` takes the first.
        feature: Option<String> = None,
        /// The height of the cut. It overrides `count`.
        height: Option<f64> = None,
        /// The number of families. With neither this nor `height`, it is the one with the best mean silhouette.
        count: Option<usize> = None,
        /// The most families for which silhouettes are computed.
        max_count: usize = 15,
    }
}

impl Params for ClusterSeizures {
    fn check(&self, check: &mut Check) {
        self.height
            .iter()
            .for_each(|&height| check.positive("height", height));
        self.count
            .iter()
            .for_each(|&count| check.within("count", count, 1..=1000));
        check.within("max_count", self.max_count, 2..=1000);
    }
}

impl Op for ClusterSeizures {
    const NAME: &str = "cluster-seizures";
    const ABOUT: &str = "Groups seizures into families by complete linkage. The tree is cut at a height, into a count, or where the mean silhouette is highest; a seizure alone has a silhouette of 0. Families are numbered from the left of the tree, and a family's medoid has the least total distance to its members.";
    const CITES: &[&str] =
        &["Rousseeuw (1987), Journal of Computational and Applied Mathematics 20:53."];
    const INPUTS: &[Port] = &[
        Port::new("distances", MATRICES, "From `trace-distances`."),
        Port::new("seizures", TABLE, "From `trace-distances`."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "members",
            TABLE,
            "`seizures`, with each one's `family`, whether it is the `medoid`, its `leaf` from the left, and the height at which it `joins` any other.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: `feature`, `seizures`, `families`, `singletons`, the `height` of the cut, the mean `silhouette`, and `rho_length`, Spearman's ρ of a pair's distance with the length of its longer trace.",
        ),
        Port::new(
            "merges",
            TABLE,
            "The nodes `a` and `b` that join at each `height`. Of n seizures, merge i makes node n + i, counting from 1.",
        ),
        Port::new(
            "silhouettes",
            TABLE,
            "The mean `silhouette` of every `feature` for each number of `families`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns.needs("seizures").numbers(["epochs"]);
        columns
            .gives("members")
            .all_of("seizures")
            .numbers(["family"])
            .flags(["medoid"])
            .numbers(["leaf", "joins"]);
        columns.gives("summary").text(["feature"]).numbers([
            "seizures",
            "families",
            "singletons",
            "height",
            "silhouette",
            "rho_length",
        ]);
        columns.gives("merges").numbers(["a", "b", "height"]);
        columns
            .gives("silhouettes")
            .text(["feature"])
            .numbers(["families", "silhouette"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (matrices, seizures): (Array, Table) =
            (context.get("distances")?, context.get("seizures")?);
        let (all, features, n) = (
            matrices.three()?,
            matrices.axes()[0].text(),
            seizures.rows(),
        );
        if all.dim().1 != n {
            return Err(Fault::new(
                format!(
                    "the distances are of {} seizures, and `seizures` lists {n}",
                    all.dim().1
                ),
                "take both from the same `trace-distances` stage",
            ));
        }
        require_seizures(
            n,
            self.count
                .filter(|_| self.height.is_none())
                .unwrap_or(0)
                .max(3),
        )?;
        let chosen = self.choose(&features)?;
        let counts = 2..n.min(self.max_count + 1);
        let (mut trees, mut silhouettes) = (Vec::new(), Vec::new());
        for matrix in all.outer_iter() {
            let distances = condensed::from_square(matrix)?;
            let tree = Dendrogram::complete(&distances)?;
            let of_count =
                |count| Ok(mean_silhouette(&distances, &tree.cut_into(count))?.unwrap_or(f64::NAN));
            silhouettes.push(
                Table::new()
                    .with_numbers("families", counts.clone().map(|count| count as f64))
                    .with_numbers(
                        "silhouette",
                        counts.clone().map(of_count).collect::<Result<Vec<_>>>()?,
                    ),
            );
            trees.push((distances, tree));
        }

        let (distances, tree) = &trees[chosen];
        let scored = silhouettes[chosen]
            .numbers("silhouette")?
            .iter()
            .zip(counts);
        let best = scored
            .rev()
            .max_by(|a, b| a.0.total_cmp(b.0))
            .map_or(2, |best| best.1);
        let labels = self.height.map_or_else(
            || tree.cut_into(self.count.unwrap_or(best)),
            |height| tree.cut_at(height),
        );
        let families = by_family(&labels);
        let heights: Vec<f64> = tree.merges().iter().map(|merge| merge.1).collect();
        // Halfway between the last merge that is made and the first that is not.
        let made = n - families.len();
        let between = made
            .checked_sub(1)
            .map_or(0.0, |last| heights[last])
            .midpoint(heights[made.min(n - 2)]);
        let epochs = seizures.numbers("epochs")?;
        let longer: Vec<f64> = condensed::pairs(n)
            .map(|(a, b)| epochs[a].max(epochs[b]))
            .collect();
        context.put(
            "summary",
            Table::new()
                .with_text("feature", [&features[chosen]])
                .with_numbers("seizures", [n as f64])
                .with_numbers("families", [families.len() as f64])
                .with_numbers(
                    "singletons",
                    [families.iter().filter(|family| family.len() == 1).count() as f64],
                )
                .with_numbers("height", [self.height.unwrap_or(between)])
                .with_numbers(
                    "silhouette",
                    [mean_silhouette(distances, &labels)?.unwrap_or(f64::NAN)],
                )
                .with_numbers(
                    "rho_length",
                    [spearman(distances, &longer)?.unwrap_or(f64::NAN)],
                ),
        );
        context.put(
            "members",
            members(
                seizures,
                tree,
                &labels,
                all.index_axis(ndarray::Axis(0), chosen),
            ),
        );
        let nodes = |side: usize| {
            tree.merges()
                .iter()
                .map(move |merge| (merge.0[side] + 1) as f64)
        };
        context.put(
            "merges",
            Table::new()
                .with_numbers("a", nodes(0))
                .with_numbers("b", nodes(1))
                .with_numbers("height", heights),
        );
        context.put(
            "silhouettes",
            Table::stack(
                "feature",
                features.iter().map(String::as_str).zip(&silhouettes),
            ),
        );
        Ok(())
    }
}

impl ClusterSeizures {
    fn choose(&self, features: &[String]) -> Result<usize> {
        let Some(wanted) = &self.feature else {
            return Ok(0);
        };
        let found = features.iter().position(|feature| feature == wanted);
        found.ok_or_else(|| {
            // A study may choose not to compute a known feature. Any other name is a mistake.
            if !is_feature(wanted) {
                return Problem::unknown("there are no distances of", wanted, features).into();
            }
            Fault::Skipped(format!(
                "there are no distances of `{wanted}`, only of {}",
                listed(features)
            ))
        })
    }
}

fn members(
    seizures: Table,
    tree: &Dendrogram,
    labels: &[usize],
    distances: ArrayView2<'_, f64>,
) -> Table {
    let n = labels.len();
    let (mut medoids, mut leaves, mut joins) = (vec![false; n], vec![0.0; n], vec![0.0; n]);
    for family in by_family(labels) {
        let total = |&a: &usize| family.iter().map(|&b| distances[(a, b)]).sum::<f64>();
        let medoid = family.iter().min_by(|a, b| total(a).total_cmp(&total(b)));
        medoid.into_iter().for_each(|&row| medoids[row] = true);
    }
    for (place, row) in tree.leaves().into_iter().enumerate() {
        leaves[row] = (place + 1) as f64;
    }
    for (nodes, height) in tree.merges() {
        nodes
            .iter()
            .filter(|&&node| node < n)
            .for_each(|&row| joins[row] = *height);
    }
    seizures
        .with_numbers("family", labels.iter().map(|label| (label + 1) as f64))
        .with_text("medoid", medoids.into_iter().map(yes_no))
        .with_numbers("leaf", leaves)
        .with_numbers("joins", joins)
}
