//! `flows`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};

use crate::links::{Matrices, gives_matrix, matrix_table, needs_links};

params! {
    pub(crate) struct Flows {}
}

impl Params for Flows {}

impl Op for Flows {
    const NAME: &str = "flows";
    const ABOUT: &str = "Sums what each channel sends to the others and receives from them. Only links that were kept count, and a channel's link to itself never does. Each sum is divided by the number of channels.";
    const INPUTS: &[Port] = &[Port::new(
        "links",
        TABLE,
        "`from`, `to` and `value`, with any `seizure` and `kept`, as from `dtf`, `seizure-dtf` or `swadtf`.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new("flows", TABLE, "`seizure`, `channel`, `outflow`, `inflow`."),
        Port::new(
            "mean",
            TABLE,
            "`channel`, `outflow` and `inflow`, averaged over seizures.",
        ),
        Port::new(
            "matrix",
            TABLE,
            "`from`, `to` and `value`, averaged over seizures, with 0 for a link that was not kept.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        needs_links(columns, "links");
        columns
            .gives("flows")
            .text(["seizure", "channel"])
            .numbers(["outflow", "inflow"]);
        columns
            .gives("mean")
            .text(["channel"])
            .numbers(["outflow", "inflow"]);
        gives_matrix(columns, "matrix");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let links = Matrices::read(&context.get("links")?)?;
        let table = |matrix: &ndarray::Array2<f64>| {
            let flows = epicycle_connectivity::Flows::of(matrix.view());
            Table::new()
                .with_text("channel", &links.channels)
                .with_numbers("outflow", flows.outflow)
                .with_numbers("inflow", flows.inflow)
        };
        let each: Vec<_> = links
            .seizures
            .iter()
            .map(|(seizure, matrix)| (seizure, table(matrix)))
            .collect();
        context.put(
            "flows",
            Table::stack(
                "seizure",
                each.iter()
                    .map(|(seizure, table)| (seizure.as_str(), table)),
            ),
        );
        let mean = links.mean();
        context.put("mean", table(&mean));
        context.put("matrix", matrix_table(&links.channels, mean.view()));
        Ok(())
    }
}
