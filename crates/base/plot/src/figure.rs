//! What a caller says about a figure.

use crate::panel::Panel;

/// A page 180 mm wide and as tall as its title, panels and notes need.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub(crate) title: String,
    pub(crate) badge: String,
    pub(crate) sections: Vec<Section>,
    pub(crate) notes: Vec<String>,
    pub(crate) unlettered: bool,
}

impl Figure {
    /// A figure with no panels yet. The title may be empty.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..Self::default()
        }
    }

    /// Adds panels side by side. Rows with the same relative widths line up,
    /// and a row that cannot fit wraps.
    pub fn row(self, panels: impl IntoIterator<Item = Panel>) -> Self {
        self.section(panels, false)
    }

    /// Adds small multiples of equal width. They share one letter and one
    /// legend, and an axis label that all have appears only on the outer ones.
    pub fn grid(self, panels: impl IntoIterator<Item = Panel>) -> Self {
        self.section(panels, true)
    }

    /// Sets the height of the plot areas in the last row or grid. By default
    /// it suits their width, and grows with the names on a vertical axis.
    pub fn height(mut self, millimetres: f64) -> Self {
        if let Some(section) = self.sections.last_mut() {
            section.height =
                Some(millimetres.clamp(8.0, 400.0) * 72.0 / 25.4).filter(|h| h.is_finite());
        }
        self
    }

    /// Sets the most panels side by side in the last row or grid.
    pub fn columns(mut self, columns: usize) -> Self {
        if let Some(section) = self.sections.last_mut() {
            section.columns = columns.clamp(1, MOST_COLUMNS);
        }
        self
    }

    /// Adds a paragraph of small text under the panels.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Puts a warning such as "Simulated data" in the title line.
    pub fn badge(mut self, text: impl Into<String>) -> Self {
        self.badge = text.into();
        self
    }

    /// Leaves out the letters A, B, C that several panels otherwise get.
    pub fn no_letters(mut self) -> Self {
        self.unlettered = true;
        self
    }

    fn section(mut self, panels: impl IntoIterator<Item = Panel>, grid: bool) -> Self {
        let panels: Vec<Panel> = panels.into_iter().collect();
        let columns = match panels.len() {
            count if !grid => count.clamp(1, MOST_COLUMNS),
            count @ 0..=4 => count.max(1),
            5 | 6 | 9 => 3,
            7 | 8 | 10..=16 => 4,
            _ => 5,
        };
        self.sections.push(Section {
            panels,
            grid,
            columns,
            height: None,
        });
        self
    }
}

const MOST_COLUMNS: usize = 10;

/// A row or a grid.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub(crate) panels: Vec<Panel>,
    pub(crate) grid: bool,
    pub(crate) columns: usize,
    pub(crate) height: Option<f64>,
}
