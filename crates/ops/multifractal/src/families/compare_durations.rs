//! `compare-durations`: how long seizures last in two groups of subjects.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_common::groups::{GROUP, with_two_groups};
use epicycle_stats::{median, rank_sum};

params! {
    pub(crate) struct CompareDurations {
        /// The participants' column of two groups.
        by: String = "outcome".into(),
    }
}

impl Params for CompareDurations {}

impl Op for CompareDurations {
    const NAME: &str = "compare-durations";
    const ABOUT: &str = "Compares the durations of seizures between two groups of subjects. The rank-sum test is two-sided and normal, with corrections for ties and continuity. It runs once on all seizures, which takes those of one subject as independent, and once on each subject's median.";
    const INPUTS: &[Port] = &[
        Port::new("seizures", TABLE, "`subject` and `duration_s`."),
        Port::new("participants", TABLE, "From `participants`."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "tests",
            TABLE,
            "For each `unit`, seizures or subjects: the `longer` and the `shorter` group, each one's count and median, and `p`.",
        ),
        Port::new("groups", TABLE, "Each seizure's `subject` and `group`."),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("seizures")
            .columns(["subject"])
            .numbers(["duration_s"]);
        columns.needs("participants").columns(["subject"]);
        columns.gives("tests").text(["unit"]);
        for side in ["longer", "shorter"] {
            columns
                .gives("tests")
                .text([side])
                .numbers([format!("{side}_count")])
                .numbers([format!("{side}_median_s")])
                .unit("s");
        }
        columns.gives("tests").p_values(["p"]);
        columns.gives("groups").text(["subject", "group"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (seizures, [first, second]) =
            with_two_groups(context, context.get("seizures")?, &self.by)?;
        let (mut durations, mut medians) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        for (side, group) in [&first, &second].into_iter().enumerate() {
            let members = rows_where(&seizures, GROUP, group)?;
            durations[side] = members.numbers("duration_s")?.to_vec();
            for subject in distinct(&members, "subject")? {
                let own = rows_where(&members, "subject", &subject)?;
                medians[side].extend(median(own.numbers("duration_s")?));
            }
        }
        let test = |[a, b]: &[Vec<f64>; 2]| -> Result<Table> {
            let test = rank_sum(a, b)?;
            let mut sides = [(&first, a), (&second, b)];
            if test.is_some_and(|test| 2.0 * test.u < (a.len() * b.len()) as f64) {
                sides.reverse();
            }
            let with_side =
                |table: Table, (side, (group, sample)): (&str, (&String, &Vec<f64>))| {
                    table
                        .with_text(side, [group])
                        .with_numbers(&format!("{side}_count"), [sample.len() as f64])
                        .with_numbers(
                            &format!("{side}_median_s"),
                            [median(sample).unwrap_or(f64::NAN)],
                        )
                };
            let table = ["longer", "shorter"]
                .into_iter()
                .zip(sides)
                .fold(Table::new(), with_side);
            Ok(table.with_numbers("p", [test.map_or(f64::NAN, |test| test.p)]))
        };
        context.put(
            "tests",
            Table::stack(
                "unit",
                [
                    ("seizures", &test(&durations)?),
                    ("subjects", &test(&medians)?),
                ],
            ),
        );
        context.put(
            "groups",
            Table::new()
                .with_text("subject", seizures.text("subject")?)
                .with_text("group", seizures.text(GROUP)?),
        );
        Ok(())
    }
}
