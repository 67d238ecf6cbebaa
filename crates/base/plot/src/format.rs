//! Numbers and durations as text.

use epicycle_data::duration::{self, Style, three_figures};

/// A period given in seconds, to at most three significant figures:
/// "30 s", "7.5 min", "23.9 h", "1 day", "2 weeks".
pub fn format_period(seconds: f64) -> String {
    duration::text(seconds, Style::Period(format_number))
}

/// A number to at most three significant figures, with a true minus sign:
/// "0.583", "−12", "3×10⁻⁵". NaN is "n/a".
pub fn format_number(value: f64) -> String {
    let value = three_figures(value);
    if value.is_nan() {
        "n/a".into()
    } else if value.is_infinite() {
        if value < 0.0 { "−∞" } else { "∞" }.into()
    } else if value == 0.0 {
        "0".into()
    } else if (1e-3..1e6).contains(&value.abs()) {
        value.to_string().replace('-', "−")
    } else {
        scientific(value, 2)
    }
}

/// A multiple of `step`, written like its neighbours up to `largest`.
pub(crate) fn tick(value: f64, step: f64, largest: f64) -> String {
    let exponent = |v: f64| (v.abs().log10() + 1e-9).floor();
    if value == 0.0 {
        "0".into()
    } else if (1e-3..1e6).contains(&largest) {
        let decimals = (-exponent(step)).max(0.0) as usize;
        format!("{value:.decimals$}").replace('-', "−")
    } else {
        scientific(value, (exponent(value) - exponent(step)).max(0.0) as usize)
    }
}

pub(crate) fn power_of_ten(exponent: &str) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    "10".chars().chain(exponent.chars().map(raise)).collect()
}

fn scientific(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$e}");
    let (mut mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    if mantissa.contains('.') {
        mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
    }
    format!("{}×{}", mantissa.replace('-', "−"), power_of_ten(exponent))
}

#[cfg(test)]
mod tests {
    use epicycle_data::duration::{DAY, HOUR, WEEK, YEAR};

    use super::*;

    #[test]
    fn periods_take_the_unit_that_reads_best() {
        for (seconds, expected) in [
            (0.02, "20 ms"),
            (30.0, "30 s"),
            (59.99, "1 min"),
            (450.0, "7.5 min"),
            (3599.9, "1 h"),
            (23.94 * HOUR, "23.9 h"),
            (23.99 * HOUR, "1 day"),
            (25.2 * HOUR, "25.2 h"),
            (3.456 * DAY, "3.46 days"),
            (WEEK, "1 week"),
            (YEAR, "1 year"),
            (f64::NAN, "n/a"),
        ] {
            assert_eq!(format_period(seconds), expected);
        }
    }

    #[test]
    fn numbers_keep_three_figures() {
        for (value, expected) in [
            (0.58349, "0.583"),
            (-12.0, "−12"),
            (-0.0, "0"),
            (12345.0, "12300"),
            (3e-5, "3×10⁻⁵"),
            (-1.5e10, "−1.5×10¹⁰"),
            (f64::INFINITY, "∞"),
        ] {
            assert_eq!(format_number(value), expected);
        }
    }
}
