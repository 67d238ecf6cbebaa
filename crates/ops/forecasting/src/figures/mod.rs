//! Ops that draw.

pub(crate) mod alarms;
pub(crate) mod bispectrum;
pub(crate) mod class_boxes;
pub(crate) mod class_colors;
pub(crate) mod class_histograms;
pub(crate) mod losses;
pub(crate) mod periods;
pub(crate) mod selection;
pub(crate) mod significance;
