//! Declared columns: what they refuse before a run and during it, and what they add to outputs.

use std::collections::BTreeMap;

use epicycle_data::{Role, Table};
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Columns, Context, InMemory, Op, OpSpec, Params, Port, Result, Values, params, stored,
};
use serde_json::{Value, json};

params! {
    struct AddChance {
        /// A column of numbers that the input must have.
        measure: Option<String> = None,
        /// A column that the input may omit.
        by: Option<String> = None,
        /// Whether the output keeps the input's columns.
        keep: bool = true,
        /// The name that the new column really gets.
        heading: String = "chance".into(),
    }
}

impl Params for AddChance {}

impl Op for AddChance {
    const NAME: &str = "add-chance";
    const ABOUT: &str = "Adds a p-value.";
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "").gathered()];
    const OUTPUTS: &[Port] = &[Port::new("table", TABLE, "")];

    fn columns(&self, columns: &mut Columns) {
        let needs = columns.needs("table");
        let needs = needs.numbers(&self.measure).named_by("measure");
        needs.columns(&self.by).unless_omitted();
        let gives = columns.gives("table").p_values(["chance"]);
        let gives = gives.text(["stage"]).sometimes();
        if self.keep {
            gives.all_of("table");
        }
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (_, table) = context.gather::<Table>("table")?.remove(0);
        let table = if self.keep { table } else { Table::new() };
        context.put("table", table.with_numbers(&self.heading, [0.5]));
        Ok(())
    }
}

fn spec() -> OpSpec {
    OpSpec::of::<AddChance>("1")
}

/// The mismatches of a stage with `second` that reads a stage with `first`, which reads a file.
fn mismatches(first: &Value, second: &Value) -> Vec<String> {
    let first = spec().columns(first, BTreeMap::new());
    let input = ("table".into(), first.output("table").unwrap().clone());
    let second = spec().columns(second, [input].into());
    let each = second.mismatches();
    each.map(|found| found.problem("it").to_string()).collect()
}

fn run(params: &Value, tables: &[Table]) -> Result<Table> {
    let host = tables.iter().fold(InMemory::new(), |host, table| {
        host.with_gathered("table", "A", stored(table.clone()))
    });
    let mut outputs = spec().run(params, &host)?;
    outputs.remove("table").unwrap().decode("table")
}

fn column(name: &str) -> Table {
    Table::new().with_numbers(name, [1.0])
}

#[test]
fn a_closed_output_refuses_what_it_cannot_have() {
    let check = |second| mismatches(&json!({"keep": false}), &second);
    assert_eq!(
        check(json!({"measure": "chanse"})),
        ["it has no column `chanse`\nhint: did you mean `chance`?"]
    );
    assert_eq!(
        check(json!({"measure": "stage"})),
        ["it has text in the column `stage`\nhint: it must hold numbers only"]
    );
    assert!(check(json!({"measure": "chance", "by": "stage"})).is_empty());
}

#[test]
fn the_columns_of_a_file_stay_unknown() {
    assert!(mismatches(&json!({}), &json!({"measure": "width"})).is_empty());
}

#[test]
fn a_table_is_checked_as_the_op_takes_it() {
    let fault = run(&json!({"measure": "widht"}), &[column("width")]).unwrap_err();
    assert_eq!(
        fault.to_string(),
        "the table has no column `widht`\nhint: did you mean `width`?"
    );
}

#[test]
fn one_subject_with_a_column_is_enough() {
    let tables = [column("height"), column("width")];
    assert!(run(&json!({"measure": "width"}), &tables).is_ok());
}

#[test]
fn an_omitted_column_is_no_misspelling() {
    let first = [run(&json!({}), &[column("width")]).unwrap()];
    assert!(first[0].omits("stage"));
    assert!(run(&json!({"by": "stage", "keep": false}), &first).is_ok());
    assert!(run(&json!({"by": "stag", "keep": false}), &first).is_err());
    assert!(run(&json!({"measure": "stage", "keep": false}), &first).is_err());
}

#[test]
fn an_output_gets_its_declared_role() {
    let table = run(&json!({}), &[column("width")]).unwrap();
    assert_eq!(table.meaning("chance").role, Some(Role::PValue));
    assert_eq!(table.meaning("width").role, None);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "`chance` is missing; `luck` is not declared")]
fn an_output_must_match_its_declaration() {
    let _ = run(&json!({"heading": "luck"}), &[column("width")]);
}

#[test]
fn the_reference_describes_the_default_columns() {
    assert_eq!(
        spec().default_columns().describe_output("table").unwrap(),
        "Gives `chance` (p-value), `stage` (text, not always), columns of the input `table`."
    );
}
