//! `select-electrodes`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params, yes_no,
};
use epicycle_ops_common::columns::first_repeat;

use crate::model::THESIS;
use crate::roles::ROLES;

params! {
    pub(crate) struct SelectElectrodes {
        /// The number of k-means++ starts, of which the best is kept.
        starts: usize = 50,
    }
}

impl Params for SelectElectrodes {
    fn check(&self, check: &mut Check) {
        check.within("starts", self.starts, 1..=10_000);
    }
}

impl Op for SelectElectrodes {
    const NAME: &str = "select-electrodes";
    const ABOUT: &str = "Selects the electrodes that send and receive a seizure's activity. K-means puts the channels into three clusters by their unscaled outflow and inflow. The cluster with the most outflow holds the sources. Of the other two, that with more inflow holds the sinks.";
    const CITES: &[&str] = &[THESIS];
    const INPUTS: &[Port] = &[Port::new(
        "flows",
        TABLE,
        "`channel`, `outflow` and `inflow`: the output `mean` of `flows`.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "channels",
            TABLE,
            "`name`, `role` (source, sink or other), `selected`, `outflow`, `inflow`.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: the `sources`, the `sinks`, and the number of these `electrodes`.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("flows")
            .columns(["channel"])
            .numbers(["outflow", "inflow"]);
        columns
            .gives("channels")
            .text(["name", "role"])
            .flags(["selected"])
            .numbers(["outflow", "inflow"]);
        columns
            .gives("summary")
            .text(["sources", "sinks"])
            .numbers(["electrodes"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let flows: Table = context.get("flows")?;
        let (names, outflow, inflow) = (
            flows.text("channel")?,
            flows.numbers("outflow")?,
            flows.numbers("inflow")?,
        );
        let points: Vec<[f64; 2]> = outflow
            .iter()
            .zip(inflow)
            .map(|(&out, &into)| [out, into])
            .collect();
        let distinct = (0..points.len())
            .filter(|&row| !points[..row].contains(&points[row]))
            .count();
        if let Some(row) = first_repeat(&names) {
            return Err(Fault::new(
                format!(
                    "the flows have channel `{}` again in row {}",
                    names[row],
                    row + 1
                ),
                "use the output `mean` of `flows`",
            ));
        } else if distinct < ROLES.len() {
            return Err(Fault::new(
                format!(
                    "the {} channels have only {distinct} different pairs of outflow and inflow, and three clusters need 3",
                    names.len()
                ),
                "if hardly a link passed its test, raise `alpha` or lengthen the epochs; or do without selecting electrodes",
            ));
        }
        let clusters = epicycle_learn::k_means(&points, ROLES.len(), self.starts, context.seed())?;
        let mut by_role = [0, 1, 2];
        let most = |axis: usize| {
            let centroids = &clusters.centroids;
            move |a: &usize, b: &usize| centroids[*b][axis].total_cmp(&centroids[*a][axis])
        };
        by_role.sort_by(most(0));
        by_role[1..].sort_by(most(1));
        let role = |label: &usize| {
            by_role
                .iter()
                .position(|cluster| cluster == label)
                .unwrap_or(2)
        };
        let roles: Vec<usize> = clusters.labels.iter().map(role).collect();
        let named = |role: usize| {
            listed(
                names
                    .iter()
                    .zip(&roles)
                    .filter(|(_, own)| **own == role)
                    .map(|(name, _)| name),
            )
        };
        context.put(
            "summary",
            Table::new()
                .with_text("sources", [named(0)])
                .with_text("sinks", [named(1)])
                .with_numbers(
                    "electrodes",
                    [roles.iter().filter(|&&role| role < 2).count() as f64],
                ),
        );
        context.put(
            "channels",
            Table::new()
                .with_text("name", &names)
                .with_text("role", roles.iter().map(|&role| ROLES[role]))
                .with_text("selected", roles.iter().map(|&role| yes_no(role < 2)))
                .with_numbers("outflow", outflow.to_vec())
                .with_numbers("inflow", inflow.to_vec()),
        );
        Ok(())
    }
}
