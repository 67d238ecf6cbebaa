//! The table of the model order of each seizure.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Port, yes_no};

use crate::link_test::Tested;
use crate::model::Order;

pub(crate) const ORDERS: Port = Port::new(
    "orders",
    TABLE,
    "For each `seizure`: its `order`, whether that is `at_limit`, the highest that BIC could choose, and the `share_kept` of its links.",
);

/// Declares the columns of the output [`ORDERS`].
pub(crate) fn gives_orders(columns: &mut Columns) {
    columns
        .gives(ORDERS.name)
        .numbers(["seizure", "order"])
        .flags(["at_limit"])
        .numbers(["share_kept"]);
}

/// The output [`ORDERS`].
pub(crate) fn orders_table(tested: &[Tested], orders: &[Order]) -> Table {
    Table::new()
        .with_numbers("seizure", tested.iter().map(|each| each.seizure))
        .with_numbers("order", orders.iter().map(|each| each.order as f64))
        .with_text("at_limit", orders.iter().map(|each| yes_no(each.at_limit)))
        .with_numbers("share_kept", tested.iter().map(Tested::share_kept))
}
