//! `group-medians`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::rows::measures;

use crate::grouping::grouped;
use crate::named_measures::{needs_measures, skip_if_absent};

params! {
    pub(crate) struct GroupMedians {
        /// The column of groups, such as `stage`. Without it there is one group, `all`. That also holds for a label that `label-epochs` could not give this subject.
        by: Option<String> = None,
        /// The measures. By default, every column of numbers but `time_s`.
        columns: Option<Vec<String>> = None,
    }
}

impl Params for GroupMedians {}

impl Op for GroupMedians {
    const NAME: &str = "group-medians";
    const ABOUT: &str = "Gives the median of each measure in each group of rows. Missing values and rows without a group are left out.";
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "Such as that of `label-epochs`.")];
    const OUTPUTS: &[Port] = &[Port::new(
        "medians",
        TABLE,
        "`group`, its `rows`, how many are `incomplete`, and a column for each measure.",
    )];

    fn columns(&self, columns: &mut Columns) {
        let is_measure = |name: &str| Some(name) != self.by.as_deref();
        let named = || {
            self.columns
                .iter()
                .flatten()
                .filter(|name| is_measure(name))
        };
        columns
            .needs("table")
            .columns(&self.by)
            .named_by("by")
            .unless_omitted();
        needs_measures(columns, "columns", named());
        let medians = columns
            .gives("medians")
            .text(["group"])
            .numbers(["rows", "incomplete"]);
        match self.columns {
            Some(_) => medians.copies("table", named()),
            None => medians.those_of("table", |field| {
                !field.is_text() && field.name() != "time_s" && is_measure(field.name())
            }),
        };
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        let mut columns = self.columns.clone().unwrap_or_else(|| measures(&table));
        columns.retain(|name| Some(name) != self.by.as_ref());
        skip_if_absent(&table, &columns)?;
        let groups = match &self.by {
            Some(by) if table.omits(by) => {
                context.warn(format!(
                    "this table has no `{by}`, so all rows form one group"
                ));
                vec![("all".into(), table)]
            }
            Some(by) => grouped(&table, by)?,
            None => vec![("all".into(), table)],
        };
        let incomplete = |(_, rows): &(String, Table)| {
            let values = columns.iter().map(|name| rows.numbers(name));
            let values = values.collect::<epicycle_data::Result<Vec<_>>>()?;
            let lacks = |&row: &usize| values.iter().any(|column| column[row].is_nan());
            Ok((0..rows.rows()).filter(lacks).count() as f64)
        };
        let mut medians = Table::new()
            .with_text("group", groups.iter().map(|group| &group.0))
            .with_numbers("rows", groups.iter().map(|group| group.1.rows() as f64))
            .with_numbers(
                "incomplete",
                groups.iter().map(incomplete).collect::<Result<Vec<_>>>()?,
            );
        for name in &columns {
            let median = |(_, rows): &(String, Table)| {
                Ok(epicycle_stats::median(rows.numbers(name)?).unwrap_or(f64::NAN))
            };
            let values: Vec<f64> = groups.iter().map(median).collect::<Result<_>>()?;
            medians = medians.with_numbers(name, values);
        }
        context.put("medians", medians);
        Ok(())
    }
}
