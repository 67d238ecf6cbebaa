//! Square matrices, such as the distances between seizures.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use epicycle_data::{Result, natural_order};
use ndarray::Array2;

use super::reader::TableReader;
use crate::kind::{FileKind, file_kind};
use crate::mat::{Mat, Node};
use crate::names::listed;
use crate::text::{Sheet, is_missing, is_number};

/// Reads named square matrices, from a file that needs no [`Dialect`](crate::Dialect).
pub fn read_matrices(path: &Path, variable: Option<&str>) -> Result<Vec<(String, Array2<f64>)>> {
    TableReader::default().matrices(path, variable)
}

impl TableReader {
    /// Reads named square matrices.
    ///
    /// From a MAT file: `variable`, all within it if it is a cell or struct, or all
    /// in the file; named by address, in natural order. From a table: a grid, with
    /// or without labels, named `value`; or a row for each pair, which gives a
    /// matrix for each column of values, or for the one that `variable` names.
    pub fn matrices(
        &mut self,
        path: &Path,
        variable: Option<&str>,
    ) -> Result<Vec<(String, Array2<f64>)>> {
        if file_kind(path)? == FileKind::Mat {
            return from_mat(&mut Mat::open(path)?, variable);
        }
        let sheet = self.sheet(path, None)?;
        if is_pairs(&sheet) {
            from_pairs(&sheet, variable)
        } else if let Some(name) = variable.filter(|&name| name != "value") {
            Err(sheet
                .fault(format!("it is one grid, with no matrix `{name}`"))
                .hint("leave `variable` out"))
        } else {
            Ok(vec![("value".into(), from_grid(sheet)?)])
        }
    }
}

fn from_mat(mat: &mut Mat, variable: Option<&str>) -> Result<Vec<(String, Array2<f64>)>> {
    let roots = match variable {
        Some(address) => vec![mat.find(address)?.node],
        None => mat.variables.clone(),
    };
    let mut matrices = Vec::new();
    for root in &roots {
        // A lone number is a count or a setting, unless it is asked for by name.
        let least = if variable.is_some() && root.is_matrix() {
            1
        } else {
            2
        };
        let mut nodes = Vec::new();
        mat.walk(root, usize::MAX, &mut |node| {
            if node.is_matrix() && node.shape[0] == node.shape[1] && node.shape[0] >= least {
                nodes.push(node.clone());
            }
            true
        })?;
        for node in &nodes {
            matrices.push((
                node.name.clone(),
                mat.matrix(node)?.as_standard_layout().into_owned(),
            ));
        }
        if !nodes.is_empty() {
            mat.verify()?;
        }
    }
    if matrices.is_empty() {
        return Err(mat
            .fault(format!(
                "there is no square matrix of real numbers in {}",
                listed(roots.iter().map(Node::summary))
            ))
            .hint(
                "name one in `variable`; turn a vector of distances into one with `squareform`",
            ));
    }
    matrices.sort_by(|a, b| natural_order(&a.0, &b.0));
    Ok(matrices)
}

/// Three seizures make three pairs in three columns, so shape alone cannot tell.
fn is_pairs(sheet: &Sheet) -> bool {
    if sheet.width() < 3 || sheet.starts_with_numbers() || sheet.label(0).is_empty() {
        return false;
    }
    let [a, b, third] = [0, 1, 2].map(|c| sheet.heading(c).words);
    let named = matches!(
        (a.trim_start_matches("seizure"), b.trim_start_matches("seizure"), third.trim_start_matches("seizure")),
        ("a", "b", third) | ("i", "j", third) | ("from", "to", third) | ("row", "col" | "column", third)
            if !matches!(third, "c" | "k")
    );
    let pairs = (0..sheet.rows()).map(|row| (sheet.cell(row, 0), sheet.cell(row, 1)));
    let pairs: HashSet<_> = pairs
        .filter(|(a, b)| a != b)
        .map(|(a, b)| (a.min(b), a.max(b)))
        .collect();
    let items = pairs
        .iter()
        .flat_map(|&(a, b)| [a, b])
        .collect::<HashSet<_>>()
        .len();
    let complete = items > 1 && pairs.len() == items * (items - 1) / 2;
    let square = sheet.rows().abs_diff(sheet.width()) <= 1;
    named || complete && (!square || pairs.len() == sheet.rows())
}

