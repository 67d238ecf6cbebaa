//! One result as CSV, Parquet, NPY or MAT, with its labels and unit.

use epicycle_data::{Array, Cells, Table, Ticks, Value};
use epicycle_engine::{Fault, Result};
use epicycle_formats::{MatValue, write_csv, write_mat, write_npy, write_npy_table};
use ndarray::{ArrayD, aview1};
use serde_json::{Value as Json, json};

/// A format for other tools.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A table, or an array in long form, with a JSON file of facts beside it.
    Csv,
    /// The same, with the facts in its metadata.
    Parquet,
    /// An array as it is, or a table as a structured array, with the JSON file.
    Npy,
    /// MAT v5: a variable for each column, or for the array and each axis.
    Mat,
}

impl Format {
    /// Every one, with the ending of its files.
    pub const ALL: [(Self, &str); 4] = [
        (Self::Csv, "csv"),
        (Self::Parquet, "parquet"),
        (Self::Npy, "npy"),
        (Self::Mat, "mat"),
    ];
}

/// A value's files, each with the end of its name. `origin` is a JSON object
/// that says what the value is. A figure gives its own files, in any format.
pub fn export(value: Value, format: Format, origin: Json) -> Result<Vec<(String, Vec<u8>)>> {
    let (table, array) = match value {
        Value::Figure(_) => return Ok(epicycle_report::files_of(value)),
        Value::Table(table) => (Some(table), None),
        Value::Array(array) => (None, Some(array)),
        Value::Compact(array) => (None, Some(widened(&array))),
    };
    let facts = facts(origin, array.as_ref());
    let long = || {
        table
            .or_else(|| array.as_ref().map(Array::to_table))
            .unwrap_or_default()
    };
    let mut bytes = Vec::new();
    match (format, &array) {
        (Format::Csv, _) => bytes = write_csv(&long()),
        (Format::Parquet, _) => bytes = crate::parquet::write(&long(), &facts)?,
        (Format::Npy, Some(array)) => write_npy(&mut bytes, array.values().view())?,
        (Format::Npy, None) => write_npy_table(&mut bytes, &long())?,
        (Format::Mat, Some(array)) => bytes = mat(array_variables(array), &facts)?,
        (Format::Mat, None) => bytes = mat(table_variables(&long()), &facts)?,
    }
    let ending = Format::ALL
        .iter()
        .find(|(other, _)| *other == format)
        .map_or("", |(_, ending)| ending);
    let mut files = vec![(ending.to_string(), bytes)];
    if matches!(format, Format::Csv | Format::Npy) {
        files.push((format!("{ending}.json"), format!("{facts:#}\n").into()));
    }
    Ok(files)
}

fn widened(array: &Array<f32>) -> Array {
    let mut wide = Array::new(
        &array.name,
        array.axes().to_vec(),
        array.values().mapv(f64::from),
    )
    .in_unit(&array.unit);
    wide.tags.clone_from(&array.tags);
    wide
}

fn facts(mut facts: Json, array: Option<&Array>) -> Json {
    let Some(array) = array else {
        return facts;
    };
    let axes = array.axes().iter().map(|axis| match &axis.ticks {
        Ticks::Labels(labels) => json!({"name": axis.name, "values": labels}),
        Ticks::Numbers(values) => json!({"name": axis.name, "values": values}),
        Ticks::Time(time) => {
            let imputed: Vec<_> = time.imputed.iter().map(|span| [time.at(span.start), time.at(span.end)]).collect();
            json!({"name": axis.name, "start_s": time.start_s, "step_s": time.step_s, "count": time.len, "clock_s": time.clock_s, "imputed_s": imputed})
        }
    });
    facts["name"] = json!(array.name);
    facts["unit"] = json!(array.unit);
    facts["axes"] = axes.collect();
    facts
}

enum Variable {
    Numbers(ArrayD<f64>),
    Text(String),
    Strings(Vec<String>),
}

