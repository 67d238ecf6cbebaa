//! What the figures of links between channels share.

use epicycle_op::Port;
use epicycle_op::kinds::TABLE;
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::colors::{ORDINARY, SEIZURE};
use epicycle_plot::{Axis, Color, ColorBar, Heatmap, Panel};

use crate::links::Matrices;

/// The legend's word and the colour for each of [`ROLES`].
pub(crate) const STYLES: [(&str, Color); 3] = [
    ("Source", SEIZURE),
    ("Sink", ORDINARY),
    ("Other", Color::GREY),
];

pub(crate) const LINKS: &[Port] = &[
    Port::new(
        "matrix",
        TABLE,
        "`from`, `to` and `value`, as from `flows` or `dtf`.",
    ),
    Port::new("electrodes", TABLE, "From `select-electrodes`.").optional(),
];

/// The mean matrix, without its diagonal.
pub(crate) fn flow_matrix(measure: &str, links: &Matrices) -> Panel {
    let mut mean = links.mean();
    mean.diag_mut().fill(f64::NAN);
    let most = extent(&mean).1;
    Panel::new("Links")
        .x(Axis::categories("From", &links.channels))
        .y(Axis::categories("To", &links.channels).reversed())
        .colors(ColorBar::sequential(measure).limits(0.0, if most > 0.0 { most } else { 1.0 }))
        .mark(Heatmap::new(mean.view()))
        .square()
}
