//! The units of a duration, and durations as text.

/// The seconds in a minute.
pub const MINUTE: f64 = 60.0;
/// The seconds in an hour.
pub const HOUR: f64 = 3600.0;
/// The seconds in a day.
pub const DAY: f64 = 86_400.0;
/// The seconds in a week.
pub const WEEK: f64 = 7.0 * DAY;
/// The seconds in a year of 365 days.
pub const YEAR: f64 = 365.0 * DAY;

/// The units that can be read: the seconds in each, and its spellings, the shortest first.
const UNITS: [(f64, &[&str]); 5] = [
    (1e-3, &["ms", "msec", "milliseconds"]),
    (1.0, &["s", "sec", "second", "seconds"]),
    (MINUTE, &["min", "mins", "minute", "minutes"]),
    (HOUR, &["h", "hr", "hrs", "hour", "hours"]),
    (DAY, &["d", "day", "days"]),
];

/// How [`text`] writes a duration.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Style {
    /// As in a pipeline, without rounding, in the largest unit that divides it: `90s`, `6min`.
    Exact,
    /// Rounded for a message: "4.2 s", "12 min", "1.5 h", "3.0 days".
    Rough,
    /// As the period of a cycle: "7.5 min", "25.2 h", "1 day", "2 weeks". The function
    /// writes the number, which it should round with [`three_figures`].
    Period(fn(f64) -> String),
}

/// The seconds in the unit with this spelling, such as `min` or `hours`.
pub fn unit_seconds(spelling: &str) -> Option<f64> {
    let unit = UNITS.iter().find(|unit| unit.1.contains(&spelling))?;
    Some(unit.0)
}

/// Writes a duration with its unit.
pub fn text(seconds: f64, style: Style) -> String {
    match style {
        Style::Exact => {
            let divides = |size: f64| size > 1.0 && seconds >= size && seconds % size == 0.0;
            let unit = UNITS.iter().rfind(|unit| divides(unit.0));
            let (size, name) = unit.map_or((1.0, "s"), |unit| (unit.0, unit.1[0]));
            format!("{}{name}", seconds / size)
        }
        Style::Rough => {
            let (size, name, decimals) = match seconds {
                ..10.0 => (1.0, "s", 1),
                ..120.0 => (1.0, "s", 0),
                ..HOUR => (MINUTE, "min", 0),
                _ if seconds < 2.0 * DAY => (HOUR, "h", 1),
                _ => (DAY, "days", 1),
            };
            format!("{:.decimals$} {name}", seconds / size)
        }
        Style::Period(number) if !seconds.is_finite() => number(seconds),
        Style::Period(number) => {
            let (size, name) = period_unit(seconds);
            format!("{} {name}", number(seconds / size))
        }
    }
}

/// Rounds to three significant figures.
pub fn three_figures(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

/// The unit in which a period reads best: its seconds, and its name.
fn period_unit(seconds: f64) -> (f64, &'static str) {
    let rounded = |unit: f64| three_figures(seconds.abs() / unit);
    // Comparing after rounding keeps 59.99 s from becoming "60 s".
    if seconds != 0.0 && rounded(1.0) < 0.1 {
        (1e-3, "ms")
    } else if rounded(1.0) < 60.0 {
        (1.0, "s")
    } else if rounded(MINUTE) < 60.0 {
        (MINUTE, "min")
    } else if rounded(HOUR) < 24.0 {
        (HOUR, "h")
    } else if rounded(DAY) == 1.0 {
        (DAY, "day")
    } else if rounded(HOUR) < 48.0 {
        // A cycle near a day is easier to judge as 25.2 h than as 1.05 days.
        (HOUR, "h")
    } else if rounded(DAY) == 7.0 {
        (WEEK, "week")
    } else if rounded(DAY) == 14.0 {
        (WEEK, "weeks")
    } else if rounded(DAY) < 365.0 {
        (DAY, "days")
    } else if rounded(YEAR) == 1.0 {
        (YEAR, "year")
    } else {
        (YEAR, "years")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exact_duration_takes_the_largest_unit_that_divides_it() {
        let written = [0.0, 0.002, 90.0, 360.0, 36.0 * HOUR, WEEK].map(|s| text(s, Style::Exact));
        assert_eq!(written, ["0s", "0.002s", "90s", "6min", "36h", "7d"]);
    }

    #[test]
    fn a_rough_duration_keeps_two_or_three_figures() {
        let written =
            [4.24, 99.4, 720.0, HOUR, 47.0 * HOUR, 2.0 * DAY].map(|s| text(s, Style::Rough));
        assert_eq!(
            written,
            ["4.2 s", "99 s", "12 min", "1.0 h", "47.0 h", "2.0 days"]
        );
    }

    #[test]
    fn an_ambiguous_unit_is_not_read() {
        assert_eq!(["hrs", "m", ""].map(unit_seconds), [Some(HOUR), None, None]);
    }
}
