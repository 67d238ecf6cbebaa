//! `describe-cohort`: the table of participants' characteristics.

use epicycle_data::{Cells, Table};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::present;
use epicycle_ops_common::groups::{groups_of, levels};
use epicycle_stats::{Test, chi_squared, pooled_t};
use ndarray::{Array2, aview1};

params! {
    pub(crate) struct DescribeCohort {
        /// The column whose groups are compared.
        by: String = "outcome".into(),
    }
}

impl Params for DescribeCohort {}

impl Op for DescribeCohort {
    const NAME: &str = "describe-cohort";
    const ABOUT: &str = "Describes the participants, group by group. A quantity gets its mean (SD) and, for two groups, a pooled-variance t-test. Other columns get counts and a χ² test without Yates's correction, which is rough where counts are small.";
    const INPUTS: &[Port] = &[Port::new("participants", TABLE, "From `participants`.")];
    const OUTPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "`characteristic`, a column for each group, `test`, `statistic`, `p`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("table")
            .text(["characteristic", "test"])
            .numbers(["statistic"])
            .p_values(["p"])
            .open();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let participants: Table = context.get("participants")?;
        let (by, membership) = groups_of(&participants, &self.by)?;
        let groups = levels(&membership);
        if groups.len() < 2 {
            return Err(Fault::Skipped(format!("`{by}` has fewer than two groups")));
        }
        let members = |group: &String| {
            (0..membership.len())
                .filter(|&row| membership[row] == *group)
                .collect::<Vec<_>>()
        };
        let mut rows: Vec<(String, Vec<String>, &str, Option<Test>)> = vec![(
            "subjects".into(),
            groups
                .iter()
                .map(|group| members(group).len().to_string())
                .collect(),
            "",
            None,
        )];
        for column in participants
            .columns()
            .iter()
            .filter(|column| !["subject", by].contains(&column.name.as_str()))
        {
            match &column.cells {
                Cells::Numbers(values) => {
                    let samples: Vec<Vec<f64>> = groups
                        .iter()
                        .map(|group| present(members(group).iter().map(|&row| &values[row])))
                        .collect();
                    let test = if let [a, b] = &samples[..] {
                        pooled_t(a, b)?
                    } else {
                        None
                    };
                    rows.push((
                        format!("{}, mean (SD)", column.name),
                        samples
                            .iter()
                            .map(|sample| mean_and_deviation(sample))
                            .collect(),
                        "t",
                        test,
                    ));
                }
                Cells::Text(cells) => {
                    let kinds = levels(cells);
                    let counts =
                        Array2::from_shape_fn((kinds.len(), groups.len()), |(kind, group)| {
                            members(groups[group])
                                .iter()
                                .filter(|&&row| cells[row] == *kinds[kind])
                                .count()
                        });
                    let mut test = chi_squared(counts.view());
                    for (kind, counts) in kinds.iter().zip(counts.rows()) {
                        rows.push((
                            format!("{}: {kind}", column.name),
                            counts.iter().map(usize::to_string).collect(),
                            "χ²",
                            test.take(),
                        ));
                    }
                }
            }
        }
        let table = Table::new().with_text("characteristic", rows.iter().map(|row| &row.0));
        let table = groups
            .iter()
            .enumerate()
            .fold(table, |table, (index, group)| {
                table.with_text(
                    &format!("{by}: {group}"),
                    rows.iter().map(|row| &row.1[index]),
                )
            });
        let of_tests = |value: fn(&Test) -> f64| {
            rows.iter()
                .map(move |row| row.3.as_ref().map_or(f64::NAN, value))
        };
        let table = table.with_text(
            "test",
            rows.iter()
                .map(|row| if row.3.is_some() { row.2 } else { "" }),
        );
        context.put(
            "table",
            table
                .with_numbers("statistic", of_tests(|test| test.statistic))
                .with_numbers("p", of_tests(|test| test.p)),
        );
        Ok(())
    }
}

fn mean_and_deviation(sample: &[f64]) -> String {
    match sample {
        [] => String::new(),
        [only] => only.to_string(),
        _ => {
            let (mean, deviation) = (
                aview1(sample).sum() / sample.len() as f64,
                aview1(sample).std(1.0),
            );
            let decimals = (1.0 - deviation.max(1e-6).log10().floor()).max(1.0) as usize;
            format!("{mean:.decimals$} ({deviation:.decimals$})")
        }
    }
}
