//! Figures as SVG, PNG and PDF.
//!
//! A [`Figure`] is rows of [`Panel`]s, and a panel is two [`Axis`] and some
//! [`Mark`]s. Callers say what to show; margins, ticks, legends and colours
//! follow from the data and from text measured in the embedded font.
//!
//! ```
//! use epicycle_plot::{Axis, Figure, Line, Panel};
//!
//! let spectrum = Panel::new("Spectrum")
//!     .x(Axis::period("Period"))
//!     .y(Axis::log("Power"))
//!     .mark(Line::new([60.0, 3600.0, 86400.0], [0.1, 2.0, 30.0]));
//! let files = Figure::new("Cycles").row([spectrum]).render()?;
//! # Ok::<(), epicycle_plot::Error>(())
//! ```
//!
//! Values that an axis cannot show (NaN, infinities, and on a log axis zero
//! or less) are missing. Columns of unequal length are cut to the shortest.
//! The same figure always gives the same bytes.
//!
//! Inside, lengths are in points from the page's top left corner.

mod axis;
mod canvas;
mod color;
mod color_bar;
mod decor;
mod error;
mod export;
mod figure;
mod font;
mod format;
mod layout;
mod legend;
mod mark;
mod marks;
mod panel;
mod png_encoder;
mod ruler;
mod scale;
mod text;
mod ticks;

pub use axis::Axis;
pub use color::Color;
pub use color_bar::ColorBar;
pub use error::Error;
pub use export::Rendered;
pub use figure::Figure;
pub use format::{format_number, format_period};
pub use mark::{Mark, Values};
pub use marks::{
    Bars, Boxes, Graph, Heatmap, Hexbins, Histogram, Intervals, Line, Points, Ribbon, Rose, Rules,
    Spans, Text, Traces, Tree, Violins, scatter_matrix,
};
pub use panel::Panel;