/// A pair given one way round holds both ways, the diagonal is 0 unless given,
/// and a pair that is not given is NaN.
fn from_pairs(sheet: &Sheet, variable: Option<&str>) -> Result<Vec<(String, Array2<f64>)>> {
    sheet.check_header()?;
    let index = items(sheet)?;
    let n = index.values().max().map_or(0, |last| last + 1);
    let columns = (2..sheet.width()).filter(|&c| match variable {
        Some(name) => sheet.named(name) == Some(c),
        None => sheet.has_numbers(c) || !sheet.has_text(c),
    });
    let columns: Vec<usize> = columns.collect();
    if columns.is_empty() || n == 0 {
        let which = variable.map_or(String::new(), |name| format!(" `{name}`"));
        return Err(sheet
            .fault(format!("it has no values{which}"))
            .hint(format!("its columns are {}", sheet.names())));
    }
    if n * n > 100 * sheet.rows() + 10_000 {
        return Err(sheet
            .fault(format!(
                "it lists only {} of the pairs of {n} items",
                sheet.rows()
            ))
            .hint("give a row for every pair"));
    }
    let pair = |row| (index[sheet.cell(row, 0)], index[sheet.cell(row, 1)]);
    let mut given = HashMap::new();
    for row in 0..sheet.rows() {
        if let Some(first) = given.insert(pair(row), row) {
            return Err(sheet
                .fault(format!(
                    "line {} has the same pair as line {}",
                    sheet.line(row),
                    sheet.line(first)
                ))
                .hint("remove or correct one of them"));
        }
    }
    let matrix = |c: usize| {
        let values = sheet.numbers(c)?;
        let value = |(a, b)| match given.get(&(a, b)).or_else(|| given.get(&(b, a))) {
            Some(&row) => values[row],
            None if a == b => 0.0,
            None => f64::NAN,
        };
        Ok((sheet.name(c), Array2::from_shape_fn((n, n), value)))
    };
    columns.into_iter().map(matrix).collect()
}

/// The index of each item. Numbers are positions, so that a seizure with no
/// pairs does not shift the rest; names are in natural order, whatever the rows'.
fn items(sheet: &Sheet) -> Result<HashMap<&str, usize>> {
    let mut names = HashSet::new();
    for (row, c) in (0..sheet.rows()).flat_map(|row| [(row, 0), (row, 1)]) {
        if sheet.cell(row, c).is_empty() {
            return Err(sheet
                .at(row, c, "the cell is empty")
                .hint("name both items of every pair"));
        }
        names.insert(sheet.cell(row, c));
    }
    let mut names: Vec<&str> = names.into_iter().collect();
    names.sort_by(|a, b| natural_order(a, b));
    let position = |name: &&str| {
        name.trim_end_matches(".0")
            .parse::<u16>()
            .ok()
            .map(usize::from)
    };
    let positions: Vec<usize> = match names.iter().map(position).collect::<Option<Vec<_>>>() {
        Some(numbers) if numbers.contains(&0) => numbers,
        Some(numbers) => numbers.iter().map(|number| number - 1).collect(),
        None => (0..names.len()).collect(),
    };
    Ok(names.into_iter().zip(positions).collect())
}

fn from_grid(mut sheet: Sheet) -> Result<Array2<f64>> {
    let (rows, width) = (sheet.rows() + 1, sheet.width());
    let top: Vec<String> = (0..width).map(|c| sheet.label(c).into()).collect();
    let side: Vec<String> = std::iter::once(sheet.label(0))
        .chain((0..rows - 1).map(|row| sheet.cell(row, 0)))
        .map(Into::into)
        .collect();
    let (header, labelled) = if rows == width + 1 {
        (are_labels(&top), false)
    } else if rows + 1 == width {
        (false, are_labels(&side))
    } else {
        let both = !is_number(&top[0]) && are_labels(&top[1..]) && are_labels(&side[1..]);
        (both, both)
    };
    if !header {
        sheet.without_header();
    }
    let first = usize::from(labelled);
    let n = width - first;
    if sheet.rows() != n || n == 0 {
        return Err(sheet
            .fault(format!(
                "its {rows} rows and {width} columns are not a square matrix"
            ))
            .hint(
                "give a square grid, with or without labels, or the columns `a`, `b` and `value`",
            ));
    }
    if header
        && labelled
        && top[1..] != side[1..]
        && top[1..].iter().all(|label| side[1..].contains(label))
    {
        return Err(sheet
            .fault("its rows are not in the order of its columns")
            .hint("sort both alike"));
    }
    let columns = (first..width)
        .map(|c| sheet.numbers(c))
        .collect::<Result<Vec<_>>>()?;
    Ok(Array2::from_shape_fn((n, n), |(row, c)| columns[c][row]))
}

/// Names, or a count from 0 or 1.
fn are_labels(cells: &[String]) -> bool {
    let counts_from = |first: usize| {
        cells
            .iter()
            .zip(first..)
            .all(|(cell, i)| cell.parse() == Ok(i))
    };
    counts_from(0)
        || counts_from(1)
        || cells
            .iter()
            .all(|cell| !is_number(cell) && !is_missing(cell))
}
