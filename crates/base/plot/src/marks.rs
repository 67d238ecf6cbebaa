//! What panels draw, a kind to a file.

/// Gives a type with a `series` field its colour and label, and makes it a mark.
macro_rules! series_mark {
    ($kind:ty) => {
        impl $kind {
            /// Sets the colour.
            pub fn color(mut self, color: $crate::color::Color) -> Self {
                self.series.color = Some(color);
                self
            }

            /// Names it in the legend. Marks of one label and colour share an entry.
            pub fn label(mut self, label: impl Into<String>) -> Self {
                self.series.label = label.into();
                self
            }
        }
        mark!($kind);
    };
}

macro_rules! mark {
    ($kind:ty) => {
        impl From<$kind> for $crate::mark::Mark {
            fn from(mark: $kind) -> Self {
                Self(std::sync::Arc::new(mark))
            }
        }
    };
}

mod bars;
mod boxes;
mod graph;
mod heatmap;
mod hexbins;
mod histogram;
mod intervals;
mod line;
mod pairs;
mod points;
mod ribbon;
mod rose;
mod rules;
mod spans;
mod text;
mod traces;
mod tree;
mod violins;

pub use bars::Bars;
pub use boxes::Boxes;
pub use graph::Graph;
pub use heatmap::Heatmap;
pub use hexbins::Hexbins;
pub use histogram::Histogram;
pub use intervals::Intervals;
pub use line::Line;
pub use pairs::scatter_matrix;
pub use points::Points;
pub use ribbon::Ribbon;
pub use rose::Rose;
pub use rules::Rules;
pub use spans::Spans;
pub use text::Text;
pub use traces::Traces;
pub use tree::Tree;
pub use violins::Violins;