fn vector(values: &[f64]) -> Variable {
    Variable::Numbers(aview1(values).to_owned().into_dyn())
}

fn table_variables(table: &Table) -> Vec<(String, Variable)> {
    let headings = table
        .columns()
        .iter()
        .map(|column| column.name.clone())
        .collect();
    let columns = table.columns().iter().map(|column| match &column.cells {
        Cells::Numbers(values) => (column.name.clone(), vector(values)),
        Cells::Text(texts) => (column.name.clone(), Variable::Strings(texts.clone())),
    });
    columns
        .chain([("columns".into(), Variable::Strings(headings))])
        .collect()
}

fn array_variables(array: &Array) -> Vec<(String, Variable)> {
    let mut variables = vec![(
        array.name.clone(),
        Variable::Numbers(array.values().clone()),
    )];
    variables.extend(array.axes().iter().map(|axis| match &axis.ticks {
        Ticks::Labels(labels) => (axis.name.clone(), Variable::Strings(labels.clone())),
        _ => (axis.name.clone(), vector(&axis.values())),
    }));
    if let Some(time) = array.time().ok().filter(|time| !time.imputed.is_empty()) {
        let imputed: Vec<f64> = time
            .measured()
            .into_iter()
            .map(|measured| f64::from(!measured))
            .collect();
        variables.push((epicycle_data::IMPUTED.into(), vector(&imputed)));
    }
    // Not `axes`, which MATLAB has a function of.
    variables.push((
        "dimensions".into(),
        Variable::Strings(array.axes().iter().map(|axis| axis.name.clone()).collect()),
    ));
    variables.push(("unit".into(), Variable::Text(array.unit.clone())));
    variables
}

fn mat(mut variables: Vec<(String, Variable)>, facts: &Json) -> Result<Vec<u8>> {
    variables.push(("facts".into(), Variable::Text(facts.to_string())));
    let names = identifiers(variables.iter().map(|(name, _)| name.as_str()));
    let values = variables.iter().map(|(_, variable)| match variable {
        Variable::Numbers(values) => MatValue::Numbers(values.view()),
        Variable::Text(text) => MatValue::Text(text),
        Variable::Strings(texts) => MatValue::Strings(texts),
    });
    let mut bytes = Vec::new();
    write_mat(
        &mut bytes,
        &names
            .iter()
            .map(String::as_str)
            .zip(values)
            .collect::<Vec<_>>(),
    )
    .map_err(|error| {
        Fault::new(
            format!("this cannot be a MAT file: {error}"),
            "use --format npy or parquet",
        )
    })?;
    Ok(bytes)
}

/// Names that MATLAB accepts, all different.
fn identifiers<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    const KEYWORDS: &str = "break case catch classdef continue else elseif end for function global if otherwise parfor persistent return spmd switch try while";
    let mut taken: Vec<String> = Vec::new();
    for name in names {
        let plain = name.replace('²', "2");
        let words: Vec<&str> = plain
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let mut stem = words.join("_");
        if !stem.starts_with(char::is_alphabetic)
            || KEYWORDS.split(' ').any(|keyword| keyword == stem)
        {
            stem.insert(0, 'x');
        }
        stem.truncate(56);
        let mut candidates =
            std::iter::once(stem.clone()).chain((2..).map(|count| format!("{stem}_{count}")));
        taken.extend(candidates.find(|candidate| !taken.contains(candidate)));
    }
    taken
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_heading_becomes_an_identifier() {
        let names = [
            "adjusted R²",
            "=1+1",
            "a; b",
            "a b",
            "end",
            "global",
            "",
            "p",
        ];
        assert_eq!(
            identifiers(names.into_iter()),
            [
                "adjusted_R2",
                "x1_1",
                "a_b",
                "a_b_2",
                "xend",
                "xglobal",
                "x",
                "p"
            ]
        );
    }
}
