//! The axes and guide lines that figures share.

use epicycle_data::{DAY_S, Time};
use epicycle_plot::{Axis, Color, Rules};

use crate::colors::SEIZURE;

/// The positions 0, 1, 2, … of `count` categories on an axis.
pub fn places(count: usize) -> Vec<f64> {
    (0..count).map(|place| place as f64).collect()
}

/// The least and the greatest value.
pub fn extent<'a>(values: impl IntoIterator<Item = &'a f64>) -> (f64, f64) {
    values
        .into_iter()
        .fold((f64::NAN, f64::NAN), |(low, high), &value| {
            (low.min(value), high.max(value))
        })
}

/// A range with a share of its length added at each end.
pub fn padded((low, high): (f64, f64), share: f64) -> (f64, f64) {
    (low - share * (high - low), high + share * (high - low))
}

/// An axis that spans all epochs, and shows clock times if they are known.
pub fn time_axis(time: &Time) -> Axis {
    Axis::time("Time")
        .clock(time.clock_s)
        .limits(time.start_s, time.at(time.len))
}

/// An axis for dots with periods from `shortest` to `longest`. It always reaches beyond one
/// day.
pub fn cycles_axis((shortest, longest): (f64, f64)) -> Axis {
    Axis::period("Period").limits(shortest / 1.4, 1.4 * longest.max(DAY_S))
}

/// An axis from 0 to 1, with room for dots at both ends.
pub fn auc_axis(label: &str) -> Axis {
    Axis::linear(label).limits(-0.03, 1.03)
}

/// A dashed vertical line at the period of one day.
pub fn one_day() -> Rules {
    Rules::vertical([DAY_S]).dashed()
}

/// Marks a value that the analysis chose or applied, such as a rank or a threshold.
pub fn chosen_rule(rules: Rules) -> Rules {
    rules.dashed().color(Color::BLACK)
}

/// A thin vertical line at each seizure onset.
pub fn onset_rules(onsets_s: impl epicycle_plot::Values) -> Rules {
    Rules::vertical(onsets_s)
        .color(SEIZURE)
        .width(0.5)
        .label("Seizure onset")
}
