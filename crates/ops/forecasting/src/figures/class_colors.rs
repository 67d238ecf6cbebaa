//! The colours of the classes of windows.

use epicycle_ops_drawing::colors::{ORDINARY, PREICTAL};
use epicycle_plot::Color;

/// The colours of the negative and the positive class.
pub(crate) const COLORS: [Color; 2] = [ORDINARY, PREICTAL];
