//! `column-means`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, first_repeat, rows_where};
use epicycle_ops_common::subjects::by_subject;

params! {
    pub(crate) struct ColumnMeans {
        /// The columns to average.
        columns: Vec<String> = Vec::new(),
        /// The column whose every value has a row of its own.
        by: String = String::new(),
    }
}

impl Params for ColumnMeans {
    fn check(&self, check: &mut Check) {
        let names = [&self.columns[..], &[self.by.clone(), "subjects".into()]].concat();
        let sound = !self.columns.is_empty() && first_repeat(&names).is_none();
        check.that("columns", sound, "list different columns, other than `by`");
        check.that("by", !self.by.is_empty(), "name a column");
    }
}

impl Op for ColumnMeans {
    const NAME: &str = "column-means";
    const ABOUT: &str =
        "Averages columns over the subjects' tables. A mean is missing if any of its values is.";
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "A subject's table.").gathered()];
    const OUTPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "The column `by`, the number of `subjects`, and the means.",
    )];

    fn columns(&self, columns: &mut Columns) {
        // `by` is empty only by default, and the op adds the column `subject` itself.
        let by = Some(&self.by).filter(|by| !by.is_empty());
        columns
            .needs("table")
            .columns(by.filter(|by| *by != "subject"))
            .named_by("by")
            .numbers(&self.columns)
            .named_by("columns");
        // Tables without rows give only the column `by`.
        columns
            .gives("table")
            .text(by)
            .numbers(["subjects"])
            .sometimes()
            .copies("table", &self.columns)
            .sometimes();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let all = by_subject(&context.gather("table")?);
        let keys = distinct(&all, &self.by)?;
        let row = |key: &String| -> Result<Table> {
            let group = rows_where(&all, &self.by, key)?;
            let subjects =
                Table::new().with_numbers("subjects", [distinct(&group, "subject")?.len() as f64]);
            self.columns.iter().try_fold(subjects, |row, name| {
                Ok(row.with_numbers(
                    name,
                    [group.numbers(name)?.iter().sum::<f64>() / group.rows() as f64],
                ))
            })
        };
        let rows: Vec<Table> = keys.iter().map(row).collect::<Result<_>>()?;
        context.put(
            "table",
            Table::stack(&self.by, keys.iter().map(String::as_str).zip(&rows)),
        );
        Ok(())
    }
}
