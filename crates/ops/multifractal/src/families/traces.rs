//! `principal-traces`: each seizure as one series.

use epicycle_connectivity::pca;
use epicycle_data::{Array, Table};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::present;
use epicycle_stats::mean_sd;
use ndarray::{Array2, ArrayView2};

use crate::families::clips::CLIPS;

const REPORTED: usize = 10;

params! {
    pub(crate) struct PrincipalTraces {}
}

impl Params for PrincipalTraces {}

impl Op for PrincipalTraces {
    const NAME: &str = "principal-traces";
    const ABOUT: &str = "Reduces each feature's channels to their first principal component, fitted on all of a subject's clips. Each channel is z-scored over the clips joined, and missing values become 0. The component's loadings have a positive sum, and its scores are not rescaled.";
    const INPUTS: &[Port] = &[
        Port::new("features", CLIPS, "From `seizure-features`."),
        Port::new("epochs", TABLE, "From `seizure-features`."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "traces",
            TABLE,
            "`feature`, `seizure`, `duration_s`, `time_s` and the first component's `score`.",
        ),
        Port::new(
            "variance",
            TABLE,
            "The `share` of each `feature`'s variance in each `component`, up to the tenth.",
        ),
        Port::new(
            "loadings",
            TABLE,
            "The first component's `loading` for each `feature` and `channel`.",
        ),
        Port::new(
            "quality",
            TABLE,
            "For each `feature`: `seizures`, `channels`, `epochs`, `missing` values and the `first_share`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns.needs("epochs").numbers(["seizure"]);
        columns
            .gives("traces")
            .text(["feature"])
            .all_of("epochs")
            .numbers(["score"]);
        columns
            .gives("variance")
            .text(["feature"])
            .numbers(["component", "share"]);
        columns
            .gives("loadings")
            .text(["feature", "channel"])
            .numbers(["loading"]);
        columns.gives("quality").text(["feature"]).numbers([
            "seizures",
            "channels",
            "epochs",
            "missing",
            "first_share",
        ]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (features, epochs): (Array, Table) = (context.get("features")?, context.get("epochs")?);
        let values = features.three()?;
        if epochs.rows() != values.dim().0 {
            return Err(Fault::new(
                "`epochs` does not describe these features",
                "take both from the same `seizure-features` stage",
            ));
        }
        let (channels, names) = (features.axes()[1].text(), features.axes()[2].text());
        let seizures = epochs.numbers("seizure")?.chunk_by(PartialEq::eq).count();
        let mut parts = Vec::new();
        for (name, values) in names.iter().zip(values.axis_iter(ndarray::Axis(2))) {
            let missing = values.iter().filter(|x| !x.is_finite()).count();
            if 20 * missing > values.len() {
                context.warn(format!("{missing} of {} values of `{name}` are missing, and count as their channel's mean", values.len()));
            }
            let scores = z_scores(values);
            if scores.iter().all(|&z| z == 0.0) {
                return Err(Fault::Skipped(format!("its `{name}` does not vary")));
            }
            let found = pca(scores.view(), REPORTED)?;
            parts.push([
                epochs
                    .clone()
                    .with_numbers("score", found.scores.column(0).to_vec()),
                Table::new()
                    .with_numbers(
                        "component",
                        (1..=found.shares.len()).map(|number| number as f64),
                    )
                    .with_numbers("share", found.shares.clone()),
                Table::new()
                    .with_text("channel", &channels)
                    .with_numbers("loading", found.loadings.column(0).to_vec()),
                Table::new()
                    .with_numbers("seizures", [seizures as f64])
                    .with_numbers("channels", [channels.len() as f64])
                    .with_numbers("epochs", [epochs.rows() as f64])
                    .with_numbers("missing", [missing as f64])
                    .with_numbers("first_share", [found.shares[0]]),
            ]);
        }
        for (index, port) in Self::OUTPUTS.iter().enumerate() {
            let tables = names
                .iter()
                .map(String::as_str)
                .zip(parts.iter().map(|part| &part[index]));
            context.put(port.name, Table::stack("feature", tables));
        }
        Ok(())
    }
}

/// Each column's z-scores; 0 where a value is missing or the column is constant.
fn z_scores(values: ArrayView2<'_, f64>) -> Array2<f64> {
    let mut scores = values.to_owned();
    for mut column in scores.columns_mut() {
        let (mean, sd) = mean_sd(&present(&column)).unwrap_or_default();
        column.mapv_inplace(|x| {
            Some((x - mean) / sd)
                .filter(|z| z.is_finite())
                .unwrap_or(0.0)
        });
    }
    scores
}
