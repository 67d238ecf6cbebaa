//! `dtw`: the dissimilarity of seizures.

use epicycle_data::Array;
use epicycle_op::kinds::{MATRICES, NETWORKS, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::networks::{SCHROEDER, rows_by_seizure};
use epicycle_ops_common::onsets::between;
use epicycle_ops_common::pairs::{RESPONSE, matrices};

params! {
    pub(crate) struct Dtw {}
}

impl Params for Dtw {}

impl Op for Dtw {
    const NAME: &str = "dtw";
    const ABOUT: &str = "Measures how differently each pair of seizures evolves, by dynamic time warping. The cost of matching two windows is the L1 distance of their networks, both ends are fixed, and the dissimilarity is the total cost over the length of the path.";
    const CITES: &[&str] = &[SCHROEDER];
    const INPUTS: &[Port] = &[
        Port::new("networks", NETWORKS, "From `coherence` or `denoise`."),
        Port::new("windows", TABLE, "From `coherence`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "dissimilarity",
        MATRICES,
        "One matrix, seizure `a` × seizure `b`.",
    )];

    const MEMORY: f64 = 1.3;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("windows").numbers(["windows"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let networks: Array<f32> = context.get("networks")?;
        let rows = rows_by_seizure(&context.get("windows")?, &networks)?;
        let present: Vec<_> = rows
            .iter()
            .filter(|rows| !rows.is_empty())
            .cloned()
            .collect();
        let found = epicycle_connectivity::dissimilarity(networks.two()?, &present, &|done| {
            context.progress(done)
        })?;
        let places: Vec<_> = rows
            .iter()
            .map(|rows| present.iter().position(|other| other == rows))
            .collect();
        context.put(
            "dissimilarity",
            matrices(vec![(
                RESPONSE.into(),
                between(&places, |a, b| found[(a, b)]),
            )]),
        );
        Ok(())
    }
}
