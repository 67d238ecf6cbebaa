//! Modes, from the table that `memd` writes.

use std::path::PathBuf;

use epicycle_data::{Array, Axis, IMPUTED, Table, Time};
use epicycle_op::kinds::FROM_FILE;
use epicycle_op::{Fault, Input, Params, Result, params, stored};
use ndarray::Array3;

use crate::options::{Read, only};

params! {
    pub(crate) struct ModesFile {}
}

impl Params for ModesFile {}

impl Read for ModesFile {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        let file = only(files)?;
        let modes = arrange(&epicycle_formats::read_table(file)?).map_err(|fault| {
            let cause = fault.to_string();
            let hint = "modes need the columns time_s, mode, variable and value, with one row for each evenly spaced time, mode (from 1) and variable";
            Fault::new(format!("{}: {}", file.display(), cause.lines().next().unwrap_or_default()), hint)
        })?;
        Ok((stored(modes), Vec::new()))
    }
}

fn arrange(table: &Table) -> Result<Array> {
    let [times, modes, values] = [
        table.numbers("time_s")?,
        table.numbers("mode")?,
        table.numbers("value")?,
    ];
    let variables = table.text("variable")?;
    let distinct = |column: &[f64]| {
        let mut sorted = column.to_vec();
        sorted.sort_by(f64::total_cmp);
        sorted.dedup();
        sorted
    };
    let (grid, numbers) = (distinct(times), distinct(modes));
    let mut names: Vec<&String> = Vec::new();
    variables
        .iter()
        .for_each(|name| names.extend((!names.contains(&name)).then_some(name)));
    let shape = (grid.len(), numbers.len(), names.len());
    if grid.len() < 2 || shape.0.saturating_mul(shape.1).saturating_mul(shape.2) != table.rows() {
        return Err(Fault::Failed(format!(
            "{} rows do not fill {} times × {} modes × {} variables",
            table.rows(),
            shape.0,
            shape.1,
            shape.2
        )));
    }
    let time = Time {
        start_s: grid[0],
        ..Time::new(
            (grid[shape.0 - 1] - grid[0]) / (shape.0 - 1) as f64,
            shape.0,
        )
    };
    let (mut array, mut measured) = (Array3::from_elem(shape, f64::NAN), vec![true; shape.0]);
    let imputed = table
        .cells(IMPUTED)
        .is_ok()
        .then(|| table.numbers(IMPUTED))
        .transpose()?;
    for row in 0..table.rows() {
        let epoch = ((times[row] - time.start_s) / time.step_s).round() as usize;
        let on_grid =
            (time.at(epoch) - times[row]).abs() <= 1e-3 * time.step_s && modes[row].fract() == 0.0;
        let variable = names
            .iter()
            .position(|name| **name == variables[row])
            .unwrap_or_default();
        match array.get_mut((epoch, (modes[row] as usize).wrapping_sub(1), variable)) {
            Some(cell) if on_grid && cell.is_nan() && values[row].is_finite() => {
                *cell = values[row]
            }
            _ => {
                return Err(Fault::Failed(format!(
                    "row {} of the values is out of step, repeated or empty",
                    row + 1
                )));
            }
        }
        measured[epoch] &= imputed.is_none_or(|marks| marks[row] == 0.0 || marks[row].is_nan());
    }
    let axes = vec![
        Axis::time(time.with_measured(&measured)),
        Axis::counted("mode", shape.1),
        Axis::labels("variable", names),
    ];
    let mut modes = Array::new("value", axes, array);
    modes.tags.push(FROM_FILE.into());
    Ok(modes)
}
