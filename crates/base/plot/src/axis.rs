//! What a caller says about an axis.

/// One direction of a panel: how values are spaced, named and limited.
#[derive(Clone, Debug, Default)]
pub struct Axis {
    pub(crate) label: String,
    pub(crate) kind: Kind,
    pub(crate) min: Option<f64>,
    pub(crate) max: Option<f64>,
    pub(crate) integer: bool,
    pub(crate) reversed: bool,
    pub(crate) hidden: bool,
}

impl Axis {
    /// Evenly spaced numbers.
    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Linear)
    }

    /// Logarithmically spaced numbers.
    pub fn log(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Log)
    }

    /// Logarithmically spaced seconds, with ticks such as "30 min" and "1 day".
    pub fn period(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Period)
    }

    /// Elapsed seconds, shown in the unit that fits, which joins the label.
    pub fn time(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Time { clock_s: None })
    }

    /// Names at 0, 1, 2 and so on.
    pub fn categories(label: impl Into<String>, names: impl IntoIterator<Item: ToString>) -> Self {
        let names = names.into_iter().map(|name| name.to_string()).collect();
        Self::new(label, Kind::Categories(names))
    }

    /// A linear axis that is not drawn.
    pub fn hidden() -> Self {
        Self::default().hide()
    }

    /// Shows a time axis as time of day, given the seconds after midnight at
    /// 0 s. With `None` it stays elapsed time.
    pub fn clock(mut self, start_s: impl Into<Option<f64>>) -> Self {
        if let Kind::Time { clock_s } = &mut self.kind {
            *clock_s = start_s.into().filter(|s| s.is_finite());
        }
        self
    }

    /// Fixes both ends. One that the axis cannot show stays automatic.
    pub fn limits(self, min: f64, max: f64) -> Self {
        self.min(min).max(max)
    }

    /// Fixes the lower end.
    pub fn min(mut self, min: f64) -> Self {
        self.min = Some(min);
        self
    }

    /// Fixes the upper end.
    pub fn max(mut self, max: f64) -> Self {
        self.max = Some(max);
        self
    }

    /// Puts ticks at whole numbers only.
    pub fn integer(mut self) -> Self {
        self.integer = true;
        self
    }

    /// Runs from the top down, or from right to left.
    pub fn reversed(mut self) -> Self {
        self.reversed = true;
        self
    }

    /// Keeps the spacing and limits, but draws no line, ticks or label.
    pub fn hide(mut self) -> Self {
        self.hidden = true;
        self
    }

    pub(crate) fn is_log(&self) -> bool {
        matches!(self.kind, Kind::Log | Kind::Period)
    }

    fn new(label: impl Into<String>, kind: Kind) -> Self {
        Self {
            label: label.into(),
            kind,
            ..Self::default()
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Kind {
    #[default]
    Linear,
    Log,
    Period,
    Time {
        clock_s: Option<f64>,
    },
    Categories(Vec<String>),
}
