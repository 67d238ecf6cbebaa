//! What a caller says about a panel.

use crate::axis::Axis;
use crate::color_bar::ColorBar;
use crate::mark::Mark;

/// One plot: a title, two axes, and marks drawn in the order given.
///
/// Labelled marks form a legend outside the plot area. Those without a colour
/// take one from the palette, the same for the same label.
#[derive(Clone, Debug, Default)]
pub struct Panel {
    pub(crate) title: String,
    pub(crate) annotation: String,
    pub(crate) message: Option<String>,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) colors: ColorBar,
    pub(crate) marks: Vec<Mark>,
    pub(crate) width: Option<f64>,
    pub(crate) square: bool,
}

impl Panel {
    /// A panel with linear axes. The title may be empty.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..Self::default()
        }
    }

    /// A panel that says why there is nothing to show.
    pub fn empty(title: impl Into<String>, message: impl Into<String>) -> Self {
        Self::new(title).if_empty(message)
    }

    /// What to say in place of "No data" if no mark has a value to draw.
    pub fn if_empty(mut self, message: impl Into<String>) -> Self {
        self.message = Some(message.into());
        self
    }

    /// Sets the horizontal axis.
    pub fn x(mut self, axis: Axis) -> Self {
        self.x = axis;
        self
    }

    /// Sets the vertical axis.
    pub fn y(mut self, axis: Axis) -> Self {
        self.y = axis;
        self
    }

    /// Sets the colour bar that its heat maps and valued points share.
    pub fn colors(mut self, colors: ColorBar) -> Self {
        self.colors = colors;
        self
    }

    /// Adds a mark on top of the earlier ones.
    pub fn mark(self, mark: impl Into<Mark>) -> Self {
        self.marks([mark])
    }

    /// Adds several marks, or an optional one.
    pub fn marks(mut self, marks: impl IntoIterator<Item: Into<Mark>>) -> Self {
        self.marks.extend(marks.into_iter().map(Into::into));
        self
    }

    /// A short result, such as "ρ = 0.58". It goes just above the top right
    /// corner, where it can hide no data.
    pub fn annotation(mut self, text: impl Into<String>) -> Self {
        self.annotation = text.into();
        self
    }

    /// The plot area's width relative to the others in its row; 1 by default.
    pub fn width(mut self, relative: f64) -> Self {
        self.width = Some(relative.clamp(1e-3, 1e3)).filter(|width| width.is_finite());
        self
    }

    /// Makes the plot area square, lowering its row if need be.
    pub fn square(mut self) -> Self {
        self.square = true;
        self
    }
}
