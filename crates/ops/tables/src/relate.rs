//! `relate`: subjects' results against their clinical facts.

use epicycle_data::{Cells, Table};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{by_band_and_cycle, present};
use epicycle_ops_common::groups::levels;
use epicycle_ops_common::rows::{complete, table};
use epicycle_stats::{benjamini_hochberg, pearson, rank_sum};

/// A column with more groups than this holds names or notes.
const MOST_GROUPS: usize = 8;

params! {
    pub(crate) struct Relate {
        /// The columns of results.
        measures: Vec<String> = vec!["auc".into(), "pathological_power".into()],
    }
}

impl Params for Relate {}

impl Op for Relate {
    const NAME: &str = "relate";
    const ABOUT: &str = "Relates each band and cycle's results to every column of the participants. A quantity gets Pearson's correlation. Groups get the two-sided rank-sum test with tie and continuity corrections, each against the rest if there are more than two. q corrects for the false discovery rate within one column and measure.";
    const INPUTS: &[Port] = &[
        Port::new(
            "values",
            TABLE,
            "`subject`, `band`, `cycle` and the measures.",
        ),
        Port::new("participants", TABLE, "From `participants`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "tests",
        TABLE,
        "`column`, `measure`, `band`, `cycle`, `group`, `subjects`, the correlation `r` or rank-sum `z`, `p`, `q`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("values")
            .columns(["subject", "band", "cycle"])
            .numbers(&self.measures)
            .named_by("measures");
        columns.needs("participants").columns(["subject"]);
        columns
            .gives("tests")
            .text(["column", "measure", "band", "cycle", "group"])
            .numbers(["subjects", "r", "z"])
            .p_values(["p", "q"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (values, participants): (Table, Table) =
            (context.get("values")?, context.get("participants")?);
        let (groups, subjects) = (by_band_and_cycle(&values)?, participants.text("subject")?);
        let mut families = Vec::new();
        for column in participants
            .columns()
            .iter()
            .filter(|column| column.name != "subject")
        {
            if matches!(&column.cells, Cells::Text(cells) if levels(cells).len() > MOST_GROUPS) {
                context.warn(format!(
                    "`{}` has more than {MOST_GROUPS} groups, and is not tested",
                    column.name
                ));
                continue;
            }
            for measure in &self.measures {
                let mut rows = Vec::new();
                for (band, cycle, group) in &groups {
                    let (owners, results) = (group.text("subject")?, group.numbers(measure)?);
                    let results: Vec<f64> = subjects
                        .iter()
                        .map(|subject| {
                            owners
                                .iter()
                                .position(|owner| owner == subject)
                                .map_or(f64::NAN, |row| results[row])
                        })
                        .collect();
                    for (level, numbers) in tests(&column.cells, &results)? {
                        rows.push((
                            [measure.clone(), band.clone(), cycle.clone(), level],
                            numbers,
                        ));
                    }
                }
                let labels = ["measure", "band", "cycle", "group"];
                let table = table(labels, ["subjects", "r", "z", "p"], &rows);
                let q = benjamini_hochberg(table.numbers("p")?)?;
                families.push((column.name.as_str(), table.with_numbers("q", q)));
            }
        }
        if families.is_empty() {
            return Err(Fault::Skipped(
                "the participants have no column to test".into(),
            ));
        }
        context.put(
            "tests",
            Table::stack(
                "column",
                families.iter().map(|(column, table)| (*column, table)),
            ),
        );
        Ok(())
    }
}

/// For each test: its group, and its subjects, r, z and p.
fn tests(facts: &Cells, results: &[f64]) -> Result<Vec<(String, [f64; 4])>> {
    match facts {
        Cells::Numbers(facts) => {
            let (x, y) = complete(facts, results);
            let (r, p) =
                pearson(&x, &y)?.map_or((f64::NAN, f64::NAN), |test| (test.statistic, test.p));
            Ok(vec![(String::new(), [x.len() as f64, r, f64::NAN, p])])
        }
        Cells::Text(facts) => {
            let levels = levels(facts);
            let test = |level: &&String| {
                let [own, rest] = [true, false].map(|own| {
                    present(
                        facts
                            .iter()
                            .zip(results)
                            .filter(|(fact, _)| !fact.is_empty() && (fact == level) == own)
                            .map(|pair| pair.1),
                    )
                });
                let (z, p) =
                    rank_sum(&own, &rest)?.map_or((f64::NAN, f64::NAN), |test| (test.z, test.p));
                Ok((
                    level.to_string(),
                    [(own.len() + rest.len()) as f64, f64::NAN, z, p],
                ))
            };
            levels
                .iter()
                .take(if levels.len() == 2 { 1 } else { levels.len() })
                .map(test)
                .collect()
        }
    }
}
