//! The table of effect sizes.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Port};
use epicycle_ops_common::rows::table;

pub(crate) const EFFECTS: Port = Port::new(
    "effects",
    TABLE,
    "`channel`, `seizure`, `rate_hz`, `epoch_samples`, `epoch_s`, `d`, `ictal_epochs`, `interictal_epochs`.",
);

/// Declares the columns of the output [`EFFECTS`].
pub(crate) fn gives_effects(columns: &mut Columns) {
    columns
        .gives(EFFECTS.name)
        .text(["channel"])
        .numbers(["seizure"])
        .numbers(["rate_hz"])
        .unit("Hz")
        .numbers(["epoch_samples"])
        .numbers(["epoch_s"])
        .unit("s")
        .numbers(["d", "ictal_epochs", "interictal_epochs"]);
}

/// The table of [`EFFECTS`].
pub(crate) fn effects_table(rows: &[([String; 1], [f64; 7])]) -> Table {
    let columns = [
        "seizure",
        "rate_hz",
        "epoch_samples",
        "epoch_s",
        "d",
        "ictal_epochs",
        "interictal_epochs",
    ];
    table(["channel"], columns, rows)
}
