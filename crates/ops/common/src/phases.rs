//! The phases of cycles, and the table that holds them for each seizure.

use std::f64::consts::TAU;

use epicycle_data::{Array, Table};
use epicycle_op::{Fault, Result};
use ndarray::{Array2, s};

use crate::columns::rows_where;

/// The column of a table of onsets that holds the value to be explained.
pub const RESPONSE: &str = "response";
/// The column of a table of onsets that holds the name of the response.
pub const RESPONSE_NAME: &str = "response_name";
/// The prefix of the columns of covariates in a table of onsets.
pub const COVARIATE: &str = "covariate ";

/// The name of the cycle that is the time of day.
pub const CLOCK: &str = "clock";

/// Where a cycle is at phases 0, π/2, π and 3π/2.
pub const QUARTERS: [&str; 4] = ["crest", "falling", "trough", "rising"];

/// The phase of each cycle in the table `cycles`, as time × cycles. Phases run from 0, a crest,
/// up to 2π.
pub fn phases(modes: &Array, cycles: &Table) -> Result<Array2<f64>> {
    let (time, values) = (modes.time()?, modes.three()?);
    let mut phases = Array2::zeros((time.len, cycles.rows()));
    for (row, mut column) in phases.columns_mut().into_iter().enumerate() {
        let (mode, variable) = place_of(modes, cycles, row)?;
        let one = values
            .slice(s![.., mode..=mode, variable..=variable])
            .permuted_axes([1, 0, 2]);
        let analytic = epicycle_modes::hilbert::analytic(one, time.step_s)?;
        column.assign(
            &analytic
                .phase
                .slice(s![0, .., 0])
                .mapv(|phase| phase.rem_euclid(TAU) % TAU),
        );
    }
    Ok(phases)
}

/// The indices of a cycle's mode and variable.
pub fn place_of(modes: &Array, cycles: &Table, row: usize) -> Result<(usize, usize)> {
    let (mode, name) = (
        cycles.numbers("mode")?[row] as usize,
        cycles.cells("variable")?.text(row),
    );
    let count = modes.three()?.dim().1;
    match modes.axes()[2]
        .text()
        .iter()
        .position(|variable| *variable == name)
    {
        Some(variable) if (1..=count).contains(&mode) => Ok((mode - 1, variable)),
        _ => Err(Fault::new(
            format!("the modes have no mode {mode} in `{name}`"),
            "choose the cycles from these same modes",
        )),
    }
}

/// What the response of a table of onsets is called.
pub fn response_name(onsets: &Table) -> Result<String> {
    Ok(onsets.text(RESPONSE_NAME)?.pop().unwrap_or_default())
}

/// The rows of the cycles that `choose-cycles` kept.
pub fn kept(cycles: &Table) -> Result<Table> {
    rows_where(cycles, "kept", "yes")
}
