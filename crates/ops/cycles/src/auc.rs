//! `auc`: whether cycles are weaker in pathological regions.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params, yes_no};
use epicycle_ops_common::channel_table::{AXES, ONSET_ZONE, REGION, RESECTED, coordinates};
use epicycle_ops_common::columns::{
    by_band_and_cycle, distinct, find_column, flags, heading, present, refuse_repeats,
};
use epicycle_ops_common::pathology::are_pathological;
use epicycle_ops_common::rows::table;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

params! {
    pub(crate) struct Auc {
        /// Which regions count as pathological.
        by: By = By::Soz,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum By {
    Soz,
    Resected,
}

impl Params for Auc {}

impl Op for Auc {
    const NAME: &str = "auc";
    const ABOUT: &str = "Compares cycle power between healthy and pathological regions. The AUC is the chance that a healthy region has more power than a pathological one, ties counting half, so above 0.5 the cycle is weaker in pathological tissue.";
    const INPUTS: &[Port] = &[
        Port::new("power", TABLE, "From `cycle-power`."),
        Port::new("regions", TABLE, "`region`, with `soz` or `resected`."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "auc",
            TABLE,
            "`band`, `cycle`, `auc`, the numbers of `healthy` and `pathological` regions, and the latter's mean as `pathological_power`.",
        ),
        Port::new(
            "classes",
            TABLE,
            "`region`, `pathological`, the name of its `class`, and any coordinates.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("power")
            .columns(["band", "cycle", "region"])
            .numbers(["power"]);
        columns.needs("regions").one_of(REGION);
        columns.gives("auc").text(["band", "cycle"]).numbers([
            "auc",
            "healthy",
            "pathological",
            "pathological_power",
        ]);
        columns
            .gives("classes")
            .text(["region"])
            .flags(["pathological"])
            .text(["class"])
            .numbers(AXES)
            .unit("mm")
            .sometimes();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (power, regions): (Table, Table) = (context.get("power")?, context.get("regions")?);
        let (headings, [healthy, pathological]) = match self.by {
            By::Soz => (ONSET_ZONE, ["outside onset zone", "onset zone"]),
            By::Resected => (RESECTED, ["spared", "resected"]),
        };
        let column = find_column(&regions, headings).ok_or_else(|| {
            Fault::Skipped(format!("its regions have no column `{}`", headings[0]))
        })?;
        let (names, flags) = (
            regions.text(heading(&regions, REGION))?,
            flags(&regions, column)?,
        );
        refuse_repeats(&names, "region")?;
        let mut classes = Table::new()
            .with_text("region", &names)
            .with_text("pathological", flags.iter().map(|&flag| yes_no(flag)))
            .with_text(
                "class",
                flags
                    .iter()
                    .map(|&flag| if flag { pathological } else { healthy }),
            );
        for (axis, points) in coordinates(&regions)?
            .iter()
            .flat_map(|points| (0..3).map(move |axis| (axis, points)))
        {
            classes = classes.with_numbers(AXES[axis], points.iter().map(|point| point[axis]));
        }
        let all = are_pathological(&classes, &distinct(&power, "region")?)?;
        if !all.contains(&true) || !all.contains(&false) {
            return Err(Fault::Skipped(format!(
                "all its regions are of the class `{}`",
                if all.contains(&true) {
                    pathological
                } else {
                    healthy
                }
            )));
        }

        let mut rows = Vec::new();
        for (band, cycle, group) in by_band_and_cycle(&power)? {
            let (flags, values) = (
                are_pathological(&classes, &group.text("region")?)?,
                group.numbers("power")?,
            );
            let [healthy, pathological] = [false, true].map(|class| {
                present(
                    values
                        .iter()
                        .zip(&flags)
                        .filter(|(_, flag)| **flag == class)
                        .map(|(value, _)| value),
                )
            });
            let auc = epicycle_stats::auc(&healthy, &pathological)?.unwrap_or(f64::NAN);
            let numbers = [
                auc,
                healthy.len() as f64,
                pathological.len() as f64,
                ndarray::aview1(&pathological).mean().unwrap_or(f64::NAN),
            ];
            rows.push(([band, cycle], numbers));
        }
        let columns = ["auc", "healthy", "pathological", "pathological_power"];
        context.put("auc", table(["band", "cycle"], columns, &rows));
        context.put("classes", classes);
        Ok(())
    }
}
