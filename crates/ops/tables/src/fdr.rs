//! `fdr`.

use epicycle_ops_common::labels::refuse_typos;
use std::collections::BTreeMap;

use epicycle_data::{Meaning, Role, Table, suggestion};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::heading;

params! {
    pub(crate) struct Fdr {
        /// The column of p-values, in any letter case. `p` also finds `p_value`, `pvalue` and `pval`.
        column: String = "p".into(),
        /// Rows that are not part of the family of tests, as `{COLUMN: VALUE}`.
        except: BTreeMap<String, String> = BTreeMap::new(),
    }
}

impl Params for Fdr {}

impl Op for Fdr {
    const NAME: &str = "fdr";
    const ABOUT: &str =
        "Adjusts a column of p-values for the false discovery rate, over all rows together.";
    const CITES: &[&str] =
        &["Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B 57:289."];
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "A row for each test.")];
    const OUTPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "The same, with the adjusted values as `q`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("table")
            .one_of(self.headings())
            .named_by("column")
            .columns(self.except.keys())
            .any_case()
            .named_by("except");
        columns.gives("table").all_of("table").p_values(["q"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        if table.has("q") {
            return Err(Fault::new(
                "the table already has a column `q`",
                "remove or rename it",
            ));
        }
        let tested = heading(&table, &self.headings()).to_owned();
        let mut p = table.numbers(&tested)?.to_vec();
        for (column, value) in &self.except {
            let cells = table.text(heading(&table, &[column]))?;
            let is_excepted = |cell: &String| cell.eq_ignore_ascii_case(value);
            if !cells.iter().any(is_excepted) {
                refuse_typos(
                    &format!("the column `{column}` has no"),
                    std::slice::from_ref(value),
                    &cells,
                )?;
                context.warn(format!(
                    "no row has `{value}` in `{column}`, so none is excepted for it{}",
                    suggestion(value, &cells)
                ));
            }
            for (p, _) in p.iter_mut().zip(&cells).filter(|row| is_excepted(row.1)) {
                *p = f64::NAN;
            }
        }
        let table = table.with_meaning(&tested, Meaning::of(Role::PValue));
        context.put(
            "table",
            table.with_numbers("q", epicycle_stats::benjamini_hochberg(&p)?),
        );
        Ok(())
    }
}

impl Fdr {
    /// The accepted headings of the column of p-values.
    fn headings(&self) -> Vec<&str> {
        match self.column.as_str() {
            "p" => vec!["p", "p_value", "p.value", "pvalue", "pval"],
            name => vec![name],
        }
    }
}
