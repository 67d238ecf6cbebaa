//! Seizure × seizure matrices, such as dissimilarities or mode distances.

use std::path::{Path, PathBuf};

use epicycle_formats::TableReader;
use epicycle_op::{Check, Fault, Input, Params, Result, stored};
use epicycle_ops_common::onsets::{TIME, mode_name};
use epicycle_ops_common::pairs::matrices;
use ndarray::Array2;

use crate::dialect::{check_dialect, table_params};
use crate::options::Read;

table_params! {
    pub(crate) struct MatricesFile {
        /// The matrix, cell or struct in a MAT file, such as `AllSzDissMat{4}`, or the column of a table. By default, every square matrix.
        variable: Option<String> = None,
    }
}

impl Params for MatricesFile {
    fn check(&self, check: &mut Check) {
        check_dialect(&self.dialect(), check);
    }
}

impl Read for MatricesFile {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        let mut all: Vec<(String, Array2<f64>)> = Vec::new();
        let mut reader = TableReader {
            dialect: self.dialect(),
            ..TableReader::default()
        };
        for file in files {
            for (written, matrix) in reader.matrices(file, self.variable.as_deref())? {
                let name = usual_name(&written);
                let refuse = |cause: String, hint| {
                    Err(Fault::new(
                        format!("{}: `{written}` {cause}", file.display()),
                        hint,
                    ))
                };
                if all.iter().any(|(other, _)| *other == name) {
                    return refuse(
                        "has the name of an earlier matrix".into(),
                        "rename it, or name fewer files",
                    );
                }
                if let Some((first, other)) =
                    all.first().filter(|(_, other)| other.dim() != matrix.dim())
                {
                    return refuse(
                        format!(
                            "has {} rows, but `{first}` has {}",
                            matrix.nrows(),
                            other.nrows()
                        ),
                        "choose the matrices with `variable`",
                    );
                }
                all.push((name, symmetric(matrix, file, &written)?));
            }
        }
        all.sort_by_key(|(name, _)| name != TIME);
        Ok((stored(matrices(all)), reader.warnings))
    }
}

/// `IMF3` and `time_dist` are what the thesis's own files call them.
fn usual_name(written: &str) -> String {
    let plain = written.to_lowercase().replace([' ', '_'], "");
    let number = plain
        .strip_prefix("imf")
        .or(plain.strip_prefix("mode"))
        .and_then(|number| number.parse().ok());
    match number {
        Some(number) => mode_name(number),
        None if plain == "timedist" => TIME.into(),
        None => written.into(),
    }
}

/// One triangle may be left empty. Two that disagree are no distances.
fn symmetric(matrix: Array2<f64>, file: &Path, name: &str) -> Result<Array2<f64>> {
    let empty_below = |m: ndarray::ArrayView2<'_, f64>| {
        m.indexed_iter()
            .all(|((a, b), &v)| a <= b || v == 0.0 || v.is_nan())
    };
    let whole = if empty_below(matrix.t()) && !empty_below(matrix.view()) {
        matrix.reversed_axes()
    } else {
        matrix
    };
    let differs = |&((a, b), &value): &((usize, usize), &f64)| {
        (value - whole[(b, a)]).abs() > 1e-5 * value.abs()
    };
    if let Some(((a, b), _)) = whole
        .indexed_iter()
        .find(differs)
        .filter(|_| !empty_below(whole.view()))
    {
        let message = format!(
            "{}: `{name}` is not symmetric at row {}, column {}",
            file.display(),
            a + 1,
            b + 1
        );
        return Err(Fault::new(
            message,
            "choose a matrix of distances between seizures with `variable`",
        ));
    }
    Ok(Array2::from_shape_fn(whole.dim(), |(a, b)| {
        whole[(a.min(b), a.max(b))]
    }))
}
