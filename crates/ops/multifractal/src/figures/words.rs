//! What the figures call features and sleep stages.

use epicycle_plot::Color;

use crate::sleep::depth;

pub(crate) const DAGGER: &str =
    "† marks a measure of epochs that were each z-scored by themselves.";

/// Each feature's column, its name in full, and its symbol.
const FEATURES: [(&str, &str, &str); 16] = [
    ("width", "Width Δα†", "Δα†"),
    ("height", "Height Δf†", "Δf†"),
    ("global_width", "Width Δα", "Δα"),
    ("global_height", "Height Δf", "Δf"),
    ("higuchi", "Higuchi FD†", "FD†"),
    ("raw_higuchi", "Higuchi FD", "FD"),
    ("dfa", "DFA h†", "DFA†"),
    ("raw_dfa", "DFA h", "DFA"),
    ("mean", "Mean", "Mean"),
    ("sd", "SD", "SD"),
    ("line_length", "Line length", "Line length"),
    ("delta", "Relative δ power", "δ"),
    ("theta", "Relative θ power", "θ"),
    ("alpha", "Relative α power", "α"),
    ("beta", "Relative β power", "β"),
    ("gamma", "Relative γ power", "γ"),
];

/// A column's name on an axis.
pub(crate) fn label(column: &str) -> &str {
    let known = FEATURES.iter().find(|feature| feature.0 == column);
    known.map_or(column, |feature| feature.1)
}

/// A column's name where there is little room.
pub(crate) fn symbol(column: &str) -> &str {
    let known = FEATURES.iter().find(|feature| feature.0 == column);
    known.map_or(column, |feature| feature.2)
}

/// Warm colours for waking and REM, and then ever darker ones.
pub(crate) fn stage_color(stage: &str) -> Option<Color> {
    Some(match depth(stage)? as usize {
        1 => Color::PURPLE,
        2 => Color::ORANGE,
        deeper => Color::ordered(6 - deeper, 4),
    })
}
